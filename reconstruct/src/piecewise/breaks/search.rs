//! The search for edges: make the change that lowers the score the most, until none does.

use std::f64::consts::TAU;

use ringless_basis::fft::Planner;
use ringless_basis::{Complex64, Sort};

use super::break_point::{Break, HIGHEST_ORDER, Shape};
use super::circle::distance;
use super::likelihood::{Equations, Explanation, NEAREST};

const MOST_EDGES: usize = 48;
/// A jump that is blurred by fewer cells may break in its derivatives too.
const SHARP: f64 = 0.6;

/// The numbers of the edges that go, and the edges that come.
type Change = (Vec<usize>, Vec<Break>);

pub(super) fn search(equations: &Equations, start: Vec<Break>) -> Explanation {
    let (mut best, planner) = (equations.explain(start), &mut Planner::default());
    if !best.score.is_finite() {
        best = equations
            .explain(best.breaks.into_iter().filter(|own| own.shape == Shape::End).collect());
    }
    for _ in 0..2 * MOST_EDGES {
        let added = improved(equations, &best, additions(equations, &best, planner));
        match added.or_else(|| improved(equations, &best, revisions(equations, &best))) {
            Some(better) => best = better,
            None => break,
        }
    }
    best
}

/// The two most promising changes are fitted in full.
fn improved(
    equations: &Equations,
    best: &Explanation,
    changes: Vec<Change>,
) -> Option<Explanation> {
    let fits = |(gone, new): &&Change| best.breaks.len() + new.len() - gone.len() <= MOST_EDGES;
    let mut trials: Vec<Explanation> =
        changes.iter().filter(fits).map(|(gone, new)| equations.changed(best, gone, new)).collect();
    trials.sort_with(|a, b| a.score.total_cmp(&b.score));
    let promising = trials.iter().take(2).filter(|trial| trial.score.is_finite());
    promising
        .map(|trial| equations.refitted(trial, trial.breaks.clone()))
        .find(|trial| trial.score < best.score - 1.0)
}

/// A jump, a smeared one or a kink where the residual is most like it; or all such jumps at once.
fn additions(equations: &Equations, best: &Explanation, planner: &mut Planner) -> Vec<Change> {
    let (cell, rows) = (equations.cell, equations.k.len());
    let count = (8 * equations.k[rows - 1] as usize).next_power_of_two();
    let mut changes = Vec::new();
    for (shape, variance) in [(Shape::Jump, 0.0), (Shape::Jump, cell * cell), (Shape::Kink, 0.0)] {
        // The products of the weighted residual with an edge at every angle.
        let mut sums = vec![Complex64::ZERO; count];
        for (row, &k) in equations.k.iter().enumerate() {
            let part = if equations.circle.is_mirrored() || row % 2 == 1 {
                Complex64::I
            } else {
                Complex64::ONE
            };
            let factor = if shape == Shape::Kink {
                Complex64::I / k
            } else {
                (-0.5 * variance * k * k).exp().into()
            };
            sums[k as usize] += part * factor * best.residual[row] / best.variances[row];
        }
        planner.inverse(count).process(&mut sums);
        let (angle, height) =
            (|j: usize| TAU * j as f64 / count as f64, |j: usize| sums[j % count].re.abs());
        let is_free =
            |j: usize| best.breaks.iter().all(|own| distance(own.angle, angle(j)) > NEAREST * cell);
        let places = (0..count).take_while(|&j| angle(j) < equations.circle.span());
        let mut peaks: Vec<usize> = places
            .filter(|&j| {
                height(j) > height(j + count - 1) && height(j) >= height(j + 1) && is_free(j)
            })
            .collect();
        peaks.sort_with(|&a, &b| height(b).total_cmp(&height(a)));
        let edge = |&j: &usize| Break::new(shape, angle(j)).with_variance(variance);
        changes.extend(peaks.first().map(|j| (Vec::new(), vec![edge(j)])));
        let high: Vec<Break> =
            peaks.iter().take_while(|&&j| height(j) > 0.6 * height(peaks[0])).map(edge).collect();
        if high.len() > 1 && variance == 0.0 {
            changes.push((Vec::new(), high));
        }
    }
    changes
}

/// Each edge removed, split in two, joined to the next, or with a term more.
fn revisions(equations: &Equations, best: &Explanation) -> Vec<Change> {
    let (cell, mut changes) = (equations.cell, Vec::new());
    for (j, own) in best.breaks.iter().enumerate().filter(|(_, own)| own.shape != Shape::End) {
        for more in 1..=(HIGHEST_ORDER - own.last_order).min(2) {
            let mut richer = own.with_variance(0.0);
            richer.last_order += more;
            changes
                .extend((own.variance < (SHARP * cell).powi(2)).then(|| (vec![j], vec![richer])));
        }
        changes.push((vec![j], Vec::new()));
        let reach = (3.0 * own.variance).sqrt().max(0.6 * NEAREST * cell);
        let pair =
            |shape| [-reach, reach].map(|offset| Break::new(shape, own.angle + offset)).to_vec();
        match own.shape {
            Shape::Jump => {
                changes.extend([Shape::Kink, Shape::Jump].map(|shape| (vec![j], pair(shape))))
            }
            _ => changes.push((vec![j], vec![Break::new(Shape::Jump, own.angle)])),
        }
        let later = best
            .breaks
            .iter()
            .enumerate()
            .filter(|(_, other)| other.angle > own.angle && other.shape == own.shape);
        if let Some((next, other)) = later.min_by(|a, b| a.1.angle.total_cmp(&b.1.angle))
            && other.angle - own.angle < 8.0 * cell
        {
            let joined = Break::new(Shape::Jump, 0.5 * (own.angle + other.angle));
            changes.push((
                vec![j, next],
                vec![joined.with_variance((other.angle - own.angle).powi(2) / 12.0)],
            ));
        }
    }
    changes
}
