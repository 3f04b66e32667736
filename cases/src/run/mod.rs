//! A run: case file → `snapshots.h5` → `reconstruction.h5` → report.

mod claim;
mod publish;
mod refine;
mod solve;

use std::path::{Path, PathBuf};

use ringless_analysis::study::{Recipe, Study};
use ringless_analysis::{Observer, Options};
use ringless_basis::rounded;
use ringless_input::{Hints, Source};
use ringless_output::snapshots::{SnapshotFile, write_xdmf};

use crate::folder::Lock;
use crate::in_memory::advice;
use crate::ranks::Leader;
use crate::{Case, Existing, RunError, folder};

/// What a finished run has to say.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Outcome {
    /// Sentences on what was done.
    pub remarks: Vec<String>,
    /// A header, then a row for the raw data and for each reconstruction.
    pub table: Vec<Vec<String>>,
    /// What a reader needs to understand some of its cells.
    pub footnotes: Vec<String>,
    /// What the user should know before trusting the result.
    pub warnings: Vec<String>,
    /// The path of `report.html`.
    pub report: PathBuf,
}

/// A case, and the folder that it has claimed.
pub struct RunFolder {
    case: Case,
    path: PathBuf,
    steps: f64,
    lock: Lock,
}

impl RunFolder {
    /// Claims `out`, or a folder under `runs/`, and writes the resolved case there.
    pub fn claim(case: Case, out: Option<&Path>, existing: Existing) -> Result<Self, RunError> {
        let case = match existing {
            Existing::Resume => {
                claim::on_stored_points(&folder::path_for(case.name(), out, existing)?, case)?
            }
            _ => case,
        };
        // What cannot finish, or even start, must not cost the user an earlier result.
        let (schedule, mut trial) = (case.problem().schedule(), Leader::start(&case, None)?);
        let steps = trial.steps_to(schedule.end()).map_err(RunError::Endless)?;
        let path = folder::path_for(case.name(), out, existing)?;
        let lock = Lock::of_folder(&path)?;
        claim::check(&path, &case, existing)
            .map_err(|fault| RunError::Folder(path.clone(), fault))?;
        let stored = path.join(folder::SNAPSHOTS);
        let replaces = existing == Existing::Replace && stored.exists()
            || refine::is_on_other_grids(&stored, &case);
        let first = schedule.snapshots().iter().find(|&&time| time > schedule.start());
        while let Some(&target) = first.filter(|_| replaces && trial.time() == schedule.start()) {
            trial.step_toward(target).map_err(|source| {
                let advice = format!("{}; the earlier run is kept", advice(&source, &case));
                RunError::Failed { source, advice }
            })?;
        }
        drop(trial);
        claim::prepare(&path, &case, existing)?;
        let case = claim::on_stored_grid(&path, case)?;
        Ok(Self { case, path, steps, lock })
    }

    /// How many steps the whole run would take at the size of its first one.
    pub fn expected_steps(&self) -> f64 {
        self.steps
    }

    /// What the user should know of the problem, and of the run so far. The [`Outcome`] repeats it.
    pub fn warnings(&self) -> Vec<String> {
        let of_run =
            SnapshotFile::open(&self.snapshots()).map(|file| file.layout().warnings.clone());
        [
            Vec::from_iter(self.lock.warning()),
            self.case.problem().warnings(),
            of_run.unwrap_or_default(),
        ]
        .concat()
    }

    /// The path of `snapshots.h5`.
    pub fn snapshots(&self) -> PathBuf {
        self.path.join(folder::SNAPSHOTS)
    }

    /// The first stage: solves, and appends each snapshot as it is reached.
    pub fn solve(&self, observer: &dyn Observer) -> Result<(), RunError> {
        let solved = solve::solve(&self.case, &self.path, observer);
        // The snapshots of a run that stopped are worth a look too.
        let indexed = write_xdmf(&self.snapshots());
        solved.and(indexed.map_err(Into::into))
    }

    /// The second stage: reconstructs from the snapshots on disk, and writes the report.
    pub fn analyse(&self, observer: &dyn Observer) -> Result<Outcome, RunError> {
        let source = Source::open(&self.snapshots(), &Hints::default())?;
        let (plan, output) = (&self.case.plan, self.path.join(folder::RECONSTRUCTION));
        let recipe = |(label, title, options): &(String, String, Options)| {
            Recipe::comparison(label, title, options.clone())
        };
        let comparisons: Vec<Recipe> = plan.comparisons.iter().map(recipe).collect();
        let study = Study::new(&source, &output, &plan.main, &comparisons, observer);
        let mut findings = self.case.problem().analyse(&study, &self.path)?;
        findings.warnings.splice(0..0, [self.warnings(), plan.warnings.clone()].concat());
        if let steps @ 1.. = SnapshotFile::open(&self.snapshots())?.layout().limited_steps {
            let count = if steps == 1 { "1 step".into() } else { format!("{steps} steps") };
            findings.remarks.push(format!(
                "The limiter acted in {count}, where ringing would have made the state unphysical."
            ));
            findings.record("limited_steps", &steps);
        }
        findings.footnotes.extend_from_slice(&plan.notes);
        if study.last_time() < self.case.problem().schedule().end() {
            let time = rounded(study.last_time(), 6);
            findings.warnings.insert(0, format!("the run is unfinished: it ends at t = {time}"));
        }
        observer.report("drawing", 0.0)?;
        publish::publish(&self.case, &self.path, &findings)?;
        Ok(Outcome {
            remarks: findings.remarks,
            table: findings.table,
            footnotes: findings.footnotes,
            warnings: findings.warnings,
            report: self.path.join(folder::REPORT),
        })
    }
}
