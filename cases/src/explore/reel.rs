//! A case that moves. A slider cannot wait for a solver, so each count of points is solved once
//! through all the times, and the counts that nobody has asked for yet are solved in the background.

use std::sync::{Arc, Once, OnceLock};

use ringless_basis::{GridKind, Samples};
use ringless_output::snapshots::Layout;

use super::form::Form;
use super::source::Scene;
use super::time_text;
use crate::case::quoted;
use crate::case::resolution::refined;
use crate::study::measures::Yardstick;
use crate::{Case, CaseError, Quiet};

const FRAMES: usize = 41;
/// A larger plane takes too long to wait for.
const MOST_SIDE: usize = 256;

pub(super) struct Reels {
    name: String,
    settings: Vec<String>,
    /// With a snapshot at each of the times.
    case: Case,
    /// Rising counts of points, each with its run.
    reels: Vec<(usize, OnceLock<Result<Reel, CaseError>>)>,
    /// One for each time, whatever the count of points.
    yardsticks: OnceLock<Result<Vec<Arc<Yardstick>>, CaseError>>,
    solving_ahead: Once,
}

struct Reel {
    settings: Vec<String>,
    /// The first field at each time; on a plane, its first cut.
    lines: Vec<Samples>,
    /// Why there are fewer lines than times.
    failure: Option<String>,
}

impl Reels {
    pub fn new(name: &str, settings: &[String], case: &Case) -> Result<Self, CaseError> {
        let frames = [format!("snapshots={FRAMES}")];
        let case = case.with(&frames)?;
        let layout = case.problem.layout();
        let half_doublings = match layout.x.kind() {
            _ if layout.y.is_some() => -8..=0,
            GridKind::Uniform | GridKind::Fourier => -6..=4,
            _ => -6..=0,
        };
        let mut counts: Vec<usize> =
            half_doublings.map(|half| refined(&layout.x, 0.5 * f64::from(half))).collect();
        let least = counts[0];
        counts.retain(|&count| layout.y.is_none() || count <= MOST_SIDE.max(least));
        counts.retain(|&count| count >= 16.min(layout.x.points()));
        counts.dedup();
        Ok(Self {
            name: name.into(),
            settings: [settings, &frames].concat(),
            case,
            reels: counts.into_iter().map(|count| (count, OnceLock::new())).collect(),
            yardsticks: OnceLock::new(),
            solving_ahead: Once::new(),
        })
    }

    pub fn scene(self: &Arc<Self>, form: &mut Form) -> Result<Scene, CaseError> {
        let (layout, counts) =
            (self.case.problem.layout(), self.reels.iter().map(|reel| reel.0 as f64));
        let own = layout.x.points().min(layout.y.map_or(usize::MAX, |_| MOST_SIDE / 2));
        let number = form.slider("points", "Points", &counts.collect::<Vec<_>>(), own as f64)?;
        let times = self.times();
        let frame = form.slider("time", "Time", times, times[times.len() - 1])?;

        let (reel, yardsticks) = std::thread::scope(|scope| {
            scope.spawn(|| self.yardsticks());
            (self.reel(number), self.yardsticks())
        });
        self.solving_ahead.call_once(|| self.solve_ahead(number));
        let (reel, yardstick) = (reel?, yardsticks?[frame].clone());
        let line = reel.lines.get(frame).cloned();
        let line =
            line.ok_or_else(|| CaseError::Failed(reel.failure.clone().unwrap_or_default()))?;

        let shown = line_layout(&self.case);
        let cut = shown.fields[0].attribute("cut");
        let axes = [
            if cut.is_some_and(|cut| cut.starts_with(['x', 'X'])) { "y" } else { "x" },
            &layout.fields[0].name,
        ];
        let mut scene = Scene::of_run(&self.name, &reel.settings, line, yardstick, axes);
        scene.input += &format!(" --time {}", time_text(times[frame]));
        if let Some(cut) = cut {
            scene.input += &format!(" --cut {}", quoted(&cut.replace(' ', "")));
            scene.axes[1] += &format!(" along {cut}");
        }
        Ok(Scene { shock_distance: self.case.shock_distance(), ..scene })
    }

    fn times(&self) -> &[f64] {
        &self.case.problem.schedule().snapshots
    }

    fn yardsticks(&self) -> Result<&Vec<Arc<Yardstick>>, CaseError> {
        let make = || {
            let (layout, truths) =
                (line_layout(&self.case), self.case.problem.truths(self.times(), &Quiet)?);
            let grid = layout.grids(layout.fields[0].extent)[0];
            Ok(truths.iter().map(|truth| Yardstick::new(grid, truth.as_ref()).into()).collect())
        };
        self.yardsticks.get_or_init(make).as_ref().map_err(Clone::clone)
    }

    fn reel(&self, number: usize) -> Result<&Reel, CaseError> {
        let (points, reel) = &self.reels[number];
        reel.get_or_init(|| self.solve(*points)).as_ref().map_err(Clone::clone)
    }

    fn solve(&self, points: usize) -> Result<Reel, CaseError> {
        let (case, more) = self.case.on_points(points)?;
        let settings = [&self.settings[..], &more].concat();
        let (mut run, layout) = (case.problem.start(None)?, line_layout(&case));
        // A run that could never end is refused, not waited for.
        run.steps_to(case.problem.schedule().end())?;
        let (grid, mut lines) = (layout.grids(layout.fields[0].extent)[0], Vec::new());
        let solved = self.times().iter().try_for_each(|&t| {
            run.advance(t, &Quiet)?;
            let mut fields = if layout.y.is_some() { run.history()? } else { run.fields() };
            lines.push(Samples::new(grid.clone(), fields.swap_remove(0))?);
            Ok::<_, CaseError>(())
        });
        let failure = solved.err().map(|error| {
            format!("on {points} points {error}; take an earlier time, or more points")
        });
        Ok(Reel { settings, lines, failure })
    }

    /// The nearest counts first, on one thread, which leaves the others to the sliders.
    fn solve_ahead(self: &Arc<Self>, from: usize) {
        let (reels, mut numbers) = (Arc::clone(self), (0..self.reels.len()).collect::<Vec<_>>());
        numbers.sort_by_key(|number| number.abs_diff(from));
        if let Ok(pool) = rayon::ThreadPoolBuilder::new().num_threads(1).build() {
            pool.spawn(move || numbers.into_iter().for_each(|number| drop(reels.reel(number))));
        }
    }
}

/// The layout whose first field is the line to show: on a plane, that of the history.
fn line_layout(case: &Case) -> Layout {
    case.problem.history().map_or(case.problem.layout(), |history| history.layout)
}
