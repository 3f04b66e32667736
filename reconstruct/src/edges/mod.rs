//! The places where data are not smooth, and the transform that shows them in data that ring.

pub(crate) mod hats;
mod kinds;
pub(crate) mod shocks;

pub use kinds::{Front, Jump, Kink};
