//! Any equation on any scheme, on a line. Each equation is a `Model`, in a module of its own.

#[cfg(feature = "files")]
mod baseline;
mod data;
pub(super) mod gas;
mod model;
mod problem;
mod projection;
#[cfg(feature = "files")]
mod report;
mod run;
pub(super) mod scalar;
mod scheme;
mod source;
pub(super) mod system;
mod truth;
mod typed_law;
pub(super) mod water;
