//! `ringless reconstruct`.

use std::path::PathBuf;

use ringless::basis::{Cut, Samples};
use ringless::cases::{CaseError, describe, parse_cut, plots, write_reconstructions};
use ringless::output::rounded;
use ringless::output::snapshots::{Field, Layout};
use ringless::output::table::write_csv;
use ringless::reconstruct::{Method, Options, Route, reconstruct};
use serde_json::{Value, json};

use super::plot::check_figure;
use crate::input::{GridHints, Selection, Source, Time};
use crate::terminal::{print, tell};

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    selection: Selection,

    /// Where the result goes
    #[arg(long, value_name = "FILE.csv|FILE.h5")]
    out: PathBuf,

    /// The line to take through a plane, such as y=3.91 or x=pi
    #[arg(long, value_name = "AXIS=POSITION", value_parser = parse_cut)]
    cut: Option<Cut>,

    /// pade-legendre, fourier-pade, patched, or none for the raw interpolant [default: the one that suits the grid]
    #[arg(long, value_name = "NAME")]
    method: Option<Method>,

    /// The numerator's degree [default: searched for]
    #[arg(long, value_name = "M", allow_negative_numbers = true)]
    numerator: Option<usize>,

    /// The denominator's degree [default: searched for]
    #[arg(long, value_name = "L", allow_negative_numbers = true)]
    denominator: Option<usize>,

    /// The highest mode that the fit matches
    #[arg(long, value_name = "NC", allow_negative_numbers = true)]
    cutoff: Option<usize>,

    /// How the denominator is found: null-space or square [default: as in the paper]
    #[arg(long, value_name = "NAME")]
    route: Option<Route>,

    /// Divide real poles out of a fit whose degrees are given
    #[arg(long)]
    remove_poles: bool,

    /// Use the Galerkin equations in a Fourier–Padé fit whose degrees are given
    #[arg(long)]
    galerkin: bool,

    #[command(flatten)]
    hints: GridHints,

    /// Evaluate on this many uniform points [default: four times the input's]
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    points: Option<usize>,

    /// Also draw the data before and after, as PNG, SVG or PDF
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,

    /// Print the method, its parameters, the jumps, the poles and the warnings as JSON
    #[arg(long)]
    json: bool,

    /// Replace output files that exist
    #[arg(long)]
    force: bool,
}

impl Arguments {
    fn options(&self) -> Options {
        let mut options = Options::default();
        options.method = self.method;
        options.numerator = self.numerator;
        options.denominator = self.denominator;
        options.cutoff = self.cutoff;
        options.route = self.route;
        options.remove_poles = self.remove_poles;
        options.galerkin = self.galerkin;
        options
    }
}

pub fn run(arguments: &Arguments) -> Result<(), CaseError> {
    let (hdf5, out) = (arguments.selection.writes_hdf5(&arguments.out)?, &arguments.out);
    let input = arguments.selection.open()?;
    input.check_output(out, arguments.force)?;
    if let Some(figure) = &arguments.plot {
        check_figure(&input, figure, arguments.force)?;
    }
    let time = arguments.selection.time.unwrap_or(Time::Last);
    let lines = input.lines(time, arguments.cut, &arguments.hints)?;
    let (last_time, last_line) = &lines[lines.len() - 1];
    let grid = last_line.grid().uniform(arguments.points)?;

    let coordinate = arguments.cut.map_or(input.coordinate(), Cut::coordinate);
    let options = arguments.options();
    let results = lines.iter().map(|(_, line)| reconstruct(line, &options));
    let results: Vec<_> = results.collect::<Result<_, _>>()?;
    let last = &results[results.len() - 1];
    if hdf5 {
        let times: Vec<f64> = lines.iter().map(|(t, _)| t.unwrap_or(0.0)).collect();
        let mut layout = Layout::new(grid.clone(), []);
        if let Source::Snapshots(file) = &input.source {
            layout.case = file.layout().case.clone();
        }
        write_reconstructions(out, layout, &times, &[(Field::new(&input.field), results.clone())])?;
    } else {
        let values = Samples::new(grid.clone(), last.evaluate(grid.nodes()));
        let values = values
            .map_err(|cause| CaseError::Failed(format!("the reconstruction failed: {cause}")))?;
        write_csv(out, &[(coordinate, grid.nodes()), (&input.field, values.values())])?;
    }
    if let Some(figure) = &arguments.plot {
        plots::before_and_after(&input.field, coordinate, *last_time, last_line, last)
            .save(figure)?;
    }

    let (mut text, mut entries) =
        (format!("Read {} on {}.\n", input.field, last_line.grid()), Vec::new());
    for ((t, line), result) in lines.iter().zip(&results) {
        let when = t.map_or(String::new(), |t| format!("t = {}: ", rounded(t, 6)));
        result.warnings.iter().for_each(|warning| tell("warning", &format!("{when}{warning}")));
        text += &format!("{when}{}\n", result.explanation);
        let (mut entry, domain) = (describe(result), line.grid().interval());
        entry["field"] = json!(input.field);
        entry["time"] = json!(t);
        entry["grid"] = json!(line.grid().kind().name());
        entry["interval"] = json!([domain.start(), domain.end()]);
        entries.push(entry);
    }
    print(&match (arguments.json, time) {
        (true, Time::All) => format!("{:#}", Value::from(entries)),
        (true, _) => format!("{:#}", entries[0]),
        (false, _) => format!("{text}Wrote {} points to {}.", grid.points(), out.display()),
    })
}
