//! The three-stage, third-order, strong-stability-preserving Runge–Kutta method of Shu and Osher:
//!
//! ```text
//! u¹   =            u  + Δt F(t, u)
//! u²   = ¾ u + ¼ (u¹ + Δt F(t + Δt, u¹))
//! uⁿ⁺¹ = ⅓ u + ⅔ (u² + Δt F(t + Δt/2, u²))
//! ```

/// A system du/dt = F(t, u), usually a PDE that has been discretised in space.
pub trait Evolution {
    /// No step is taken that is longer than this many stable steps. A scheme whose limit is sharp
    /// sets it, because a few unstable steps can spoil a result without blowing it up.
    const MOST_CFL: f64 = f64::INFINITY;

    /// Writes F(t, u) to `dudt`.
    fn rhs(&mut self, t: f64, u: &[f64], dudt: &mut [f64]);

    /// The longest step that is safe from the state u: the step at a CFL number of 1.
    ///
    /// A scheme may keep work from this call for a stage that follows from the same vector,
    /// so u must not change in between.
    fn stable_step(&mut self, u: &[f64]) -> f64;

    /// Acts on the state once after each step.
    fn filter(&mut self, _u: &mut [f64]) {}

    /// Whether the state has left the range that the equation allows.
    fn has_blown_up(&self, u: &[f64]) -> bool {
        !crate::is_within(u, f64::MAX)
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
    /// Turns F(current), which `next` holds, into the next state. It is written as an increment,
    /// since the rounded ⅓ and ⅔ do not sum to 1 and would make a conserved mean drift.
    pub fn apply(self, start: &[f64], current: &[f64], next: &mut [f64]) {
        for ((next, start), current) in next.iter_mut().zip(start).zip(current) {
            *next = start + self.weight * (current - start + self.dt * *next);
        }
    }
}

/// The method with its storage. Steps allocate nothing.
#[derive(Debug, Clone)]
pub struct Ssprk3 {
    first: Vec<f64>,
    second: Vec<f64>,
}

impl Ssprk3 {
    /// A stepper for states of this length.
    pub fn new(length: usize) -> Self {
        Self {
            first: vec![0.0; length],
            second: vec![0.0; length],
        }
    }

    /// Advances u from t to t + Δt, and filters it. The vector's storage is exchanged, not copied.
    pub fn step(&mut self, system: &mut impl Evolution, t: f64, dt: f64, u: &mut Vec<f64>) {
        let stage = |time, weight, is_last| Stage {
            time,
            dt,
            weight,
            is_last,
        };
        let Self { first, second } = self;
        system.stage(stage(t, 1.0, false), u, u, first);
        system.stage(stage(t + dt, 0.25, false), u, first, second);
        system.stage(stage(t + 0.5 * dt, 2.0 / 3.0, true), u, second, first);
        std::mem::swap(u, first);
        system.filter(u);
    }
}
