//! The HDF5 snapshot file, which both the solver and the reconstruct stage write.
//!
//! At the root are the dimension scales `t` (unlimited), `x` and perhaps `y` and `z`, and one dataset
//! such as `(t, y, x)` for each field. A [`Source`](crate::Source) reads it as any other file.

mod reader;

pub use reader::{FORMAT_VERSION, SnapshotReader, VOLUME_FORMAT_VERSION, has_locks};
pub(crate) use reader::{counts, nearest_frame, open_for_reading};
pub use ringless_basis::layout::{Dataset, Extent, Layout};
