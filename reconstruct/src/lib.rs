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

mod auto;
mod bandwidth;
mod edges;
mod error;
mod expansion;
mod filter;
mod gegenbauer;
mod method;
mod options;
mod pade;
mod piecewise;
mod plane;
mod reconstruction;
mod shocks;

pub use edges::{Jump, Kink};
pub use error::ReconstructError;
pub use filter::Filter;
pub use method::Method;
pub use options::{Options, Route};
pub use pade::fourier::reconstruct_series;
#[doc(hidden)]
pub use pade::map as degree_map;
pub use plane::{PlaneReconstruction, reconstruct_plane};
pub use reconstruction::Reconstruction;

use ringless_basis::Samples;

/// Reconstructs a function from its samples.
pub fn reconstruct(u: &Samples, options: &Options) -> Result<Reconstruction, ReconstructError> {
    options.check(u.grid())?;
    let method = options.method_for(u.grid());
    let searches = method.is_pade() && !options.fixes_a_degree();
    let Some((coarse, last_mode)) = searches.then(|| bandwidth::on_own_grid(u)).flatten() else {
        return method.apply(u, options);
    };
    let mut result = method.apply(&coarse, options)?;
    result
        .explanation
        .insert_str(0, &format!("The data are a series that ends at mode {last_mode}. "));
    Ok(result)
}
