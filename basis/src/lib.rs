//! Grids, quadrature, transforms, differentiation, filters and interpolation.
//!
//! A [`Grid`] is a set of nodes with its quadrature weights, on any [`Interval`].
//! [`Samples`] are values on a grid, and know how to interpolate themselves.
//!
//! ```
//! use ringless_basis::{Grid, GridKind, Interval, Samples};
//!
//! let grid = Grid::new(GridKind::LegendreLobatto, 24, Interval::new(0.0, 2.0)?)?;
//! let u = Samples::from_fn(grid, f64::exp)?;
//! assert!((u.integral() - 2f64.exp_m1()).abs() < 1e-13);
//! assert!((u.interpolate(&[0.3])[0] - 0.3f64.exp()).abs() < 1e-13);
//! # Ok::<(), ringless_basis::BasisError>(())
//! ```

mod barycentric;
pub mod chebyshev;
mod derivative;
mod error;
mod filter;
pub mod fourier;
mod grid;
mod interval;
pub mod legendre;
mod panels;
mod plane;
pub mod quadrature;
mod recognise;
mod roots;
mod samples;

pub use derivative::Derivative;
pub use error::BasisError;
pub use filter::{ExponentialFilter, LegendreFilter};
pub use grid::{Grid, GridKind};
pub use interval::Interval;
pub use num_complex::Complex64;
pub use plane::Cut;
pub use samples::{Samples, range_of};
