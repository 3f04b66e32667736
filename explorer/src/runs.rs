//! A case that moves. A slider cannot wait for a solver, so each count of points is solved once
//! through all the times, and the counts that nobody has asked for yet are solved in the background.

use std::sync::{Arc, Once, OnceLock};

use ringless_analysis::{TestPoints, Truth};
use ringless_basis::{Axis, Field, GridKind, NamedCut};
use ringless_cases::words::quoted;
use ringless_cases::{Case, Quiet, RunError};
use ringless_output::snapshots::{Extent, Layout};

use crate::ExplorerError;
use crate::ahead::{self, Job};
use crate::form::{Form, number_text};
use crate::plane::{Plane, cut_argument};
use crate::scene::Scene;

const FRAMES: usize = 41;
/// A larger plane takes too long to wait for.
const MOST_SIDE: usize = 256;

pub(crate) struct Runs {
    name: String,
    settings: Vec<String>,
    /// With a snapshot at each of the times.
    case: Case,
    /// Rising counts of points, each with its run.
    runs: Vec<(usize, OnceLock<Result<Frames, ExplorerError>>)>,
    /// One for each time, whatever the count of points.
    test_points: Vec<OnceLock<Result<Arc<TestPoints>, ExplorerError>>>,
    /// A finer run, at the times that have no exact solution.
    reference: OnceLock<Result<Vec<Option<Truth>>, RunError>>,
    solving_ahead: Once,
}

struct Frames {
    settings: Vec<String>,
    /// The first field at each time; on a plane, its first cut.
    lines: Vec<Field>,
    /// The whole of it, if it is a plane.
    planes: Vec<Arc<Plane>>,
    /// Why there are fewer lines than times.
    failure: Option<ExplorerError>,
}

impl Runs {
    pub fn new(name: &str, settings: &[String], case: &Case) -> Result<Self, ExplorerError> {
        let frames = [format!("snapshots={FRAMES}")];
        let case = case.with(&frames)?;
        let layout = case.problem().layout();
        let half_doublings = match layout.x.kind() {
            _ if layout.y.is_some() => -8..=0,
            GridKind::Uniform | GridKind::Fourier => -6..=4,
            _ => -6..=0,
        };
        let mut counts: Vec<usize> =
            half_doublings.map(|half| case.refined_points(0.5 * f64::from(half))).collect();
        let least = counts[0];
        counts.retain(|&count| layout.y.is_none() || count <= MOST_SIDE.max(least));
        counts.retain(|&count| count >= 16.min(layout.x.points()));
        counts.dedup();
        Ok(Self {
            name: name.into(),
            settings: [settings, &frames].concat(),
            runs: counts.into_iter().map(|count| (count, OnceLock::new())).collect(),
            test_points: vec![OnceLock::new(); case.problem().schedule().snapshots().len()],
            reference: OnceLock::new(),
            solving_ahead: Once::new(),
            case,
        })
    }

    pub fn scene(self: &Arc<Self>, form: &mut Form) -> Result<Scene, ExplorerError> {
        let (layout, counts) =
            (self.case.problem().layout(), self.runs.iter().map(|run| run.0 as f64));
        let own = layout.x.points().min(layout.y.map_or(usize::MAX, |_| MOST_SIDE / 2));
        let number = form.slider("points", "Points", &counts.collect::<Vec<_>>(), own as f64)?;
        let times = self.times();
        let frame = form.slider("time", "Time", times, times[times.len() - 1])?;

        let (run, test_points) = std::thread::scope(|scope| {
            // A browser has no second thread, and does one after the other.
            let _ = std::thread::Builder::new().spawn_scoped(scope, || self.test_points(frame));
            (self.frames(number), self.test_points(frame))
        });
        self.solving_ahead.call_once(|| self.solve_ahead(number));
        let (run, test_points) = (run?, test_points?);
        let line = match (run.lines.get(frame), &run.failure) {
            (None, Some(failure)) => return Err(failure.clone()),
            _ => run.lines[frame].clone(),
        };
        let shown = line_layout(&self.case);
        let cut = shown.fields[0].attribute("cut");
        let mut scene = Scene::of_run(&self.name, &run.settings, line, test_points);
        scene.input += &format!(" --time {}", number_text(times[frame]));
        if let (Some(name), Some(plane), Some((_, usual))) =
            (cut, run.planes.get(frame), self.case.problem().cuts().first())
        {
            let usual = NamedCut::from(*usual);
            let cut = plane.read_cut(form, &usual)?;
            if cut == usual {
                scene.input += &format!(" --cut {}", quoted(&name.replace(' ', "")));
            } else {
                scene.line = plane.field.cut(&cut).map_err(RunError::from)?;
                scene.input += &cut_argument(&cut);
            }
            let (field, t) = (plane.field.name(), times[frame]);
            scene.test_points = self.case.test_points(field, Some(&cut), t, scene.grid())?.into();
            scene.plane = Some((Arc::clone(plane), cut));
        }
        scene.origin = shown.fields[0].attribute("origin").map(Into::into);
        Ok(Scene { shock_distance: self.case.shock_distance(), ..scene })
    }

    fn times(&self) -> &[f64] {
        self.case.problem().schedule().snapshots()
    }

    fn test_points(&self, frame: usize) -> Result<Arc<TestPoints>, ExplorerError> {
        let (problem, layout) = (self.case.problem(), line_layout(&self.case));
        let reference = || self.reference.get_or_init(|| problem.truths(self.times(), &Quiet));
        let make = || {
            let truth = match problem.exact(self.times()[frame]) {
                None => reference().as_ref().map_err(Clone::clone)?[frame].clone(),
                exact => exact,
            };
            Ok(TestPoints::new(layout.grids(layout.fields[0].extent)[0], truth.as_ref()).into())
        };
        self.test_points[frame].get_or_init(make).clone()
    }

    fn frames(&self, number: usize) -> Result<&Frames, ExplorerError> {
        let (points, run) = &self.runs[number];
        run.get_or_init(|| self.solve(*points)).as_ref().map_err(Clone::clone)
    }

    fn solve(&self, points: usize) -> Result<Frames, ExplorerError> {
        let (case, more) = self.case.on_points(points)?;
        let settings = [&self.settings[..], &more].concat();
        let (mut run, layout) = (case.problem().start(None)?, line_layout(&case));
        // A run that could never end is refused, not waited for.
        run.steps_to(case.problem().schedule().end()).map_err(RunError::from)?;
        let (first, mut lines) = (&layout.fields[0], Vec::new());
        let (mut planes, last) = (Vec::new(), Arc::default());
        let coordinate = if first.extent == Extent::AlongY { "y" } else { "x" };
        let axes = [Axis::new(coordinate, layout.grids(first.extent)[0].clone())];
        let solved = self.times().iter().try_for_each(|&t| {
            run.advance(t, &Quiet)?;
            let values = match (&layout.y, case.problem().cuts().first()) {
                (Some(y), Some((_, cut))) => {
                    let sides = [Axis::new("y", y.clone()), Axis::new("x", layout.x.clone())];
                    planes.push(Plane::new(
                        Field::from_vec(&first.name, sides, run.fields().swap_remove(0))?,
                        &last,
                    ));
                    cut.through(&layout.x, y, &run.fields()[0])?.values().to_vec()
                }
                _ => run.fields().swap_remove(0),
            };
            lines.push(Field::from_vec(&first.name, axes.clone(), values)?);
            Ok::<_, RunError>(())
        });
        let failure = solved.err().map(|error| ExplorerError::Diverged(points, error.into()));
        Ok(Frames { settings, lines, planes, failure })
    }

    /// The nearest counts first. In a browser each job holds up the sliders, so there they are only
    /// the coarser runs of a line, which are quicker than the one that is shown.
    fn solve_ahead(self: &Arc<Self>, from: usize) {
        let is_line = self.case.problem().layout().y.is_none();
        let is_worth = |&number: &usize| !cfg!(target_family = "wasm") || is_line && number < from;
        let mut numbers: Vec<usize> = (0..self.runs.len()).filter(is_worth).collect();
        numbers.sort_by_key(|number| number.abs_diff(from));
        let job = |number: usize| -> Job {
            let runs = Arc::clone(self);
            Box::new(move || drop(runs.frames(number)))
        };
        ahead::start(numbers.into_iter().map(job).collect());
    }
}

/// The layout whose first field is the line to show: on a plane, its first cut.
fn line_layout(case: &Case) -> Layout {
    let mut layout = case.problem().layout();
    if let Some((name, cut)) = case.problem().cuts().first() {
        layout.fields[0] = layout.fields[0].clone().with("cut", name).over(Extent::along(*cut));
    }
    layout
}
