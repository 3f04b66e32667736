//! Removal of Gibbs oscillations from sampled data.
//!
//! [`reconstruct`] takes [`Samples`] and [`Options`], and returns a [`Reconstruction`] that can
//! be evaluated anywhere. Whatever the options leave out is chosen from the data.
//!
//! ```
//! use ringless_basis::{Grid, GridKind, Interval, Samples};
//! use ringless_reconstruct::{Options, reconstruct};
//!
//! let grid = Grid::new(GridKind::LegendreGauss, 64, Interval::REFERENCE)?;
//! let step = Samples::from_fn(grid, f64::signum)?;
//! let smooth = reconstruct(&step, &Options::default())?;
//! assert!((step.interpolate(&[0.25])[0] - 1.0).abs() > 1e-2);
//! assert!((smooth.evaluate(&[0.25])[0] - 1.0).abs() < 1e-6);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod error;
mod method;
mod options;
mod pade;
mod reconstruction;
mod shocks;

pub use error::ReconstructError;
pub use method::Method;
pub use options::{Options, Route};
pub use pade::fourier::reconstruct_series;
pub use reconstruction::Reconstruction;
pub use shocks::Jump;

use ringless_basis::Samples;

/// Reconstructs a function from its samples.
pub fn reconstruct(u: &Samples, options: &Options) -> Result<Reconstruction, ReconstructError> {
    options.check(u.grid())?;
    options.method_for(u.grid()).apply(u, options)
}
