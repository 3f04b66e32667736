//! Data whose nodes ring, or whose jumps a scheme has smeared.
//!
//! The [model](crate::model) gives the values without ringing, and the probabilities of [edges].
//! Between those, a [least-squares fit](smoothing) supplies the last digits. Each jump is then put
//! where it keeps the data's mass.

mod edges;
mod pieces;
mod smoothing;

use super::line::Line;
use super::numerics::{dot, smooth_step};
use super::polynomial::{Edge, EdgeKind, PiecewisePolynomial, Segment};
use crate::model::Prediction;
pub(super) use edges::{Candidate, jumps};
use pieces::Pieces;

/// The function with a given integral over [−1, 1], and no value under `floor`. `shared` are the
/// jumps that each other field of the solution has by itself.
pub(super) fn fit(
    line: &Line,
    prediction: &Prediction,
    shared: &[Vec<Candidate>],
    [integral, floor]: [f64; 2],
) -> (PiecewisePolynomial, Vec<Candidate>) {
    let mut found = edges::candidates(line, prediction);
    let mut pieces = Pieces::new(line, prediction, &found, floor);
    pieces.place(&mut found);
    if found.iter().any(|edge| edge.share() == 0.0) {
        found.retain(|edge| edge.share() > 0.0);
        pieces = Pieces::new(line, prediction, &found, floor);
    }
    let missing = integral - pieces.polynomial(&found).integral();
    edges::keep_mass(line, &mut found, missing);
    let alone = found.iter().filter(|edge| edge.kind == EdgeKind::Jump).copied().collect();
    if !shared.is_empty() {
        found = edges::agreed(line, prediction, found, shared);
        pieces = Pieces::new(line, prediction, &found, floor);
    }
    let mut polynomial = pieces.polynomial(&found);

    // A doubtful edge is drawn in part, so that the result does not hang on a threshold.
    let (sure, doubtful): (Vec<_>, Vec<_>) = found.iter().partition(|edge| edge.share() == 1.0);
    if !doubtful.is_empty() {
        let without = Pieces::new(line, prediction, &sure, floor).polynomial(&sure);
        let kept = |x: f64| {
            let lost = |edge: &Candidate| {
                (1.0 - edge.share()) * smooth_step(16.0, 6.0, line.cells_between(x, edge.x))
            };
            doubtful.iter().map(|edge| 1.0 - lost(edge)).product::<f64>()
        };
        for segment in polynomial
            .segments
            .iter_mut()
            .filter(|segment| kept(segment.start).min(kept(segment.end)) < 1.0)
        {
            let blend = |x: f64| without.at(x) + kept(x) * (segment.at(x) - without.at(x));
            *segment = Segment::following(segment.start, segment.end, segment.error, blend);
        }
    }
    let is_listed = |edge: &Edge| {
        found.iter().any(|own| own.is_listed() && line.cells_between(own.x, edge.x) < 0.5)
    };
    polynomial.edges.retain(is_listed);
    lift(&mut polynomial, integral);
    polynomial.spread_unseen();
    (polynomial, alone)
}

/// Whether the model took much variation from one side of a jump only. A scheme's wake looks just like
/// a circuit's answer to a step.
pub(super) fn has_wake(
    line: &Line,
    prediction: &Prediction,
    polynomial: &PiecewisePolynomial,
) -> bool {
    polynomial.edges.iter().filter(|edge| edge.kind == EdgeKind::Jump).any(|jump| {
        let [before, after] = [-7.0, 7.0].map(|offset| {
            let nodes = line.near(line.position(jump.x) + offset, 4.0);
            let lost = |j: usize| {
                let [a, b] = [j - 1, j].map(|j| prediction.values[line.index(j)]);
                (line.u[j] - line.u[j - 1]).abs() - (b - a).abs()
            };
            nodes.skip(1).map(lost).sum::<f64>().max(0.0)
        });
        before.max(after) > (10.0 * before.min(after)).max(0.3)
    })
}

/// The mass that is still missing belongs where the values are least certain.
fn lift(polynomial: &mut PiecewisePolynomial, integral: f64) {
    let (shares, lengths): (Vec<f64>, Vec<f64>) =
        polynomial.segments.iter().map(|segment| (segment.error, segment.own_length())).unzip();
    let lift = (integral - polynomial.integral()) / dot(&shares, &lengths);
    polynomial
        .segments
        .iter_mut()
        .for_each(|segment| segment.coefficients[0] += lift * segment.error);
}
