//! The HDF5 snapshot file, which both the solver and the reconstruct stage write.
//!
//! At the root are the dimension scales `t` (unlimited), `x` and perhaps `y`, and one dataset
//! `(t, x)` or `(t, y, x)` for each field. A [`Source`](crate::Source) reads it as any other file.

mod layout;
mod reader;

pub use layout::{Dataset, Extent, FORMAT_VERSION, Layout};
pub use reader::{SnapshotReader, has_locks};
pub(crate) use reader::{counts, nearest_frame, open_for_reading};
