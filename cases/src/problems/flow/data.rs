//! The domain, the fields and their data.

use ringless_basis::{Interval, rounded};
use ringless_formula::Formula;
use ringless_solvers::Ranks;
use serde::Deserialize;

use super::sides::Sides;
use super::{TIME, VARIABLES};
use crate::description::values::{OneOrList, Span, count};
use crate::description::{Description, refusal};
use crate::initial::GIVEN;
use crate::problems::solver::Context;
use crate::{RunError, Schedule};

const MOST_POINTS: usize = 1 << 16;
/// The data are examined at so many places.
const SAMPLES: usize = 200;

#[derive(Deserialize)]
pub(super) struct DomainKeys {
    /// For both sides of a plane; or along x, y and perhaps z.
    points: OneOrList<f64>,
    interval: Span,
    interval_y: Option<Span>,
    interval_z: Option<Span>,
    exact: Option<String>,
}

impl DomainKeys {
    pub fn points(keys: &Description) -> Result<Vec<usize>, RunError> {
        let points = match keys.read::<Self>()?.points {
            OneOrList::One(side) => vec![side; 2],
            OneOrList::List(sides) if (2..=3).contains(&sides.len()) => sides,
            _ => return Err(refusal("points", "it takes one number, or a list of two or three")),
        };
        let checked =
            |&side: &f64| count(side, 8..=MOST_POINTS).map_err(|it| refusal("points", it));
        points.iter().map(checked).collect()
    }

    pub fn rank(keys: &Description) -> Result<usize, RunError> {
        Ok(Self::points(keys)?.len())
    }
}

/// A field with the texts of its data. Their keys are `initial` and `inflow` with an ending.
#[derive(Clone)]
pub(super) struct Field {
    pub name: String,
    pub ending: String,
    pub is_positive: bool,
    pub initial: String,
    pub inflow: Option<String>,
}

impl Field {
    /// Refuses a value that no scheme could take.
    pub fn check(&self, key: &str, value: f64, place: &[f64]) -> Result<(), RunError> {
        if value.abs() <= 1e100 && (value > 0.0 || !self.is_positive) {
            return Ok(());
        }
        let place: Vec<String> = VARIABLES
            .iter()
            .zip(place)
            .map(|(name, x)| format!("{name} = {}", rounded(*x, 6)))
            .collect();
        let need = if self.is_positive { "positive" } else { "finite" };
        let cause = format!(
            "{} is {value} at {}; it must be {need}, and below 1e100",
            self.name,
            place.join(", ")
        );
        Err(refusal(&format!("{key}{}", self.ending), cause))
    }
}

#[derive(Clone)]
pub(super) struct FlowData {
    pub fields: Vec<Field>,
    /// Along each axis.
    pub domain: Vec<Interval>,
    pub sides: Sides,
    /// For each field. An inflow that has no formula of its own follows the initial one in time.
    pub initial: Vec<Formula>,
    pub inflow: Vec<Formula>,
    /// The user's solution for the first field.
    pub exact: Option<Formula>,
    pub schedule: Schedule,
    pub ranks: Ranks,
}

impl FlowData {
    pub fn read(
        keys: &Description,
        context: &Context,
        fields: Vec<Field>,
    ) -> Result<Self, RunError> {
        let DomainKeys { interval, interval_y, interval_z, exact, .. } = keys.read()?;
        let rank = DomainKeys::rank(keys)?;
        if rank < 3 && interval_z.is_some() {
            return Err(refusal("interval_z", "it is for a volume, which needs three `points`"));
        }
        let spans = [None, interval_y, interval_z].map(|own| own.map_or(interval.0, |span| span.0));
        let formula = |key: &str, text: &str| context.formula_on(rank, key, text, &VARIABLES);
        let (mut initial, mut inflow) = (Vec::new(), Vec::new());
        for field in &fields {
            let own = formula(&format!("initial{}", field.ending), &field.initial)?;
            let key = format!("inflow{}", field.ending);
            inflow.push(field.inflow.as_ref().map_or(Ok(own.clone()), |text| formula(&key, text))?);
            initial.push(own);
        }
        Ok(Self {
            domain: spans[..rank].into(),
            sides: Sides::read(keys, &spans[..rank])?,
            exact: exact.map(|text| formula("exact", &text)).transpose()?,
            schedule: Schedule::read(keys, 0.0)?,
            ranks: context.ranks.clone(),
            fields,
            initial,
            inflow,
        })
    }

    /// Whether a program gave some of the initial data, so that nothing is known of their form.
    pub fn has_functions(&self) -> bool {
        self.fields.iter().any(|field| field.initial.starts_with(GIVEN))
    }

    /// Places that are spread over the domain, at the start.
    pub fn places(&self) -> impl Iterator<Item = [f64; 4]> {
        (0..SAMPLES).map(|k| {
            let mut place = [0.0; 4];
            for ((x, side), share) in place.iter_mut().zip(&self.domain).zip(scattered(k)) {
                *x = side.point(2.0 * share - 1.0);
            }
            place
        })
    }

    /// The initial fields there.
    pub fn states(&self) -> Vec<Vec<f64>> {
        self.places().map(|place| self.initial.iter().map(|u| u.at(&place)).collect()).collect()
    }

    /// The initial data on the line along an axis through a place.
    pub fn along(&self, axis: usize, place: [f64; 3]) -> Vec<Formula> {
        let restricted = |formula: &Formula| {
            let others = (0..3).rev().filter(|&other| other != axis);
            others.fold(formula.clone().with_fixed(TIME, 0.0), |u, other| {
                u.with_fixed(other, place[other])
            })
        };
        self.initial.iter().map(restricted).collect()
    }

    /// The domain, its sides and the data, as a report shows them.
    pub fn text(&self) -> Vec<String> {
        let axis = |(axis, side): (usize, &Interval)| {
            let [start, end] = [side.start(), side.end()].map(|x| rounded(x, 6));
            format!("{start} ≤ {} ≤ {end}, {}", VARIABLES[axis], self.sides.text(axis))
        };
        let initial = self
            .fields
            .iter()
            .zip(&self.initial)
            .map(|(field, u)| format!("{} = {u} at t = 0", field.name));
        let inflows = self.fields.iter().filter_map(|field| {
            Some(format!("{} = {} at an inflow", field.name, field.inflow.as_ref()?))
        });
        self.domain.iter().enumerate().map(axis).chain(initial).chain(inflows).collect()
    }
}

/// Point k of a sequence that fills the unit cube evenly: the multiples of three irrational numbers.
pub(super) fn scattered(k: usize) -> [f64; 3] {
    [0.5 * (5f64.sqrt() - 1.0), 2f64.sqrt(), 3f64.sqrt()]
        .map(|step| (step * (k as f64 + 0.5)).fract())
}

/// The coordinates x, y and z of every combination of some places along each axis, x fastest.
pub(super) fn mesh(places: &[&[f64]]) -> [Vec<f64>; 3] {
    let count = places.iter().map(|own| own.len()).product();
    std::array::from_fn(|axis| {
        let repeats = places.iter().take(axis).map(|own| own.len()).product();
        let own = places.get(axis).copied().unwrap_or(&[0.0]);
        own.iter().flat_map(|&x| std::iter::repeat_n(x, repeats)).cycle().take(count).collect()
    })
}

/// A formula at some places, at a time.
pub(super) fn values_at(formula: &Formula, [x, y, z]: &[Vec<f64>; 3], t: f64) -> Vec<f64> {
    formula.at_points(&[x, y, z, &[t]])
}
