//! Spectral and finite-difference solvers with built-in removal of Gibbs oscillations.
//!
#![doc = include_str!("../docs/library.md")]

pub use ringless_basis as basis;
pub use ringless_cases as cases;
pub use ringless_output as output;
pub use ringless_reconstruct as reconstruct;
pub use ringless_solvers as solvers;
