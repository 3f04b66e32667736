//! The three-stage, third-order, strong-stability-preserving Runge–Kutta method of Shu and Osher:
//!
//! ```text
//! u¹   =            u  + Δt F(t, u)
//! u²   = ¾ u + ¼ (u¹ + Δt F(t + Δt, u¹))
//! uⁿ⁺¹ = ⅓ u + ⅔ (u² + Δt F(t + Δt/2, u²))
//! ```
//!
//! Heun's method, of second order, gives 2u² − u.

use multiversion::multiversion;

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

/// Writes the state at t + Δt to `next`. `stage` gets the present stage's state, and writes the next.
pub(crate) fn step(
    (t, dt): (f64, f64),
    u: &[f64],
    [next, spare]: [&mut [f64]; 2],
    mut stage: impl FnMut(Stage, &[f64], &mut [f64]),
) {
    let [first, second, third] = Stage::of_step(t, dt);
    stage(first, u, next);
    stage(second, next, spare);
    stage(third, spare, next);
}
