//! One module for each solver: it reads its keys, starts its scheme, and says what the truth is.

mod boussinesq;
mod burgers;
mod burgers_fd4;
mod burgers_fourier;
mod burgers_legendre;
mod derivative;
mod ends;
mod euler;
mod function;
mod memory;

use ringless_basis::Grid;
use ringless_output::rounded;
use ringless_output::snapshots::Layout;
use ringless_solvers::{Evolution, Integrator, SolverError};

use crate::case::{Keys, Schedule};
use crate::exact::Truth;
use crate::study::derivative::Subject;
use crate::study::{Findings, Study};
use crate::{CaseError, Observer};

/// A value of the key `solver`.
#[derive(Clone, Copy)]
pub(crate) struct Solver {
    pub name: &'static str,
    /// The keys that it takes beside those of its first built-in case.
    pub other_keys: &'static [&'static [&'static str]],
    pub build: fn(&Keys) -> Result<Box<dyn Problem>, CaseError>,
}

const SOLVERS: &[Solver] = &[
    burgers_legendre::SOLVER,
    burgers_fourier::SOLVER,
    burgers_fd4::SOLVER,
    euler::SOLVER,
    function::SOLVER,
    derivative::SOLVER,
    boussinesq::SOLVER,
];

pub(crate) fn solver(keys: &Keys) -> Result<Solver, CaseError> {
    let choices: Vec<_> = SOLVERS.iter().map(|&solver| (solver.name, solver)).collect();
    keys.choice("solver", &choices)
}

/// A checked case, ready to run.
pub(crate) trait Problem: Send + Sync {
    /// The grid and the fields of its snapshots.
    fn layout(&self) -> Layout;

    /// What it records between the snapshots.
    fn history(&self) -> Option<History> {
        None
    }

    /// The equation, its domain and its data, a line each.
    fn equations(&self) -> Vec<String>;

    fn schedule(&self) -> &Schedule;

    /// Sets the scheme up, at the initial data or at a snapshot.
    fn start(&self, saved: Option<Snapshot>) -> Result<Box<dyn Simulation>, CaseError>;

    /// What the first field should be at each of some rising times, where that is known.
    fn truths(&self, times: &[f64], _: &dyn Observer) -> Result<Vec<Option<Truth>>, CaseError> {
        Ok(vec![None; times.len()])
    }

    /// The functions that it differentiates, if that is its job.
    fn differentiated(&self) -> &[Subject] {
        &[]
    }

    /// What to try when the run blows up although its steps are short enough.
    fn advice(&self) -> String {
        "try a stronger filter (a lower, positive filter_order), or else a smaller cfl".into()
    }

    /// The second stage: reconstructs from the snapshots on disk, and judges the result.
    fn analyse(&self, study: &Study) -> Result<Findings, CaseError>;
}

/// Small quantities that are stored far more often than the snapshots.
pub(crate) struct History {
    pub layout: Layout,
    /// The time from one entry to the next.
    pub interval: f64,
}

/// The fields at one time, in the order of the layout.
pub(crate) struct Snapshot {
    pub time: f64,
    pub fields: Vec<Vec<f64>>,
}

/// A run in progress, whatever its scheme.
pub(crate) trait Simulation {
    fn time(&self) -> f64;
    fn steps_to(&mut self, target: f64) -> Result<f64, SolverError>;
    fn step_toward(&mut self, target: f64) -> Result<(), SolverError>;
    fn fields(&mut self) -> Vec<Vec<f64>>;

    /// An entry of the problem's history.
    fn history(&mut self) -> Result<Vec<Vec<f64>>, CaseError> {
        Ok(Vec::new())
    }
}

impl dyn Simulation {
    /// Steps on to a time, and keeps nothing on the way.
    pub fn advance(&mut self, target: f64, observer: &dyn Observer) -> Result<(), CaseError> {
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
struct Stepping<E> {
    integrator: Integrator<E>,
    fields: Fields<E>,
}

impl<E: Evolution + 'static> Stepping<E> {
    /// Starts from a state that belongs to the saved snapshot, or else to the schedule's start.
    fn start(
        scheme: E,
        state: Vec<f64>,
        schedule: &Schedule,
        saved: Option<&Snapshot>,
        fields: impl Fn(&mut E, f64, &[f64]) -> Vec<Vec<f64>> + 'static,
    ) -> Box<dyn Simulation> {
        let time = saved.map_or(schedule.start, |saved| saved.time);
        let integrator = Integrator::new(scheme, state, time, schedule.step);
        Box::new(Self { integrator, fields: Box::new(fields) })
    }

    /// For a scheme whose state is its one field.
    fn of_one_field(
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

/// Fields that have no equation to follow.
struct Still(Vec<Vec<f64>>);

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

/// "a ≤ x ≤ b".
fn domain_of(name: &str, grid: &Grid) -> String {
    let [start, end] = [grid.interval().start(), grid.interval().end()].map(|x| rounded(x, 6));
    format!("{start} ≤ {name} ≤ {end}")
}
