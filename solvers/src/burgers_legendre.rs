//! Burgers' equation by filtered collocation on Legendre–Lobatto points.
//!
//! With g = f(u) − ν q and q = uₓ, the scheme is du/dt = −∂g, where ∂ is the derivative
//! matrix D with a penalty at each end that draws the value there to an interface value g*:
//!
//! ```text
//! ∂g = D g − e₀ (g*₀ − g₀) / w₀ + e_N (g*_N − g_N) / w_N
//! ```
//!
//! Lobatto quadrature sums D by parts exactly, so d/dt Σ wⱼ uⱼ = g*₀ − g*_N: the scheme
//! conserves u. The inviscid part of g* is Godunov's flux. The Lax–Friedrichs flux stiffens
//! the penalty, and at this step size blows up when a strong shock crosses the ends.

use ringless_basis::{ExponentialFilter, GridKind, LegendreFilter, Samples};

use crate::burgers::{Burgers, exceeds_data};
use crate::penalty::PenalisedDerivative;
use crate::{Evolution, SolverError, require_grid};

/// What lies beyond the ends.
#[non_exhaustive]
pub enum Boundary {
    /// The other end.
    Periodic,
    /// The values (left, right) at each time. Without viscosity an end feels its value only
    /// while the flow enters there; with viscosity they are Dirichlet data.
    Inflow(Box<dyn Fn(f64) -> (f64, f64) + Send>),
}

/// The semi-discrete scheme. Its state is u at the nodes.
pub struct BurgersLegendre {
    equation: Burgers,
    boundary: Boundary,
    derivative: PenalisedDerivative,
    filter: Option<LegendreFilter>,
    least_spacing: f64,
    /// The largest |u| in the initial and boundary data so far.
    data_bound: f64,
    /// Scratch for q = uₓ.
    slope: Vec<f64>,
}

impl BurgersLegendre {
    /// The scheme on the grid of the initial data. A `filter_order` of 0 means no filter.
    pub fn new(
        equation: Burgers,
        initial: &Samples,
        boundary: Boundary,
        filter_order: u32,
    ) -> Result<Self, SolverError> {
        let grid = require_grid(initial.grid(), GridKind::LegendreLobatto)?;
        Ok(Self {
            equation,
            boundary,
            derivative: PenalisedDerivative::new(grid),
            filter: ExponentialFilter::new(filter_order).map(|f| LegendreFilter::new(f, grid)),
            least_spacing: grid.least_spacing(),
            data_bound: initial.magnitude(),
            slope: vec![0.0; grid.points()],
        })
    }

    /// Shortens the steps for boundary data that will reach this size later on.
    #[must_use]
    pub fn with_data_up_to(mut self, size: f64) -> Self {
        self.data_bound = self.data_bound.max(size);
        self
    }

    /// Fills `self.slope` with q = ∂u, and returns the interface values q*.
    fn viscous_slope(&mut self, u: &[f64], outside: (f64, f64)) -> (f64, f64) {
        let mean = |(left, right): (f64, f64)| (0.5 * (left + right), 0.5 * (left + right));
        let periodic = matches!(self.boundary, Boundary::Periodic);
        let u_star = if periodic { mean(ends(u)) } else { outside };
        self.slope.copy_from_slice(u);
        self.derivative.apply(&mut self.slope, u_star);
        let q = ends(&self.slope);
        if periodic { mean(q) } else { q }
    }
}

impl Evolution for BurgersLegendre {
    fn rhs(&mut self, t: f64, u: &[f64], dudt: &mut [f64]) {
        let (equation, nu) = (self.equation, self.equation.viscosity());
        let (left, right) = ends(u);
        let outside = match &self.boundary {
            Boundary::Periodic => (right, left),
            Boundary::Inflow(data) => {
                let outside = data(t);
                self.data_bound = self.data_bound.max(outside.0.abs()).max(outside.1.abs());
                outside
            }
        };
        let q_star = match nu > 0.0 {
            true => self.viscous_slope(u, outside),
            false => (0.0, 0.0),
        };
        // ∂ is linear, so it is applied to −g, in place.
        for ((minus_g, &u), q) in dudt.iter_mut().zip(u).zip(&self.slope) {
            *minus_g = nu * q - equation.flux(u);
        }
        let minus_g_star = (
            nu * q_star.0 - equation.godunov_flux(outside.0, left),
            nu * q_star.1 - equation.godunov_flux(right, outside.1),
        );
        self.derivative.apply(dudt, minus_g_star);
    }

    /// The shortest cell is at the ends, so what rings elsewhere does not limit the step.
    fn stable_step(&mut self, u: &[f64]) -> f64 {
        let (left, right) = ends(u);
        let size = self.data_bound.max(left.abs()).max(right.abs());
        let dx = self.least_spacing;
        dx / (self.equation.speed(size) + VISCOUS_STIFFNESS * self.equation.viscosity() / dx)
    }

    fn filter(&mut self, u: &mut [f64]) {
        if let Some(filter) = &mut self.filter {
            filter.apply(u);
        }
    }

    fn has_blown_up(&self, u: &[f64]) -> bool {
        exceeds_data(u, self.data_bound)
    }
}

/// The eigenvalues of ∂∂ reach −5.5/Δx², and SSPRK3 is stable down to −2.51/Δt.
const VISCOUS_STIFFNESS: f64 = 2.4;

fn ends(values: &[f64]) -> (f64, f64) {
    (values[0], values[values.len() - 1])
}
