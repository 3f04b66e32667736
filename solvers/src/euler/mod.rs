//! The Euler equations of an ideal gas in one dimension:
//!
//! ```text
//! (ρ, ρu, E)ₜ + (ρu, ρu² + p, (E + p) u)ₓ = 0,    E = p/(γ − 1) + ρu²/2
//! ```
//!
//! The state of both schemes holds the density at every node, then the momentum, then the energy.

mod legendre;
mod weno;

pub use legendre::EulerLegendre;
pub use weno::EulerWeno;

use crate::SolverError;

/// (ρ, ρu, E) at one point.
type Conserved = [f64; 3];

/// An ideal gas.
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

    fn conserved(self, [rho, u, p]: [f64; 3]) -> Conserved {
        [rho, rho * u, p / (self.gamma - 1.0) + 0.5 * rho * u * u]
    }

    fn pressure(self, [rho, momentum, energy]: Conserved) -> f64 {
        (self.gamma - 1.0) * (energy - 0.5 * momentum * (momentum / rho))
    }

    fn flux(self, q: Conserved) -> Conserved {
        let (u, p) = (q[1] / q[0], self.pressure(q));
        [q[1], q[1] * u + p, (q[2] + p) * u]
    }

    /// |u| + c. Ringing can make the pressure negative ahead of a shock; c is then taken as zero.
    fn fastest_wave(self, q: Conserved) -> f64 {
        (q[1] / q[0]).abs() + (self.gamma * self.pressure(q) / q[0]).max(0.0).sqrt()
    }
}

/// A state, node by node.
fn nodes(state: &[f64]) -> impl Iterator<Item = Conserved> {
    let (density, rest) = state.split_at(state.len() / 3);
    let (momentum, energy) = rest.split_at(density.len());
    (density.iter().zip(momentum).zip(energy)).map(|((&rho, &m), &e)| [rho, m, e])
}

/// Whether the velocity has lost its meaning somewhere.
fn is_unphysical(state: &[f64]) -> bool {
    !crate::is_within(state, f64::MAX) || nodes(state).any(|q| q[0] <= 0.0)
}
