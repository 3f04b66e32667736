//! The coefficients Aₙ, from the values nearest one end. The other end is its mirror image.

use nalgebra::{DMatrix, Dyn, LU};

use super::Healing;
use super::bernoulli::{MOST_ORDER, Polynomial};
use crate::SolverError;

#[derive(Debug, Clone)]
pub(super) struct EndRule {
    /// U₁, U₃, …, U_Q.
    basis: Vec<Polynomial>,
    source: Source,
}

#[derive(Debug, Clone)]
enum Source {
    /// The factors of the matrix Uₙ(xᵢ) (Winters, eq. 3.1).
    Collocation(LU<f64, Dyn, Dyn>),
    /// For each n, the weights that give 2 f⁽ⁿ⁾(0).
    Differences(Vec<Vec<f64>>),
}

/// The order to take when none is given.
///
/// Term n removes an error of about |Aₙ| hⁿ⁻¹, and adds a rounding error of about ε |Aₙ| Lⁿ/h.
/// Whatever the data, it pays while ε Nⁿ is small.
pub(super) fn best_order(method: Healing, points: usize) -> usize {
    let pays = |&order: &usize| {
        // Collocation gains from one more term, since its first only matches f's value.
        let power = if method == Healing::Collocation { order - 2 } else { order };
        order + 2 <= points && 6.0 * f64::EPSILON * (points as f64).powi(power as i32) < 1.0
    };
    [7, 5, 3].into_iter().find(pays).unwrap_or(1)
}

impl EndRule {
    pub fn new(
        method: Healing,
        order: Option<usize>,
        points: usize,
    ) -> Result<Option<Self>, SolverError> {
        let refuse = |cause: String| Err(SolverError::Setup(cause));
        let order = match (method, order) {
            (Healing::Cosine, None) => return Ok(None),
            (Healing::Cosine, Some(_)) => {
                return refuse("the method `cosine` takes no order".into());
            }
            (_, order) => order.unwrap_or_else(|| best_order(method, points)),
        };
        if order % 2 == 0 || order > MOST_ORDER {
            return refuse(format!("the order is {order}; it must be odd, from 1 to {MOST_ORDER}"));
        }
        if points < order + 2 {
            return refuse(format!(
                "{points} points are too few for the order {order}, which needs {}",
                order + 2
            ));
        }
        let orders = (1..=order).step_by(2);
        let basis: Vec<Polynomial> = orders.clone().map(Polynomial::bernoulli).collect();
        let h = 2.0 / (points - 1) as f64;
        let source = if method == Healing::Collocation {
            let entry = |i: usize, n: usize| basis[n].at(i as f64 * h - 1.0);
            Source::Collocation(DMatrix::from_fn(basis.len(), basis.len(), entry).lu())
        } else {
            let stencil = (order + 4).max(7).min(points);
            let weights =
                |n| one_sided_weights(n, stencil).map(|w| 2.0 * w / h.powi(n as i32)).collect();
            Source::Differences(orders.map(weights).collect())
        };
        Ok(Some(Self { basis, source }))
    }

    pub fn order(&self) -> usize {
        2 * self.basis.len() - 1
    }

    pub fn is_singular(&self) -> bool {
        let Source::Collocation(lu) = &self.source else {
            return false;
        };
        let pivots = lu.u().diagonal().abs();
        pivots.min() < 4.0 * f64::EPSILON * pivots.max()
    }

    /// S₀ and S_L.
    pub fn series(&self, f: &[f64]) -> [Polynomial; 2] {
        [self.series_at_start(f.iter()), self.series_at_start(f.iter().rev()).mirrored()]
    }

    fn series_at_start<'a>(&self, f: impl Iterator<Item = &'a f64> + Clone) -> Polynomial {
        let mut storage = [0.0; MOST_ORDER];
        let a = &mut storage[..self.basis.len()];
        match &self.source {
            Source::Collocation(lu) => {
                a.iter_mut().zip(f).for_each(|(a, f)| *a = *f);
                if !lu.solve_mut(&mut nalgebra::DVectorViewMut::from_slice(a, self.basis.len())) {
                    a.fill(f64::NAN);
                }
            }
            Source::Differences(stencils) => {
                // The weights sum to zero, and taking f(0) off first spares some rounding.
                let first = f.clone().next().copied().unwrap_or_default();
                for (a, weights) in a.iter_mut().zip(stencils) {
                    *a = weights.iter().zip(f.clone()).map(|(w, f)| w * (f - first)).sum();
                }
            }
        }
        (self.basis.iter().zip(a)).fold(Polynomial::ZERO, |sum, (u, a)| sum + u.scaled(*a))
    }
}

/// The n-th derivatives at 0 of the Lagrange polynomials on the nodes 0, 1, …, `stencil` − 1.
fn one_sided_weights(n: usize, stencil: usize) -> impl Iterator<Item = f64> {
    (0..stencil).map(move |j| {
        // The derivatives at 0 of Π (x − k)/(j − k), one factor at a time, by Leibniz's rule.
        let mut derivatives = vec![0.0; n + 1];
        derivatives[0] = 1.0;
        for k in (0..stencil).filter(|&k| k != j).map(|k| k as f64) {
            for m in (0..=n).rev() {
                let lower = m as f64 * derivatives[m.saturating_sub(1)];
                derivatives[m] = (lower - k * derivatives[m]) / (j as f64 - k);
            }
        }
        derivatives[n]
    })
}
