//! Thin adapters that keep the released types working. Nothing else in the crate uses them.
#![allow(deprecated, reason = "they use one another")]

#[deprecated = "use `System`, with `Burgers::equation` and a boundary order"]
pub mod burgers_fd4;
#[deprecated = "use `System`, with `Burgers::equation`"]
pub mod burgers_fourier;
#[deprecated = "use `System`, with `Burgers::equation`"]
pub mod burgers_legendre;
pub mod euler;
pub(crate) mod law;
pub(crate) mod line;
#[deprecated = "use `System`, with `Equation::of_axes` or `Equation::of_velocity`"]
pub mod plane;
pub(crate) mod steps;
