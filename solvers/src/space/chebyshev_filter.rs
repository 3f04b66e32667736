use ringless_basis::Grid;

use crate::lanes::transform::{Transform, filter_factors};

/// The exponential filter of the Chebyshev modes, which are the cosines of the nodes' angle.
pub(super) struct ChebyshevFilter {
    grid: Grid,
    transform: Transform,
    factors: Vec<f64>,
}

impl ChebyshevFilter {
    pub fn new(order: u32, grid: &Grid) -> Self {
        let count = 2 * grid.points() - 2;
        let (transform, factors) = (Transform::new(count), filter_factors(order, count));
        Self { grid: grid.clone(), transform, factors }
    }

    /// An even Tₙ has a mean, so what the filter takes from the integral is put back.
    pub fn apply(&mut self, u: &mut [f64]) {
        let before = self.grid.integrate(u);
        self.transform.filter(u, 1.0, &self.factors);
        let lost = (before - self.grid.integrate(u)) / self.grid.interval().length();
        u.iter_mut().for_each(|u| *u += lost);
    }
}
