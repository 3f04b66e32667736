//! Eigenvalue problems, with their errors.
//!
//! An eigenvalue that moves between two resolutions is spurious (Boyd, *Chebyshev and Fourier
//! Spectral Methods*, chapter 7). How far each of the others moves is the estimate of its error.

use std::sync::Arc;

use ringless_basis::{Complex64, Grid, rounded};
use ringless_formula::Unknowns;
use ringless_formula::variable::{EIGENVALUE, JETS};

use super::basis::Basis;
use super::model::{Block, Model};
use super::pencil::{Pair, Pencil};
use super::resolution::{Resolution, modes};
use super::series::Series;
use super::solution::{Solution, complex, split};
use super::span::Span;
use super::statement::Statement;
use super::unseen;
use crate::SolverError;
use crate::linear::schur::{add, length};

/// The relative error at which refinement stops, on a line and on a rectangle.
const TOLERANCES: [f64; 2] = [1e-12, 1e-9];
/// An eigenvalue that moves by this share of its size is spurious, or not resolved at all.
const SPURIOUS: f64 = 1e-2;
/// The rows of the largest matrix for refinement, on a line and on a rectangle; and for a second resolution.
const MOST_ROWS: [usize; 3] = [1600, 2400, 2400];
const MOST_COUNT: usize = 500;

/// Some eigenvalues with their eigenfunctions, the nearest to the target first.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Modes {
    /// What the equations call the eigenvalue.
    pub name: String,
    /// The eigenvalues. A multiple one is repeated.
    pub values: Vec<Complex64>,
    /// The estimate of each one's error.
    pub errors: Vec<f64>,
    /// The eigenfunctions. The value of greatest size of each is 1.
    pub functions: Vec<Solution>,
    /// What to know before trusting them.
    pub warnings: Vec<String>,
}

/// An eigenvalue that a second resolution confirms.
struct Kept {
    pair: Pair,
    error: f64,
    /// What its error is measured against.
    scale: f64,
}

impl Statement {
    /// The `count` eigenvalues that are nearest to `near`, on a line or on a rectangle. The equations
    /// and the conditions must be linear in the fields and in the eigenvalue, which is called `lam`.
    pub fn eigenvalues(
        &self,
        spans: &[Span],
        count: usize,
        near: Complex64,
    ) -> Result<Modes, SolverError> {
        if !(1..=MOST_COUNT).contains(&count) || !near.is_finite() {
            return Err(SolverError::Setup(format!(
                "ask for 1 to {MOST_COUNT} eigenvalues, near a finite number"
            )));
        }
        let spans = &self.spans(spans)?;
        let (mut resolution, rank) = (Resolution::new(spans)?, spans.len() - 1);
        let unknowns = Unknowns {
            has_y: rank > 0,
            has_eigenvalue: true,
            is_complex: near.im != 0.0,
            has_time: false,
        };
        let mut algebra = self.algebra(&[], unknowns)?;
        let model = Arc::new(Model::new(self, &mut algebra, &resolution.is_periodic())?);
        let name = algebra.eigenvalue().unwrap_or_default();
        check_form(&model, name)?;
        unseen::check_jumps(&model, resolution.bases)?;
        let refined = |resolution: &Resolution| {
            resolution.refined([true; 2], MOST_ROWS[rank] / model.components())
        };
        while let Some(finer) = refined(&resolution).filter(|_| modes(resolution.bases) < 2 * count)
        {
            resolution.bases = finer;
        }
        let mut search = Search { model: &model, near, known: Vec::new() };
        let (mut last_error, mut last_count, mut stalls) = (f64::INFINITY, 0, 0);
        let (kept, dropped, error) = loop {
            let (finer, second) =
                (refined(&resolution), resolution.second(MOST_ROWS[2] / model.components()));
            let (mut wanted, unknowns) = (count + 1, modes(resolution.bases) * model.fields.len());
            let (mut kept, dropped) = loop {
                let (kept, dropped) =
                    search.confirmed([resolution.bases, second], count, wanted)?;
                // More modes are the better cure, while there can be more.
                if kept.len() == count
                    || wanted >= unknowns.min(8 * count + 16)
                    || (finer.is_some() && last_error > SPURIOUS)
                {
                    break (kept, dropped);
                }
                wanted *= 2;
            };
            // A narrow well may lie between the points of both resolutions.
            let unseen = unseen::coefficients(
                &model,
                if modes(second) > modes(resolution.bases) { second } else { resolution.bases },
            );
            kept.iter_mut().for_each(|kept| kept.error += unseen * kept.scale);
            let error = kept.iter().map(|kept| kept.error / kept.scale).fold(0.0, f64::max);
            // Rounding may stop an ill-conditioned eigenvalue early, and a problem may have only a few.
            let is_converged = error <= self.tolerance.unwrap_or(TOLERANCES[rank]);
            let has_stalled = kept.len() == last_count
                && last_count > 0
                && (is_converged || (error > 0.7 * last_error && error < 1e-4));
            (stalls, last_count) = (if has_stalled { stalls + 1 } else { 0 }, kept.len());
            let has_settled = is_converged || (error < 1e-7 && error > 0.5 * last_error);
            let is_done = stalls == 3 || (has_settled && kept.len() == count && dropped.is_empty());
            match finer.filter(|_| !is_done) {
                Some(finer) => {
                    (resolution.bases, last_error) =
                        (finer, if kept.is_empty() { f64::INFINITY } else { error })
                }
                None => break (kept, dropped, error),
            }
        };
        if kept.is_empty() {
            return Err(SolverError::Setup("no eigenvalue is the same on two resolutions; use more points, or a `near` that is closer to one".into()));
        }
        let mut warnings =
            Vec::from_iter(resolution.warning("an eigenvalue", error, self.tolerance));
        if kept.len() < count {
            warnings.push(format!("only {} of the {count} eigenvalues are the same on two resolutions; the others are spurious, need more points, or do not exist", kept.len()));
        } else if let Some(first) = dropped.first() {
            warnings.push(format!(
                "left out {} nearer than the last, such as {}, which moved between two resolutions: they are spurious or need more points",
                if dropped.len() == 1 { "an eigenvalue".into() } else { format!("{} eigenvalues", dropped.len()) },
                text(*first)
            ));
        }
        let (values, errors) = kept.iter().map(|kept| (kept.pair.0, kept.error)).unzip();
        let functions = functions(&model, &kept, resolution.bases, &resolution.grids()?);
        Ok(Modes { name: name.into(), values, errors, functions, warnings })
    }
}

fn text(z: Complex64) -> String {
    match z.im {
        0.0 => rounded(z.re, 4),
        im => format!(
            "{} {} {}i",
            rounded(z.re, 4),
            if im < 0.0 { '-' } else { '+' },
            rounded(im.abs(), 4)
        ),
    }
}

fn check_form(model: &Model, name: &str) -> Result<(), SolverError> {
    let is_curved =
        |block: &&Block| block.by_eigenvalue.iter().any(|(_, slope)| slope.depends_on(EIGENVALUE));
    let fault = if let Some(block) = model.varying(|variable| variable >= JETS) {
        format!("`{}` is not linear in the fields, as an eigenvalue problem must be", block.text)
    } else if let Some(block) = model.blocks.iter().find(is_curved) {
        format!(
            "`{}` is not linear in `{name}`; for a square, add a field by `v = {name}*u`, and write `{name}*v`",
            block.text
        )
    } else if model.blocks.iter().all(|block| block.by_eigenvalue.is_empty()) {
        format!("the eigenvalue `{name}` must multiply a field, as in `u_xx = {name}*u`")
    } else {
        return Ok(());
    };
    Err(SolverError::Setup(fault))
}

struct Search<'a> {
    model: &'a Arc<Model>,
    near: Complex64,
    /// What was found on each resolution, and how many were wanted.
    known: Vec<([Basis; 2], usize, Vec<Pair>)>,
}

impl Search<'_> {
    /// Up to `count` among the `wanted` nearest on the first resolution that the second has too; and
    /// the nearer ones that it has not.
    fn confirmed(
        &mut self,
        [first, second]: [[Basis; 2]; 2],
        count: usize,
        wanted: usize,
    ) -> Result<(Vec<Kept>, Vec<Complex64>), SolverError> {
        let own = self.nearest(first, wanted)?;
        let mut others: Vec<Complex64> =
            self.nearest(second, wanted)?.iter().map(|pair| pair.0).collect();
        let (mut kept, mut dropped, finer) = (Vec::new(), Vec::new(), others.clone());
        for pair in own {
            let lambda = pair.0;
            // An eigenvalue at zero is judged on the scale of the next one.
            let sizes = finer.iter().map(|other| other.norm());
            let reach = sizes.clone().fold(0.0, f64::max);
            let next = sizes.filter(|size| *size > 1e-9 * reach).fold(reach, f64::min);
            let scale = lambda.norm().max(next).max(1e-6 * reach);
            let drift = |number: &usize| (others[*number] - lambda).norm();
            match (0..others.len())
                .min_by(|a, b| drift(a).total_cmp(&drift(b)))
                .filter(|number| drift(number) <= SPURIOUS * scale)
            {
                Some(number) => {
                    let error =
                        2.0 * drift(&number) + 4.0 * f64::EPSILON * scale.max(self.near.norm());
                    others.swap_remove(number);
                    kept.push(Kept { pair, error, scale });
                }
                None => dropped.push(lambda),
            }
            if kept.len() == count {
                break;
            }
        }
        // The second resolution may know of one that the first has missed.
        let farthest = kept
            .last()
            .map_or(0.0, |last: &Kept| (last.pair.0 - self.near).norm() - SPURIOUS * last.scale);
        if dropped.is_empty() && modes(second) > modes(first) {
            dropped
                .extend(others.into_iter().filter(|other| (other - self.near).norm() < farthest));
        }
        Ok((kept, dropped))
    }

    fn nearest(&mut self, bases: [Basis; 2], wanted: usize) -> Result<Vec<Pair>, SolverError> {
        if let Some((.., pairs)) =
            self.known.iter().find(|known| (known.0, known.1) == (bases, wanted))
        {
            return Ok(pairs.clone());
        }
        let pairs = Pencil::new(self.model, bases)?.nearest(self.near, wanted)?;
        self.known.push((bases, wanted, pairs.clone()));
        Ok(pairs)
    }
}

/// A real eigenvalue of a real problem gets a real function, and a multiple one orthogonal functions.
fn functions(model: &Model, kept: &[Kept], bases: [Basis; 2], grids: &[Grid]) -> Vec<Solution> {
    let series = |vector: &[Complex64], parts: usize| {
        let components: Vec<Vec<f64>> =
            vector.chunks(modes(bases)).flat_map(|field| split(field, parts)).collect();
        Series { bases, coefficients: components.concat() }
    };
    let values = |vector: &[Complex64]| {
        series(vector, 2).values(grids).chunks(2).flat_map(complex).collect::<Vec<_>>()
    };
    let along_y = grids.get(1).map_or(&[1.0][..], Grid::weights);
    let weights: Vec<f64> =
        along_y.iter().flat_map(|wy| grids[0].weights().iter().map(move |wx| wx * wy)).collect();
    let inner = |a: &[Complex64], b: &[Complex64]| -> Complex64 {
        values(a)
            .iter()
            .zip(values(b))
            .zip(weights.iter().cycle())
            .map(|((a, b), w)| a.conj() * b * w)
            .sum()
    };
    let (mut vectors, mut all) = (Vec::<Vec<Complex64>>::new(), Vec::new());
    for Kept { pair: (lambda, vector), scale, .. } in kept {
        let parts = if model.parts == 1 && lambda.im == 0.0 { 1 } else { 2 };
        let mut candidates = match parts {
            1 => split(vector, 2)
                .iter()
                .map(|part| part.iter().map(Complex64::from).collect())
                .collect(),
            _ => vec![vector.clone()],
        };
        for (earlier, _) in vectors
            .iter()
            .zip(kept)
            .filter(|(_, other)| (other.pair.0 - lambda).norm() <= 1e-10 * scale)
        {
            for candidate in &mut candidates {
                let share = inner(earlier, candidate) / inner(earlier, earlier);
                add(candidate, -share, earlier);
            }
        }
        // A defective eigenvalue has no further function.
        let best = candidates.into_iter().max_by(|a, b| length(a).total_cmp(&length(b)));
        let mut vector = best.filter(|best| length(best) > 1e-8).unwrap_or_else(|| vector.clone());
        let peak = series(&vector, 2).peak();
        vector.iter_mut().for_each(|a| *a /= peak);
        let series = series(&vector, parts);
        let errors = series
            .tails(0, parts)
            .iter()
            .zip(series.tails(1, parts))
            .map(|(x, y)| x + y + f64::EPSILON)
            .collect();
        all.push(Solution {
            series,
            grids: grids.into(),
            fields: model.fields.clone(),
            parts,
            errors,
            warnings: Vec::new(),
        });
        vectors.push(vector);
    }
    all
}
