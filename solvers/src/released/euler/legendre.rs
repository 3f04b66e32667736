use ringless_basis::Grid;

use crate::physics::gas::Gas;
use crate::released::line::{Line, evolves_as_line};
use crate::{Discretisation, End, Ends, Equation, Evolution, Scheme, SolverError};

/// The Euler equations on the [Legendre scheme](Scheme::Legendre), with no limiter. Beyond each end
/// the gas keeps the state that the end had at first.
#[deprecated = "use `System`"]
pub struct EulerLegendre {
    line: Line,
}

impl EulerLegendre {
    /// The scheme for an initial [state](Gas::state). A `filter_order` of 0 means no filter.
    pub fn new(
        gas: Gas,
        grid: &Grid,
        initial: &[f64],
        filter_order: u32,
    ) -> Result<Self, SolverError> {
        let on = Discretisation::on(Scheme::Legendre, grid.clone());
        let on = Discretisation { filter_order, limits: false, ..on };
        let line = Line::new(Equation::of(gas), &on, Ends::new(End::Inflow, End::Inflow), initial)?;
        match line.has_blown_up(initial) {
            true => Err(SolverError::Setup("the initial state needs a positive density".into())),
            false => Ok(Self { line }),
        }
    }
}

evolves_as_line!(EulerLegendre, f64::INFINITY);

// Its law is plain data, and it holds no closure.
impl std::panic::UnwindSafe for EulerLegendre {}
impl std::panic::RefUnwindSafe for EulerLegendre {}
