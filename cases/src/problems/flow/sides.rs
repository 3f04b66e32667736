//! The conditions on the sides, which may vary along them.

use ringless_basis::{Grid, Interval};
use ringless_formula::Formula;
use ringless_solvers::{End, Ends};
use serde::Deserialize;

use super::TIME;
use super::data::{FlowData, mesh, values_at};
use crate::RunError;
use crate::description::values::OneOrList;
use crate::description::{Description, choose, refusal};
use crate::events::Events;
use crate::problems::line::model::Model;

/// At the start and at the end of each axis.
const KEYS: [[&str; 2]; 3] = [["left", "right"], ["bottom", "top"], ["back", "front"]];
const KINDS: [(&str, End); 3] =
    [("inflow", End::Inflow), ("outflow", End::Outflow), ("wall", End::Wall)];
/// The value of each of those words in a formula. No sum or product of them gives another.
const CODES: [f64; 3] = [101.25, 103.5, 107.75];

#[derive(Deserialize)]
#[allow(dead_code, reason = "a side's key is read by its name")]
pub(super) struct SideKeys {
    /// For all axes, or for each.
    boundary: OneOrList<String>,
    left: Option<String>,
    right: Option<String>,
    bottom: Option<String>,
    top: Option<String>,
    back: Option<String>,
    front: Option<String>,
}

/// For each axis, `None` on a period; or else its sides' formulas in x, y, z and the `KINDS`.
#[derive(Clone)]
pub(super) struct Sides(Vec<Option<[Formula; 2]>>);

impl Sides {
    pub fn read(keys: &Description, domain: &[Interval]) -> Result<Self, RunError> {
        let (boundary, rank) = (keys.read::<SideKeys>()?.boundary, domain.len());
        if ![1, rank].contains(&boundary.items().len()) {
            let cause = format!("it takes one word, or one for each of the {rank} axes");
            return Err(refusal("boundary", cause));
        } else if let Some(key) = KEYS[rank..].as_flattened().iter().find(|key| keys.has(key)) {
            return Err(refusal(key, "it is for a volume, which needs three `points`"));
        }
        let axis = |(names, word): (&[&str; 2], &String)| {
            let words = ["periodic", "inflow", "outflow", "wall"].map(|word| (word, word));
            let word = if word == "walls" { "wall" } else { word };
            let word = choose(word, words).map_err(|cause| refusal("boundary", cause))?;
            let [first, second] = names.map(|key| {
                let text = keys.get::<String>(key)?.unwrap_or(word.into());
                let variables = ["x", "y", "z", KINDS[0].0, KINDS[1].0, KINDS[2].0];
                let formula = (text != "periodic").then(|| Formula::parse(&text, &variables));
                formula.transpose().map_err(|cause| refusal(key, RunError::Syntax(cause)))
            });
            match (first?, second?) {
                (Some(first), Some(second)) => Ok(Some([first, second])),
                (None, None) => Ok(None),
                _ => Err(refusal(
                    names[usize::from(!keys.has(names[0]))],
                    format!("`{}` and `{}` are both periodic, or neither", names[0], names[1]),
                )),
            }
        };
        KEYS[..rank]
            .iter()
            .zip(boundary.items().iter().cycle())
            .map(axis)
            .collect::<Result<_, _>>()
            .map(Self)
    }

    pub fn is_periodic(&self, axis: usize) -> bool {
        self.0[axis].is_none()
    }

    /// Whether a side may have a kind somewhere.
    pub fn may_be(&self, axis: usize, side: usize, kind: End) -> bool {
        let number = KINDS.iter().position(|own| own.1 == kind).unwrap_or(0);
        self.0[axis].as_ref().is_some_and(|sides| sides[side].compiled().depends_on(3 + number))
    }

    pub fn has_wall(&self, axis: usize) -> bool {
        (0..2).any(|side| self.may_be(axis, side, End::Wall))
    }

    /// The kind of a whole side, if it has one.
    pub fn kind(&self, axis: usize, side: usize) -> Option<End> {
        let mut kinds = KINDS.iter().map(|own| own.1).filter(|&kind| self.may_be(axis, side, kind));
        kinds.next().filter(|_| kinds.next().is_none())
    }

    pub fn text(&self, axis: usize) -> String {
        let [start, end] = KEYS[axis];
        self.0[axis]
            .as_ref()
            .map_or("periodic".into(), |[a, b]| format!("{start}: {a}; {end}: {b}"))
    }

    fn kinds(
        &self,
        axis: usize,
        side: usize,
        [x, y, z]: &[Vec<f64>; 3],
    ) -> Result<Vec<End>, RunError> {
        let Some(sides) = &self.0[axis] else { return Ok(Vec::new()) };
        let codes = sides[side].at_points(&[x, y, z, &CODES[..1], &CODES[1..2], &CODES[2..]]);
        let kind = |code: &f64| Some(KINDS[CODES.iter().position(|own| own == code)?].1);
        codes.iter().map(kind).collect::<Option<_>>().ok_or_else(|| {
            let cause = "it must give inflow, outflow or wall at each place, as if(x < 0, inflow, wall) does";
            refusal(KEYS[axis][side], cause)
        })
    }
}

/// The ends of the lines along an axis. If `keeps_outside`, an outflow has its initial state
/// outside it, as on a line. Adds the times at which the inflows change.
pub(super) fn ends(
    data: &FlowData,
    model: &std::sync::Arc<dyn Model>,
    (grids, axis): (&[Grid], usize),
    keeps_outside: bool,
    events: &mut Events,
) -> Result<Ends, RunError> {
    if data.sides.is_periodic(axis) {
        return Ok(Ends::periodic());
    }
    let (mut kinds, mut inflows) = (Vec::new(), Vec::new());
    for (side, end) in [data.domain[axis].start(), data.domain[axis].end()].iter().enumerate() {
        let mut nodes: Vec<&[f64]> = grids.iter().map(Grid::nodes).collect();
        nodes[axis] = std::slice::from_ref(end);
        let places = mesh(&nodes);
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
