//! The derivative on Lobatto points, with a penalty that draws each end to an interface value.

use ringless_basis::{Derivative, Grid};

/// ∂g = D g − e₀ (g*₀ − g₀) / w₀ + e_N (g*_N − g_N) / w_N.
pub(crate) struct PenalisedDerivative {
    matrix: Derivative,
    end_weight: f64,
}

impl PenalisedDerivative {
    pub fn new(grid: &Grid) -> Self {
        Self { matrix: Derivative::new(grid), end_weight: grid.weights()[0] }
    }

    /// Replaces g by ∂g.
    pub fn apply(&mut self, g: &mut [f64], g_star: (f64, f64)) {
        let last = g.len() - 1;
        let (left, right) = (g[0], g[last]);
        self.matrix.apply(g);
        g[0] -= (g_star.0 - left) / self.end_weight;
        g[last] += (g_star.1 - right) / self.end_weight;
    }
}
