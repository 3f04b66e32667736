//! Figures of snapshots and of reconstructions.

mod comparison;
mod snapshots;
mod yardstick;

pub(crate) use comparison::Comparison;
pub use comparison::{before_and_after, plane_before_and_after};
pub(crate) use snapshots::pictures;
pub use snapshots::{animate, coordinate, overview, spread};
