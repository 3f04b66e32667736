//! What a run needs to know of an equation.

#[cfg(feature = "files")]
use ringless_analysis::study::{Findings, Judged, Quantity, Study};
use ringless_analysis::{Observer, Quiet, Truth};
use ringless_basis::layout::Layout;
use ringless_basis::{Cut, NamedCut, Samples};
use ringless_solvers::Scheme;

use crate::{RunError, Schedule, Simulation, Snapshot};

/// The [name](Problem::truth_name) of a truth that takes no run.
pub(crate) const EXACT: &str = "the exact solution";

/// An equation with its data, ready to run. Four methods are enough for the whole pipeline:
/// snapshots that can be resumed, their reconstruction, and the report.
/// `examples/own_equation.rs` has one in full.
pub trait Problem: Send + Sync {
    /// The grid and the fields of its snapshots.
    fn layout(&self) -> Layout;

    /// The equation, its domain and its data, a line each. State every parameter: a stored run is
    /// resumed only if these lines, the grid and the step are unchanged.
    fn equations(&self) -> Vec<String>;

    /// The times of the snapshots, and the step.
    fn schedule(&self) -> &Schedule;

    /// Sets the scheme up, at the initial data or at a snapshot.
    fn start(&self, saved: Option<Snapshot>) -> Result<Box<dyn Simulation>, RunError>;

    /// What the first field of a line should be at each of some rising times, where that is known.
    /// A plane is not asked.
    fn truths(&self, times: &[f64], _: &dyn Observer) -> Result<Vec<Option<Truth>>, RunError> {
        Ok(vec![None; times.len()])
    }

    /// The same at one time, if it is exact: no finer run stands in for it.
    fn exact(&self, t: f64) -> Option<Truth> {
        let truth = self.truths(&[t], &Quiet).ok()?.pop()??;
        (truth.label() == "exact").then_some(truth)
    }

    /// What the first field of a plane should be at a time, for every pair of some x and some y,
    /// row by row.
    fn truth_on_plane(&self, _t: f64, _x: &[f64], _y: &[f64]) -> Option<Vec<f64>> {
        None
    }

    /// What a sentence calls that.
    fn truth_name(&self) -> &'static str {
        EXACT
    }

    /// Its scheme, if the key `scheme` can change that.
    fn scheme(&self) -> Option<Scheme> {
        None
    }

    /// What the user should know before it runs.
    fn warnings(&self) -> Vec<String> {
        Vec::new()
    }

    /// The lines through a plane that are reconstructed too, each with its name.
    fn cuts(&self) -> Vec<(String, Cut)> {
        Vec::new()
    }

    /// What it records between the snapshots.
    fn history(&self) -> Option<History> {
        None
    }

    /// The functions that it differentiates, if that is its job.
    fn differentiated(&self) -> &[TestFunction] {
        &[]
    }

    /// What to try when the run blows up although its steps are short enough.
    fn advice(&self) -> String {
        "try a shorter step, or a stronger filter".into()
    }

    /// The same problem on another count of points along x, for a convergence study.
    fn on_points(&self, _points: usize) -> Result<Box<dyn Problem>, RunError> {
        Err(RunError::Refused("this problem has no other grid: it lacks `on_points`".into()))
    }

    /// The second stage, with the run's folder. By default it judges the first field at the last
    /// stored time. On a line it reconstructs every field, and on a plane only the first.
    #[cfg(feature = "files")]
    fn analyse(&self, study: &Study, _folder: &std::path::Path) -> Result<Findings, RunError> {
        use ringless_analysis::Measure;
        let (layout, mut findings) = (self.layout(), Findings::default());
        let field = &layout.fields[0].name;
        if layout.y.is_some() {
            let first = Quantity::new(field, field, field);
            study.pictures(first, &mut findings)?;
            let truth = |x: &[f64], y: &[f64]| self.truth_on_plane(study.last_time(), x, y);
            study.plane_against(first, &by_name(self.cuts()), &truth, &mut findings)?;
        } else {
            let truth = self.truths(&[study.last_time()], study.observer)?.pop().flatten();
            let measures =
                [Measure::MeanError, Measure::max_error_on(&layout.x, None), Measure::Overshoot];
            study.lines(&[Judged::new(field, truth.as_ref())], &measures, &mut findings)?;
        }
        Ok(findings)
    }
}

pub(crate) fn by_name(cuts: Vec<(String, Cut)>) -> Vec<(String, NamedCut)> {
    cuts.into_iter().map(|(name, cut)| (name, cut.into())).collect()
}

/// Small quantities that are stored far more often than the snapshots.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct History {
    /// Its grids, fields and series.
    pub layout: Layout,
    /// The time from one entry to the next.
    pub interval: f64,
    /// A second file, on a grid of wavenumbers. Its arrays come last in each entry.
    pub(crate) spectra: Option<Layout>,
}

/// The number of the interval that a time is in. The allowance is for rounding in the time.
pub(crate) fn entry_number(time: f64, interval: f64) -> f64 {
    (time / interval + 1e-6).floor()
}

impl History {
    /// A history with an entry at the first step of each interval.
    pub fn new(layout: Layout, interval: f64) -> Self {
        Self { layout, interval, spectra: None }
    }

    /// The first field of a line, at enough times for an x–t picture. On a finer grid the picture is
    /// drawn from the snapshots.
    pub(crate) fn of_line(mut layout: Layout, schedule: &Schedule) -> Option<Self> {
        (layout.series, layout.fields) = (Vec::new(), layout.fields[..1].into());
        (layout.x.points() <= 4097)
            .then(|| Self::new(layout, (schedule.end() - schedule.start()) / 128.0))
    }
}

/// A function whose derivative a case takes.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct TestFunction {
    /// A case with one function needs none.
    pub label: Option<String>,
    /// The exact derivative.
    pub exact: Option<Samples>,
}

impl TestFunction {
    /// The name of one of its datasets, such as `f` or `df_endpoint`.
    pub fn dataset(&self, stem: &str) -> String {
        self.label.as_ref().map_or(stem.into(), |label| format!("{stem}_{label}"))
    }

    /// What tables call it.
    pub fn title(&self) -> &str {
        self.label.as_deref().unwrap_or("f")
    }
}

/// Adds the x–t picture of a run on a line.
#[cfg(feature = "files")]
pub(crate) fn show_space_time(
    study: &Study,
    run: &std::path::Path,
    may_have_shocks: bool,
    findings: &mut Findings,
) -> Result<(), RunError> {
    let history =
        ringless_input::Source::open(&run.join(crate::folder::HISTORY), &Default::default());
    Ok(study.space_time(history.ok().as_ref(), may_have_shocks, findings)?)
}
