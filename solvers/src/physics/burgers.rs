//! Burgers' equation, which several schemes solve.

use super::law::{ConservationLaw, at_nodes};
use crate::{Equation, NumericalFlux, SolverError};

/// The flux f(u). The papers use both.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Flux {
    /// f = u².
    Square,
    /// f = u²/2.
    HalfSquare,
}

/// uₜ + f(u)ₓ = ν uₓₓ. As a [`ConservationLaw`] it is the left side alone.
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

    /// With its viscosity, and Godunov's flux. The Lax–Friedrichs flux stiffens a penalty, and blows
    /// up when a strong shock crosses the ends.
    pub fn equation(self) -> Equation {
        let godunov = NumericalFlux::Godunov(vec![0.0]);
        Equation::of(self).with_numerical_flux(godunov).with_viscosity(self.viscosity)
    }
}

impl ConservationLaw for Burgers {
    fn components(&self) -> usize {
        1
    }

    fn flux_along(&self, _: usize, u: &[f64], f: &mut [f64]) {
        at_nodes(u, f, |[u]| [self.flux(u)]);
    }

    fn speed_along(&self, _: usize, u: &[f64], speeds: &mut [f64]) {
        at_nodes(u, speeds, |[u]| [self.speed(u)]);
    }

    fn parities_along(&self, _: usize) -> Option<Vec<f64>> {
        Some(vec![-1.0])
    }
}
