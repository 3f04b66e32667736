//! A run in progress.

use ringless_analysis::Observer;
use ringless_basis::rounded;
use ringless_solvers::{
    Evolution, Integrator, Ranks, SolverError, Spectrum, StepSize, System, TimeLoop,
};

use crate::{RunError, Schedule};

/// The stored state that a run resumes from.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Snapshot {
    /// Its time.
    pub time: f64,
    /// The fields, in the order of the layout.
    pub fields: Vec<Vec<f64>>,
    /// The run's [warnings](Simulation::warnings) at that time.
    pub warnings: Vec<String>,
    /// The value of each of the layout's series, if the snapshot is from a file.
    pub(crate) series: Vec<f64>,
}

impl Snapshot {
    pub(crate) fn new(time: f64, fields: Vec<Vec<f64>>) -> Self {
        Self { time, fields, warnings: Vec::new(), series: Vec::new() }
    }
}

/// A run in progress, whatever its scheme. [`Stepping`] makes one of any [`Evolution`].
pub trait Simulation {
    /// The time reached.
    fn time(&self) -> f64;

    /// How many steps would reach a time, at the present step size.
    fn steps_to(&mut self, target: f64) -> Result<f64, SolverError>;

    /// Takes one step toward a later time. The last step lands on it exactly. While a large
    /// implicit step is prepared, some calls leave the time as it is.
    fn step_toward(&mut self, target: f64) -> Result<(), SolverError>;

    /// The layout's fields row by row, then an array of one value for each of its series.
    fn fields(&mut self) -> Vec<Vec<f64>>;

    /// In how many steps a limiter has acted since the last call.
    fn take_limited_steps(&mut self) -> u64 {
        0
    }

    /// Why its result so far may be wrong.
    fn warnings(&mut self) -> Vec<String> {
        Vec::new()
    }

    /// An entry of the problem's history.
    fn history(&mut self) -> Result<Vec<Vec<f64>>, RunError> {
        Ok(Vec::new())
    }

    /// The eigenvalues of its scheme, linearised about the present state.
    fn spectrum(&mut self) -> Result<Spectrum, RunError> {
        Err(RunError::Refused("a spectrum needs a case that is stepped in time, by a solver on a line or for a scalar on a plane".into()))
    }
}

impl dyn Simulation {
    /// Steps on to a time, and keeps nothing on the way.
    pub fn advance(&mut self, target: f64, observer: &dyn Observer) -> Result<(), RunError> {
        let start = self.time();
        while self.time() < target {
            observer.report("solving", (self.time() - start) / (target - start))?;
            self.step_toward(target)?;
        }
        Ok(())
    }
}

/// From a scheme, a time and a state to the fields.
type Fields<E> = Box<dyn Fn(&mut E, f64, &[f64]) -> Vec<Vec<f64>>>;

/// An integrator, with the way from its state to the fields of a snapshot.
pub struct Stepping<E> {
    integrator: Integrator<E>,
    fields: Fields<E>,
}

impl<E: Evolution + 'static> Stepping<E> {
    /// Starts from a state that belongs to the saved snapshot, or else to the schedule's start.
    /// `fields` gets the scheme, the time and the state.
    pub fn start(
        scheme: E,
        state: Vec<f64>,
        schedule: &Schedule,
        saved: Option<&Snapshot>,
        fields: impl Fn(&mut E, f64, &[f64]) -> Vec<Vec<f64>> + 'static,
    ) -> Box<dyn Simulation> {
        let time = saved.map_or(schedule.start(), |saved| saved.time);
        let integrator = Integrator::new(scheme, state, time, schedule.step());
        Box::new(Self { integrator, fields: Box::new(fields) })
    }

    /// For a scheme whose state is its one field.
    pub fn of_one_field(
        scheme: E,
        initial: &[f64],
        schedule: &Schedule,
        saved: Option<Snapshot>,
    ) -> Box<dyn Simulation> {
        let state = saved.as_ref().map_or(initial, |saved| &saved.fields[0]).to_vec();
        Self::start(scheme, state, schedule, saved.as_ref(), |_, _, u| vec![u.to_vec()])
    }
}

impl<E: Evolution> Simulation for Stepping<E> {
    fn time(&self) -> f64 {
        self.integrator.time()
    }

    fn steps_to(&mut self, target: f64) -> Result<f64, SolverError> {
        self.integrator.steps_to(target)
    }

    fn step_toward(&mut self, target: f64) -> Result<(), SolverError> {
        self.integrator.step_toward(target)
    }

    fn fields(&mut self) -> Vec<Vec<f64>> {
        let time = self.time();
        let (scheme, state) = self.integrator.parts();
        (self.fields)(scheme, time, state)
    }
}

/// What is known of a solution from its equation and its data. A filter is meant to act at a jump.
#[derive(Clone, Copy)]
pub(crate) enum Smoothness {
    StaysSmooth,
    MayFormShocks,
    Jumps,
}

/// An estimated error of this share of the solution's range gets a warning.
const LARGE_ERROR: f64 = 3e-3;

/// A [`System`] of any rank, with the way from its values to the fields of a snapshot.
pub(crate) struct SystemRun {
    run: TimeLoop<System>,
    fields: Box<dyn Fn(Vec<f64>) -> Checked>,
    smoothness: Smoothness,
    /// That of the last fields.
    warning: Option<String>,
}

/// The fields of a snapshot, and what they show to be wrong.
pub(crate) type Checked = (Vec<Vec<f64>>, Option<String>);

impl SystemRun {
    pub fn start(
        mut system: System,
        state: Vec<f64>,
        time: f64,
        (step, smoothness): (StepSize, Smoothness),
        fields: impl Fn(Vec<f64>) -> Checked + 'static,
    ) -> Box<dyn Simulation> {
        system.set_state(time, state);
        let run = TimeLoop::new(system, time, step);
        Box::new(Self { run, fields: Box::new(fields), smoothness, warning: None })
    }
}

impl Simulation for SystemRun {
    fn time(&self) -> f64 {
        self.run.time()
    }

    fn steps_to(&mut self, target: f64) -> Result<f64, SolverError> {
        self.run.steps_to(target)
    }

    fn step_toward(&mut self, target: f64) -> Result<(), SolverError> {
        self.run.step_toward(target)
    }

    fn fields(&mut self) -> Vec<Vec<f64>> {
        let time = self.time();
        let (fields, warning) = (self.fields)(self.run.stepper().values(time));
        self.warning = warning;
        fields
    }

    fn take_limited_steps(&mut self) -> u64 {
        self.run.stepper().take_limited_steps()
    }

    fn history(&mut self) -> Result<Vec<Vec<f64>>, RunError> {
        Ok(vec![self.fields().swap_remove(0)])
    }

    fn spectrum(&mut self) -> Result<Spectrum, RunError> {
        let time = self.time();
        Ok(self.run.stepper().spectrum(time)?)
    }

    fn warnings(&mut self) -> Vec<String> {
        let losses = self.run.stepper().losses();
        let damped = match self.smoothness {
            Smoothness::StaysSmooth => losses.to_damping,
            Smoothness::MayFormShocks => losses.of_waves,
            Smoothness::Jumps => 0.0,
        };
        let share =
            |loss: f64| format!("{} % of the solution's range", rounded(100.0 * loss.min(1.0), 1));
        let warnings = [
            (losses.to_time_steps > LARGE_ERROR).then(|| format!(
                "the error of the time steps may be {}; give `cfl` in place of a fixed `dt`, or a smaller `step_tolerance`",
                share(losses.to_time_steps)
            )),
            (damped > LARGE_ERROR).then(|| format!(
                "smooth waves are too short for this grid: the scheme and its filter have changed them by about {}; use more points",
                share(damped)
            )),
            losses.has_overstepped.then(|| "the fixed step `dt` was past the stability limit, so the shortest waves have grown; shorten it, or give `cfl`".into()),
            self.warning.clone(),
        ];
        warnings.into_iter().flatten().collect()
    }
}

/// Fields that have no equation to follow.
pub(crate) struct Still(pub Vec<Vec<f64>>);

impl Simulation for Still {
    fn time(&self) -> f64 {
        0.0
    }

    fn steps_to(&mut self, _: f64) -> Result<f64, SolverError> {
        Ok(0.0)
    }

    fn step_toward(&mut self, _: f64) -> Result<(), SolverError> {
        Ok(())
    }

    fn fields(&mut self) -> Vec<Vec<f64>> {
        self.0.clone()
    }
}

/// An error on every rank, if one has any: so that none goes on alone.
pub(crate) fn agreed<T>(ranks: &Ranks, own: Result<T, RunError>) -> Result<T, RunError> {
    let first = ranks.first_text(own.as_ref().err().map(ToString::to_string).as_deref());
    own.and_then(|value| first.map_or(Ok(value), |cause| Err(RunError::Refused(cause))))
}
