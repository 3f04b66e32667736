//! A run: case file → `snapshots.h5` → `reconstruction.h5` → report.

pub(crate) mod folder;
mod publish;
mod solve;

use std::path::{Path, PathBuf};

use ringless_output::snapshots::{SnapshotFile, write_xdmf};

use crate::study::Study;
use crate::{Case, CaseError};
use folder::Folder;

/// What to do when the folder already holds a run.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Existing {
    /// Leave it alone: refuse a given folder, or take the next free name under `runs/`.
    Refuse,
    /// Replace the files that Ringless wrote there.
    Replace,
    /// Go on from its last snapshot.
    Resume,
}

/// Follows a run, and may ask it to stop.
pub trait Observer: Sync {
    /// A stage has done this share of its work. It is called often, and should be cheap.
    fn progress(&self, _stage: &'static str, _share: f64) {}

    /// Whether to stop, keeping what has been computed.
    fn should_stop(&self) -> bool {
        false
    }
}

impl dyn Observer + '_ {
    /// Progress in a stage that has nothing to save when it is stopped.
    pub(crate) fn report(&self, stage: &'static str, share: f64) -> Result<(), CaseError> {
        self.progress(stage, share);
        self.check_stop(stage)
    }

    pub(crate) fn check_stop(&self, stage: &str) -> Result<(), CaseError> {
        match self.should_stop() {
            true => Err(CaseError::Interrupted(format!(
                "stopped while {stage}; --resume goes on from the snapshots"
            ))),
            false => Ok(()),
        }
    }
}

/// The observer that does nothing.
#[derive(Debug, Clone, Copy)]
pub struct Quiet;

impl Observer for Quiet {}

/// What a finished run has to say.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Outcome {
    /// Sentences on what was done.
    pub remarks: Vec<String>,
    /// A header, then a row for the raw data and for each reconstruction.
    pub table: Vec<Vec<String>>,
    /// What the user should know before trusting the result.
    pub warnings: Vec<String>,
    /// The path of `report.html`.
    pub report: PathBuf,
}

/// A case, and the folder that it has claimed.
pub struct Run {
    case: Case,
    folder: Folder,
    steps: f64,
}

impl Run {
    /// Claims `out`, or a folder under `runs/`, and writes the resolved case there.
    pub fn begin(case: Case, out: Option<&Path>, existing: Existing) -> Result<Self, CaseError> {
        // What cannot finish must not cost the user an earlier result.
        let end = case.problem.schedule().end();
        let steps = case.problem.start(None)?.steps_to(end).map_err(|cause| {
            CaseError::Input(format!("{cause}; change `dt`, `cfl`, `t_end` or `points`"))
        })?;
        let folder = Folder::claim(&case, out, existing)?;
        Ok(Self { case, folder, steps })
    }

    /// How many steps the whole run would take at the size of its first one.
    pub fn expected_steps(&self) -> f64 {
        self.steps
    }

    /// The path of `snapshots.h5`.
    pub fn snapshots(&self) -> PathBuf {
        self.folder.file(folder::SNAPSHOTS)
    }

    /// The first stage: solves, and appends each snapshot as it is reached.
    pub fn solve(&self, observer: &dyn Observer) -> Result<(), CaseError> {
        let solved = solve::solve(
            &self.case,
            &self.snapshots(),
            &self.folder.file(folder::HISTORY),
            observer,
        );
        // The snapshots of a run that stopped are worth a look too.
        let indexed = write_xdmf(&self.snapshots());
        solved.and(indexed.map_err(Into::into))
    }

    /// The second stage: reconstructs from the snapshots on disk, and writes the report.
    pub fn analyse(&self, observer: &dyn Observer) -> Result<Outcome, CaseError> {
        let study = Study {
            snapshots: SnapshotFile::open(&self.snapshots())?,
            input: self.snapshots(),
            output: self.folder.file(folder::RECONSTRUCTION),
            reference: self.folder.file(folder::REFERENCE),
            history: self.folder.file(folder::HISTORY),
            observer,
        };
        let findings = self.case.problem.analyse(&study)?;
        observer.report("drawing", 0.0)?;
        publish::publish(&self.case, &self.folder, &findings)?;
        Ok(Outcome {
            remarks: findings.remarks,
            table: findings.table,
            warnings: findings.warnings,
            report: self.folder.file(folder::REPORT),
        })
    }
}
