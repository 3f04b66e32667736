//! Grids, quadrature, transforms, differentiation, filters and interpolation.
//!
//! A [`Grid`] is a set of nodes with its quadrature weights, on any [`Interval`].
//! [`Samples`] are values on a grid, and know how to interpolate themselves.
//! A [`Field`] is a named array of any rank, with a grid along each axis.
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
mod cut;
mod derivative;
mod domain;
mod error;
pub mod fft;
mod field;
mod filter;
pub mod fourier;
mod grid;
mod grid_kind;
mod interpolant;
mod interval;
pub mod jobs;
pub mod layout;
pub mod legendre;
mod matrices;
mod number;
mod panels;
pub mod quadrature;
pub mod rational;
mod recognise;
mod roots;
mod samples;
mod sorting;
mod transforms;

pub use cut::{Cut, NamedCut};
pub use derivative::Derivative;
pub use domain::Domain;
pub use error::BasisError;
pub use field::{Axis, Field};
pub use filter::{ExponentialFilter, LegendreFilter};
pub use grid::Grid;
pub use grid_kind::GridKind;
pub use interval::Interval;
/// The array library that a [`Field`] keeps its values in.
pub use ndarray;
pub use num_complex::Complex64;
pub use number::rounded;
pub use samples::{Samples, range_of};
pub use sorting::Sort;
