//! The smooth pieces between some edges, and the places at which they meet.

use std::ops::Range;

use ringless_basis::Sort;

use super::edges::Candidate;
use super::smoothing::smoothed;
use crate::model::Prediction;
use crate::piecewise::line::Line;
use crate::piecewise::numerics::smooth_step;
use crate::piecewise::polynomial::{Edge, EdgeKind, PiecewisePolynomial, Segment};
use crate::piecewise::samples::spline;

/// Each piece goes on for so many cells beyond its edges. With this fraction, rounding decides
/// nothing for an edge that symmetry puts on a node or half way between two.
const OVERLAP: f64 = 2.25;
/// A period is fitted for so many nodes beyond its seam.
const BEYOND_SEAM: usize = 24;
/// The mass within so many cells of a jump places it.
const REACH: f64 = 6.0;
/// The model's errors at neighbouring nodes go together, so the fit takes each for so many times larger.
const DISTRUST: f64 = 2.0;

/// A spline through the smoothed values at some nodes.
struct Piece {
    nodes: Range<usize>,
    values: Vec<f64>,
    slopes: Vec<f64>,
    deviations: Vec<f64>,
}

impl Piece {
    /// Between two positions. `changes` are the sizes of the model's changes around each node.
    fn between(
        cuts: [f64; 2],
        line: &Line,
        prediction: &Prediction,
        changes: &[f64],
        floor: f64,
    ) -> Self {
        let end = ((cuts[1] + OVERLAP + 1.0) as usize).min(line.len());
        let nodes = (cuts[0] - OVERLAP).ceil() as usize..end;
        let [mut u, mut variances, mut allowed] = [(); 3].map(|()| Vec::new());
        for j in nodes.clone() {
            // A large error is mostly a smooth one, which only a wide window can remove. Where the
            // model has changed little, its values are about as good as the data.
            let [short, whole] =
                [&prediction.short_errors, &prediction.errors].map(|it| it[line.index(j)]);
            let by_change = (changes[j] + 2e-3).min(10.0 * changes[j] + 1e-10);
            let bounds = [short + 15.0 * whole * whole + 1e-10, by_change];
            let deviation = DISTRUST / (bounds[0].recip() + bounds[1].recip());
            // A node whose cell may hold the edge, or that lies beyond it, counts for nothing.
            let inside = (j as f64 - cuts[0]).min(cuts[1] - j as f64);
            let (trust, beyond) = (smooth_step(0.5, 1.0, inside), smooth_step(0.5, 0.0, inside));
            u.push(prediction.values[line.index(j)]);
            variances.push((deviation / trust.max(1e-4)).powi(2) + beyond.powi(2));
            // A narrow peak is not to be smoothed away.
            allowed.push(changes[j] + 0.01 + 2.0 * (1.0 - trust));
        }
        let wanted = [line.own.start.saturating_sub(BEYOND_SEAM), line.own.end + BEYOND_SEAM];
        let ([from, to], x) =
            (wanted.map(|j| j.saturating_sub(nodes.start)), &line.x[nodes.clone()]);
        let [mut values, deviations] = smoothed(x, [&u, &variances, &allowed], from..to);
        values.iter_mut().for_each(|value| *value = value.max(floor));
        Self { nodes, slopes: spline::monotone_slopes(x, &values, 0.0), values, deviations }
    }

    fn at(&self, line: &Line, x: f64) -> f64 {
        let cell = line.cell(x).clamp(self.nodes.start, self.nodes.end - 2) - self.nodes.start;
        spline::cubic([&line.x[self.nodes.clone()], &self.values, &self.slopes], cell, x)
    }
}

pub(super) struct Pieces<'a> {
    line: &'a Line,
    prediction: &'a Prediction,
    /// The edges with their periodic images: the number of each, and its whole periods.
    joints: Vec<(usize, f64)>,
    pieces: Vec<Piece>,
}

impl<'a> Pieces<'a> {
    pub fn new(
        line: &'a Line,
        prediction: &'a Prediction,
        edges: &[Candidate],
        floor: f64,
    ) -> Self {
        let images = edges.iter().enumerate().flat_map(|(number, edge)| {
            line.images(edge.x).map(move |x| (number, (x - edge.x).round()))
        });
        let mut joints: Vec<(usize, f64)> = images.collect();
        let place = |&(number, shift): &(usize, f64)| edges[number].x + shift;
        joints.sort_with(|a, b| place(a).total_cmp(&place(b)));
        let cuts = joints.iter().map(|joint| line.position(place(joint)));
        let cuts: Vec<f64> = [f64::MIN].into_iter().chain(cuts).chain([f64::MAX]).collect();
        let change = |j: usize| (prediction.values[line.index(j)] - line.u[j]).powi(2);
        let around = |j: usize| {
            line.near(j as f64, 4.0).map(move |k| change(k) * (5 - k.abs_diff(j)) as f64)
        };
        let changes: Vec<f64> =
            (0..line.len()).map(|j| (around(j).sum::<f64>() / 25.0).sqrt()).collect();
        let piece =
            |cuts: &[f64]| Piece::between([cuts[0], cuts[1]], line, prediction, &changes, floor);
        Self { line, prediction, pieces: cuts.windows(2).map(piece).collect(), joints }
    }

    /// The piece on the right of a joint, less that on its left.
    fn rise(&self, joint: usize, x: f64) -> f64 {
        self.pieces[joint + 1].at(self.line, x) - self.pieces[joint].at(self.line, x)
    }

    /// Puts each kink where its two sides cross, and each jump where it keeps the mass around it.
    pub fn place(&self, edges: &mut [Candidate]) {
        let line = self.line;
        let cuts =
            self.joints.iter().map(|&(number, shift)| line.position(edges[number].x + shift));
        let cuts: Vec<f64> = cuts.collect();
        for (joint, &(number, _)) in self.joints.iter().enumerate().filter(|(_, it)| it.1 == 0.0) {
            let (edge, position) = (&mut edges[number], cuts[joint]);
            let (h, rise) = (line.spacing(edge.x), |x: f64| self.rise(joint, x));
            let bend = (rise(edge.x + 0.5 * h) - rise(edge.x - 0.5 * h)) / h;
            let within = |x: f64| {
                let [low, high] = [-0.9, 0.9].map(|cells| line.place(position + cells));
                if x.is_nan() {
                    edge.x
                } else {
                    x.clamp(low.max(line.x[0]), high.min(line.x[line.len() - 1]))
                }
            };
            if edge.kind == EdgeKind::Kink {
                edge.x = within(edge.x - rise(edge.x) / bend);
                // Sides that would cross only cells away make no kink.
                let cells = (rise(edge.x) / (bend * h)).abs();
                edge.probability = edge.probability.min(smooth_step(8.0, 0.0, cells));
                continue;
            }
            // To the quadrature, a step between two nodes stands at the border of their weights.
            let cell = line.cell(edge.x);
            let (mut mass, mut doubt) = (bend * h * h / 24.0, 0.0);
            for j in line.near(position, REACH) {
                let apart =
                    |other: usize| cuts.get(other).map_or(f64::MAX, |cut| (cut - j as f64).abs());
                let nearer = apart(joint.wrapping_sub(1)).min(apart(joint + 1)) - apart(joint);
                let weight = line.w[j]
                    * smooth_step(REACH, 0.3 * REACH, apart(joint))
                    * smooth_step(-1.0, 1.0, nearer);
                let piece = &self.pieces
                    [cuts.partition_point(|&cut| cut < j as f64 || (cut == position && j > cell))];
                mass +=
                    weight * (self.prediction.values[line.index(j)] - piece.at(line, line.x[j]));
                doubt += (weight * self.prediction.errors[line.index(j)]).powi(2);
            }
            let border = line.border(cell);
            let x = (0..3).fold(edge.x, |x, _| within(border - mass / rise(0.5 * (x + border))));
            (edge.x, edge.size) = (x, rise(x));
            edge.uncertainty = (doubt.sqrt() / edge.size.abs()).min(2.0 * h);
            // A jump that does not stand clear of the model's own bound is none.
            let clear = smooth_step(3.0 * h, 0.0, doubt.sqrt() / edge.size.abs());
            edge.probability = edge.probability.min(clear);
        }
    }

    /// The pieces, each up to its edges as they now stand.
    pub fn polynomial(&self, edges: &[Candidate]) -> PiecewisePolynomial {
        let (line, (start, end)) = (self.line, self.line.reach());
        let edge = |(joint, &(number, shift)): (usize, &(usize, f64))| {
            let Candidate { kind, x, uncertainty, .. } = edges[number];
            let (x, h) = (x + shift, line.spacing(x));
            let size = match kind {
                EdgeKind::Kink => {
                    (self.rise(joint, x + 0.5 * h) - self.rise(joint, x - 0.5 * h)) / h
                }
                _ => self.rise(joint, x),
            };
            // The model keeps the mass, so its errors around a jump mostly cancel.
            Edge::sharp(kind, x, size, uncertainty * if kind == EdgeKind::Jump { 0.2 } else { 1.0 })
        };
        let edges: Vec<Edge> = self.joints.iter().enumerate().map(edge).collect();
        let mut polynomial =
            PiecewisePolynomial { segments: Vec::new(), edges, unseen: Vec::new() };
        for (number, piece) in self.pieces.iter().enumerate() {
            let joints = [number.wrapping_sub(1), number];
            let [before, after] = joints.map(|joint| polynomial.edges.get(joint));
            let (from, to) =
                (before.map_or(start, |edge| edge.x), after.map_or(end, |edge| edge.x));
            // The steeper side of a kink closes most of the gap that is left between the two.
            let gaps =
                [(before, joints[0], -1.0), (after, joints[1], 1.0)].map(|(edge, joint, sign)| {
                    let x = edge.filter(|edge| edge.kind == EdgeKind::Kink)?.x;
                    let h = line.spacing(x);
                    let steepness = |side: &Piece| {
                        (side.at(line, x + h) - side.at(line, x - h)).powi(2) + 1e-20
                    };
                    let share = steepness(piece)
                        / self.pieces[joint..joint + 2].iter().map(steepness).sum::<f64>();
                    Some((x, h, sign * share * self.rise(joint, x)))
                });
            let value = |x: f64| {
                let closed = |&(at, h, gap): &(f64, f64, f64)| {
                    gap * smooth_step(2.0 * h, 0.0, (x - at).abs())
                };
                piece.at(line, x) + gaps.iter().flatten().map(closed).sum::<f64>()
            };
            let inner = line.x[piece.nodes.clone()].iter().copied().filter(|&x| from < x && x < to);
            let bounds: Vec<f64> = [from].into_iter().chain(inner).chain([to]).collect();
            for cell in bounds.windows(2).filter(|cell| cell[0] < cell[1]) {
                if cell[1] < -1.0 || cell[0] > 1.0 {
                    continue;
                }
                let node = line.cell(0.5 * (cell[0] + cell[1]));
                // The fit does not read the nodes at an edge, so their bounds are not its own.
                let inset = 4.min((piece.nodes.len() - 2) / 2);
                let node = node.clamp(
                    piece.nodes.start + inset * usize::from(before.is_some()),
                    piece.nodes.end - 2 - inset * usize::from(after.is_some()),
                );
                let mean = |bounds: &[f64]| {
                    0.5 * (bounds[line.index(node)] + bounds[line.index(node + 1)])
                };
                let (short, whole) =
                    (mean(&self.prediction.short_errors), mean(&self.prediction.errors));
                let own = &piece.deviations[node - piece.nodes.start..];
                let own = 0.5 * (own[0] + own[1]);
                polynomial.segments.push(Segment::following(cell[0], cell[1], own + 1e-12, value));
                polynomial.unseen.push((whole - short).max(0.0));
            }
        }
        polynomial
    }
}
