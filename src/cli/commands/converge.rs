//! `ringless converge`.

use std::path::PathBuf;

use crate::analysis::ErrorKind;
use crate::cases::converge::{SweepOptions, converge};

use super::case::Choice;
use crate::cli::failure::Failure;
use crate::cli::terminal::{self, Progress, print};

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    case: Choice,

    /// The counts of points, such as 16,32,64 [default: doublings around the case's own]
    #[arg(long, value_name = "LIST", value_delimiter = ',')]
    points: Vec<usize>,

    /// The folder [default: runs/NAME-convergence, then runs/NAME-convergence-2, …]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,

    /// Replace what an earlier sweep wrote in the folder
    #[arg(long)]
    force: bool,
}

pub fn run(arguments: &Arguments) -> Result<(), Failure> {
    let case = arguments.case.load()?;
    let mut request = SweepOptions::default();
    (request.points, request.out) = (arguments.points.clone(), arguments.out.clone());
    request.replace = arguments.force;
    let sweep =
        converge(&case, &request, &Progress::new()).map_err(|error| match error.kind() {
            ErrorKind::Stopped => Failure::new(error.kind(), error, "the sweep wrote nothing"),
            _ => error.into(),
        })?;
    sweep.warnings.iter().for_each(|warning| terminal::tell("warning", warning));
    let tables =
        sweep.tables.iter().map(|(title, rows)| format!("{title}\n{}\n\n", terminal::table(rows)));
    print(&format!(
        "{}\n\n{}Figure: {}",
        sweep.remark,
        tables.collect::<String>(),
        sweep.figure.display()
    ))
}
