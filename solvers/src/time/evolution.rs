//! A method of lines of your own, stepped by SSPRK3.

use super::ssprk3::{self, Stage};
use super::stability::is_within;
use crate::parallel::storage::Aligned;
use crate::{SolverError, StepLimit, StepSize, Stepper, TimeLoop};

/// A system du/dt = F(t, u), for an [`Integrator`]. Only `rhs` and `stable_step` are required.
pub trait Evolution {
    /// The default of [`most_cfl`](Self::most_cfl).
    const MOST_CFL: f64 = f64::INFINITY;

    /// As [`StepLimit::most_cfl`].
    fn most_cfl(&self) -> f64 {
        Self::MOST_CFL
    }

    /// Writes F(t, u) to `dudt`.
    fn rhs(&mut self, t: f64, u: &[f64], dudt: &mut [f64]);

    /// The longest step that is safe from the state u: the step at a CFL number of 1.
    fn stable_step(&mut self, u: &[f64]) -> f64;

    /// Acts on the state once after each step.
    fn filter(&mut self, _u: &mut [f64]) {}

    /// Whether the state has left the range that the equation allows.
    fn has_blown_up(&self, u: &[f64]) -> bool {
        !is_within(u, f64::MAX)
    }

    /// Says that the state may have been changed since the scheme last saw it.
    #[deprecated = "implement `Stepper`, which owns its state"]
    fn forget(&mut self) {}

    /// Writes the filtered state at t + Δt to `next` by another method, and returns true.
    #[deprecated = "implement `Stepper`"]
    fn own_step(&mut self, _t: f64, _dt: f64, _u: &[f64], _next: &mut [f64]) -> bool {
        false
    }

    /// Whether `own_step` always does.
    #[deprecated = "implement `Stepper`"]
    fn takes_own_steps(&self) -> bool {
        false
    }

    /// One stage of SSPRK3.
    #[deprecated = "implement `Stepper`"]
    fn stage(&mut self, stage: Stage, start: &[f64], current: &[f64], next: &mut [f64]) {
        self.rhs(stage.time, current, next);
        stage.apply(start, current, next);
    }
}

/// Writes the filtered state at t + Δt to the first of two arrays.
#[allow(deprecated, reason = "what a program overrides must still be called")]
pub(crate) fn step(
    system: &mut impl Evolution,
    t: f64,
    dt: f64,
    u: &[f64],
    stages: &mut [Aligned; 2],
) {
    let [next, spare] = stages;
    if !system.own_step(t, dt, u, next) {
        ssprk3::step((t, dt), u, [next, spare], |stage, current, next| {
            system.stage(stage, u, current, next);
        });
        system.filter(next);
    }
}

#[derive(Debug)]
struct Explicit<E> {
    system: E,
    state: Aligned,
    stages: [Aligned; 2],
}

impl<E: Evolution> Stepper for Explicit<E> {
    fn state(&self) -> &[f64] {
        &self.state
    }

    fn step_limit(&mut self) -> StepLimit {
        StepLimit::new(self.system.stable_step(&self.state), self.system.most_cfl())
    }

    fn step(&mut self, t: f64, dt: f64) -> bool {
        step(&mut self.system, t, dt, &self.state, &mut self.stages);
        std::mem::swap(&mut self.state, &mut self.stages[0]);
        !self.system.has_blown_up(&self.state)
    }
}

/// The [`TimeLoop`] of an [`Evolution`], whose methods it shares.
#[derive(Debug)]
pub struct Integrator<E>(TimeLoop<Explicit<E>>);

#[allow(missing_docs, reason = "`TimeLoop` documents them")]
impl<E: Evolution> Integrator<E> {
    /// Starts from a state at a time.
    pub fn new(mut system: E, state: Vec<f64>, time: f64, step_size: StepSize) -> Self {
        #[allow(deprecated, reason = "what a program overrides must still be called")]
        system.forget();
        let stages = [(); 2].map(|()| Aligned::zeros(state.len()));
        Self(TimeLoop::new(Explicit { system, state: Aligned::of(state), stages }, time, step_size))
    }

    /// The system and the present state, for schemes whose state needs decoding.
    pub fn parts(&mut self) -> (&mut E, &[f64]) {
        let Explicit { system, state, .. } = self.0.stepper();
        (system, state)
    }

    pub fn state(&self) -> &[f64] {
        self.0.state()
    }

    pub fn time(&self) -> f64 {
        self.0.time()
    }

    pub fn steps(&self) -> u64 {
        self.0.steps()
    }

    pub fn advance_to(&mut self, target: f64) -> Result<(), SolverError> {
        self.0.advance_to(target)
    }

    pub fn steps_to(&mut self, target: f64) -> Result<f64, SolverError> {
        self.0.steps_to(target)
    }

    pub fn step_toward(&mut self, target: f64) -> Result<(), SolverError> {
        self.0.step_toward(target)
    }
}
