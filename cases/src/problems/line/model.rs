//! What the problem on a line needs to know of its equation.

use ringless_analysis::Truth;
use ringless_solvers::{ConservationLaw, Discretisation, Equation};

use super::data::LineData;
use super::source::Source;
use crate::Simulation;

/// An equation, in the fields that users give and see.
pub(crate) trait Model: Send + Sync {
    fn equation(&self) -> Equation;

    /// The equation as a report shows it.
    fn text(&self) -> Vec<String>;

    /// Turns the fields at some nodes into the conserved quantities.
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

    fn source(&self) -> Option<&Source> {
        None
    }

    /// Whether no shock can form from smooth data, on cells of some length.
    fn stays_smooth(&self, _spacing: f64) -> bool {
        false
    }

    /// Whether all that must be positive is so.
    fn is_physical(&self, _state: &[f64]) -> bool {
        true
    }

    /// Whether every wave between the fields inside and outside an end moves outward, which is −1
    /// at the left end and 1 at the right.
    fn flows_out(&self, _outward: f64, _inside: &[f64], _outside: &[f64]) -> bool {
        false
    }

    /// γ, if it is a gas.
    fn adiabatic_index(&self) -> Option<f64> {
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

    /// A WENO5 run on so many cell centres, to serve as the reference of a paper's solver.
    fn reference(&self, _data: &LineData, _cells: usize) -> Option<Box<dyn Simulation>> {
        None
    }
}

/// The fields that a conversion makes of a state.
pub(super) fn converted(
    state: &[f64],
    count: usize,
    convert: impl Fn(&mut [f64]),
) -> Vec<Vec<f64>> {
    let mut all = state.to_vec();
    convert(&mut all);
    all.chunks(state.len() / count).map(Vec::from).collect()
}

pub(super) fn is_physical(law: &dyn ConservationLaw, state: &[f64]) -> bool {
    let mut pressures = vec![0.0; state.len() / law.components()];
    law.pressures(state, &mut pressures);
    let density = law.positive_component().and_then(|i| state.chunks(pressures.len()).nth(i));
    pressures.iter().chain(density.unwrap_or_default()).all(|&u| u > 0.0)
}
