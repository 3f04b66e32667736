//! The first stage.

use std::path::Path;
use std::time::{Duration, Instant};

use ringless_analysis::Observer;
use ringless_output::snapshots::{SnapshotFile, SnapshotWriter};

use super::refine;
use crate::folder::{HISTORY, SNAPSHOTS, SPECTRA};
use crate::in_memory::advice;
use crate::problem::entry_number;
use crate::ranks::Leader;
use crate::{Case, RunError};

/// Solves into a folder, or on from the last snapshot that is there.
pub(super) fn solve(case: &Case, folder: &Path, observer: &dyn Observer) -> Result<(), RunError> {
    let (problem, schedule, path) =
        (case.problem(), case.problem().schedule(), &*folder.join(SNAPSHOTS));
    let (history, mut files) = (problem.history(), vec![(SNAPSHOTS, problem.layout())]);
    if let Some(history) = &history {
        files.push((HISTORY, history.layout.clone()));
        files.extend(history.spectra.clone().map(|layout| (SPECTRA, layout)));
    }
    files.iter_mut().for_each(|(_, layout)| layout.case = Some(case.to_toml()));
    let saved = || path.exists().then(|| SnapshotFile::open(path)).transpose();
    let resumed_at = saved()?.and_then(|file| file.times().last().copied());
    // A finer grid takes its initial data from the case, and not from the coarser one.
    let resumed_at = resumed_at
        .filter(|&time| time > schedule.start() || !refine::is_on_other_grids(path, case));
    // The snapshots go last, since their case says which grid the run is on.
    for (name, layout) in files.iter().rev().filter(|_| resumed_at.is_some()) {
        if folder.join(name).exists() {
            refine::move_to_grids(&folder.join(name), layout)?;
        }
    }
    let mut run = Leader::start(case, resumed_at.and(saved()?).as_ref())?;
    let mut writers = Vec::new();
    for (name, layout) in files {
        let (path, arrays) = (folder.join(name), layout.datasets().count());
        let writer = match resumed_at {
            Some(time) if path.exists() => SnapshotWriter::reopen(&path, layout, time),
            _ => SnapshotWriter::create(&path, layout),
        };
        writers.push((writer?, arrays));
    }
    let (mut snapshots, _) = writers.remove(0);
    let mut history = history.map(|history| Recorder::new(writers, history.interval));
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
    /// Each file, with the count of an entry's arrays that are meant for it.
    writers: Vec<(SnapshotWriter, usize)>,
    interval: f64,
    waiting: Vec<(f64, Vec<Vec<f64>>)>,
    written: Instant,
}

impl Recorder {
    fn new(writers: Vec<(SnapshotWriter, usize)>, interval: f64) -> Self {
        Self { writers, interval, waiting: Vec::new(), written: Instant::now() }
    }

    /// It takes the first step of each of its intervals, and so never shortens one.
    fn record(&mut self, run: &mut Leader, with_snapshot: bool) -> Result<(), RunError> {
        let number = |t: f64| if with_snapshot { t } else { entry_number(t, self.interval) };
        let last = self.waiting.last().map(|(t, _)| *t).or(self.writers[0].0.last_time());
        let is_due = last.map(number) < Some(number(run.time()));
        if is_due {
            self.waiting.push((run.time(), run.history()?));
        }
        if with_snapshot || (is_due && self.written.elapsed() > Duration::from_millis(200)) {
            self.write()?;
        }
        Ok(())
    }

    fn write(&mut self) -> Result<(), RunError> {
        let (entries, mut first) = (std::mem::take(&mut self.waiting), 0);
        for (writer, arrays) in self.writers.iter_mut().filter(|_| !entries.is_empty()) {
            let (own, stored) = (first..first + *arrays, writer.layout().datasets().count());
            // A problem of the user's own may give too few arrays, which the writer refuses.
            let part = |all: &'_ Vec<Vec<f64>>| {
                all.get(own.clone()).map_or(0..0, |_| first..first + stored)
            };
            writer.append_all(entries.iter().map(|(t, all)| (*t, &all[part(all)])))?;
            first = own.end;
        }
        self.written = Instant::now();
        Ok(())
    }
}

impl Drop for Recorder {
    /// The entries before a blow-up are the ones that explain it.
    fn drop(&mut self) {
        drop(self.write());
    }
}
