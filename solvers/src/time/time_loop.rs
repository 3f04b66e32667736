//! Steps that land on the times that are asked for.

use crate::SolverError;

/// A state with a method that carries it forward in time. It owns the state, so it may keep what it
/// has worked out about it from one call to the next.
pub trait Stepper {
    /// The present state.
    fn state(&self) -> &[f64];

    /// How long a step from it may be.
    fn step_limit(&mut self) -> StepLimit;

    /// Replaces the state at t by that at t + Δt. Returns false if that has blown up.
    fn step(&mut self, t: f64, dt: f64) -> bool;
}

/// The limit that stability sets on a time step.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct StepLimit {
    /// The longest step that is safe: that at a CFL number of 1.
    pub stable_step: f64,
    /// No step is taken that is longer than this many stable steps. It is finite where the limit is
    /// sharp, because a few unstable steps can spoil a result without blowing it up.
    pub most_cfl: f64,
}

impl StepLimit {
    /// From its two fields.
    pub fn new(stable_step: f64, most_cfl: f64) -> Self {
        Self { stable_step, most_cfl }
    }
}

/// Whether a step is the one that a method was prepared for, but for the rounding of the times.
pub(super) fn is_same_step(dt: f64, prepared: f64) -> bool {
    (dt - prepared).abs() <= 1e-9 * dt
}

/// How long a time step may be.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum StepSize {
    /// At most this long.
    Fixed(f64),
    /// At most this multiple of the [stable step](StepLimit::stable_step).
    Cfl(f64),
}

/// More steps than this would take weeks on the smallest grid.
const MOST_STEPS: f64 = 1e11;

/// A [`Stepper`] with its time.
#[derive(Debug)]
pub struct TimeLoop<S> {
    stepper: S,
    time: f64,
    steps: u64,
    step_size: StepSize,
    first_limit: StepLimit,
}

impl<S: Stepper> TimeLoop<S> {
    /// Starts at a time.
    pub fn new(mut stepper: S, time: f64, step_size: StepSize) -> Self {
        Self { first_limit: stepper.step_limit(), stepper, time, steps: 0, step_size }
    }

    /// The present state.
    pub fn state(&self) -> &[f64] {
        self.stepper.state()
    }

    /// The stepper, for a state that needs decoding.
    pub fn stepper(&mut self) -> &mut S {
        &mut self.stepper
    }

    /// The present time.
    pub fn time(&self) -> f64 {
        self.time
    }

    /// The number of steps taken.
    pub fn steps(&self) -> u64 {
        self.steps
    }

    /// Steps until the time is exactly `target`.
    pub fn advance_to(&mut self, target: f64) -> Result<(), SolverError> {
        while self.time < target {
            self.step_toward(target)?;
        }
        Ok(())
    }

    /// The number of equal steps that would reach `target` at the present step size.
    pub fn steps_to(&mut self, target: f64) -> Result<f64, SolverError> {
        let limit = self.limit();
        self.count_steps(target, limit)
    }

    /// A fixed step needs the present limit only if that is sharp.
    fn limit(&mut self) -> StepLimit {
        match self.step_size {
            StepSize::Fixed(_) if self.first_limit.most_cfl.is_infinite() => self.first_limit,
            _ => self.stepper.step_limit(),
        }
    }

    fn count_steps(&self, target: f64, limit: StepLimit) -> Result<f64, SolverError> {
        let (time, dt) = match self.step_size {
            StepSize::Fixed(dt) => (self.time, dt),
            StepSize::Cfl(cfl) => (self.time, cfl * limit.stable_step),
        };
        // The allowance keeps rounding in the time from adding a step.
        let count = ((target - time) / dt - 1e-4).ceil();
        if dt > 0.0 && count <= MOST_STEPS && time + dt > time {
            Ok(count.max(1.0))
        } else {
            Err(SolverError::Stalled { time, target, dt })
        }
    }

    /// Takes one step toward a later time. The way there is split evenly,
    /// so the last step lands on `target` and is no sliver.
    pub fn step_toward(&mut self, target: f64) -> Result<(), SolverError> {
        let (time, limit) = (self.time, self.limit());
        let count = self.count_steps(target, limit)?;
        let dt = (target - time) / count;
        if dt > limit.most_cfl * limit.stable_step {
            return Err(SolverError::Unstable { time, dt, stable_dt: limit.stable_step });
        }
        let is_bounded = self.stepper.step(time, dt);
        self.time = if count == 1.0 { target } else { time + dt };
        self.steps += 1;
        let (time, step, stable_dt) = (self.time, self.steps, self.first_limit.stable_step);
        if is_bounded { Ok(()) } else { Err(SolverError::BlowUp { time, step, dt, stable_dt }) }
    }
}
