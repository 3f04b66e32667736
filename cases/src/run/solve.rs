//! The first stage.

use std::path::Path;
use std::time::{Duration, Instant};

use ringless_analysis::Observer;
use ringless_output::snapshots::{Layout, SnapshotFile, SnapshotWriter};

use crate::in_memory::advice;
use crate::ranks::Leader;
use crate::{Case, History, RunError};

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
    let start_history = |history: History| {
        open(history_path, history.layout).map(|writer| Recorder::new(writer, history.interval))
    };
    let mut history = problem.history().map(start_history).transpose()?;
    let mut record = |run: &mut Leader, with_snapshot: bool| {
        history.iter_mut().try_for_each(|history| history.record(run, with_snapshot))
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

/// Writes a history. Opening its file costs more than a step on a line, so entries wait for others.
struct Recorder {
    writer: SnapshotWriter,
    interval: f64,
    waiting: Vec<(f64, Vec<Vec<f64>>)>,
    written: Instant,
}

impl Recorder {
    fn new(writer: SnapshotWriter, interval: f64) -> Self {
        Self { writer, interval, waiting: Vec::new(), written: Instant::now() }
    }

    /// It takes the first step of each of its intervals, and so never shortens one.
    fn record(&mut self, run: &mut Leader, with_snapshot: bool) -> Result<(), RunError> {
        let number = |t: f64| if with_snapshot { t } else { (t / self.interval + 1e-6).floor() };
        let last = self.waiting.last().map(|(t, _)| *t).or(self.writer.last_time());
        let is_due = last.map(number) < Some(number(run.time()));
        if is_due {
            self.waiting.push((run.time(), run.history()?));
        }
        if !self.waiting.is_empty()
            && (with_snapshot || (is_due && self.written.elapsed() > Duration::from_millis(200)))
        {
            self.writer.append_all(self.waiting.drain(..))?;
            self.written = Instant::now();
        }
        Ok(())
    }
}

impl Drop for Recorder {
    /// The entries before a blow-up are the ones that explain it.
    fn drop(&mut self) {
        if !self.waiting.is_empty() {
            drop(self.writer.append_all(self.waiting.drain(..)));
        }
    }
}
