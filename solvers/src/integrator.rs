use crate::storage::Aligned;
use crate::{Evolution, SolverError, Ssprk3};

/// How long a time step may be.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum StepSize {
    /// At most this long.
    Fixed(f64),
    /// At most this multiple of [`Evolution::stable_step`].
    Cfl(f64),
}

/// More steps than this would take weeks on the smallest grid.
const MOST_STEPS: f64 = 1e11;

/// A system with its state and time.
#[derive(Debug)]
pub struct Integrator<E> {
    system: E,
    stepper: Ssprk3,
    state: Aligned,
    time: f64,
    steps: u64,
    step_size: StepSize,
    first_stable_step: f64,
}

impl<E: Evolution> Integrator<E> {
    /// Starts from a state at a time.
    pub fn new(mut system: E, state: Vec<f64>, time: f64, step_size: StepSize) -> Self {
        let state = Aligned::of(state);
        system.forget();
        Self {
            first_stable_step: system.stable_step(&state),
            stepper: Ssprk3::for_system(&system, state.len()),
            system,
            state,
            time,
            steps: 0,
            step_size,
        }
    }

    /// The present state.
    pub fn state(&self) -> &[f64] {
        &self.state
    }

    /// The system and the present state, for schemes whose state needs decoding.
    pub fn parts(&mut self) -> (&mut E, &[f64]) {
        (&mut self.system, &self.state)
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
        let dt = match self.step_size {
            StepSize::Fixed(dt) => dt,
            StepSize::Cfl(cfl) => cfl * self.system.stable_step(&self.state),
        };
        let time = self.time;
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
        let count = self.steps_to(target)?;
        let dt = (target - self.time) / count;
        let most_cfl = self.system.most_cfl();
        let is_known_safe = matches!(self.step_size, StepSize::Cfl(cfl) if 1.01 * cfl < most_cfl);
        if most_cfl.is_finite() && !is_known_safe {
            let (time, stable_dt) = (self.time, self.system.stable_step(&self.state));
            if dt > most_cfl * stable_dt {
                return Err(SolverError::Unstable { time, dt, stable_dt });
            }
        }
        let next = self.stepper.next_state(&mut self.system, self.time, dt, &self.state);
        std::mem::swap(&mut self.state, next);
        self.time = if count == 1.0 { target } else { self.time + dt };
        self.steps += 1;
        if self.system.has_blown_up(&self.state) {
            return Err(SolverError::BlowUp {
                time: self.time,
                step: self.steps,
                dt,
                stable_dt: self.first_stable_step,
            });
        }
        Ok(())
    }
}
