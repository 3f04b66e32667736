//! The shallow-water equations over a flat bed.

use super::law::{ConservationLaw, at_nodes, nodes, with_entropy_fix};
use crate::SolverError;

/// (h, hu)ₜ + (hu, hu² + g h²/2)ₓ = 0, for the depth h and the velocity u.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct ShallowWater {
    gravity: f64,
}

impl ShallowWater {
    /// The equations under the gravity g > 0.
    pub fn new(gravity: f64) -> Result<Self, SolverError> {
        match gravity > 0.0 && gravity.is_finite() {
            true => Ok(Self { gravity }),
            false => Err(SolverError::Setup(format!("gravity is {gravity}; it must be positive"))),
        }
    }

    /// g.
    pub fn gravity(self) -> f64 {
        self.gravity
    }

    /// The state with these values of (h, u) at the nodes.
    pub fn state(self, primitives: impl IntoIterator<Item = [f64; 2]>) -> Vec<f64> {
        let (depth, discharge): (Vec<f64>, Vec<f64>) =
            primitives.into_iter().map(|w| self.conserved(w).into()).unzip();
        [depth, discharge].concat()
    }

    /// (h, hu) from (h, u).
    pub fn conserved(self, [h, u]: [f64; 2]) -> [f64; 2] {
        [h, h * u]
    }

    /// The fields h and u of a state.
    pub fn primitives(self, state: &[f64]) -> [Vec<f64>; 2] {
        nodes(state).map(|[h, discharge]| (h, discharge / h)).unzip().into()
    }
}

impl ConservationLaw for ShallowWater {
    fn components(&self) -> usize {
        2
    }

    fn flux_along(&self, _: usize, q: &[f64], f: &mut [f64]) {
        at_nodes(q, f, |[h, hu]| [hu, hu * hu / h + 0.5 * self.gravity * h * h]);
    }

    fn speed_along(&self, _: usize, q: &[f64], speeds: &mut [f64]) {
        at_nodes(q, speeds, |[h, hu]| [(hu / h).abs() + (self.gravity * h).max(0.0).sqrt()]);
    }

    fn parities_along(&self, _: usize) -> Option<Vec<f64>> {
        Some(vec![1.0, -1.0])
    }

    fn positive_component(&self) -> Option<usize> {
        Some(0)
    }

    /// Those of Roe's matrix.
    fn waves_along(&self, _: usize, sides: &[f64], waves: &mut [f64]) -> bool {
        let root_g = self.gravity.sqrt();
        at_nodes(
            sides,
            waves,
            #[inline(always)]
            |[h_a, hu_a, h_b, hu_b]: [f64; 4]| {
                let (a, b, u_a, u_b) = (h_a.sqrt(), h_b.sqrt(), hu_a / h_a, hu_b / h_b);
                let (u, c) = ((a * u_a + b * u_b) / (a + b), root_g * (0.5 * (h_a + h_b)).sqrt());
                let speed = |sign: f64| {
                    with_entropy_fix([
                        u_a + sign * root_g * a,
                        u + sign * c,
                        u_b + sign * root_g * b,
                    ])
                };
                let s = 0.5 / c;
                [speed(-1.0), speed(1.0), s * (c + u), -s, s * (c - u), s, 1.0, u - c, 1.0, u + c]
            },
        );
        true
    }
}
