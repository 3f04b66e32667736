//! Burgers' equation on the [Legendre scheme](crate::Scheme::Legendre).

use ringless_basis::Samples;

use crate::burgers::Burgers;
use crate::released::line::{Line, evolves_as_line};
use crate::{Discretisation, Ends, Scheme, SolverError};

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
    line: Line,
}

impl BurgersLegendre {
    /// The scheme on the grid of the initial data. A `filter_order` of 0 means no filter.
    pub fn new(
        equation: Burgers,
        initial: &Samples,
        boundary: Boundary,
        filter_order: u32,
    ) -> Result<Self, SolverError> {
        let ends = match boundary {
            Boundary::Periodic => Ends::periodic(),
            Boundary::Inflow(data) => Ends::of_scalar_data(data),
        };
        let on = Discretisation {
            filter_order,
            ..Discretisation::on(Scheme::Legendre, initial.grid().clone())
        };
        Ok(Self { line: Line::new(equation.equation(), &on, ends, initial.values())? })
    }

    /// Shortens the steps for boundary data that will reach this size later on.
    #[must_use]
    pub fn with_data_up_to(mut self, size: f64) -> Self {
        self.line.expect_size(size);
        self
    }
}

evolves_as_line!(BurgersLegendre, f64::INFINITY);
