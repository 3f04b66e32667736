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

    /// The same, for a stepper that may leave its state as it is. A fixed step is never rejected.
    fn attempt(&mut self, t: f64, dt: f64, _is_fixed: bool) -> Attempt {
        if self.step(t, dt) { Attempt::Taken } else { Attempt::BlownUp }
    }

    /// A time soon after t on which steps of about Δt must land.
    fn next_stop(&self, _t: f64, _dt: f64) -> Option<f64> {
        None
    }
}

/// What became of a step.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Attempt {
    /// The state is that of the later time.
    Taken,
    /// It is, but it has blown up.
    BlownUp,
    /// The step was too long. The stepper has shortened its [`StepLimit::accurate_step`].
    Rejected,
    /// The stepper has done a part of the work that the step needs.
    Preparing,
}

/// The limits on a time step.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct StepLimit {
    /// The longest step that is safe: that at a CFL number of 1.
    pub stable_step: f64,
    /// No step is taken that is longer than this many stable steps. It is finite where the limit is
    /// sharp, because a few unstable steps can spoil a result without blowing it up.
    pub most_cfl: f64,
    /// Only a fixed step may be longer than this.
    pub accurate_step: f64,
}

impl StepLimit {
    /// Those of stability alone.
    pub fn new(stable_step: f64, most_cfl: f64) -> Self {
        Self { stable_step, most_cfl, accurate_step: f64::INFINITY }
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
/// After so many steps, a run ends if its error still needs a thousand times as many.
const PATIENCE: u64 = 1_000_000;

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
        self.count_steps(target, self.longest(limit))
    }

    /// A fixed step needs the present limit only if that is sharp.
    fn limit(&mut self) -> StepLimit {
        match self.step_size {
            StepSize::Fixed(_) if self.first_limit.most_cfl.is_infinite() => self.first_limit,
            _ => self.stepper.step_limit(),
        }
    }

    fn longest(&self, limit: StepLimit) -> f64 {
        match self.step_size {
            StepSize::Fixed(dt) => dt,
            StepSize::Cfl(cfl) => cfl * limit.stable_step,
        }
    }

    fn count_steps(&self, target: f64, dt: f64) -> Result<f64, SolverError> {
        let time = self.time;
        // The allowance keeps rounding in the time from adding a step.
        let count = ((target - time) / dt - 1e-4).ceil();
        if dt > 0.0 && count <= MOST_STEPS && time + dt > time {
            Ok(count.max(1.0))
        } else {
            Err(SolverError::Stalled { time, target, dt })
        }
    }

    /// Takes one step toward a later time. The way there is split evenly, so the last step lands on
    /// `target` and is no sliver. A large implicit step needs several calls, which leave the time.
    pub fn step_toward(&mut self, target: f64) -> Result<(), SolverError> {
        let (time, is_fixed) = (self.time, matches!(self.step_size, StepSize::Fixed(_)));
        loop {
            let limit = self.limit();
            let mut longest = self.longest(limit);
            self.count_steps(target, longest)?;
            if !is_fixed && limit.accurate_step < longest {
                longest = limit.accurate_step;
                if self.steps > PATIENCE && target - time > 1e3 * self.steps as f64 * longest {
                    return Err(SolverError::Stalled { time, target, dt: longest });
                }
            }
            let stop = self.stepper.next_stop(time, longest);
            let end = stop.filter(|stop| *stop < target - 1e-13 * target.abs()).unwrap_or(target);
            let count = ((end - time) / longest - 1e-4).ceil().max(1.0);
            let dt = (end - time) / count;
            if dt > limit.most_cfl * limit.stable_step {
                return Err(SolverError::Unstable { time, dt, stable_dt: limit.stable_step });
            }
            let attempt = match self.stepper.attempt(time, dt, is_fixed) {
                Attempt::Rejected => continue,
                Attempt::Preparing => return Ok(()),
                attempt => attempt,
            };
            self.time = if count == 1.0 { end } else { time + dt };
            self.steps += 1;
            let (time, step, stable_dt) = (self.time, self.steps, self.first_limit.stable_step);
            return match attempt {
                Attempt::Taken => Ok(()),
                _ => Err(SolverError::BlowUp { time, step, dt, stable_dt }),
            };
        }
    }
}
