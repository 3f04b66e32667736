//! One binary for all of these tests, so that the crate is linked once.

mod auto;
mod classical;
mod common;
mod elements;
mod fourier_pade;
mod origins;
mod pade_legendre;
mod patched;
mod plane_edges;
mod planes;
#[path = "../problems/mod.rs"]
mod problems;
mod rational;
mod resolved;
