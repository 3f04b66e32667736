//! Any equation on any scheme, on a line. Each equation is a `Model`, in a module of its own.

#[cfg(feature = "files")]
pub(super) mod baseline;
pub(super) mod data;
pub(super) mod gas;
pub(super) mod initial;
pub(super) mod model;
mod problem;
pub(super) mod projection;
#[cfg(feature = "files")]
mod report;
mod run;
pub(super) mod scalar;
pub(super) mod scheme;
mod source;
pub(super) mod system;
mod truth;
mod typed_law;
pub(super) mod water;
