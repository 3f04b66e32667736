//! The time stepper, and one module for each equation and scheme.
//!
//! A scheme is an [`Evolution`], du/dt = F(t, u). An [`Integrator`] carries it forward in time.
//!
//! ```
//! use ringless_basis::{Grid, GridKind, Interval, Samples};
//! use ringless_solvers::burgers::{Burgers, Flux};
//! use ringless_solvers::burgers_legendre::{Boundary, BurgersLegendre};
//! use ringless_solvers::{Integrator, StepSize};
//!
//! let grid = Grid::new(GridKind::LegendreLobatto, 65, Interval::REFERENCE)?;
//! let u0 = Samples::from_fn(grid.clone(), |x| 0.5 + (std::f64::consts::PI * x).sin())?;
//! let scheme = BurgersLegendre::new(Burgers::new(Flux::Square, 0.0)?, &u0, Boundary::Periodic, 16)?;
//! let mut run = Integrator::new(scheme, u0.values().to_vec(), 0.0, StepSize::Cfl(1.0));
//! run.advance_to(0.5)?;
//! assert!((grid.integrate(run.state()) - u0.integral()).abs() < 1e-12);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

pub mod burgers;
pub mod burgers_legendre;
mod error;
mod integrator;
mod ssprk3;

pub use error::SolverError;
pub use integrator::{Integrator, StepSize};
pub use ssprk3::{Evolution, Ssprk3, Stage};

/// The largest |uⱼ|, or NaN if there is one among them.
fn max_abs(u: &[f64]) -> f64 {
    // Without their signs, floats are ordered as their bits are, with NaN on top.
    f64::from_bits(u.iter().map(|u| u.abs().to_bits()).max().unwrap_or(0))
}
