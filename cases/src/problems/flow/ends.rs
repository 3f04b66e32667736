//! The conditions on the sides, as the ends of the lines of a grid.

use std::sync::Arc;

use ringless_basis::Grid;
use ringless_solvers::{End, Ends};

use super::TIME;
use super::data::{FlowData, mesh, values_at};
use super::sides::{KEYS, KINDS};
use crate::RunError;
use crate::events::Events;
use crate::problems::line::model::Model;

fn places_on(grids: &[Grid], axis: usize, side: usize) -> [Vec<f64>; 3] {
    let end = [[grids[axis].interval().start(), grids[axis].interval().end()][side]];
    let mut nodes: Vec<&[f64]> = grids.iter().map(Grid::nodes).collect();
    nodes[axis] = &end;
    mesh(&nodes)
}

/// For conditions and data that no node gets.
pub(super) fn warnings(data: &FlowData, grids: &[Grid]) -> Vec<String> {
    let mut warnings = Vec::new();
    for (axis, side) in (0..grids.len()).flat_map(|axis| [(axis, 0), (axis, 1)]) {
        let kinds = data.sides.kinds(axis, side, &places_on(grids, axis, side)).unwrap_or_default();
        for (name, kind) in
            KINDS.into_iter().filter(|&(_, kind)| data.sides.may_be(axis, side, kind))
        {
            let key = KEYS[axis][side];
            warnings
                .extend((!kinds.contains(&kind)).then(|| {
                    format!("the {name} in `{key}` touches no node, so it has no effect")
                }));
        }
    }
    let is_unused =
        !data.sides.has_inflow() && data.fields.iter().any(|field| field.inflow.is_some());
    warnings.extend(
        is_unused.then(|| "the inflow data have no effect, since no side is an inflow".into()),
    );
    warnings
}

/// The ends of the lines along an axis. If `keeps_outside`, an outflow has its initial state
/// outside it, as on a line. Adds the times at which the inflows change.
pub(super) fn along(
    data: &FlowData,
    model: &Arc<dyn Model>,
    (grids, axis): (&[Grid], usize),
    keeps_outside: bool,
    events: &mut Events,
) -> Result<Ends, RunError> {
    if data.sides.is_periodic(axis) {
        return Ok(Ends::periodic());
    }
    let (mut kinds, mut inflows) = (Vec::new(), Vec::new());
    for side in 0..2 {
        let places = places_on(grids, axis, side);
        let (mut own, mut formulas) = (data.sides.kinds(axis, side, &places)?, data.inflow.clone());
        if keeps_outside && own[0] == End::Outflow {
            own.fill(End::Inflow);
            formulas = data.initial.iter().map(|u| u.clone().with_fixed(TIME, 0.0)).collect();
        }
        let lines: Vec<usize> = (0..own.len()).filter(|&line| own[line] == End::Inflow).collect();
        let is_steady = lines.is_empty() || formulas.iter().all(|u| !u.compiled().depends_on(TIME));
        let place = |line: usize, t: f64| [places[0][line], places[1][line], places[2][line], t];
        for (field, formula) in data.fields.iter().zip(&formulas).filter(|_| !lines.is_empty()) {
            if !is_steady {
                events.add(formula, TIME, &place(lines[lines.len() / 2], 0.0), &data.schedule);
            }
            let key = if field.inflow.is_some() { "inflow" } else { "initial" };
            for t in (0..if is_steady { 1 } else { 65 })
                .map(|k| data.schedule.end() * f64::from(k) / 64.0)
            {
                let values = values_at(formula, &places, t);
                lines
                    .iter()
                    .try_for_each(|&line| field.check(key, values[line], &place(line, t)))?;
            }
        }
        let model = model.clone();
        let state = move |t: f64| {
            let mut state: Vec<f64> =
                formulas.iter().flat_map(|u| values_at(u, &places, t)).collect();
            model.conserve(&mut state);
            state
        };
        inflows.push((is_steady.then(|| state(0.0)), state));
        kinds.push(own);
    }
    let kinds = kinds[0].iter().zip(&kinds[1]).map(|(&first, &second)| [first, second]).collect();
    Ok(Ends::of_sides(kinds, move |t, first, second| {
        for (outside, (steady, state)) in [first, second].into_iter().zip(&inflows) {
            match steady {
                Some(steady) => outside.copy_from_slice(steady),
                None => outside.copy_from_slice(&state(t)),
            }
        }
    }))
}
