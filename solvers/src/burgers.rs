//! Burgers' equation, which several schemes solve.

use crate::SolverError;

/// The flux f(u). The papers use both.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Flux {
    /// f = u².
    Square,
    /// f = u²/2.
    HalfSquare,
}

/// uₜ + f(u)ₓ = ν uₓₓ.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Burgers {
    half_curvature: f64,
    viscosity: f64,
}

impl Burgers {
    /// The equation with a flux and a viscosity ν ≥ 0.
    pub fn new(flux: Flux, viscosity: f64) -> Result<Self, SolverError> {
        if !(viscosity >= 0.0 && viscosity.is_finite()) {
            let cause = format!("the viscosity is {viscosity}; it must be zero or positive");
            return Err(SolverError::Setup(cause));
        }
        let half_curvature = match flux {
            Flux::Square => 1.0,
            Flux::HalfSquare => 0.5,
        };
        Ok(Self { half_curvature, viscosity })
    }

    /// ν.
    pub fn viscosity(self) -> f64 {
        self.viscosity
    }

    /// f(u).
    pub fn flux(self, u: f64) -> f64 {
        self.half_curvature * u * u
    }

    /// The speed of the characteristics, f′(u).
    pub fn speed(self, u: f64) -> f64 {
        2.0 * self.half_curvature * u
    }

    /// Godunov's flux: f at the interface, in the exact solution of the Riemann problem.
    pub(crate) fn godunov_flux(self, left: f64, right: f64) -> f64 {
        self.flux(left.max(0.0)).max(self.flux(right.min(0.0)))
    }
}

/// The exact solution never exceeds its data. Ringing adds a fraction; only instability adds this.
pub(crate) fn exceeds_data(u: &[f64], data_bound: f64) -> bool {
    !crate::is_within(u, 10.0 * data_bound)
}
