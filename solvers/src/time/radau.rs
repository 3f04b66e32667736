//! The Radau IIA method of fifth order, for M y′ = F(t, y) with any constant matrix M. It is
//! L-stable, and also solves the equations in which M has a zero row.
//!
//! A cubic through y at t, and y + Zᵢ at t + cᵢ Δt, satisfies the equation at those three times:
//!
//! ```text
//! Σⱼ Dᵢⱼ M Zⱼ / Δt = F(t + cᵢ Δt, y + Zᵢ)
//! ```
//!
//! D has a real eigenvalue and a complex pair, so Newton's method needs one real and one complex
//! matrix μ M/Δt − J. The error is estimated from the cubic's residual at t. See Hairer and Wanner,
//! *Solving Ordinary Differential Equations II*, section IV.8.

use ndarray::{Array2, s};
use ringless_basis::Complex64;

use super::time_loop::is_same_step;
use crate::linear::dense::{Lu, add_multiple};

const ROOT_6: f64 = 2.449_489_742_783_178;
const NODES: [f64; 4] = [0.0, (4.0 - ROOT_6) / 10.0, (4.0 + ROOT_6) / 10.0, 1.0];
const MOST_ITERATIONS: usize = 10;

/// The power of Δt in the estimate of a step's error, and in that error itself.
pub(crate) const POWERS: [f64; 2] = [4.0, 6.0];

pub(crate) trait Implicit {
    fn rate(&self, t: f64, y: &[f64]) -> Vec<f64>;
    /// M y.
    fn mass(&self, y: &[f64]) -> Vec<f64>;
    /// M, and J = ∂F/∂y.
    fn matrices(&self, t: f64, y: &[f64]) -> [Array2<f64>; 2];
    /// Whether J is the same at all times and states.
    fn is_linear(&self) -> bool;
    /// The size of a change of M y, beside the solution's and that of a new value of M y.
    fn relative(&self, change: &[f64], new: &[f64]) -> f64;
}

/// An eigenvalue of D, with its right and its left eigenvector.
struct Mode {
    mu: Complex64,
    right: [Complex64; 3],
    left: [Complex64; 3],
}

pub(crate) struct Radau {
    /// The real one, and one of the pair.
    modes: [Mode; 2],
    /// Δt, and the factorised matrix of each mode.
    factors: Option<(f64, [Lu; 2])>,
    /// The last step's times and stages. Its cubic gives the next one's first guess.
    last: Option<(f64, f64, [Vec<f64>; 3])>,
}

/// The slope at node i of the cubic that is 1 at node j, and 0 at the others.
fn slope(i: usize, j: usize) -> f64 {
    let others = |j: usize| (0..4).filter(move |&k| k != j).map(move |k| NODES[j] - NODES[k]);
    match i == j {
        true => others(i).map(f64::recip).sum(),
        false => others(i).product::<f64>() / others(j).product::<f64>() / (NODES[i] - NODES[j]),
    }
}

fn cardinal(j: usize, s: f64) -> f64 {
    (0..4).filter(|&k| k != j).map(|k| (s - NODES[k]) / (NODES[j] - NODES[k])).product()
}

/// R(z), the (2, 3) Padé approximant of eᶻ.
pub(crate) fn amplification(z: Complex64) -> Complex64 {
    (60.0 + z * (24.0 + 3.0 * z)) / (60.0 - z * (36.0 - z * (9.0 - z)))
}

impl Radau {
    pub fn new() -> Self {
        // The poles of R.
        let [a, b] = [9f64.cbrt(), 3f64.cbrt()];
        let pair = Complex64::new(3.0 - 0.5 * (a - b), 0.5 * 3f64.sqrt() * (a + b));
        let all = [(3.0 + a - b).into(), pair, pair.conj()];
        let mode = |k: usize| {
            // Sylvester's projector Π (D − μⱼ)/(μₖ − μⱼ) is the product of the two eigenvectors.
            let factor = |other: usize, i: usize, j: usize| {
                (slope(i + 1, j + 1) - f64::from(i == j) * all[other % 3])
                    / (all[k] - all[other % 3])
            };
            let entry =
                |i, j| (0..3).map(|l| factor(k + 1, i, l) * factor(k + 2, l, j)).sum::<Complex64>();
            let (right, left) =
                ([0, 1, 2].map(|i| entry(i, 2)), [0, 1, 2].map(|j| entry(2, j) / entry(2, 2)));
            Mode { mu: all[k], right, left }
        };
        Self { modes: [mode(0), mode(1)], factors: None, last: None }
    }

    /// The state at t + Δt, and its relative error. `None` if Newton's method does not reach the tolerance.
    pub fn step(
        &mut self,
        system: &dyn Implicit,
        (t, dt): (f64, f64),
        y: &[f64],
        tolerance: f64,
    ) -> Option<(Vec<f64>, f64)> {
        let is_prepared = self.factors.as_ref().is_some_and(|(own, _)| is_same_step(dt, *own));
        let guess = self.guess(t, dt, y.len());
        let solved = is_prepared
            .then(|| self.stages(system, (t, dt), y, guess.clone(), tolerance))
            .flatten();
        let (z, iterations) = solved.or_else(|| {
            self.factors = self.factorised(system, (t, dt), y).map(|factors| (dt, factors));
            self.stages(system, (t, dt), y, guess, tolerance)
        })?;
        let (mut next, mut start_slope, mut residual) =
            (y.to_vec(), vec![0.0; y.len()], system.rate(t, y));
        add_multiple(&mut next, 1.0, &z[2]);
        (0..3).for_each(|j| add_multiple(&mut start_slope, slope(0, j + 1) / dt, &z[j]));
        add_multiple(&mut residual, -1.0, &system.mass(&start_slope));
        let (real, new) = (&self.factors.as_ref()?.1[0], system.mass(&next));
        let mut change = system.mass(&real.solve(&residual));
        if system.relative(&change, &new) > tolerance {
            // A second pass leaves out the stiff modes, which the step rightly damps.
            change = system.mass(&real.solve(&change));
            change.iter_mut().for_each(|change| *change *= self.modes[0].mu.re / dt);
        }
        if iterations > 4 {
            self.factors = None;
        }
        self.last = Some((t, dt, z));
        Some((next, system.relative(&change, &new)))
    }

    fn guess(&self, t: f64, dt: f64, size: usize) -> [Vec<f64>; 3] {
        [1, 2, 3].map(|i| {
            let mut guess = vec![0.0; size];
            // A rejected step began at this same time, and is no guide.
            if let Some((start, length, z)) =
                self.last.as_ref().filter(|last| last.0 < t && dt < 5.0 * last.1)
            {
                let [from, to] = [t, t + NODES[i] * dt].map(|time| (time - start) / length);
                (0..3).for_each(|j| {
                    add_multiple(&mut guess, cardinal(j + 1, to) - cardinal(j + 1, from), &z[j])
                });
            }
            guess
        })
    }

    /// A complex matrix A + iB acts on both parts of a vector as [A, −B; B, A].
    fn factorised(&self, system: &dyn Implicit, (t, dt): (f64, f64), y: &[f64]) -> Option<[Lu; 2]> {
        let ([mass, jacobian], n) = (system.matrices(t, y), y.len());
        let [real, a] = self.modes.each_ref().map(|mode| &mass * (mode.mu.re / dt) - &jacobian);
        let mut complex = Array2::zeros((2 * n, 2 * n));
        for (own, other, sign) in [(0..n, n..2 * n, -1.0), (n..2 * n, 0..n, 1.0)] {
            complex.slice_mut(s![own.clone(), own.clone()]).assign(&a);
            complex.slice_mut(s![own, other]).scaled_add(sign * self.modes[1].mu.im / dt, &mass);
        }
        Some([Lu::new(real)?, Lu::new(complex)?])
    }

    /// Newton's method with the present factors: the stages, and the count of its iterations.
    fn stages(
        &self,
        system: &dyn Implicit,
        (t, dt): (f64, f64),
        y: &[f64],
        mut z: [Vec<f64>; 3],
        tolerance: f64,
    ) -> Option<([Vec<f64>; 3], usize)> {
        let ((_, factors), n, start) = (self.factors.as_ref()?, y.len(), system.mass(y));
        let (mut masses, mut last) = (z.each_ref().map(|z| system.mass(z)), f64::NAN);
        for iteration in 1..=MOST_ITERATIONS {
            let residuals = [0, 1, 2].map(|i| {
                let mut stage = y.to_vec();
                add_multiple(&mut stage, 1.0, &z[i]);
                let mut residual = system.rate(t + NODES[i + 1] * dt, &stage);
                (0..3).for_each(|j| {
                    add_multiple(&mut residual, -slope(i + 1, j + 1) / dt, &masses[j])
                });
                residual
            });
            for (parts, (Mode { right, left, .. }, lu)) in (1..).zip(self.modes.iter().zip(factors))
            {
                let mut projected = vec![0.0; parts * n];
                for (weight, residual) in left.iter().zip(&residuals) {
                    let each = projected.chunks_mut(n).zip([weight.re, weight.im]);
                    each.for_each(|(part, weight)| add_multiple(part, weight, residual));
                }
                // The conjugate mode doubles the real part.
                let solved = lu.solve(&projected);
                for (weight, z) in right.iter().zip(&mut z) {
                    let each = solved.chunks(n).zip([weight.re, -weight.im]);
                    each.for_each(|(part, weight)| add_multiple(z, parts as f64 * weight, part));
                }
            }
            if system.is_linear() {
                return Some((z, iteration));
            }
            let (mut old, mut new) = (masses, start.clone());
            masses = z.each_ref().map(|z| system.mass(z));
            add_multiple(&mut new, 1.0, &masses[2]);
            old.iter_mut().zip(&masses).for_each(|(old, new)| add_multiple(old, -1.0, new));
            let change = old.iter().map(|change| system.relative(change, &new)).fold(0.0, f64::max);
            let rate = change / last;
            if change < 1e-13 || (rate < 1.0 && change * rate / (1.0 - rate) < 1e-3 * tolerance) {
                return Some((z, iteration));
            } else if !change.is_finite() || rate >= 1.0 {
                // Rounding may end the convergence early.
                return (change < 0.1 * tolerance).then_some((z, iteration));
            }
            last = change;
        }
        None
    }
}
