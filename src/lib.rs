//! Spectral and finite-difference solvers with built-in removal of Gibbs oscillations.
//!
#![doc = include_str!("../docs/library.md")]

#[cfg(feature = "cli")]
mod cli;

#[cfg(feature = "cli")]
pub use cli::run_command;
pub use ringless_analysis as analysis;
pub use ringless_basis as basis;
#[cfg(feature = "cases")]
pub use ringless_cases as cases;
#[cfg(feature = "explorer")]
pub use ringless_explorer as explorer;
#[cfg(feature = "input")]
pub use ringless_input as input;
#[cfg(feature = "output")]
pub use ringless_output as output;
#[cfg(feature = "papers")]
pub use ringless_papers as papers;
pub use ringless_reconstruct as reconstruct;
pub use ringless_solvers as solvers;
