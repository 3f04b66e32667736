//! `ringless case`, and `ringless solve`, which is its first half.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::path::{Path, PathBuf};

use crate::cases::folder::Lock;
use crate::cases::{Case, Existing, FolderFault, RunError, RunFolder};
use crate::solvers::Ranks;

use crate::cli::failure::Failure;
use crate::cli::launch::Team;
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

    /// Make the run in this process alone, even under mpirun or srun
    #[arg(long)]
    pub alone: bool,
}

impl Arguments {
    /// `None` if the case cannot be read.
    pub fn can_be_split(&self) -> Option<bool> {
        Case::names_split_solver(&self.case.case, &self.case.settings).ok()
    }

    /// Copies of one command would each take a new folder under `runs/`, and do the same work.
    fn keep_out_copies(&self) -> Result<Lock, Failure> {
        let hash = BuildHasherDefault::<DefaultHasher>::default().hash_one(format!("{self:?}"));
        Lock::named(Path::new("runs"), &format!(".{hash:x}.lock")).map_err(|cause| match cause {
            RunError::Folder(_, FolderFault::Busy) => Failure::usage(
                "another process is making this same run, and the two cannot share it; start it without the launcher, or give each its own --out",
            ),
            other => other.into(),
        })
    }

    fn begin(
        &self,
        ranks: &Ranks,
        may_be_a_copy: bool,
    ) -> Result<(RunFolder, Option<Lock>), Failure> {
        let existing = match (self.force, self.resume) {
            (true, _) => Existing::Replace,
            (_, true) => Existing::Resume,
            _ => Existing::Refuse,
        };
        let case = Case::open_on(&self.case.case, &self.case.settings, ranks)?;
        let lock =
            (may_be_a_copy && self.out.is_none()).then(|| self.keep_out_copies()).transpose()?;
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
        Ok((run, lock))
    }
}

/// Claims the run's folder on the first rank, and does some work there. The other ranks get `None`.
fn on_first_rank<T>(
    arguments: &Arguments,
    team: Team,
    work: impl FnOnce(RunFolder) -> Result<T, Failure>,
) -> Result<Option<(T, Option<Lock>)>, Failure> {
    if let Team::Launched(Some(warning)) = &team {
        terminal::tell("warning", warning);
    }
    let may_be_a_copy = matches!(team, Team::Launched(_));
    team.lead(|ranks| {
        let (run, lock) = arguments.begin(ranks, may_be_a_copy)?;
        Ok((work(run)?, lock))
    })
}

pub fn solve(arguments: &Arguments, team: Team) -> Result<(), Failure> {
    let solved = on_first_rank(arguments, team, |run| {
        let known = run.warnings();
        known.iter().for_each(|warning| terminal::tell("warning", warning));
        run.solve(&Progress::new())?;
        let new = run.warnings().into_iter().filter(|warning| !known.contains(warning));
        new.for_each(|warning| terminal::tell("warning", &warning));
        Ok(run)
    })?;
    solved.map_or(Ok(()), |(run, _)| print(&format!("Snapshots: {}", run.snapshots().display())))
}

/// The second stage is the first rank's alone.
pub fn run(arguments: &Arguments, team: Team) -> Result<(), Failure> {
    let solved = on_first_rank(arguments, team, |run| {
        let progress = Progress::new();
        run.solve(&progress)?;
        Ok((run, progress))
    })?;
    let Some(((run, progress), _lock)) = solved else { return Ok(()) };
    let outcome = run.analyse(&{ progress })?;
    outcome.warnings.iter().for_each(|warning| terminal::tell("warning", warning));
    let (remarks, table) = (outcome.remarks.join("\n"), terminal::table(&outcome.table));
    let notes: String = outcome.footnotes.iter().map(|note| format!("{note}\n\n")).collect();
    print(&format!("{remarks}\n\n{table}\n\n{notes}Report: {}", outcome.report.display()))
}
