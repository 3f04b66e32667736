//! Linear systems.

pub(crate) mod band;
pub(crate) mod sylvester;
