//! `ringless reproduce`.

use std::path::PathBuf;

use crate::papers::{ReproduceOptions, Tally, reproduce};

use crate::cli::failure::Failure;
use crate::cli::terminal::{Progress, print, tell};

#[derive(clap::Args)]
pub struct Arguments {
    /// pade-legendre, fd4-plr, fourier-pade or bernoulli [default: all four]
    paper: Option<String>,

    /// Only this one of the paper's, such as 4.8 or table-1
    #[arg(long, value_name = "NUMBER")]
    figure: Option<String>,

    /// The folder. Its finished runs are reused [default: runs/papers, or runs/papers-quick]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,

    /// Take only the paper's coarsest grid for the two-dimensional runs
    #[arg(long)]
    quick: bool,
}

pub fn run(arguments: &Arguments) -> Result<(), Failure> {
    let default = if arguments.quick { "runs/papers-quick" } else { "runs/papers" };
    let mut request = ReproduceOptions::new(arguments.out.as_deref().unwrap_or(default.as_ref()));
    (request.paper, request.figure) = (arguments.paper.as_deref(), arguments.figure.as_deref());
    (request.quick, request.errata) = (arguments.quick, include_str!("../../../docs/errata.md"));
    let (progress, mut total) = (Progress::new(), Tally::default());
    let page = reproduce(&request, &progress, &mut |entry, tally| {
        total += tally;
        progress.tell(entry, &tally.to_string());
    })?;
    drop(progress);
    if arguments.quick {
        tell("note", "--quick takes only the paper's coarsest grid for the two-dimensional runs");
    }
    print(&format!("Verdicts: {total}.\nReport: {}", page.display()))
}
