//! Equations, schemes and time steps, each written once.
//!
//! A [`Law`] with its further terms is an [`Equation`]. On a [`Scheme`], between [`Ends`], it makes a
//! [`Line`]. That is an [`Evolution`], du/dt = F(t, u), which an [`Integrator`] carries forward in time.
//!
//! ```
//! use ringless_basis::Interval;
//! use ringless_solvers::shallow_water::ShallowWater;
//! use ringless_solvers::{Discretisation, End, Ends, Equation, Integrator, Line, Scheme, StepSize};
//!
//! let (water, walls) = (ShallowWater::new(9.81)?, Ends::new(End::Wall, End::Wall));
//! let on = Discretisation::new(Scheme::Chebyshev, 65, Interval::REFERENCE, &walls)?;
//! let hump = water.state(on.grid.nodes().iter().map(|x| [1.0 + (-20.0 * x * x).exp(), 0.0]));
//! let line = Line::new(Equation::new(water), &on, walls, &hump)?;
//! let mut run = Integrator::new(line, hump.clone(), 0.0, StepSize::Cfl(1.0));
//! run.advance_to(0.5)?;
//! assert!((on.grid.integrate(run.state()) - on.grid.integrate(&hump)).abs() < 1e-12);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

pub mod boussinesq;
pub mod burgers;
pub mod burgers_fd4;
pub mod burgers_fourier;
pub mod burgers_legendre;
mod ends;
mod equation;
mod error;
pub mod euler;
pub mod healing;
mod integrator;
mod law;
mod limiter;
mod line;
pub mod plane;
mod projection;
mod ranks;
mod schemes;
pub mod shallow_water;
mod speeds;
mod ssprk3;
mod stiff;
mod storage;
mod sylvester;
mod system;
#[cfg(feature = "mpi")]
mod world;

pub use ends::{End, Ends};
pub use equation::Equation;
pub use error::SolverError;
pub use integrator::{Integrator, StepSize};
pub use law::Law;
pub use line::Line;
/// The matrix library that [`Sylvester`] takes its matrices from.
pub use nalgebra;
/// The array library that [`healing`] takes its arrays from.
pub use ndarray;
pub use ranks::{Messenger, Ranks};
pub use schemes::{Discretisation, Scheme};
pub use ssprk3::{Evolution, Ssprk3, Stage};
pub use sylvester::Sylvester;
#[cfg(feature = "mpi")]
pub use world::World;

use ringless_basis::{Grid, GridKind};

fn require_grid(grid: &Grid, kind: GridKind) -> Result<&Grid, SolverError> {
    match grid.kind() == kind {
        true => Ok(grid),
        false => Err(SolverError::Setup(format!("this scheme needs {kind} points, not {grid}"))),
    }
}

/// Whether every |uⱼ| is within the bound, which NaN is not.
#[multiversion::multiversion(targets("x86_64+avx2"))]
fn is_within(u: &[f64], bound: f64) -> bool {
    // With no early exit, the loop runs on vectors.
    u.iter().fold(true, |within, u| within & (u.abs() <= bound))
}
