//! Viscous Burgers' equation by the fourth-order differences of Tunc, Sari and Mussa, with
//! Dirichlet data: [FD4](crate::Scheme::Fd4) with a [boundary order](Discretisation::boundary_order).

use ringless_basis::Samples;

use crate::burgers::Burgers;
use crate::released::line::Line;
use crate::{Discretisation, Ends, Evolution, Scheme, SolverError};

/// The semi-discrete scheme. Its state is u at the inner nodes.
pub struct BurgersFd4 {
    line: Line,
    on: Discretisation,
    /// Scratch for u and for its rate at every node.
    all_nodes: Vec<f64>,
    rate: Vec<f64>,
}

impl BurgersFd4 {
    /// The scheme on the grid of the initial data. `boundary` gives (left, right) at each time.
    pub fn new(
        equation: Burgers,
        initial: &Samples,
        boundary: impl Fn(f64) -> (f64, f64) + Send + 'static,
    ) -> Result<Self, SolverError> {
        let ends = Ends::of_scalar_data(boundary);
        let on = Discretisation::on(Scheme::Fd4, initial.grid().clone());
        let (on, u) = (Discretisation { boundary_order: Some(2), ..on }, initial.values());
        let line = Line::new(equation.equation(), &on, ends, u)?;
        Ok(Self { line, on, all_nodes: u.to_vec(), rate: u.to_vec() })
    }

    /// Shortens the steps for boundary data that will reach this size later on.
    #[must_use]
    pub fn with_data_up_to(mut self, size: f64) -> Self {
        self.line.expect_size(size);
        self
    }

    /// The order of the stencils next to each end: 2, or 3 or 4 for ones that lean inward.
    pub fn with_boundary_order(mut self, order: usize) -> Result<Self, SolverError> {
        self.on.boundary_order = Some(order);
        self.line.0.operator.change_scheme(&self.on)?;
        Ok(self)
    }

    /// A state with the boundary values of time t put around it.
    pub fn with_ends(&mut self, t: f64, inner: &[f64]) -> &[f64] {
        self.all_nodes[1..=inner.len()].copy_from_slice(inner);
        self.line.set_dirichlet_data(t, &mut self.all_nodes);
        &self.all_nodes
    }
}

impl Evolution for BurgersFd4 {
    const MOST_CFL: f64 = 2.0;

    fn rhs(&mut self, t: f64, inner: &[f64], dudt: &mut [f64]) {
        self.all_nodes[1..=inner.len()].copy_from_slice(inner);
        self.line.rhs(t, &self.all_nodes, &mut self.rate);
        dudt.copy_from_slice(&self.rate[1..=inner.len()]);
    }

    fn stable_step(&mut self, _: &[f64]) -> f64 {
        self.line.stable_step(&self.all_nodes)
    }

    fn has_blown_up(&self, inner: &[f64]) -> bool {
        self.line.0.stability.has_diverged(inner)
    }
}
