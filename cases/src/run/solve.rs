//! The first stage.

use std::path::Path;

use ringless_analysis::Observer;
use ringless_basis::rounded;
use ringless_output::snapshots::{Layout, SnapshotFile, SnapshotWriter};
use ringless_solvers::SolverError;

use crate::problems::memory;
use crate::ranks::Leader;
use crate::{Case, RunError, Snapshot};

/// Solves into a new file, or on from the last snapshot of one that is there.
pub(super) fn solve(
    case: &Case,
    path: &Path,
    history_path: &Path,
    observer: &dyn Observer,
) -> Result<(), RunError> {
    let (problem, schedule) = (case.problem(), case.problem().schedule());
    let saved = path.exists().then(|| SnapshotFile::open(path)).transpose()?;
    let resumed_at = saved.as_ref().and_then(|file| file.times().last().copied());
    let mut run = Leader::start(case, { saved }.as_ref())?;
    let open = |path: &Path, mut layout: Layout| {
        layout.case = Some(case.to_toml());
        match resumed_at {
            Some(time) if path.exists() => SnapshotWriter::reopen(path, layout, time),
            _ => SnapshotWriter::create(path, layout),
        }
    };
    let mut snapshots = open(path, problem.layout())?;
    let history = problem
        .history()
        .map(|history| open(history_path, history.layout).map(|writer| (writer, history.interval)));
    let mut history = history.transpose()?;
    // The history takes the first step of each of its intervals, and so never shortens one.
    let mut record = |run: &mut Leader, with_snapshot: bool| {
        let Some((writer, interval)) = &mut history else {
            return Ok(());
        };
        let number = |t: f64| {
            if with_snapshot { t } else { (t / *interval + 1e-6).floor() }
        };
        if writer.last_time().map(number) < Some(number(run.time())) {
            writer.append(run.time(), &run.history()?)?;
        }
        Ok::<(), RunError>(())
    };

    record(&mut run, false)?;
    let span = schedule.end() - schedule.start();
    for &target in schedule.snapshots() {
        while run.time() < target && !observer.should_stop() && !run.is_asked_to_stop {
            run.step_toward(target).map_err(|source| RunError::Diverged {
                advice: advice(&source, case),
                source,
                snapshots: path.into(),
            })?;
            record(&mut run, false)?;
            observer.progress("solving", (run.time() - schedule.start()) / span);
        }
        record(&mut run, true)?;
        if snapshots.last_time() < Some(run.time()) {
            run.store(&mut snapshots)?;
        }
        if run.time() < target {
            return Err(RunError::Stopped { time: run.time(), snapshots: path.into() });
        }
    }
    Ok(())
}

/// The first stage, without a file. A snapshot's fields are followed by the layout's series.
pub fn solve_in_memory(case: &Case, observer: &dyn Observer) -> Result<Vec<Snapshot>, RunError> {
    let (problem, schedule) = (case.problem(), case.problem().schedule());
    if case.ranks.count() > 1 {
        return Err(RunError::Refused("a run on several ranks needs a folder".into()));
    }
    let values: usize =
        problem.layout().datasets().map(|(_, shape)| shape.iter().product::<usize>()).sum();
    if let Some(shortage) =
        memory::shortage(8.0 * values as f64 * schedule.snapshots().len() as f64)
    {
        return Err(RunError::Refused(format!("with all its snapshots, {shortage}")));
    }
    let mut run = problem.start(None)?;
    run.steps_to(schedule.end()).map_err(RunError::Endless)?;
    let span = schedule.end() - schedule.start();
    let snapshot = |&target: &f64| {
        while run.time() < target {
            observer.report("solving", (run.time() - schedule.start()) / span)?;
            run.step_toward(target)
                .map_err(|source| RunError::Failed { advice: advice(&source, case), source })?;
        }
        Ok(Snapshot { time: run.time(), fields: run.fields() })
    };
    schedule.snapshots().iter().map(snapshot).collect()
}

fn advice(error: &SolverError, case: &Case) -> String {
    let shorter = |stable_dt: f64| format!("try dt={} or cfl=0.7", rounded(0.7 * stable_dt, 2));
    match *error {
        SolverError::Unstable { stable_dt, .. } => shorter(stable_dt),
        SolverError::BlowUp { dt, stable_dt, .. } if dt > 1.001 * stable_dt => {
            format!(
                "the step {} is past the stability limit, so {}",
                rounded(dt, 2),
                shorter(stable_dt)
            )
        }
        _ => case.problem().advice(),
    }
}
