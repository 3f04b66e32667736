//! A conservation law with its further terms.

use std::sync::Arc;

use super::law::{Advection, ConservationLaw, PerAxis};
use super::numerical_flux::{FaceStates, NumericalFlux};
use crate::SolverError;

/// Adds s to the rates, from the time, the nodes and the state.
type Source = Box<dyn FnMut(f64, &[f64], &[f64], &mut [f64]) + Send + Sync>;
/// Writes each component of a velocity at every node, at a time.
type Velocity = Box<dyn FnMut(f64, &mut [Vec<f64>]) + Send + Sync>;

/// qₜ + f(q)ₓ + δ qₓₓₓ = ν qₓₓ + s(x, t, q), with the same terms along each further axis.
pub struct Equation {
    pub(crate) law: Arc<dyn ConservationLaw>,
    numerical_flux: NumericalFlux,
    pub(crate) viscosity: f64,
    pub(crate) dispersion: f64,
    pub(crate) source: Option<Source>,
    /// What multiplies the derivative of the flux along each axis, with its greatest sizes.
    pub(crate) velocity: Option<(Velocity, Vec<f64>)>,
}

impl Equation {
    /// The law alone.
    pub fn of(law: impl ConservationLaw) -> Self {
        Self {
            law: Arc::new(law),
            numerical_flux: NumericalFlux::default(),
            viscosity: 0.0,
            dispersion: 0.0,
            source: None,
            velocity: None,
        }
    }

    /// From a law on a line for each axis, all for the same quantities. The first says what must stay positive.
    pub fn of_axes(laws: Vec<Box<dyn ConservationLaw>>) -> Self {
        Self::of(PerAxis(laws))
    }

    /// uₜ + a uₓ + b u_y + … = 0, with the greatest |a|, |b|, … that the velocity will reach. It gets
    /// the time, and the arrays of a, b, … as it left them, so a steady one need write them only once.
    pub fn of_velocity(
        velocity: impl FnMut(f64, &mut [Vec<f64>]) + Send + Sync + 'static,
        speeds: &[f64],
    ) -> Self {
        let velocity: Option<(Velocity, _)> = Some((Box::new(velocity), speeds.into()));
        Self { velocity, ..Self::of(Advection(speeds.len())) }
    }

    /// With another flux through the faces than that of Lax and Friedrichs.
    #[must_use]
    pub fn with_numerical_flux(self, numerical_flux: NumericalFlux) -> Self {
        Self { numerical_flux, ..self }
    }

    /// With the viscosity ν ≥ 0.
    #[must_use]
    pub fn with_viscosity(self, viscosity: f64) -> Self {
        Self { viscosity, ..self }
    }

    /// With the dispersion δ.
    #[must_use]
    pub fn with_dispersion(self, dispersion: f64) -> Self {
        Self { dispersion, ..self }
    }

    /// With a source. It gets the time, the nodes along x and the state, and adds s to the rates.
    #[must_use]
    pub fn with_source(
        self,
        source: impl FnMut(f64, &[f64], &[f64], &mut [f64]) + Send + Sync + 'static,
    ) -> Self {
        Self { source: Some(Box::new(source)), ..self }
    }

    /// Its law.
    pub fn law(&self) -> &dyn ConservationLaw {
        &*self.law
    }

    pub(crate) fn check(&self) -> Result<(), SolverError> {
        let (Self { viscosity, dispersion, .. }, components) = (self, self.law.components());
        let cause = if !(0.0..f64::INFINITY).contains(viscosity) {
            format!("the viscosity is {viscosity}; it must be zero or positive")
        } else if !dispersion.is_finite() {
            format!("the dispersion is {dispersion}; it must be finite")
        } else if self.law.positive_component().unwrap_or(0) >= components {
            format!("the law has {components} quantities, which is too few")
        } else if matches!(self.numerical_flux, NumericalFlux::Godunov(_)) && components > 1 {
            "Godunov's flux is for a scalar law".into()
        } else {
            return Ok(());
        };
        Err(SolverError::Setup(cause))
    }

    /// Whether the exact solution stays in the range of its data.
    pub(crate) fn has_maximum_principle(&self) -> bool {
        self.law.components() == 1 && self.dispersion == 0.0 && self.source.is_none()
    }

    pub(crate) fn along(&self, axis: usize) -> AxisLaw {
        AxisLaw {
            components: self.law.components(),
            parities: self.law.parities_along(axis),
            law: Arc::clone(&self.law),
            numerical_flux: self.numerical_flux.clone(),
            axis,
        }
    }
}

/// A law along one axis, which is all that a scheme sees of it.
pub(crate) struct AxisLaw {
    pub components: usize,
    pub parities: Option<Vec<f64>>,
    law: Arc<dyn ConservationLaw>,
    numerical_flux: NumericalFlux,
    axis: usize,
}

impl AxisLaw {
    pub fn fluxes(&self, q: &[f64], f: &mut [f64]) {
        self.law.flux_along(self.axis, q, f);
    }

    pub fn speeds(&self, q: &[f64], speeds: &mut [f64]) {
        self.law.speed_along(self.axis, q, speeds);
    }

    pub fn positive_component(&self) -> Option<usize> {
        self.law.positive_component()
    }

    pub fn pressures(&self, q: &[f64], pressures: &mut [f64]) {
        self.law.pressures(q, pressures);
    }

    pub fn waves(&self, sides: &[f64], waves: &mut [f64]) -> bool {
        self.law.waves_along(self.axis, sides, waves)
    }

    pub fn face_fluxes(&self, states: &mut FaceStates, f_star: &mut [f64]) {
        self.numerical_flux.write(&*self.law, self.axis, states, f_star);
    }

    /// That of quantity i, which only walls make use of.
    pub fn parity(&self, i: usize) -> f64 {
        self.parities.as_ref().map_or(1.0, |parities| parities[i])
    }
}
