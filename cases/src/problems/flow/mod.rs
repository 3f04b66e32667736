//! A system of conservation laws on a rectangle or in a box: a gas, shallow water, or a typed one.
//!
//! Every formula of its data is in x, y, z and t, in that order. On a plane z is 0.

mod data;
mod ends;
mod entropy;
mod initial;
pub(super) mod laws;
mod problem;
mod radial;
#[cfg(feature = "files")]
mod report;
mod run;
mod sides;
mod source;
mod truth;
mod waves;

const VARIABLES: [&str; 4] = ["x", "y", "z", "t"];
const TIME: usize = 3;
