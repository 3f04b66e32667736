//! The three-stage, third-order, strong-stability-preserving Runge–Kutta method of Shu and Osher:
//!
//! ```text
//! u¹   =            u  + Δt F(t, u)
//! u²   = ¾ u + ¼ (u¹ + Δt F(t + Δt, u¹))
//! uⁿ⁺¹ = ⅓ u + ⅔ (u² + Δt F(t + Δt/2, u²))
//! ```

use multiversion::multiversion;

use crate::storage::Aligned;

/// A system du/dt = F(t, u), usually a PDE that has been discretised in space.
pub trait Evolution {
    /// No step is taken that is longer than this many stable steps. A scheme whose limit is sharp
    /// sets it, because a few unstable steps can spoil a result without blowing it up.
    const MOST_CFL: f64 = f64::INFINITY;

    /// The same, for a type whose limit is known only when it is made.
    fn most_cfl(&self) -> f64 {
        Self::MOST_CFL
    }

    /// Writes F(t, u) to `dudt`.
    fn rhs(&mut self, t: f64, u: &[f64], dudt: &mut [f64]);

    /// The longest step that is safe from the state u: the step at a CFL number of 1.
    fn stable_step(&mut self, u: &[f64]) -> f64;

    /// A scheme may work ahead on the state that it has just seen or made. This call tells it
    /// that the state may have been changed since. The steppers of this crate make it when needed.
    fn forget(&mut self) {}

    /// Acts on the state once after each step.
    fn filter(&mut self, _u: &mut [f64]) {}

    /// Whether the state has left the range that the equation allows.
    fn has_blown_up(&self, u: &[f64]) -> bool {
        !crate::is_within(u, f64::MAX)
    }

    /// A system that has a better method than SSPRK3, or a faster way through it, writes the
    /// filtered state at t + Δt to `next`, and returns true.
    fn own_step(&mut self, _t: f64, _dt: f64, _u: &[f64], _next: &mut [f64]) -> bool {
        false
    }

    /// Whether it always does, which saves the memory of one state.
    fn takes_own_steps(&self) -> bool {
        false
    }

    /// One stage. A scheme overrides this only to fuse the update, and the filter, into its own passes.
    fn stage(&mut self, stage: Stage, start: &[f64], current: &[f64], next: &mut [f64]) {
        self.rhs(stage.time, current, next);
        stage.apply(start, current, next);
    }
}

/// One line of the method: a blend of the step's starting state and an Euler step.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Stage {
    /// The time at which F is evaluated.
    pub time: f64,
    /// Δt.
    pub dt: f64,
    /// The share of the Euler step.
    pub weight: f64,
    /// Whether this stage ends the step.
    pub is_last: bool,
}

impl Stage {
    pub(crate) fn of_step(t: f64, dt: f64) -> [Self; 3] {
        let stage = |time, weight, is_last| Self { time, dt, weight, is_last };
        [stage(t, 1.0, false), stage(t + dt, 0.25, false), stage(t + 0.5 * dt, 2.0 / 3.0, true)]
    }

    /// Turns F(current), which `next` holds, into the next state. It is written as an increment,
    /// since the rounded ⅓ and ⅔ do not sum to 1 and would make a conserved mean drift.
    pub fn apply(self, start: &[f64], current: &[f64], next: &mut [f64]) {
        blend(self, start, current, next);
    }
}

#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
fn blend(stage: Stage, start: &[f64], current: &[f64], next: &mut [f64]) {
    for ((next, start), current) in next.iter_mut().zip(start).zip(current) {
        *next = start + stage.weight * (current - start + stage.dt * *next);
    }
}

/// The method with its storage. Steps allocate nothing.
#[derive(Debug)]
pub struct Ssprk3 {
    first: Aligned,
    second: Aligned,
}

impl Ssprk3 {
    /// A stepper for states of this length.
    pub fn new(length: usize) -> Self {
        Self { first: Aligned::zeros(length), second: Aligned::zeros(length) }
    }

    pub(crate) fn for_system(system: &impl Evolution, length: usize) -> Self {
        let second = Aligned::zeros(if system.takes_own_steps() { 0 } else { length });
        Self { first: Aligned::zeros(length), second }
    }

    /// Advances u from t to t + Δt, and filters it.
    pub fn step(&mut self, system: &mut impl Evolution, t: f64, dt: f64, u: &mut [f64]) {
        system.forget();
        u.copy_from_slice(self.next_state(system, t, dt, u));
        system.forget();
    }

    /// The result of a step, in storage that the caller may exchange for its own.
    pub(crate) fn next_state(
        &mut self,
        system: &mut impl Evolution,
        t: f64,
        dt: f64,
        u: &[f64],
    ) -> &mut Aligned {
        let Self { first, second } = self;
        if system.own_step(t, dt, u, first) {
            return first;
        }
        if second.len() != first.len() {
            *second = Aligned::zeros(first.len());
        }
        let stages = Stage::of_step(t, dt);
        system.stage(stages[0], u, u, first);
        system.stage(stages[1], u, first, second);
        system.stage(stages[2], u, second, first);
        system.filter(first);
        first
    }
}
