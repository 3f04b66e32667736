//! Figures of stored fields and of reconstructions.

mod comparison;
mod curves;
mod fit;
mod healing;
mod labels;
mod snapshots;

pub use comparison::Comparison;
pub use healing::{parts_panel, spectra};
pub(crate) use labels::at_time;
pub use labels::picture;
pub(crate) use labels::with_units;
pub use snapshots::spread;
pub(crate) use snapshots::{animate, overview, pictures};
