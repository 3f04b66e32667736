//! Differential equations, solved from their text.
//!
//! A [`Statement`] holds the equations and the boundary conditions. Each field is a Chebyshev or a
//! Fourier series, whose coefficients are the unknowns. An equation of order m holds at N − m Gauss
//! points, and the conditions give the other m rows. That is the rectangular collocation of
//! Driscoll and Hale; with coefficients in place of values it loses no digits as N grows.
//!
//! ```
//! use ringless_basis::{Complex64, Interval};
//! use ringless_solvers::typed::{Span, Statement};
//!
//! let line = [Span::Interval(Interval::new(0.0, 1.0)?)];
//! let bratu = Statement::new(["u_xx + exp(u) = 0"]).ends(["u = 0"]).solve(&line)?;
//! assert!((bratu.at(0, [0, 0], &[[0.5, 0.0]])[0].re - 0.140539214400472).abs() < 1e-13);
//!
//! let string = Statement::new(["-u_xx = lam*u"]).left(["u = 0"]).right(["u_x = 0"]);
//! let modes = string.eigenvalues(&line, 3, Complex64::ZERO)?;
//! assert!((modes.values[0].re.sqrt() - std::f64::consts::FRAC_PI_2).abs() < 1e-12);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod basis;
mod boundary_value;
mod collocation;
mod data;
mod eigenvalues;
mod evolution;
mod inverse;
mod model;
mod newton;
mod pencil;
mod resolution;
mod separable;
mod series;
mod solution;
mod span;
mod statement;
mod unseen;

pub use eigenvalues::Modes;
pub use evolution::{InitialValueProblem, Steps, Transient};
pub use solution::Solution;
pub use span::Span;
pub use statement::Statement;
