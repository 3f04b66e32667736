//! The conditions on the sides, which may vary along them.

use ringless_basis::Interval;
use ringless_formula::Formula;
use ringless_solvers::End;
use serde::Deserialize;

use crate::RunError;
use crate::description::values::OneOrList;
use crate::description::{Description, choose, refusal};

/// At the start and at the end of each axis.
pub(super) const KEYS: [[&str; 2]; 3] = [["left", "right"], ["bottom", "top"], ["back", "front"]];
pub(super) const KINDS: [(&str, End); 3] =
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

    pub fn has_inflow(&self) -> bool {
        (0..self.0.len()).any(|axis| (0..2).any(|side| self.may_be(axis, side, End::Inflow)))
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

    /// The kind at each of some places on a side.
    pub fn kinds(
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
