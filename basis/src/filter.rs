use multiversion::multiversion;
use multiversion::target::target_cfg_f;
use nalgebra::DMatrix;

use crate::panels::Panels;
use crate::{Grid, legendre};

/// The filter σ(η) = exp(−α ηᵖ), for mode n at η = n/N.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct ExponentialFilter {
    order: u32,
}

impl ExponentialFilter {
    /// α, chosen so that the last mode is damped to rounding: e⁻³⁶ ≈ 2·10⁻¹⁶.
    const STRENGTH: f64 = 36.0;

    /// The filter of order p. Order 0 means no filter.
    pub fn new(order: u32) -> Option<Self> {
        (order > 0).then_some(Self { order })
    }

    /// σ(η).
    pub fn factor(self, eta: f64) -> f64 {
        (-Self::STRENGTH * eta.abs().powf(self.order.into())).exp()
    }
}

/// A filter of the Legendre modes, acting on values at Gauss or Lobatto nodes:
///
/// ```text
/// (F u)ᵢ = uᵢ − Σₙ (1 − σₙ) Pₙ(xᵢ) ⟨u, Pₙ⟩ / γₙ
/// ```
///
/// Even modes see only the even part of u, and odd modes the odd part, so two matrices
/// of half the size do the work.
#[derive(Debug, Clone)]
pub struct LegendreFilter {
    points: usize,
    even: Panels<1>,
    odd: Panels<1>,
}

impl LegendreFilter {
    /// The filter's matrix on a Legendre grid.
    pub fn new(filter: ExponentialFilter, grid: &Grid) -> Self {
        let (rule, points) = (grid.reference(), grid.points());
        let half = points.div_ceil(2);
        let [even, odd] = [0, 1].map(|parity| {
            let degrees = || (parity..points).step_by(2);
            let of_parity =
                |&x: &f64| legendre::polynomials(x).take(points).skip(parity).step_by(2);
            let modes = DMatrix::from_iterator(
                degrees().len(),
                half,
                rule.nodes[..half].iter().flat_map(of_parity),
            );
            let mut lost = modes.transpose();
            for (mut mode, n) in lost.column_iter_mut().zip(degrees()) {
                mode *=
                    (1.0 - filter.factor(n as f64 / (points - 1) as f64)) / legendre::norm(grid, n);
            }
            let removed = lost * modes;
            // A middle node is its own mirror image, and would count twice.
            let share = |j: usize| if 2 * j + 1 == points { 0.5 } else { 1.0 };
            Panels::new(half, |i, j| removed[(i, j)] * rule.weights[j] * share(j))
        });
        Self { points, even, odd }
    }

    /// Filters u, without allocating.
    ///
    /// # Panics
    /// If u does not have one value for each node.
    pub fn apply(&mut self, u: &mut [f64]) {
        assert_eq!(u.len(), self.points, "the vector does not fit the grid");
        apply(&mut self.even, &mut self.odd, u);
    }
}

#[multiversion(targets("x86_64+avx512f+fma", "x86_64+avx2+fma"))]
fn apply(even: &mut Panels<1>, odd: &mut Panels<1>, u: &mut [f64]) {
    let half = u.len().div_ceil(2);
    let parts = even.input[0].iter_mut().zip(&mut odd.input[0]);
    for ((even, odd), (left, right)) in parts.zip(u[..half].iter().zip(u.iter().rev())) {
        (*even, *odd) = (left + right, left - right);
    }
    even.multiply(target_cfg_f!(target_feature = "fma"));
    odd.multiply(target_cfg_f!(target_feature = "fma"));
    let (left, right) = u.split_at_mut(half);
    let removed = || even.output[0].iter().zip(&odd.output[0]);
    (left.iter_mut().zip(removed())).for_each(|(u, (even, odd))| *u -= even + odd);
    (right.iter_mut().rev().zip(removed())).for_each(|(u, (even, odd))| *u -= even - odd);
}
