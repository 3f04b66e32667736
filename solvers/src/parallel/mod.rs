//! Threads, ranks, and the large arrays that they share.

pub(crate) mod jobs;
pub(crate) mod ranks;
pub(crate) mod slab;
pub(crate) mod storage;
#[cfg(feature = "mpi")]
pub(crate) mod world;
