//! One binary for all of these tests, so that the crate is linked once.

mod auto;
mod boussinesq;
mod burgers_legendre;
mod common;
mod laws;
mod other_cases;
mod random_formulas;
mod ranks;
mod runs;
