//! Any equation on any scheme, on a line. Each equation is a `Model`, in a module of its own.

mod data;
pub(super) mod gas;
mod model;
mod problem;
#[cfg(feature = "files")]
mod report;
mod run;
pub(super) mod scalar;
mod scheme;
mod truth;
pub(super) mod water;
