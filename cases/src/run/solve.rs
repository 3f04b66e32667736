//! The first stage.

use std::path::Path;

use ringless_output::rounded;
use ringless_output::snapshots::{SnapshotFile, SnapshotWriter};
use ringless_solvers::SolverError;

use crate::problems::Snapshot;
use crate::{Case, CaseError, Observer};

/// Solves into a new file, or on from the last snapshot of one that is there.
pub(super) fn solve(case: &Case, path: &Path, observer: &dyn Observer) -> Result<(), CaseError> {
    let (problem, schedule) = (&case.problem, case.problem.schedule());
    let mut layout = problem.layout();
    layout.case = Some(case.to_toml());
    let saved = if path.exists() {
        last_snapshot(case, path)?
    } else {
        None
    };
    let mut written = saved.as_ref().map(|snapshot| snapshot.time);
    let mut writer = match saved {
        Some(_) => SnapshotWriter::reopen(path, layout)?,
        None => SnapshotWriter::create(path, layout)?,
    };
    let mut run = problem.start(saved)?;

    let span = schedule.end() - schedule.start;
    for &target in &schedule.snapshots {
        while run.time() < target && !observer.should_stop() {
            run.step_toward(target)
                .map_err(|error| with_advice(error, case, path))?;
            observer.progress("solving", (run.time() - schedule.start) / span);
        }
        if written < Some(run.time()) {
            writer.append(run.time(), &run.fields())?;
            written = Some(run.time());
        }
        if run.time() < target {
            let (t, path) = (rounded(run.time(), 6), path.display());
            let message = format!(
                "stopped at t = {t}, with a last snapshot in {path}; --resume goes on from there"
            );
            return Err(CaseError::Interrupted(message));
        }
    }
    Ok(())
}

fn last_snapshot(case: &Case, path: &Path) -> Result<Option<Snapshot>, CaseError> {
    let file = SnapshotFile::open(path)?;
    let Some(last) = file.times().len().checked_sub(1) else {
        return Ok(None);
    };
    let fields = case.problem.layout().fields.into_iter();
    let fields = fields.map(|field| file.values(&field.name, last));
    Ok(Some(Snapshot {
        time: file.times()[last],
        fields: fields.collect::<Result<_, _>>()?,
    }))
}

fn with_advice(error: SolverError, case: &Case, snapshots: &Path) -> CaseError {
    let shorter = |stable_dt: f64| format!("try dt={} or cfl=0.9", rounded(0.9 * stable_dt, 2));
    let advice = match error {
        SolverError::Unstable { stable_dt, .. } => shorter(stable_dt),
        SolverError::BlowUp { dt, stable_dt, .. } if dt > 1.001 * stable_dt => {
            format!(
                "the step {} is past the stability limit, so {}",
                rounded(dt, 2),
                shorter(stable_dt)
            )
        }
        _ => case.problem.advice(),
    };
    CaseError::Failed(format!(
        "{error}: {advice}; the snapshots so far are in {}",
        snapshots.display()
    ))
}
