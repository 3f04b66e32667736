//! `ringless case`, and `ringless solve`, which is its first half.

use std::path::PathBuf;

use crate::cases::{Case, Existing, RunFolder};

use crate::cli::failure::Failure;
use crate::cli::terminal::{self, Progress, print};

/// Minutes of work on the smallest default grid.
const MANY_STEPS: f64 = 1e7;

#[derive(clap::Args)]
pub struct Choice {
    /// A built-in case (see `ringless cases`) or a case file
    #[arg(value_name = "NAME|FILE.toml")]
    case: String,

    /// Change a key of the case. A number may be a formula, and needs no inner quotes
    #[arg(long = "set", value_name = "KEY=VALUE")]
    settings: Vec<String>,
}

impl Choice {
    pub fn load(&self) -> Result<Case, Failure> {
        Ok(Case::open(&self.case, &self.settings)?)
    }
}

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    case: Choice,

    /// The run's folder [default: runs/NAME, then runs/NAME-2, …]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,

    /// Replace what an earlier run wrote in the folder
    #[arg(long, conflicts_with = "resume")]
    force: bool,

    /// Go on from the folder's last snapshot, also to a later t_end
    #[arg(long)]
    resume: bool,
}

impl Arguments {
    fn begin(&self) -> Result<RunFolder, Failure> {
        let existing = match (self.force, self.resume) {
            (true, _) => Existing::Replace,
            (_, true) => Existing::Resume,
            _ => Existing::Refuse,
        };
        let run = RunFolder::claim(self.case.load()?, self.out.as_deref(), existing)?;
        if run.expected_steps() > MANY_STEPS {
            let steps = run.expected_steps();
            terminal::tell(
                "warning",
                &format!(
                    "this run takes about {steps:.0e} steps; fewer points or an earlier t_end would shorten it"
                ),
            );
        }
        Ok(run)
    }
}

pub fn solve(arguments: &Arguments) -> Result<(), Failure> {
    let run = arguments.begin()?;
    run.warnings().iter().for_each(|warning| terminal::tell("warning", warning));
    run.solve(&Progress::new())?;
    print(&format!("Snapshots: {}", run.snapshots().display()))
}

pub fn run(arguments: &Arguments) -> Result<(), Failure> {
    let run = arguments.begin()?;
    let outcome = {
        let progress = Progress::new();
        run.solve(&progress)?;
        run.analyse(&progress)?
    };
    outcome.warnings.iter().for_each(|warning| terminal::tell("warning", warning));
    let (remarks, table) = (outcome.remarks.join("\n"), terminal::table(&outcome.table));
    let notes: String = outcome.footnotes.iter().map(|note| format!("{note}\n\n")).collect();
    print(&format!("{remarks}\n\n{table}\n\n{notes}Report: {}", outcome.report.display()))
}
