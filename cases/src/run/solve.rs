//! The first stage.

use std::path::Path;

use ringless_analysis::Observer;
use ringless_output::snapshots::{Layout, SnapshotFile, SnapshotWriter};

use crate::in_memory::advice;
use crate::ranks::Leader;
use crate::{Case, RunError};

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
