//! The HDF5 snapshot file, which both the solver and the reconstruct stage write.
//! [`ringless_input::snapshots`] describes its layout.

mod create;
mod edit;
mod frame;
mod read;
mod write;
mod xdmf;

pub use frame::Frame;
pub use read::SnapshotFile;
pub use ringless_input::is_hdf5;
pub use ringless_input::snapshots::{Dataset, Dataset as Field, Extent, FORMAT_VERSION, Layout};
pub use write::SnapshotWriter;
pub use xdmf::{remove_xdmf, write_xdmf, xdmf_warning};
