//! A system's law, from formulas in its fields.

use std::cell::RefCell;

use ringless_formula::{Formula, Program};
use ringless_solvers::ConservationLaw;

use super::data::MOST_FIELDS;

thread_local! {
    /// It only grows, so a step allocates nothing.
    static SCRATCH: RefCell<Vec<f64>> = const { RefCell::new(Vec::new()) };
}

/// The nodes whose Jacobians are multiplied at once.
const LANES: usize = 64;

#[derive(Clone)]
pub(super) struct TypedLaw {
    fluxes: Vec<Program>,
    /// ∂fᵢ/∂qⱼ, row by row.
    jacobian: Vec<Program>,
    speed: Option<Program>,
    density: Option<usize>,
    pressures: Vec<Program>,
    parities: Option<Vec<f64>>,
}

impl TypedLaw {
    /// `density` is the number of a field, which stays positive as the `pressures` do.
    pub fn new(
        fluxes: &[Formula],
        speed: Option<&Formula>,
        (density, pressures): (Option<usize>, &[Formula]),
        parities: Option<Vec<f64>>,
    ) -> Self {
        Self {
            fluxes: fluxes.iter().map(Formula::compiled).collect(),
            jacobian: fluxes
                .iter()
                .flat_map(|flux| (0..fluxes.len()).map(|j| flux.derivative(j)))
                .collect(),
            speed: speed.map(Formula::compiled),
            density,
            pressures: pressures.iter().map(Formula::compiled).collect(),
            parities,
        }
    }

    pub fn size(&self) -> usize {
        self.fluxes.len()
    }

    fn variables<'a>(&self, q: &'a [f64]) -> [&'a [f64]; MOST_FIELDS] {
        let mut fields = q.chunks(q.len() / self.size());
        std::array::from_fn(|_| fields.next().unwrap_or_default())
    }

    /// Σ λᵐ over the eigenvalues, for m = 2^squarings: the trace of that power of the Jacobian.
    fn power_sums(&self, q: &[f64], squarings: u32, sums: &mut [f64]) {
        let (n, fields) = (self.size(), self.variables(q));
        SCRATCH.with_borrow_mut(|scratch| {
            scratch.resize(scratch.len().max(2 * n * n * LANES), 0.0);
            for (batch, sums) in sums.chunks_mut(LANES).enumerate() {
                let lanes = sums.len();
                let (mut power, mut square) =
                    scratch[..2 * n * n * lanes].split_at_mut(n * n * lanes);
                let own =
                    fields.map(|q| q.get(batch * LANES..batch * LANES + lanes).unwrap_or_default());
                self.jacobian
                    .iter()
                    .zip(power.chunks_mut(lanes))
                    .for_each(|(entry, out)| entry.write(&own, out));
                for _ in 0..squarings {
                    square.fill(0.0);
                    for (entry, out) in square.chunks_mut(lanes).enumerate() {
                        for k in 0..n {
                            let factors = power[(entry / n * n + k) * lanes..]
                                .iter()
                                .zip(&power[(k * n + entry % n) * lanes..]);
                            out.iter_mut().zip(factors).for_each(|(out, (a, b))| *out += a * b);
                        }
                    }
                    std::mem::swap(&mut power, &mut square);
                }
                for (lane, sum) in sums.iter_mut().enumerate() {
                    *sum = (0..n).map(|i| power[i * (n + 1) * lanes + lane]).sum();
                }
            }
        });
    }

    /// The key that is at fault at one of some states, the cause, and that state.
    pub fn check<'a>(
        &self,
        states: &'a [Vec<f64>],
    ) -> Result<(), (&'static str, &'static str, &'a [f64])> {
        for q in states {
            let (n, mut f) = (self.size() as f64, q.clone());
            let at = |write: &dyn Fn(&mut [f64])| {
                let mut value = [0.0];
                write(&mut value);
                value[0]
            };
            self.flux_along(0, q, &mut f);
            let [first, second, fourth, high] =
                [0, 1, 2, 4].map(|squarings| at(&|sum| self.power_sums(q, squarings, sum)));
            // Real numbers obey these inequalities.
            let slack = 1.0 + 1e-6;
            let are_real = first * first <= slack * n * second
                && second * second <= slack * n * fourth
                && fourth <= slack * second * second;
            let fault = if !(f.iter().sum::<f64>() + fourth).is_finite() {
                ("fluxes", "a flux or its slope is not finite")
            } else if at(&|pressure| self.pressures(q, pressure)) <= 0.0 {
                ("positive", "one of them is not positive")
            } else if !are_real && second.abs() > 1e-12 {
                ("fluxes", "the system is not hyperbolic: it has complex wave speeds")
            } else if at(&|speed| self.speed_along(0, q, speed)).abs().max(0.0)
                < 0.99 * (high / n).powf(1.0 / 16.0)
            {
                ("speed", "the fluxes have a faster wave")
            } else if self.parities.as_ref().is_some_and(|signs| !self.has_mirror(signs, q)) {
                (
                    "odd",
                    "the equation is not symmetric under a reflection that changes the sign of these fields",
                )
            } else {
                continue;
            };
            return Err((fault.0, fault.1, q));
        }
        Ok(())
    }

    /// Whether the mirror image of a state has that of its flux. A gas at rest would prove nothing,
    /// so the state is disturbed.
    fn has_mirror(&self, signs: &[f64], q: &[f64]) -> bool {
        let size = q.iter().fold(1e-3, |most, q| q.abs().max(most));
        let q: Vec<f64> = q.iter().zip(1..).map(|(q, i)| q + 1e-3 * size * f64::from(i)).collect();
        let image: Vec<f64> = q.iter().zip(signs).map(|(q, sign)| q * sign).collect();
        let [mut f, mut g] = [q.clone(), q.clone()];
        self.flux_along(0, &q, &mut f);
        self.flux_along(0, &image, &mut g);
        !f.iter().zip(g).zip(signs).any(|((f, g), sign)| (g + sign * f).abs() > 1e-9 * f.abs())
    }
}

impl ConservationLaw for TypedLaw {
    fn components(&self) -> usize {
        self.size()
    }

    fn flux_along(&self, _: usize, q: &[f64], f: &mut [f64]) {
        let fields = self.variables(q);
        self.fluxes
            .iter()
            .zip(f.chunks_mut(fields[0].len()))
            .for_each(|(flux, f)| flux.write(&fields, f));
    }

    /// Without a formula it is (Σ λ¹⁶)^(1/16), which exceeds the greatest |λ| by under a fifth.
    fn speed_along(&self, _: usize, q: &[f64], speeds: &mut [f64]) {
        if let Some(speed) = &self.speed {
            return speed.write(&self.variables(q), speeds);
        }
        self.power_sums(q, 4, speeds);
        speeds.iter_mut().for_each(|sum| *sum = sum.abs().sqrt().sqrt().sqrt().sqrt());
    }

    fn parities_along(&self, _: usize) -> Option<Vec<f64>> {
        self.parities.clone()
    }

    fn positive_component(&self) -> Option<usize> {
        self.density
    }

    /// The least of several concave functions is concave.
    fn pressures(&self, q: &[f64], least: &mut [f64]) {
        least.fill(f64::MAX);
        SCRATCH.with_borrow_mut(|scratch| {
            scratch.resize(scratch.len().max(least.len()), 0.0);
            for pressure in &self.pressures {
                pressure.write(&self.variables(q), &mut scratch[..least.len()]);
                least.iter_mut().zip(&*scratch).for_each(|(least, own)| *least = least.min(*own));
            }
        });
    }
}
