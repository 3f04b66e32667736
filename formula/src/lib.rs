//! Formulas, such as `0.5 + sin(pi*x)` or `if(abs(x) < 0.5, 1, 0)`.
//!
//! They read as in mathematics: `-x^2` is −(x²), `2^3^2` is 2⁹, `1/2` is 0.5, and
//! `0 < x < 1` asks for both. A comparison gives 1 or 0.
//!
//! An [`Algebra`] reads differential equations, such as `u_t + (u^2/2)_x = 0.1*u_xx`.

mod algebra;
mod changes;
mod compiler;
mod complex;
mod formula;
mod functions;
pub mod names;
mod parser;
mod program;
mod tokens;
mod tree;

pub use algebra::{Algebra, Expression, Jet, Side, Unknowns, variable};
pub use changes::Change;
pub use formula::{Formula, Function};
pub use program::Program;
