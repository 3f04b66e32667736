//! `ringless case`, and `ringless solve`, which is its first half.

use std::path::PathBuf;

use crate::cases::{Case, Existing, RunFolder};
use crate::solvers::Ranks;

use crate::cli::failure::Failure;
use crate::cli::launch::Launch;
use crate::cli::terminal::{self, Progress, print};

/// Minutes of work on the smallest default grid.
const MANY_STEPS: f64 = 1e7;

#[derive(Debug, clap::Args)]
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

#[derive(Debug, clap::Args)]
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
    pub fn names_folder(&self) -> bool {
        self.out.is_some()
    }

    pub fn is_for_one_rank(&self) -> bool {
        self.case.load().is_ok_and(|case| !case.can_be_split())
    }

    fn begin(&self, ranks: &Ranks) -> Result<RunFolder, Failure> {
        let existing = match (self.force, self.resume) {
            (true, _) => Existing::Replace,
            (_, true) => Existing::Resume,
            _ => Existing::Refuse,
        };
        let case = Case::open_on(&self.case.case, &self.case.settings, ranks)?;
        let run = RunFolder::claim(case, self.out.as_deref(), existing)?;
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

pub fn solve(arguments: &Arguments, launch: Option<Launch>) -> Result<(), Failure> {
    let solved = on_first_rank(arguments, launch, |ranks| {
        let run = arguments.begin(ranks)?;
        let known = run.warnings();
        known.iter().for_each(|warning| terminal::tell("warning", warning));
        run.solve(&Progress::new())?;
        let new = run.warnings().into_iter().filter(|warning| !known.contains(warning));
        new.for_each(|warning| terminal::tell("warning", &warning));
        Ok(run)
    })?;
    solved.map_or(Ok(()), |run| print(&format!("Snapshots: {}", run.snapshots().display())))
}

/// The second stage is the first rank's alone.
pub fn run(arguments: &Arguments, launch: Option<Launch>) -> Result<(), Failure> {
    let solved = on_first_rank(arguments, launch, |ranks| {
        let (run, progress) = (arguments.begin(ranks)?, Progress::new());
        run.solve(&progress)?;
        Ok((run, progress))
    })?;
    let Some((run, progress)) = solved else { return Ok(()) };
    let outcome = run.analyse(&{ progress })?;
    outcome.warnings.iter().for_each(|warning| terminal::tell("warning", warning));
    let (remarks, table) = (outcome.remarks.join("\n"), terminal::table(&outcome.table));
    let notes: String = outcome.footnotes.iter().map(|note| format!("{note}\n\n")).collect();
    print(&format!("{remarks}\n\n{table}\n\n{notes}Report: {}", outcome.report.display()))
}

/// Does the work, with the help of the other ranks of a launch. They get `None`.
fn on_first_rank<T>(
    _arguments: &Arguments,
    _launch: Option<Launch>,
    work: impl FnOnce(&Ranks) -> Result<T, Failure>,
) -> Result<Option<T>, Failure> {
    #[cfg(feature = "mpi")]
    if let Some(launch) = _launch {
        use crate::cases::ranks::{dismiss, follow};

        let joined = crate::solvers::World::join();
        let Some((_world, ranks)) = joined.filter(|(_, ranks)| ranks.count() > 1) else {
            let cause = format!(
                "started as one of {} ranks, but MPI finds no other; use the launcher of the MPI library that this build was made with",
                launch.count
            );
            return if launch.is_silent() { Ok(None) } else { Err(Failure::usage(cause)) };
        };
        let own = format!("{_arguments:?}");
        let differs = ranks.first_text(Some(&own)) != Some(own);
        if ranks.any(differs) {
            let cause = "the ranks share one run, but their arguments differ";
            return if ranks.own() > 0 { Ok(None) } else { Err(Failure::usage(cause)) };
        }
        if ranks.own() > 0 {
            follow(&ranks, &Progress::hidden());
            return Ok(None);
        }
        let result = work(&ranks);
        dismiss(&ranks);
        return result.map(Some);
    }
    work(&Ranks::default()).map(Some)
}
