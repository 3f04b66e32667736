//! `ringless reconstruct`.

use std::path::PathBuf;

use serde_json::json;

use crate::analysis::files::{Outputs, Time, reconstruct_fields};
use crate::basis::{NamedCut, rounded};
use crate::cases::words;

use crate::cli::failure::{Failure, warning_with_flag};
use crate::cli::input::{Input, Selection, description, select_several};
use crate::cli::measures;
use crate::cli::options::OptionFlags;
use crate::cli::terminal::{print, print_json, tell};

#[derive(clap::Args)]
pub struct Arguments {
    /// Where the result goes; it may be left out with --plot, --measure or --json
    #[arg(long, value_name = "FILE.csv|h5|npy", required_unless_present_any = ["plot", "measure", "json"])]
    out: Option<PathBuf>,

    #[command(flatten)]
    selection: Selection,

    /// The line to take through a plane, such as y=3.91 or x=pi. One cut through a volume takes a
    /// plane, and two a line [default: the whole plane]
    #[arg(long, value_name = "AXIS=POSITION", value_parser = words::cut)]
    cut: Vec<NamedCut>,

    /// Reconstruct a volume plane by plane, along this axis: x, y, z or the file's own name
    /// [default: the whole volume at once]
    #[arg(long, value_name = "NAME")]
    axis: Option<String>,

    /// Other fields of the same solution, such as p,u. Their jumps help to find and place this one's
    #[arg(long, value_name = "NAME,NAME", value_delimiter = ',')]
    with: Vec<String>,

    #[command(flatten)]
    options: OptionFlags,

    /// Add the error estimate as a last column, or a second array of a plane; an HDF5 file always has it
    #[arg(long)]
    error: bool,

    /// Evaluate on this many uniform points [default: four times the input's; on a plane, twice a side]
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    points: Option<usize>,

    /// Also draw the data before and after, as PNG, SVG or PDF
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,

    /// Print the range and the total variation of a line, before and after. For a run of Ringless,
    /// also print its errors against the case's exact solution
    #[arg(long, conflicts_with = "axis")]
    measure: bool,

    /// Print the method, its parameters, the jumps or edges, the poles and the warnings as JSON
    #[arg(long)]
    json: bool,

    /// Replace output files that exist
    #[arg(long)]
    force: bool,

    #[command(flatten)]
    input: Input,
}

pub fn run(arguments: &Arguments) -> Result<(), Failure> {
    let Arguments { input, selection, out, cut, options, .. } = arguments;
    let mut outputs = Outputs::default();
    (outputs.file, outputs.figure) = (out.clone(), arguments.plot.clone());
    (outputs.points, outputs.error_estimate) = (arguments.points, arguments.error);
    outputs.replace = arguments.force;
    let source = input.open()?;
    let fields = select_several(&source, &selection.field)?;
    let mut chosen = selection.with_cuts(cut);
    chosen.others.clone_from(&arguments.with);
    chosen.axis.clone_from(&arguments.axis);
    let measured = if arguments.measure {
        measures::of_reconstruction(&fields, &chosen, &options.0)?
    } else {
        Vec::new()
    };
    let mut done = reconstruct_fields(&fields, &chosen, &options.0, &outputs)?;
    for warning in done.frames.iter_mut().flat_map(|frame| &mut frame.fit.warnings) {
        *warning = warning_with_flag(warning);
    }

    let names: Vec<&str> = fields.iter().map(|field| field.variable().name()).collect();
    let clock = fields[0].variable().clock();
    let mut text = format!("Read {} on {}.\n", names.join(", "), description(&fields[0]));
    if let Some(axis) = &arguments.axis {
        text += &format!(
            "Reconstructed each plane along {axis} by itself, so nothing was done about ringing in that direction.\n"
        );
    }
    for (number, frame) in done.frames.iter().enumerate() {
        let plane = arguments.axis.as_deref().zip(frame.position);
        let time = frame.time.filter(|_| plane.is_none() || selection.time == Some(Time::All));
        let places = time.map(|t| (clock, t)).into_iter().chain(plane);
        let when: String =
            places.map(|(name, at)| format!("{name} = {}: ", rounded(at, 6))).collect();
        let when = if fields.len() > 1 { format!("{}: {when}", frame.field) } else { when };
        frame.fit.warnings.iter().for_each(|warning| tell("warning", &format!("{when}{warning}")));
        text += &format!("{when}{}\n", frame.fit.explanation);
        if let Some(measures) = measured.get(number) {
            text += &format!("{}\n", measures::as_table(["raw", "result"], measures));
        }
    }
    done.warnings.iter().for_each(|warning| tell("warning", warning));
    let sides: Vec<String> =
        done.grids.iter().rev().map(|grid| grid.points().to_string()).collect();
    if arguments.json {
        let mut frames = json!(done.frames);
        for (number, measures) in measured.iter().enumerate() {
            for (measure, [raw, result]) in measures {
                frames[number]["measures"][measure.key()] = json!({ "raw": raw, "result": result });
            }
        }
        let is_list =
            selection.time == Some(Time::All) || arguments.axis.is_some() || fields.len() > 1;
        return print_json(if is_list { &frames } else { &frames[0] });
    }
    print(&match (out, &arguments.plot) {
        (Some(out), _) => {
            format!("{text}Wrote {} points to {}.", sides.join(" by "), out.display())
        }
        (None, Some(plot)) => format!("{text}Wrote {}.", plot.display()),
        (None, None) => text.trim_end().into(),
    })
}
