//! One binary for all of these tests, so that the crate is linked once.

mod loops;
mod matrices;
mod operators;
mod quadrature;
mod recognise;
