//! One binary for all of these tests, so that the crate is linked once.

mod allocation;
mod any_pair;
mod any_rank;
mod burgers_equispaced;
mod burgers_legendre;
mod euler;
mod healing;
mod released;
mod spectra;
mod stepping;
mod sylvester;
mod typed;
