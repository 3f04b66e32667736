use super::law::{ConservationLaw, at_nodes, nodes};
use crate::SolverError;

/// (ρ, ρu, E) at one point.
type Conserved = [f64; 3];

/// An ideal gas, whose [`ConservationLaw`] is the Euler equations.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Gas {
    gamma: f64,
}

impl Gas {
    /// The gas with a ratio of specific heats γ > 1.
    pub fn new(gamma: f64) -> Result<Self, SolverError> {
        match gamma > 1.0 && gamma.is_finite() {
            true => Ok(Self { gamma }),
            false => {
                Err(SolverError::Setup(format!("gamma is {gamma}; it must be greater than 1")))
            }
        }
    }

    /// γ.
    pub fn gamma(self) -> f64 {
        self.gamma
    }

    /// The state with these values of (ρ, u, p) at the nodes.
    pub fn state(self, primitives: impl IntoIterator<Item = [f64; 3]>) -> Vec<f64> {
        let nodes: Vec<Conserved> = primitives.into_iter().map(|w| self.conserved(w)).collect();
        (0..3).flat_map(|field| nodes.iter().map(move |q| q[field])).collect()
    }

    /// The fields ρ, u and p of a state.
    pub fn primitives(self, state: &[f64]) -> [Vec<f64>; 3] {
        let field = |of: &dyn Fn(Conserved) -> f64| nodes(state).map(of).collect();
        [field(&|q| q[0]), field(&|q| q[1] / q[0]), field(&|q| self.pressure(q))]
    }

    /// (ρ, ρu, E) from (ρ, u, p).
    pub fn conserved(self, [rho, u, p]: [f64; 3]) -> Conserved {
        [rho, rho * u, p / (self.gamma - 1.0) + 0.5 * rho * u * u]
    }

    fn pressure(self, [rho, momentum, energy]: Conserved) -> f64 {
        (self.gamma - 1.0) * (energy - 0.5 * momentum * (momentum / rho))
    }
}

impl ConservationLaw for Gas {
    fn components(&self) -> usize {
        3
    }

    fn flux_along(&self, _: usize, q: &[f64], f: &mut [f64]) {
        at_nodes(q, f, |q| {
            let (u, p) = (q[1] / q[0], self.pressure(q));
            [q[1], q[1] * u + p, (q[2] + p) * u]
        });
    }

    /// |u| + c. Ringing can make the pressure negative ahead of a shock; c is then taken as zero.
    fn speed_along(&self, _: usize, q: &[f64], speeds: &mut [f64]) {
        at_nodes(q, speeds, |q| {
            [(self.gamma * self.pressure(q) / q[0]).max(0.0).sqrt() + (q[1] / q[0]).abs()]
        });
    }

    fn parities_along(&self, _: usize) -> Option<Vec<f64>> {
        Some(vec![1.0, -1.0, 1.0])
    }

    fn positive_component(&self) -> Option<usize> {
        Some(0)
    }

    /// p > 0.
    fn mark_physical(&self, q: &[f64], is_physical: &mut [bool]) {
        at_nodes(q, is_physical, |[rho, m, energy]| [2.0 * rho * energy > m * m]);
    }
}
