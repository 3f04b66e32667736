//! What the typed problems share: their statement, their domain, and their exact solution.

use ringless_analysis::Truth;
use ringless_basis::layout::Dataset;
use ringless_basis::{Grid, GridKind, Interval};
use ringless_formula::{Algebra, Program, Unknowns};
use ringless_solvers::SolverError;
use ringless_solvers::typed::{self, Statement};
use serde::Deserialize;

use crate::RunError;
use crate::description::values::{OneOrList, Positive, Span, count};
use crate::description::{Description, refusal};
use crate::problems::solver::domain_of;

pub(super) type Texts = Option<OneOrList<String>>;

#[derive(Deserialize)]
pub(super) struct StatementKeys {
    equation: OneOrList<String>,
    define: Texts,
    interval: Option<Span>,
    left: Texts,
    right: Texts,
    ends: Texts,
    /// Another name for `ends`, which the precedence of keys replaces.
    #[allow(dead_code, reason = "it only makes the key known")]
    boundary: Texts,
    /// For both axes, or for x and y.
    points: Option<OneOrList<f64>>,
    space_tolerance: Option<Positive>,
    exact: Option<String>,
}

#[derive(Deserialize)]
pub(super) struct PlaneKeys {
    interval_y: Option<Span>,
    bottom: Texts,
    top: Texts,
}

pub(super) fn texts(given: &Texts) -> &[String] {
    given.as_ref().map_or(&[], OneOrList::items)
}

pub(super) struct Stated {
    pub statement: Statement,
    pub spans: Vec<typed::Span>,
    /// The real part of the first field, in x, y and t.
    exact: Option<Program>,
    equations: String,
    /// The definitions, and then the conditions.
    details: Vec<String>,
}

impl Stated {
    pub fn read(keys: &Description, mut unknowns: Unknowns) -> Result<Self, RunError> {
        let StatementKeys {
            equation,
            define,
            interval,
            left,
            right,
            ends,
            points,
            space_tolerance,
            exact,
            ..
        } = keys.read()?;
        let PlaneKeys { interval_y, bottom, top } = keys.read()?;
        let mut statement =
            Statement::new(equation.items()).define(texts(&define)).ends(texts(&ends));
        statement = statement
            .left(texts(&left))
            .right(texts(&right))
            .bottom(texts(&bottom))
            .top(texts(&top));
        statement = space_tolerance
            .iter()
            .fold(statement, |statement, tolerance| statement.tolerance(tolerance.0));
        let rank = statement.rank();
        if rank > 1 && unknowns.has_time {
            return Err(refusal(
                "equation",
                "a typed evolution equation must be on a line, along x",
            ));
        } else if rank == 1 && interval_y.is_some() {
            return Err(refusal("interval_y", "the equation has no derivative in y"));
        } else if points.as_ref().is_some_and(|points| !(1..=rank).contains(&points.items().len()))
        {
            return Err(refusal(
                "points",
                ["a line takes one count", "a rectangle takes one count, or two"][rank - 1],
            ));
        }
        let x = interval.map_or(Interval::REFERENCE, |span| span.0);
        let span =
            |(axis, interval): (usize, Interval)| match (&points, statement.is_periodic(axis)) {
                (None, true) => Ok(typed::Span::Period(interval)),
                (None, false) => Ok(typed::Span::Interval(interval)),
                (Some(points), is_periodic) => {
                    let (own, most) = (
                        points.items()[axis.min(points.items().len() - 1)],
                        if is_periodic { 1 << 16 } else { 4097 },
                    );
                    let kind =
                        if is_periodic { GridKind::Fourier } else { GridKind::ChebyshevLobatto };
                    Ok(typed::Span::Grid(Grid::new(
                        kind,
                        count(own, 4..=most).map_err(|cause| refusal("points", cause))?,
                        interval,
                    )?))
                }
            };
        let intervals = [x, interval_y.map_or(x, |span| span.0)].into_iter().take(rank);
        let spans = intervals.enumerate().map(span).collect::<Result<_, RunError>>()?;

        unknowns.has_y = rank > 1;
        let compiled = |text: String| {
            let mut algebra = Algebra::new(
                equation.items(),
                texts(&define),
                &[texts(&left), texts(&right), texts(&ends)].concat(),
                unknowns,
            )
            .map_err(RunError::Refused)?;
            let (_, parts) = algebra.data(&text).map_err(|cause| refusal("exact", cause))?;
            Ok::<_, RunError>(algebra.program(parts[0]))
        };
        let rest = if [&left, &right, &bottom, &top].iter().any(|own| own.is_some()) {
            "elsewhere"
        } else {
            "on the boundary"
        };
        let sides = [
            (&left, "on the left"),
            (&right, "on the right"),
            (&bottom, "at the bottom"),
            (&top, "at the top"),
            (&ends, rest),
        ];
        let conditions = sides.iter().filter(|(own, _)| !texts(own).is_empty()).map(
            |(own, side)| match texts(own).join(", ") {
                text if text.eq_ignore_ascii_case("periodic") && *side == "on the boundary" => text,
                text => format!("{text} {side}"),
            },
        );
        let details = vec![texts(&define).join(", "), conditions.collect::<Vec<_>>().join("; ")];
        let (exact, equations) = (exact.map(compiled).transpose()?, equation.items().join(";  "));
        Ok(Self { statement, spans, exact, equations, details })
    }

    /// Some conditions may be the case's own, which its user has not seen.
    pub fn explained(&self, cause: SolverError) -> RunError {
        match cause {
            SolverError::Conditions { given: 1.., .. } => RunError::Refused(format!(
                "{cause}; they are {}, and an empty list removes those of a side",
                self.details[1]
            )),
            _ => cause.into(),
        }
    }

    /// The problem as it was typed, a line each.
    pub fn text(&self, grids: &[Grid]) -> Vec<String> {
        let domain: Vec<String> =
            ["x", "y"].iter().zip(grids).map(|(name, grid)| domain_of(name, grid)).collect();
        let lines = [&self.equations, &self.details[0], &domain.join(", "), &self.details[1]];
        lines.into_iter().filter(|line| !line.is_empty()).cloned().collect()
    }

    pub fn truth(&self, t: f64, grid: &Grid) -> Option<Truth> {
        let exact = self.exact.clone()?;
        let at = move |x: f64| {
            let mut value = [0.0];
            exact.write(&[&[x], &[0.0], &[t]], &mut value);
            value[0]
        };
        Some(Truth::new(at, grid.interval(), false))
    }

    pub fn truth_on_plane(&self, x: &[f64], y: &[f64]) -> Option<Vec<f64>> {
        let (exact, mut values) = (self.exact.as_ref()?, vec![0.0; x.len() * y.len()]);
        values
            .chunks_mut(x.len().max(1))
            .zip(y)
            .for_each(|(row, &y)| exact.write(&[x, &[y], &[0.0]], row));
        values.iter().all(|u| u.is_finite()).then_some(values)
    }
}

/// The name of each field with an ending; and after it, if it is complex, that of its imaginary part.
pub(super) fn names(fields: &[String], ending: &str, is_complex: bool) -> Vec<String> {
    let parts = &["", "_imag"][..1 + usize::from(is_complex)];
    fields
        .iter()
        .flat_map(|field| parts.iter().map(move |part| format!("{field}{ending}{part}")))
        .collect()
}

/// A field may not take the name of another dataset of the file.
pub(super) fn datasets(names: &[String], series: &[String]) -> Result<Vec<Dataset>, RunError> {
    let is_taken = |(number, name): &(usize, &String)| {
        series.contains(name)
            || names[..*number].contains(name)
            || ["z", "y"].contains(&name.as_str())
    };
    match names.iter().enumerate().find(is_taken) {
        Some((_, name)) => Err(refusal(
            "equation",
            format!("a snapshot file has another use for the name `{name}`; rename that field"),
        )),
        None => Ok(names.iter().map(Dataset::computed).collect()),
    }
}

/// Such as "64 Fourier points".
pub(super) fn discretisation(grids: &[Grid]) -> String {
    let counts: Vec<String> = grids.iter().map(|grid| grid.points().to_string()).collect();
    let mut kinds: Vec<&str> =
        grids.iter().map(|grid| if grid.is_periodic() { "Fourier" } else { "Chebyshev" }).collect();
    kinds.dedup();
    format!("{} {} points", counts.join(" × "), kinds.join("–"))
}
