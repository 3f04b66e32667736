//! The potential S of some edges at any point, with its jumps.
//!
//! As in Ewald's summation, S is split by a Gaussian. The blurred part is summed from its modes.
//! The rest dies within a few cells of an edge, and is summed along the edge.

use std::f64::consts::TAU;
use std::sync::LazyLock;

use ringless_basis::Complex64;

use super::layers;
use super::neighbours::Neighbours;
use super::spline::{Node, Spline};
use crate::plane::torus::{Point, Torus, gaussian};

/// Of the Gaussian that splits, in cells.
pub(crate) const WIDTH: f64 = 1.0;
/// What is dropped beyond is under 5e-5 of the jump.
const REACH: f64 = 4.5 * WIDTH;
/// The length of the straight segments that stand for an edge.
const SEGMENT: f64 = 0.25;
/// Farther than this from a segment, the midpoint rule gives the angle under which it is seen.
const CLOSE: f64 = 1.5;

/// The sharp part of S: what a Gaussian takes from it.
#[derive(Debug, Clone)]
pub(crate) struct Sharp {
    /// The middle of each, and the way from its start to its end.
    segments: Vec<(Node, Point)>,
    neighbours: Neighbours,
    area: f64,
}

impl Sharp {
    pub fn new(size: Point, splines: &[Spline]) -> Self {
        let mut segments = Vec::new();
        for spline in splines {
            let density =
                (spline.length() / spline.spans() as f64 / SEGMENT).ceil().max(8.0) as usize;
            let segment = |ends: &[Node]| {
                (Node::sum([(0.5, ends[0]), (0.5, ends[1])]), ends[1].at - ends[0].at)
            };
            segments.extend(spline.line(density).windows(2).map(segment));
        }
        let neighbours = Neighbours::new(size, REACH, segments.iter().map(|(node, _)| node.at));
        Self { segments, neighbours, area: size.product() }
    }

    pub fn at(&self, point: Point) -> f64 {
        let mut sum = 0.0;
        self.neighbours.around(point, |number, way| {
            let (node, along) = &self.segments[number];
            let (square, across, length) =
                (way.norm_squared(), way.perp(along), along.norm_squared());
            let u = square / (2.0 * WIDTH * WIDTH);
            // The double layer's kernel is that of Laplace's equation, times exp(−u).
            let [lost, ein] = smooth_parts(u);
            let angle = if square < CLOSE * CLOSE {
                across.atan2(square - 0.25 * length)
            } else {
                across / square
            };
            // The single layer's is −E₁(u)/2. Its logarithm is cut off at the segment's scale.
            let single = 0.5 * ((u + 0.01 * length).ln() + EULER - ein);
            sum += node.jump * (angle - across * lost / (2.0 * WIDTH * WIDTH))
                + node.kink * length.sqrt() * single;
        });
        sum / TAU
    }

    /// The mean of this part times a smooth weight. Each segment counts as much as `presence` says.
    pub fn mean(&self, weight: impl Fn(Point) -> f64, presence: impl Fn(Point) -> f64) -> f64 {
        let of = |(node, along): &(Node, Point)| {
            let across = 0.5 * Point::new(along.y, -along.x);
            let of_jump = node.jump * (weight(node.at + across) - weight(node.at - across));
            presence(node.at) * (node.kink * along.norm() * weight(node.at) - of_jump)
        };
        -0.5 * WIDTH * WIDTH * self.segments.iter().map(of).sum::<f64>() / self.area
    }

    /// The nearest point of an edge, if any is within reach, and about how far it is.
    pub fn nearest(&self, point: Point) -> Option<(Node, f64)> {
        let mut nearest: Option<(Node, f64)> = None;
        self.neighbours.around(point, |number, way| {
            let (node, along) = self.segments[number];
            let foot = (way.dot(&along) / along.norm_squared().max(1e-300)).clamp(-0.5, 0.5);
            let square = (way - foot * along).norm_squared();
            if nearest.is_none_or(|(_, least)| square < least) {
                nearest = Some((node, square));
            }
        });
        nearest.map(|(node, square)| (node, square.sqrt()))
    }
}

/// The modes of S under a Gaussian of a width.
pub(crate) fn blurred(torus: &Torus, splines: &[Spline], width: f64) -> Vec<Complex64> {
    let factors = torus.table(|k| layers::inverse_laplacian(k.norm()) * gaussian(k.norm(), width));
    layers::modes(torus, splines, &factors)
}

const EULER: f64 = 0.577_215_664_901_532_9;

/// (1 − exp(−u))/u and its integral Ein(u) = E₁(u) + ln u + γ, within the reach.
fn smooth_parts(u: f64) -> [f64; 2] {
    const STEPS: f64 = 128.0;
    static TABLE: LazyLock<Vec<[f64; 2]>> = LazyLock::new(|| {
        let (slope, mut ein) = (|u: f64| if u > 0.0 { -(-u).exp_m1() / u } else { 1.0 }, 0.0);
        let entry = |j: usize| {
            let before = ein;
            ein += slope((j as f64 + 0.5) / STEPS) / STEPS;
            [slope(j as f64 / STEPS), before]
        };
        (0..(0.5 * (REACH / WIDTH).powi(2) * STEPS) as usize + 3).map(entry).collect()
    });
    let (j, share) = ((u * STEPS) as usize, (u * STEPS).fract());
    [0, 1].map(|part| (1.0 - share) * TABLE[j][part] + share * TABLE[j + 1][part])
}
