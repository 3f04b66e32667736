//! `ringless derive`.

use std::path::PathBuf;

use crate::analysis::files::{Time, derive_file, derive_points};
use crate::analysis::{DerivativeMethod, DerivativeOptions};
use crate::basis::{BasisError, NamedCut};
use crate::cases::words;
use crate::input::{Fault, Source};

use crate::cli::failure::Failure;
use crate::cli::input::{Input, Selection, select, warn_of};
use crate::cli::measures;
use crate::cli::terminal::{print, tell};

#[derive(clap::Args)]
pub struct Arguments {
    /// Where the result goes. By default HDF5 gets every time, and the others the last
    #[arg(long, value_name = "FILE.csv|h5|npy")]
    out: PathBuf,

    #[command(flatten)]
    selection: Selection,

    /// The line or the plane to take through the field, such as y=pi; twice for a line through a volume
    #[arg(long, value_name = "AXIS=POSITION", value_parser = words::cut)]
    cut: Vec<NamedCut>,

    /// Which derivative, from 1 to 8 [default: 1]
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    derivative: Option<usize>,

    /// auto, spectral, piecewise, smoothed, differences; or the healed cosine transform: endpoint, collocation
    /// (the method of Winters's note) or cosine (no healing) [default: auto, or endpoint with --order]
    #[arg(long, value_name = "NAME")]
    method: Option<DerivativeMethod>,

    /// The odd order of the healing series, not of the derivative [default: the best for the grid]
    #[arg(long, value_name = "Q", allow_negative_numbers = true)]
    order: Option<usize>,

    /// The axis to differentiate along: x, y, z, t or the file's own name [default: the line's own; x on a plane]
    #[arg(long, value_name = "NAME")]
    axis: Option<String>,

    /// For a run that knows the exact derivative: print the errors, beside the plain cosine transform's
    #[arg(long)]
    measure: bool,

    /// Replace the output if it exists
    #[arg(long)]
    force: bool,

    #[command(flatten)]
    input: Input,
}

pub fn run(arguments: &Arguments) -> Result<(), Failure> {
    let Arguments { input, selection, out, force, .. } = arguments;
    let (mut hints, mut options) = (input.hints(), DerivativeOptions::default());
    (hints.has_two_ends, hints.allows_missing) = (true, true);
    (options.axis, options.derivative) = (arguments.axis.clone(), arguments.derivative);
    (options.method, options.order) = (arguments.method, arguments.order);
    let source = Source::open(&input.input, &hints)?;
    let variable = source.find(selection.field.as_deref())?;
    let measure = || measures::of_derivative(&source.select(variable)?, &options);
    let measured = arguments.measure.then(measure).transpose()?;
    let table = measured.map(|errors| measures::as_table(["cosine", "result"], &errors) + "\n");
    let is_uneven = |fault: &Fault| matches!(fault, Fault::Basis(BasisError::IrregularGrid { .. }));
    let is_last_line =
        arguments.cut.is_empty() && selection.time.is_none_or(|time| time == Time::Last);
    let uneven = match source.select(variable) {
        Err(error) if is_uneven(&error.fault) && is_last_line => {
            derive_points(&source, variable, &options, out, *force)
        }
        _ => None,
    };
    let (name, report) = match uneven {
        Some(done) => {
            warn_of(&source.path().display().to_string(), variable.assumptions());
            done?
        }
        None => {
            let data = select(&source, &selection.field)?;
            derive_file(&data, &selection.with_cuts(&arguments.cut), &options, out, *force)?
        }
    };
    report.warnings.iter().for_each(|warning| tell("warning", warning));
    let order = report.order.map_or(String::new(), |order| format!(" of order {order}"));
    let wrote = format!(
        "{}Wrote {name} to {}, by the {} method{order}.",
        table.unwrap_or_default(),
        out.display(),
        report.method.name()
    );
    print(format!("{}\n{wrote}", report.explanation).trim_start())
}
