//! Evolution equations on a line, as M y′ = F(t, y) for the coefficients y.

mod collocated;
mod periodic;
mod problem;
mod refinement;
mod transient;

pub use problem::InitialValueProblem;
pub use transient::{Steps, Transient};
