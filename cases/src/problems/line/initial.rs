//! The first state of a model whose data jump, or change within a cell.

use ringless_formula::{Change, Formula};
use ringless_solvers::Discretisation;

use super::data::MOST_FIELDS;
use super::model::Model;
use super::projection::{is_needed, project};

/// From each field's formula. `None` where samples will do, or the data are not finite everywhere.
pub(crate) fn projected(
    on: &Discretisation,
    model: &dyn Model,
    initial: &[Formula],
    changes: &[Change],
) -> Option<Vec<f64>> {
    is_needed(&on.grid, changes).then_some(())?;
    let mut states = [Vec::new(), Vec::new()];
    for i in 0..initial.len() {
        let quantity = |x: f64| {
            let mut q = [0.0; MOST_FIELDS];
            q.iter_mut().zip(initial).for_each(|(q, formula)| *q = formula.at(&[x]));
            model.conserve(&mut q[..initial.len()]);
            q[i]
        };
        let projections = project(on, &quantity, changes);
        states.iter_mut().zip(projections).for_each(|(state, values)| state.extend(values));
    }
    // The modes ring, which may leave a density or a pressure negative.
    states.into_iter().find(|state| state.iter().all(|q| q.is_finite()) && model.is_physical(state))
}
