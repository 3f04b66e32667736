//! Equations, schemes and time steps, each written once, for domains of any rank.
//!
//! A [`ConservationLaw`] with its further terms is an [`Equation`]. With a [`Scheme`] and [`Ends`]
//! along each axis it makes a [`System`]. That is a [`Stepper`], which a [`TimeLoop`] carries forward.
//!
//! ```
//! use ringless_basis::Interval;
//! use ringless_solvers::shallow_water::ShallowWater;
//! use ringless_solvers::{Discretisation, End, Ends, Equation, Scheme, StepSize, System, TimeLoop};
//!
//! let (water, walls) = (ShallowWater::new(9.81)?, Ends::new(End::Wall, End::Wall));
//! let on = Discretisation::new(Scheme::Chebyshev, 65, Interval::REFERENCE, &walls)?;
//! let hump = water.state(on.grid.nodes().iter().map(|x| [1.0 + (-20.0 * x * x).exp(), 0.0]));
//! let system = System::new(Equation::of(water), [(on.clone(), walls)], &hump)?;
//! let mut run = TimeLoop::new(system, 0.0, StepSize::Cfl(1.0));
//! run.advance_to(0.5)?;
//! assert!((on.grid.integrate(run.state()) - on.grid.integrate(&hump)).abs() < 1e-12);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! Any other right-hand side is an [`Evolution`], which an [`Integrator`] steps by SSPRK3.
//! [`typed`] solves boundary-value, eigenvalue and evolution problems from their text.

pub mod boussinesq;
mod error;
pub mod healing;
mod lanes;
mod linear;
mod parallel;
mod physics;
mod released;
mod space;
mod system;
mod time;
pub mod typed;

pub use error::SolverError;
pub use linear::sylvester::Sylvester;
/// The matrix library that [`Sylvester`] takes its matrices from.
pub use nalgebra;
/// The array library that [`healing`] takes its arrays from.
pub use ndarray;
pub use parallel::ranks::{Messenger, Ranks};
#[cfg(feature = "mpi")]
pub use parallel::world::World;
pub use physics::equation::Equation;
pub use physics::law::{ConservationLaw, at_nodes};
pub use physics::numerical_flux::NumericalFlux;
pub use physics::{burgers, shallow_water};
#[allow(deprecated, reason = "they were released here")]
pub use released::{
    burgers_fd4, burgers_fourier, burgers_legendre, euler,
    law::Law,
    line::Line,
    plane,
    steps::{Ssprk3, Stage},
};
pub use space::ends::{End, Ends};
pub use space::scheme::{Discretisation, Scheme};
pub use system::{Losses, System};
pub use time::evolution::{Evolution, Integrator};
pub use time::explicit::RungeKutta;
pub use time::spectrum::Spectrum;
pub use time::time_loop::{Attempt, StepLimit, StepSize, Stepper, TimeLoop};
