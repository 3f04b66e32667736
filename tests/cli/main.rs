//! One binary for all of these tests, so that the crate is linked once.

mod common;
mod converge;
mod derive;
mod explore;
mod fuzz;
mod launchers;
mod library;
mod long_runs;
mod options;
mod other_programs;
mod other_solvers;
mod reconstruct;
mod released;
mod reproduce;
mod runs;
mod server;
mod shared_edges;
mod spectrum;
