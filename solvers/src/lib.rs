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

pub mod boussinesq;
pub mod burgers;
pub mod burgers_fd4;
pub mod burgers_fourier;
pub mod burgers_legendre;
mod error;
pub mod euler;
pub mod healing;
mod integrator;
mod penalty;
mod ssprk3;
mod storage;
mod sylvester;

pub use error::SolverError;
pub use integrator::{Integrator, StepSize};
/// The matrix library that [`Sylvester`] takes its matrices from.
pub use nalgebra;
/// The array library that [`healing`] takes its arrays from.
pub use ndarray;
pub use ssprk3::{Evolution, Ssprk3, Stage};
pub use sylvester::Sylvester;

use ringless_basis::{Grid, GridKind};

fn require_grid(grid: &Grid, kind: GridKind) -> Result<&Grid, SolverError> {
    match grid.kind() == kind {
        true => Ok(grid),
        false => Err(SolverError::Setup(format!("this scheme needs {kind} points, not {grid}"))),
    }
}

/// Whether every |uⱼ| is within the bound, which NaN is not.
fn is_within(u: &[f64], bound: f64) -> bool {
    // With no early exit, the loop runs on vectors.
    u.iter().fold(true, |within, u| within & (u.abs() <= bound))
}
