//! The initial and the boundary data of a problem on a line.

use std::sync::Arc;

use ringless_analysis::Truth;
use ringless_basis::{Grid, Interval, Sort, range_of, rounded};
use ringless_solvers::End;
use serde::Deserialize;

use crate::description::values::{OneOrList, Span};
use crate::description::{Description, refusal};
use crate::events::Events;
use crate::problems::solver::Context;
use crate::{RunError, Schedule};
use ringless_formula::{Change, Formula};

/// Data are examined at so many places, and times.
const SAMPLES: usize = 1024;
/// The keys of the data at the two ends, for the first field.
const SIDES: [&str; 2] = ["left", "right"];

/// Room for the fields at a point.
pub(super) const MOST_FIELDS: usize = 16;

/// A field, and the ending of its keys: `initial_u`, `left_u` and `right_u` have `_u`.
#[derive(Debug, Clone)]
pub(crate) struct FieldKeys {
    pub name: String,
    symbol: String,
    ending: &'static str,
    is_positive: bool,
}

impl FieldKeys {
    pub fn new(name: &str, symbol: &str, ending: &'static str, is_positive: bool) -> Self {
        Self { name: name.into(), symbol: symbol.into(), ending, is_positive }
    }
}

#[derive(Deserialize)]
pub(super) struct DataKeys {
    t_start: Option<f64>,
    interval: Span,
    boundary: Option<OneOrList<Boundary>>,
    exact: Option<String>,
}

/// The keys of the first field, of a solver that has keys for each.
#[derive(Deserialize)]
pub(super) struct FirstField {
    initial: Option<String>,
    left: Option<String>,
    right: Option<String>,
}

impl FirstField {
    pub fn read(keys: &Description) -> Result<FieldTexts, RunError> {
        let Self { initial, left, right } = keys.read()?;
        Ok((initial, [left, right]))
    }
}

#[derive(Deserialize)]
#[serde(rename_all = "lowercase")]
enum Boundary {
    Periodic,
    Inflow,
    Outflow,
    #[serde(alias = "walls")]
    Wall,
}

/// The formulas of a field: at the start, and outside the left and the right end.
pub(super) type FieldTexts = (Option<String>, [Option<String>; 2]);

/// What a solver adds to the keys of the data.
pub(crate) struct DataRules {
    pub fields: Vec<(FieldKeys, FieldTexts)>,
    pub usual_ends: Option<[End; 2]>,
    /// Whether an end that has no key follows `exact`. If not, it keeps its initial value.
    pub follows_exact: bool,
    /// The value of `nu` in the formulas.
    pub viscosity: f64,
}

impl DataRules {
    pub fn new(fields: Vec<(FieldKeys, FieldTexts)>, usual_ends: Option<[End; 2]>) -> Self {
        Self { fields, usual_ends, follows_exact: true, viscosity: 0.0 }
    }
}

#[derive(Clone)]
pub(crate) struct LineData {
    pub fields: Arc<[FieldKeys]>,
    pub domain: Interval,
    /// `None` on a period.
    pub ends: Option<[End; 2]>,
    /// Each field, in x.
    pub initial: Arc<[Formula]>,
    /// Each field outside the left and the right end, in t; empty on a period.
    pub outside: Arc<[[Formula; 2]]>,
    /// The user's solution for the first field, in x and t.
    pub exact: Option<Formula>,
    pub schedule: Schedule,
    /// Where the initial data of any field change, and when the data outside do.
    pub changes: Arc<[Change]>,
    pub events: Events,
    /// Whether the case gives data at the left and at the right end.
    pub has_own_data: [bool; 2],
    /// The key of each field's initial data, which may be `exact`.
    initial_keys: Vec<String>,
}

impl LineData {
    pub fn read(keys: &Description, context: &Context, rules: DataRules) -> Result<Self, RunError> {
        let DataKeys { t_start, interval: Span(domain), boundary, exact } = keys.read()?;
        let (start, fields) =
            (t_start.unwrap_or(0.0), rules.fields.iter().map(|field| field.0.clone()).collect());
        let schedule = Schedule::read(keys, start)?;
        let ends = boundary.map_or(Ok(rules.usual_ends), |boundary| ends_of(boundary.items()))?;
        let in_x_and_t = |key: &str, text: &str| {
            Ok::<_, RunError>(
                context.formula(key, text, &["x", "t", "nu"])?.with_fixed(2, rules.viscosity),
            )
        };
        let exact = exact.map(|text| in_x_and_t("exact", &text)).transpose()?;
        let (mut formulas, mut outside) = (Vec::new(), Vec::new());
        let mut data = Self {
            fields,
            domain,
            ends,
            initial: [].into(),
            outside: [].into(),
            exact,
            schedule,
            changes: [].into(),
            events: Events::default(),
            has_own_data: [false; 2],
            initial_keys: Vec::new(),
        };
        for (field, (initial, texts)) in rules.fields {
            let key = format!("initial{}", field.ending);
            let (key, initial) = match (initial, &data.exact) {
                (Some(text), _) => (key.clone(), in_x_and_t(&key, &text)?),
                (None, Some(exact)) => ("exact".into(), exact.clone()),
                (None, None) => return Err(refusal(&key, "give it, or `exact`")),
            };
            let initial = initial.with_fixed(1, start);
            let exact =
                data.exact.as_ref().filter(|_| rules.follows_exact && field.ending.is_empty());
            let [left, right] = [0, 1].map(|side| {
                data.read_outside(context, &field, (side, texts[side].as_deref()), &initial, exact)
            });
            let sides = [left?, right?];
            for (side, formula) in sides.iter().enumerate() {
                data.events.add(formula, 0, &[0.0], &data.schedule);
                data.has_own_data[side] |= texts[side].is_some();
            }
            outside.push(sides);
            formulas.push(initial);
            data.initial_keys.push(key);
        }
        let outside = outside.into_iter().filter(|_| ends.is_some()).collect();
        let changes = changes_of(&formulas, domain, ends.is_none());
        Ok(Self { initial: formulas.into(), outside, changes: changes.into(), ..data })
    }

    fn read_outside(
        &self,
        context: &Context,
        field: &FieldKeys,
        (side, text): (usize, Option<&str>),
        initial: &Formula,
        exact: Option<&Formula>,
    ) -> Result<Formula, RunError> {
        let (key, x) = (format!("{}{}", SIDES[side], field.ending), self.end(side));
        let is_inflow = self.ends.is_some_and(|ends| ends[side] == End::Inflow);
        let (key, formula) = match (text, exact) {
            (Some(_), _) if !is_inflow => {
                return Err(refusal(&key, "boundary data need boundary = \"inflow\""));
            }
            (Some(text), _) => (key.as_str(), context.formula(&key, text, &["t"])?),
            (None, Some(exact)) if is_inflow => ("exact", exact.clone().with_fixed(0, x)),
            _ => return Ok(Formula::constant(initial.at(&[x]))),
        };
        let is_fit = |u: f64| u.is_finite() && (u > 0.0 || !field.is_positive);
        match self.times().map(|t| (t, formula.at(&[t]))).find(|&(_, u)| !is_fit(u)) {
            Some((t, u)) => Err(refusal(key, format!("it is {u} on the boundary at t = {t}"))),
            None => Ok(formula),
        }
    }

    /// Refuses initial data that no scheme could start from on a grid.
    pub fn check(&self, grid: &Grid) -> Result<(), RunError> {
        for ((field, formula), key) in
            self.fields.iter().zip(&*self.initial).zip(&self.initial_keys)
        {
            let u = ringless_basis::Samples::from_fn(grid.clone(), |x| formula.at(&[x]));
            let u = u.map_err(|cause| refusal(key, cause))?;
            if u.magnitude() > 1e100 {
                return Err(refusal(key, "its values must be below 1e100"));
            } else if field.is_positive && u.range().0 <= 0.0 {
                return Err(refusal(key, "it must be positive everywhere"));
            }
        }
        Ok(())
    }

    pub fn end(&self, side: usize) -> f64 {
        [self.domain.start(), self.domain.end()][side]
    }

    /// Times throughout the run.
    pub fn times(&self) -> impl Iterator<Item = f64> + use<> {
        let (start, span) = (self.schedule.start(), self.span());
        (0..=4 * SAMPLES).map(move |k| start + span * k as f64 / (4 * SAMPLES) as f64)
    }

    pub fn span(&self) -> f64 {
        self.schedule.end() - self.schedule.start()
    }

    /// The initial values of a field over the domain, with both ends.
    pub fn profile(&self, field: usize) -> Vec<f64> {
        let x = [vec![self.end(0)], self.domain.cell_centres(SAMPLES), vec![self.end(1)]].concat();
        x.iter().map(|&x| self.initial[field].at(&[x])).collect()
    }

    /// The fields outside an end, at a time.
    pub fn outside_at(&self, side: usize, t: f64) -> Vec<f64> {
        self.outside.iter().map(|data| data[side].at(&[t])).collect()
    }

    /// Some values of all fields: over the domain at the start, and outside some ends.
    pub fn states(&self, sides: &[usize]) -> Vec<Vec<f64>> {
        let x = [vec![self.end(0)], self.domain.cell_centres(31), vec![self.end(1)]].concat();
        let inside = x.iter().map(|&x| self.initial.iter().map(|field| field.at(&[x])).collect());
        let outside = sides
            .iter()
            .flat_map(|&side| self.times().step_by(512).map(move |t| self.outside_at(side, t)));
        let mut states: Vec<Vec<f64>> = outside.filter(|q| !q.is_empty()).chain(inside).collect();
        states.dedup();
        states
    }

    /// That of the finite data of a scalar law.
    pub fn range(&self) -> (f64, f64) {
        let outside = self.outside.iter().take(1).flatten();
        let outside = outside.flat_map(|formula| self.times().map(|t| formula.at(&[t])));
        let narrow =
            self.changes.iter().flat_map(|change| change.values).chain(self.events.values());
        let all: Vec<f64> =
            outside.chain(self.profile(0)).chain(narrow).filter(|u| u.is_finite()).collect();
        if all.is_empty() { (0.0, 0.0) } else { range_of(&all) }
    }

    /// Whether the data outside the ends always are the initial values there.
    pub fn has_steady_ends(&self) -> bool {
        let is_own = |(outside, initial): (&[Formula; 2], &Formula)| {
            (0..2).all(|side| {
                outside[side].at(&[self.schedule.start()]) == initial.at(&[self.end(side)])
            })
        };
        self.events.is_empty() && self.outside.iter().zip(&*self.initial).all(is_own)
    }

    /// Whether each field is constant near both ends, and outside them.
    pub fn has_flat_ends(&self) -> bool {
        let is_flat = |u: Vec<f64>| {
            let ((low, high), near) = (range_of(&u), SAMPLES / 50);
            [range_of(&u[..near]), range_of(&u[u.len() - near..])]
                .iter()
                .all(|(a, b)| b - a <= 1e-9 * (high - low))
        };
        self.has_steady_ends()
            && (0..self.fields.len()).map(|field| self.profile(field)).all(is_flat)
    }

    /// The initial data of a field, with their jumps.
    pub fn at_start(&self, field: usize) -> Truth {
        let (formula, domain, is_periodic) =
            (self.initial[field].clone(), self.domain, self.ends.is_none());
        Truth::new(
            move |x| formula.at(&[if is_periodic { domain.wrap(x) } else { x }]),
            domain,
            is_periodic,
        )
    }

    /// The places where any field jumps.
    pub fn jumps(&self) -> Vec<f64> {
        let jumps = self.changes.iter().filter(|change| change.width == 0.0);
        let mut places: Vec<f64> = jumps.map(|jump| jump.at).collect();
        places.dedup_by(|a, b| *a - *b <= 1e-11 * self.domain.length());
        places
    }

    /// If the data are two constant states, the solution of Riemann's problem for them at a time.
    /// `solve` makes that a function of x/t. Between walls it holds until a wave reaches one.
    pub fn riemann<const N: usize, S>(
        &self,
        t: f64,
        solve: impl Fn([f64; N], [f64; N]) -> S,
    ) -> Option<Truth>
    where
        S: Fn(f64) -> [f64; N] + Send + Sync + 'static,
    {
        let (ends, profiles) =
            (self.ends?, std::array::from_fn::<_, N, _>(|field| self.profile(field)));
        let states = [0, SAMPLES + 1].map(|j| profiles.each_ref().map(|u| u[j]));
        let [diaphragm] = self.jumps()[..] else { return None };
        let is_two_states = profiles.iter().all(|u| u.chunk_by(|a, b| a == b).count() <= 2);
        let (solution, time) = (solve(states[0], states[1]), t - self.schedule.start());
        let is_undisturbed = |side: usize| {
            let at_end = solution((self.end(side) - diaphragm) / time);
            let is_same = at_end
                .iter()
                .zip(states[side])
                .all(|(a, b)| (a - b).abs() <= 1e-12 * b.abs().max(1.0));
            ends[side] != End::Wall || (is_same && states[side][1] == 0.0)
        };
        (is_two_states && self.has_steady_ends() && (0..2).all(is_undisturbed))
            .then(|| Truth::new(move |x| solution((x - diaphragm) / time)[0], self.domain, false))
    }

    /// The ends and the initial data, as a report shows them.
    pub fn text(&self) -> Vec<String> {
        let end = |side: usize, kind: End| match kind {
            End::Wall => "a wall".into(),
            End::Outflow => "an outflow".into(),
            _ => {
                let shown = |data: &[Formula; 2]| match data[side].to_string().parse::<f64>() {
                    Ok(number) => rounded(number, 4),
                    Err(_) => data[side].to_string(),
                };
                format!(
                    "the inflow data {}",
                    self.outside.iter().map(shown).collect::<Vec<_>>().join(", ")
                )
            }
        };
        let ends = self.ends.map_or("periodic".into(), |[left, right]| {
            format!("with {} on the left and {} on the right", end(0, left), end(1, right))
        });
        let [start, end] = [0, 1].map(|side| rounded(self.end(side), 6));
        let initial = self.fields.iter().zip(&*self.initial).map(|(field, formula)| {
            format!("{}(x, {}) = {formula}", field.symbol, self.schedule.start())
        });
        [format!("{start} ≤ x ≤ {end}, {ends}")].into_iter().chain(initial).collect()
    }
}

/// Where any of some fields changes, from left to right.
pub(crate) fn changes_of(fields: &[Formula], domain: Interval, is_periodic: bool) -> Vec<Change> {
    let mut all: Vec<Change> =
        fields.iter().flat_map(|u| changes_of_one(u, domain, is_periodic)).collect();
    all.sort_with(|a, b| a.at.total_cmp(&b.at));
    all
}

/// A jump at an end lies in no cell, but a period has one where its ends differ.
fn changes_of_one(u: &Formula, domain: Interval, is_periodic: bool) -> Vec<Change> {
    let (near, [start, end]) = (1e-11 * domain.length(), [domain.start(), domain.end()]);
    let mut changes = u.changes(0, &[0.0], [start, end]);
    changes.retain(|change| change.width > 0.0 || (start + near..end - near).contains(&change.at));
    let size =
        changes.iter().flat_map(|change| change.values).fold(0.0, |most, u| u.abs().max(most));
    let values = [end - near, start + near].map(|x| u.at(&[x]));
    if is_periodic && (values[1] - values[0]).abs() > 1e-6 * size.max(values[0].abs()) {
        changes.push(Change::jump(start, values));
    }
    changes
}

/// From one word for both ends, or a list of two.
fn ends_of(words: &[Boundary]) -> Result<Option<[End; 2]>, RunError> {
    let end = |word: &Boundary| match word {
        Boundary::Periodic => None,
        Boundary::Inflow => Some(End::Inflow),
        Boundary::Outflow => Some(End::Outflow),
        Boundary::Wall => Some(End::Wall),
    };
    match words.iter().map(end).collect::<Vec<_>>()[..] {
        [both] => Ok(both.map(|both| [both; 2])),
        [Some(left), Some(right)] => Ok(Some([left, right])),
        [None, None] => Ok(None),
        _ => Err(refusal(
            "boundary",
            "it takes one word, or one for each end; both are periodic or neither",
        )),
    }
}
