//! `ringless spectrum`.

use std::path::PathBuf;

use crate::cases::spectrum::{SpectrumOptions, spectrum};
use crate::cases::words;

use super::case::Choice;
use crate::cli::failure::Failure;
use crate::cli::terminal::{self, Progress, print};

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    case: Choice,

    /// Linearise about the solution at this time [default: the initial data]
    #[arg(long, value_name = "T", value_parser = words::number, allow_hyphen_values = true)]
    time: Option<f64>,

    /// A folder for the figure and its numbers, or one figure [default: runs/NAME-spectrum, …]
    #[arg(long, value_name = "DIR|FILE.png|svg|pdf")]
    out: Option<PathBuf>,

    /// Replace an earlier figure
    #[arg(long)]
    force: bool,
}

pub fn run(arguments: &Arguments) -> Result<(), Failure> {
    let mut request = SpectrumOptions::default();
    (request.time, request.out, request.replace) =
        (arguments.time, arguments.out.clone(), arguments.force);
    let stability = spectrum(&arguments.case.load()?, &request, &Progress::new())?;
    stability.warnings.iter().for_each(|warning| terminal::tell("warning", warning));
    print(&format!("{}\n\nFigure: {}", stability.remarks.join("\n"), stability.figure.display()))
}
