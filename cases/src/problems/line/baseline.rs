//! The same problem by WENO5: on as many points, and in as much processor time.

use std::time::Instant;

use ringless_analysis::study::{Findings, Judged, Study};
use ringless_analysis::{Measure, Observer, Truth};
use ringless_basis::Samples;

use super::run::Setup;
use super::truth::frames_of;
use crate::{RunError, Simulation};

/// A longer run is timed only for so many seconds.
const SAMPLE: f64 = 0.1;

/// `most_points` keeps the baseline well coarser than a reference that judges it.
pub(super) fn compare(
    setup: &Setup,
    study: &Study,
    (truth, measures): (&Truth, &[Measure]),
    most_points: usize,
    findings: &mut Findings,
) -> Result<(), RunError> {
    let (end, field) = (study.last_time(), &setup.data.fields[0].name);
    let solve = |points: usize| {
        let rival = setup.by_weno(points)?;
        let mut frames = frames_of(&mut *rival.start(None)?, &[end], study.observer)?;
        Ok::<_, RunError>(Samples::new(rival.on.grid, frames[0].swap_remove(0))?)
    };
    let (judged, points) = (|| Judged::new(field, Some(truth)), setup.on.grid.points().max(8));
    study.rival(judged(), "WENO5", &solve(points)?, measures, findings)?;

    let budget =
        seconds(setup.start(None)?, end, study.observer)? + study.seconds_to_reconstruct(field)?;
    // Its time grows as the square of its points, but for a fixed cost that a second trial removes.
    let mut affordable = points;
    for _ in 0..2 {
        let own = seconds(setup.by_weno(affordable)?.start(None)?, end, study.observer)?;
        affordable = ((affordable as f64 * (budget / own).sqrt()) as usize)
            .clamp(8, most_points.max(points));
    }
    let is_capped = affordable == most_points.max(points);
    Ok(study.rival_in_equal_time(
        judged(),
        "WENO5",
        (&solve(affordable)?, is_capped),
        measures,
        findings,
    )?)
}

/// The time of a run's steps. On a line they take one thread.
pub(crate) fn seconds(
    mut run: Box<dyn Simulation>,
    end: f64,
    observer: &dyn Observer,
) -> Result<f64, RunError> {
    let start = run.time();
    let clock = Instant::now();
    while run.time() < end && (run.time() == start || clock.elapsed().as_secs_f64() < SAMPLE) {
        observer.report("timing", 0.0)?;
        run.step_toward(end).map_err(|cause| RunError::Reference("WENO5", cause))?;
    }
    Ok(clock.elapsed().as_secs_f64() * (end - start) / (run.time() - start))
}
