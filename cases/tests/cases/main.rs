//! One binary for all of these tests, so that the crate is linked once.

mod auto;
mod boussinesq;
mod bubble_watch;
mod burgers_legendre;
mod common;
mod flows;
mod laws;
mod manufactured;
mod other_cases;
mod problems;
mod random_formulas;
mod ranks;
mod runs;
mod shocks;
mod trust;
mod typed_equations;
mod typed_systems;
