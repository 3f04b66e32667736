//! The second stage: from a [`Field`](ringless_basis::Field) to its reconstruction or its
//! derivative, and on to measures, figures and files. Lines and planes take the same calls.
//!
//! ```
//! use ringless_analysis::{Options, reconstruct};
//! use ringless_basis::{Axis, Field, Grid, GridKind, Interval};
//!
//! let x = Axis::new("x", Grid::new(GridKind::ChebyshevGauss, 64, Interval::REFERENCE)?);
//! let field = Field::from_fn("h", [x], |p| p[0].exp() + f64::from(p[0] > 0.3))?;
//! let fit = reconstruct(&field, &Options::default())?;
//! assert!((fit.summary().jumps[0].size - 1.0).abs() < 1e-9);
//! assert!((fit.resample(Some(3))?.as_slice()[1] - 1.0).abs() < 1e-12);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! The feature `files`, on by default, adds the modules `files` (a file in, a file out), `plots`
//! and `study` (a whole run, judged against its truth).

mod derivative;
mod error;
#[cfg(feature = "files")]
pub mod files;
mod fit;
#[cfg(feature = "files")]
mod frames;
#[cfg(feature = "files")]
mod large;
mod measures;
mod memory;
mod observer;
#[cfg(feature = "files")]
pub mod plots;
#[cfg(feature = "files")]
pub mod study;
mod summary;
mod truth;

pub use derivative::{
    DerivativeMethod, DerivativeOptions, DerivativeReport, Slope, derive, derive_lines,
    derive_lines_on,
};
pub use error::{AnalysisError, ErrorKind};
pub use fit::{Fit, reconstruct, reconstruct_until, reconstruct_with};
pub use measures::{Measure, TestPoints, relative_errors};
pub use memory::check_memory;
pub use observer::{Observer, Quiet};
pub use ringless_reconstruct::Options;
pub use summary::{Estimate, Summary};
pub use truth::{Shock, Truth};
