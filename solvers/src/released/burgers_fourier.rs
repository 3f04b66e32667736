//! Burgers' equation on the [Fourier scheme](crate::Scheme::Fourier).

use ringless_basis::Samples;

use crate::burgers::Burgers;
use crate::released::line::{Line, evolves_as_line};
use crate::{Discretisation, Ends, Scheme, SolverError};

/// The semi-discrete scheme. Its state is u at the nodes.
pub struct BurgersFourier {
    line: Line,
    on: Discretisation,
}

impl BurgersFourier {
    /// The scheme on the grid of the initial data. A `filter_order` of 0 means no filter.
    pub fn new(
        equation: Burgers,
        initial: &Samples,
        filter_order: u32,
    ) -> Result<Self, SolverError> {
        let on = Discretisation::on(Scheme::Fourier, initial.grid().clone());
        let on = Discretisation { filter_order, ..on };
        Ok(Self {
            line: Line::new(equation.equation(), &on, Ends::periodic(), initial.values())?,
            on,
        })
    }

    /// The same scheme with the 3/2 rule.
    #[must_use]
    pub fn dealiased(mut self) -> Self {
        self.on.dealias = true;
        self.line.0.operator.change_scheme(&self.on).expect("a period can be dealiased");
        self
    }
}

evolves_as_line!(BurgersFourier, 4.0);
