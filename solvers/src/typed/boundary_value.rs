//! Boundary-value problems: solve, estimate the error, and refine.

use std::sync::Arc;

use ringless_formula::{Algebra, Unknowns};

use super::basis::Basis;
use super::collocation::Collocation;
use super::data::Data;
use super::model::Model;
use super::newton::{self, Root};
use super::resolution::{Resolution, modes};
use super::series::{Series, relative};
use super::solution::{Solution, split};
use super::span::Span;
use super::statement::Statement;
use super::unseen;
use crate::SolverError;
use crate::linear::dense::largest;

/// The relative error at which refinement stops, on a line and on a rectangle.
const TOLERANCES: [f64; 2] = [1e-13, 1e-9];
/// Coefficients below this share of the solution's size are rounding.
const ROUNDING: f64 = 4e-15;
/// The rows of the largest full matrix: for refinement, and for a second resolution.
const MOST_ROWS: [usize; 2] = [4100, 3100];
/// The same for the modes of a separable problem.
const MOST_SEPARABLE: [usize; 2] = [130 * 130, 200 * 200];
/// A grid of more modes than this is not the reason why Newton's method fails.
const MOST_AFTER_FAILURE: [usize; 2] = [200, 600];

struct Solved {
    series: Series,
    rounding: f64,
    is_separable: bool,
}

impl Statement {
    /// Solves a boundary-value problem on a line, or on a rectangle with the spans of x and y.
    ///
    /// The error is estimated from a second resolution. Along a span that is no grid, the modes are
    /// refined until that error is below the tolerance: by default 1e-13 on a line and 1e-9 on a
    /// rectangle.
    pub fn solve(&self, spans: &[Span]) -> Result<Solution, SolverError> {
        let spans = &self.spans(spans)?;
        let mut resolution = Resolution::new(spans)?;
        let mut algebra =
            self.algebra(&[], Unknowns { has_y: spans.len() > 1, ..Unknowns::default() })?;
        let model = Arc::new(Model::new(self, &mut algebra, &resolution.is_periodic())?);
        unseen::check_jumps(&model, resolution.bases)?;
        let guess = self.first_guess(&model, &mut algebra, resolution.bases)?;
        let (rank, parts) = (spans.len() - 1, model.parts);
        let (mut coarser, mut known, mut was_singular) = (None::<Series>, None::<Solved>, false);
        loop {
            let bases = resolution.bases;
            // An unresolved solution may lead Newton's method astray.
            let continued =
                || coarser.as_ref().and_then(|series| solve_on(&model, bases, Some(series)).ok());
            let own = known.take().filter(|known| known.series.bases == bases).or_else(continued);
            let own = match own.map_or_else(|| solve_on(&model, bases, guess.as_ref()), Ok) {
                Ok(own) => own,
                Err(failure) => {
                    let is_singular = failure == SolverError::Singular;
                    let is_final =
                        matches!(failure, SolverError::Setup(_)) || (is_singular && was_singular);
                    let finer = resolution
                        .refined([true; 2], MOST_AFTER_FAILURE[rank])
                        .filter(|_| !is_final);
                    (resolution.bases, was_singular) = (finer.ok_or(failure)?, is_singular);
                    continue;
                }
            };
            let most = if own.is_separable {
                MOST_SEPARABLE
            } else {
                MOST_ROWS.map(|rows| rows / model.components())
            };
            let sizes = own.series.sizes(parts);
            let tails = [0, 1].map(|axis| relative(&own.series.tails(axis, parts), &sizes));
            let tail = largest(&tails);
            let unseen = unseen::residual(&model, &own.series, &sizes, tail);
            let floor = own
                .rounding
                .max(unseen)
                .max(if tail > ROUNDING { 0.0 } else { tail })
                .max(f64::EPSILON);
            let mut errors: Vec<f64> = sizes.iter().map(|size| 2.0 * floor * size).collect();
            if tail > ROUNDING {
                match solve_on(&model, resolution.second(most[1]), Some(&own.series)) {
                    Ok(second) => {
                        let differences = own.series.differences(&second.series, parts);
                        errors
                            .iter_mut()
                            .zip(differences)
                            .for_each(|(error, own)| *error += 2.0 * own);
                        known = Some(second);
                    }
                    Err(SolverError::Singular) if tail < 1e-3 => return Err(SolverError::Singular),
                    Err(_) => errors.clone_from(&sizes),
                }
            }
            let error = relative(&errors, &sizes).max(unseen);
            let is_done = error <= self.tolerance.unwrap_or(TOLERANCES[rank])
                || (tail <= ROUNDING && unseen < 1e-12);
            let needs = tails.map(|own| own >= 1e-3 * tail || unseen > tail);
            match resolution
                .refined(needs, most[0].min([2048, usize::MAX][rank]))
                .filter(|_| !is_done)
            {
                Some(finer) => {
                    known = known.filter(|_| error < 0.1 || model.is_linear());
                    (resolution.bases, coarser) = (finer, (error < 0.1).then_some(own.series));
                }
                None => {
                    let warnings = resolution
                        .warning("the solution", error, self.tolerance)
                        .into_iter()
                        .collect();
                    let (grids, fields) = (resolution.grids()?, model.fields.clone());
                    return Ok(Solution {
                        series: own.series,
                        grids,
                        fields,
                        parts,
                        errors,
                        warnings,
                    });
                }
            }
        }
    }

    fn first_guess(
        &self,
        model: &Model,
        algebra: &mut Algebra,
        bases: [Basis; 2],
    ) -> Result<Option<Series>, SolverError> {
        let refuse = |cause: &str| Err(SolverError::Setup(format!("the guess {cause}")));
        let (grids, values) = match &self.guess_values {
            Some((grids, fields)) => {
                (grids.clone(), fields.iter().flat_map(|field| split(field, model.parts)).collect())
            }
            None if self.guess.is_empty() => return Ok(None),
            None => {
                let points = if bases[1] == Basis::CONSTANT { 1024 } else { 64 };
                let grids = Series::zero(bases.map(|basis| basis.with(points / 2)), 0).fine_grids();
                let values = Data::read(&self.guess, algebra, &model.fields)?.values(
                    model.parts,
                    &grids,
                    0.0,
                );
                (grids, values)
            }
        };
        let own = [0, 1].map(|axis| grids.get(axis).map_or(Basis::CONSTANT, Basis::of));
        let points: usize = grids.iter().map(|grid| grid.points()).product();
        if [0, 1].map(|axis| own[axis].with(bases[axis].modes)) != bases || grids.len() > 2 {
            return refuse("must be on the problem's own domain");
        } else if values.len() != model.components()
            || values.iter().any(|part| part.len() != points)
        {
            return refuse(&format!(
                "needs a value at each node for each field: {}",
                model.fields.join(", ")
            ));
        } else if !largest(&values.concat()).is_finite() {
            return refuse("must be finite over the whole domain");
        }
        Ok(Some(Series::of_values(own, &grids, &values)))
    }
}

/// If the damped method fails, continuation may still reach a solution; and so may another start,
/// or full steps.
fn solve_on(
    model: &Arc<Model>,
    bases: [Basis; 2],
    guess: Option<&Series>,
) -> Result<Solved, SolverError> {
    let on = Collocation::new(model, bases)?;
    let mut starts = vec![match guess {
        _ if model.is_linear() => vec![0.0; on.unknowns()],
        Some(guess) => guess.on(bases).coefficients,
        None => newton::simplest(&on),
    }];
    if guess.is_none() && !model.is_linear() {
        let mut raised = starts[0].clone();
        raised.iter_mut().step_by(model.parts * modes(bases)).for_each(|mean| *mean += 1.0);
        starts.push(raised);
    }
    let state = if model.is_linear() { "" } else { " for the first guess; give another `guess`" };
    let from = |start: &[f64], is_damped: bool| {
        on.check_finite(&on.residual(0.0, start), state)?;
        newton::solve(&on, start, is_damped, &[])
    };
    let root = from(&starts[0], true).or_else(|failure| {
        let others = [(1, true), (0, false), (1, false)]
            .into_iter()
            .filter_map(|(number, is_damped)| from(starts.get(number)?, is_damped).ok());
        let found = || newton::by_continuation(&on, &starts[0]).or_else(|| { others }.next());
        if model.is_linear() { None } else { found() }.ok_or(failure)
    });
    let Root { state: coefficients, rounding, is_separable } = root?;
    Ok(Solved { series: Series { bases, coefficients }, rounding, is_separable })
}
