//! Exact samples: each piece is fitted to its own nodes, which say all that there is to know.

pub(crate) mod gaps;
pub(super) mod spline;

use super::line::Line;
use super::local::Piece;
use super::numerics::largest;
use super::polynomial::{Edge, EdgeKind, PiecewisePolynomial, Segment};
use gaps::Gap;

/// The fit is preferred to the spline where its error is under this share of the gap between them.
const SURER: f64 = 0.02;

/// The fit with a break in each gap that is certain, or where the two sides clearly differ.
/// The other gaps are dropped.
pub(crate) fn fit(line: &Line, gaps: &mut Vec<Gap>) -> PiecewisePolynomial {
    let (polynomial, borne_out) = fit_all(line, gaps);
    match std::mem::replace(gaps, borne_out) == *gaps {
        true => polynomial,
        false => fit_all(line, gaps).0,
    }
}

/// The fit as one piece.
pub(crate) fn fit_smooth(line: &Line) -> PiecewisePolynomial {
    fit_all(line, &[]).0
}

/// Goes back to the cubic spline in each cell where the fit cannot be shown to beat it. Over a
/// feature that the grid does not resolve, a polynomial of a high degree only overshoots.
fn splined_where_unsure(piece: &Piece, segments: &mut [Segment]) {
    let (x, u) = (piece.x, piece.u);
    let slopes = spline::monotone_slopes(x, u, 5.0 * piece.noise);
    let [first, end] =
        [x[0], x[x.len() - 1]].map(|x| segments.partition_point(|segment| segment.start < x));
    let inner = &mut segments[first..end];
    // A small error between two large ones is luck.
    let around = |j: usize| {
        largest(inner[j.saturating_sub(1)..].iter().take(3).map(|segment| segment.error))
    };
    let errors: Vec<f64> = (0..inner.len()).map(around).collect();
    for (segment, error) in inner.iter_mut().zip(errors) {
        let cell = x.partition_point(|&node| node <= segment.start) - 1;
        let cubic = |at: f64| spline::cubic([x, u, &slopes], cell, at);
        let middle = 0.5 * (segment.start + segment.end);
        let gap = (segment.at(middle) - cubic(middle)).abs();
        if error > (SURER * gap).max((10.0 * piece.noise).clamp(1e-5, 0.03)) {
            *segment = Segment::following(segment.start, segment.end, segment.error + gap, cubic);
        }
    }
}

fn fit_all(line: &Line, gaps: &[Gap]) -> (PiecewisePolynomial, Vec<Gap>) {
    let mut borne_out = Vec::new();
    let (start, end) = line.reach();
    let mut polynomial =
        PiecewisePolynomial { segments: Vec::new(), edges: Vec::new(), unseen: Vec::new() };
    for number in 0..=gaps.len() {
        let (before, after) = (number.checked_sub(1).map(|n| gaps[n]), gaps.get(number));
        let nodes = before.map_or(0, |gap| gap.right)..after.map_or(line.len(), |gap| gap.left + 1);
        let piece = Piece { x: &line.x[nodes.clone()], u: &line.u[nodes], noise: line.noise.level };
        // The segments of both neighbours span a gap, until its edge is placed.
        let from = before.map_or(start, |gap| line.x[gap.left]);
        let mut segments = piece.segments(from, after.map_or(end, |gap| line.x[gap.right]));
        splined_where_unsure(&piece, &mut segments);
        let mut segments = segments.into_iter();
        if let Some(gap) = before
            && let (Some(left), Some(right)) = (polynomial.segments.pop(), segments.next())
        {
            let edge = edge_between(line, gap, &left, &right);
            polynomial.segments.extend(left.cut(left.start, edge.x));
            polynomial.segments.extend(right.cut(edge.x, right.end));
            polynomial.edges.push(edge);
            let shows = gap.is_certain() || edge.kind != EdgeKind::Other;
            borne_out.extend(narrowed(line, gap, &left, &right).filter(|_| shows));
        }
        polynomial.segments.extend(segments);
    }
    (polynomial, borne_out)
}

/// A gap without its inner node, if that lies on one side's fit; `None` if the sides hardly differ.
fn narrowed(line: &Line, gap: Gap, left: &Segment, right: &Segment) -> Option<Gap> {
    let widest = largest([left.start, left.end].map(|x| right.at(x) - left.at(x)));
    let inner = gap.left + 1;
    let [to_left, to_right] =
        [left, right].map(|segment| (segment.at(line.x[inner]) - line.u[inner]).abs());
    let narrow = match inner < gap.right {
        true if to_left < left.error.min(0.01 * to_right) => Gap { left: inner, ..gap },
        true if to_right < right.error.min(0.01 * to_left) => Gap { right: inner, ..gap },
        _ => gap,
    };
    (widest > left.error + right.error || gap.is_certain()).then_some(narrow)
}

/// Where the fits of two pieces meet, if they do; otherwise a jump, placed as well as may be.
fn edge_between(line: &Line, gap: Gap, left: &Segment, right: &Segment) -> Edge {
    let (a, b, error) = (left.start, left.end, left.error + right.error);
    let rise = |x: f64| right.at(x) - left.at(x);
    let closest = closest_approach(rise, a, b);
    let (widest, half_gap) = (rise(a).abs().max(rise(b).abs()), 0.5 * (b - a));
    if rise(closest).abs() < error.min(0.2 * widest) + 0.01 * widest {
        let size = right.slope(closest) - left.slope(closest);
        let is_kink = size.abs() * (b - a) > (0.5 * widest).max(error);
        let kind = if is_kink { EdgeKind::Kink } else { EdgeKind::Other };
        return Edge::sharp(kind, closest, size, half_gap.min(error / size.abs()));
    }
    let (x, uncertainty) = if gap.right - gap.left > 1 {
        // Take the inner node's value as the mean over its cell: half way up puts the jump on it.
        let inner = gap.left + 1;
        let share =
            ((line.u[inner] - left.at(line.x[inner])) / rise(line.x[inner])).clamp(0.0, 1.0);
        (line.x[inner] + (0.5 - share) * half_gap, (0.5 + (0.5 - share).abs()) * half_gap)
    } else if line.is_periodic() && (b + 1.0).rem_euclid(2.0) == 0.0 {
        // A function that is not periodic jumps at the seam itself.
        (b, b - a)
    } else {
        (a + half_gap, half_gap)
    };
    Edge::sharp(EdgeKind::Jump, x, rise(x), uncertainty)
}

/// Where |rise| is least, by ever finer searches.
fn closest_approach(rise: impl Fn(f64) -> f64, mut a: f64, mut b: f64) -> f64 {
    for _ in 0..20 {
        let step = (b - a) / 12.0;
        let points = (0..=12).map(|k| a + f64::from(k) * step).map(|x| (x, rise(x).abs()));
        let (best, _) = points.min_by(|p, q| p.1.total_cmp(&q.1)).unwrap_or((a, 0.0));
        (a, b) = (a.max(best - step), b.min(best + step));
    }
    0.5 * (a + b)
}
