//! Viscous Burgers' equation by fourth-order central differences, with Dirichlet data.
//!
//! As in Tunc, Sari and Mussa, *A Padé–Legendre reconstruction approach in capturing shock
//! behaviour*, eqs. 5 to 9, the scheme differences the advective form uₜ = −f′(u) uₓ + ν uₓₓ.
//! The paper gives no stencil for the node next to each end. Second-order central ones
//! reproduce its figures, and leave the solution fourth-order accurate.

use ringless_basis::{GridKind, Samples};

use crate::burgers::Burgers;
use crate::{Evolution, SolverError, require_grid};

/// The semi-discrete scheme. Its state is u at the inner nodes.
pub struct BurgersFd4 {
    equation: Burgers,
    boundary: Box<dyn Fn(f64) -> (f64, f64) + Send>,
    spacing: f64,
    /// The largest |u| in the initial and boundary data.
    data_bound: f64,
    /// Their least and greatest value so far.
    data_range: (f64, f64),
    /// Scratch for u at every node.
    all_nodes: Vec<f64>,
}

impl BurgersFd4 {
    /// The scheme on the grid of the initial data. `boundary` gives (left, right) at each time.
    pub fn new(
        equation: Burgers,
        initial: &Samples,
        boundary: impl Fn(f64) -> (f64, f64) + Send + 'static,
    ) -> Result<Self, SolverError> {
        let grid = require_grid(initial.grid(), GridKind::Uniform)?;
        if grid.points() < 5 {
            return Err(SolverError::Setup(format!("the stencil needs 5 points, not {grid}")));
        }
        Ok(Self {
            equation,
            boundary: Box::new(boundary),
            spacing: grid.interval().length() / (grid.points() - 1) as f64,
            data_bound: initial.magnitude(),
            data_range: initial.range(),
            all_nodes: initial.values().to_vec(),
        })
    }

    /// Shortens the steps for boundary data that will reach this size later on.
    #[must_use]
    pub fn with_data_up_to(mut self, size: f64) -> Self {
        self.data_bound = self.data_bound.max(size);
        self
    }

    /// A state with the boundary values of time t put around it.
    pub fn with_ends(&mut self, t: f64, inner: &[f64]) -> &[f64] {
        let ((left, right), last) = ((self.boundary)(t), inner.len() + 1);
        self.data_bound = self.data_bound.max(left.abs()).max(right.abs());
        let (low, high) = self.data_range;
        self.data_range = (low.min(left).min(right), high.max(left).max(right));
        self.all_nodes[1..last].copy_from_slice(inner);
        (self.all_nodes[0], self.all_nodes[last]) = (left, right);
        &self.all_nodes
    }
}

impl Evolution for BurgersFd4 {
    const MOST_CFL: f64 = 2.0;

    fn rhs(&mut self, t: f64, inner: &[f64], dudt: &mut [f64]) {
        let (equation, h, last) = (self.equation, self.spacing, inner.len() - 1);
        let u = self.with_ends(t, inner);
        let burgers =
            |u: f64, ux: f64, uxx: f64| equation.viscosity() * uxx - equation.speed(u) * ux;
        for (dudt, u) in dudt[1..last].iter_mut().zip(u.windows(5)) {
            let ux = (u[0] - 8.0 * u[1] + 8.0 * u[3] - u[4]) / (12.0 * h);
            let uxx = (-u[0] + 16.0 * u[1] - 30.0 * u[2] + 16.0 * u[3] - u[4]) / (12.0 * h * h);
            *dudt = burgers(u[2], ux, uxx);
        }
        for i in [0, last] {
            let ux = (u[i + 2] - u[i]) / (2.0 * h);
            let uxx = (u[i] - 2.0 * u[i + 1] + u[i + 2]) / (h * h);
            dudt[i] = burgers(u[i + 1], ux, uxx);
        }
    }

    /// The stencils' eigenvalues reach 1.37 i/h and −5.33/h²; SSPRK3 is stable to √3 i and −2.5.
    fn stable_step(&mut self, _u: &[f64]) -> f64 {
        let h = self.spacing;
        h / (0.8 * self.equation.speed(self.data_bound) + 2.15 * self.equation.viscosity() / h)
    }

    /// The exact solution stays in the range of its data. When the viscosity is too small, this
    /// scheme seldom overflows, but its ringing grows taller than that whole range.
    fn has_blown_up(&self, u: &[f64]) -> bool {
        let (low, high) = self.data_range;
        let slack = high - low + 1e-9 * self.data_bound;
        !u.iter().all(|u| (low - slack..=high + slack).contains(u))
    }
}
