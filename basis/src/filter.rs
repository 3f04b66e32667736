use nalgebra::DMatrix;

use crate::{EvenOddMatrix, Grid, Symmetry, legendre};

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

    /// The matrix that filters the Legendre modes of values on a Gauss or Lobatto grid:
    /// Fᵢⱼ = δᵢⱼ − Σₙ (1 − σₙ) Pₙ(xᵢ) Pₙ(xⱼ) wⱼ / γₙ.
    pub fn legendre_matrix(self, grid: &Grid) -> EvenOddMatrix {
        let (rule, points) = (grid.reference(), grid.points());
        let modes = rule
            .nodes
            .iter()
            .flat_map(|&x| legendre::polynomials(x).take(points));
        let modes = DMatrix::from_iterator(points, points, modes);
        let loss: Vec<f64> = (0..points)
            .map(|n| (1.0 - self.factor(n as f64 / (points - 1) as f64)) / legendre::norm(grid, n))
            .collect();
        let lost_modes =
            DMatrix::from_fn(points.div_ceil(2), points, |i, n| loss[n] * modes[(n, i)]);
        let removed = lost_modes * modes;
        EvenOddMatrix::new(points, Symmetry::Even, |i, j| {
            f64::from(i == j) - removed[(i, j)] * rule.weights[j]
        })
    }
}
