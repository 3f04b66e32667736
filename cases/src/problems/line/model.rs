//! What the problem on a line needs to know of its equation.

use ringless_analysis::Truth;
use ringless_solvers::{Discretisation, Equation};

use super::data::LineData;
use crate::Simulation;

/// An equation, in the fields that users give and see.
pub(super) trait Model: Send + Sync {
    fn equation(&self) -> Equation;

    /// The equation as a report shows it.
    fn text(&self) -> Vec<String>;

    /// Turns the fields at a point into the conserved quantities.
    fn conserve(&self, _fields: &mut [f64]) {}

    /// The fields of a state.
    fn fields(&self, state: &[f64]) -> Vec<Vec<f64>> {
        vec![state.to_vec()]
    }

    /// The first field at a time after the start, if it is known exactly.
    fn exact(&self, data: &LineData, t: f64) -> Option<Truth>;

    /// Whether a scheme that rings may converge to another weak solution than the entropy solution.
    fn needs_entropy_fix(&self, _spacing: f64) -> bool {
        false
    }

    /// The longest step that follows its source.
    fn source_step(&self) -> Option<f64> {
        None
    }

    /// The key `boundary_order`, which only a scalar law has.
    fn boundary_order(&self) -> Option<usize> {
        None
    }

    /// What to try after a blow-up.
    fn advice(&self, _data: &LineData, _on: &Discretisation) -> String {
        "try a stronger filter (filter_order=8), a smaller cfl, more points or scheme=weno5".into()
    }

    /// A WENO5 run of its own, on so many cell centres, to serve as the reference.
    fn reference(&self, _data: &LineData, _cells: usize) -> Option<Box<dyn Simulation>> {
        None
    }
}
