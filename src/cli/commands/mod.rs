//! One file for each subcommand.

pub mod case;
pub mod cases;
pub mod converge;
pub mod derive;
pub mod explore;
pub mod info;
pub mod plot;
pub mod reconstruct;
pub mod reproduce;
pub mod spectrum;
