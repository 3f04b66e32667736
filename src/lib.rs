//! Spectral and finite-difference solvers with built-in removal of Gibbs oscillations.
//!
//! From two slices to a reconstruction:
//!
//! ```
//! use ringless::basis::{Grid, GridKind, Interval, Samples};
//! use ringless::reconstruct::{Options, reconstruct};
//!
//! # let grid = Grid::new(GridKind::LegendreLobatto, 65, Interval::new(0.0, 2.0)?)?;
//! # let x = grid.nodes();
//! # let u: Vec<f64> = x.iter().map(|&x| if x < 0.7 { x } else { 2.0 }).collect();
//! let samples = Samples::recognise(x, &u, None, None)?;
//! let result = reconstruct(&samples, &Options::default())?;
//! println!("{}", result.explanation);
//! assert!((result.evaluate(&[0.4])[0] - 0.4).abs() < 1e-6);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

pub use ringless_basis as basis;
pub use ringless_cases as cases;
pub use ringless_output as output;
pub use ringless_reconstruct as reconstruct;
pub use ringless_solvers as solvers;
