//! Removal of Gibbs oscillations from sampled data.
//!
//! [`reconstruct`] takes [`Samples`](ringless_basis::Samples) and [`Options`], and returns a [`Reconstruction`] that can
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

mod aaa;
mod auto;
mod bandwidth;
mod dispatch;
mod edges;
mod elements;
mod envelope;
mod error;
mod expansion;
mod filter;
mod filter_shape;
mod freud;
mod gegenbauer;
mod half_range;
mod method;
mod model;
mod names;
mod options;
mod origin;
mod pade;
mod piecewise;
mod plane;
mod poles;
mod reconstruction;
mod reprojection;
mod resolution;
mod score;
mod svd;
mod total_variation;

pub use dispatch::{reconstruct, reconstruct_series, reconstruct_with};
pub use edges::{Front, Jump, Kink};
pub use error::ReconstructError;
pub use filter_shape::Filter;
pub use method::Method;
pub use options::{OptionKind, OptionSpec, Options, Route};
pub use origin::Origin;
pub use pade::map as degree_map;
pub use plane::{
    Edge, PlaneReconstruction, Tiling, VolumeReconstruction, reconstruct_plane,
    reconstruct_plane_beside, reconstruct_plane_until, reconstruct_volume,
};
pub use reconstruction::Reconstruction;
pub use resolution::Resolution;
