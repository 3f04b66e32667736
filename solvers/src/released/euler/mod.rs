//! The Euler equations of an ideal gas in one dimension:
//!
//! ```text
//! (ρ, ρu, E)ₜ + (ρu, ρu² + p, (E + p) u)ₓ = 0,    E = p/(γ − 1) + ρu²/2
//! ```
//!
//! A state holds the density at every node, then the momentum, then the energy.

mod legendre;
mod weno;

pub use legendre::EulerLegendre;
pub use weno::EulerWeno;

pub use crate::physics::gas::Gas;
