//! An edge as a uniform cubic B-spline, which also carries what jumps across it.

use crate::plane::torus::Point;

/// The distance between control points, in cells.
pub(super) const SPACING: f64 = 2.0;
/// A turn draws control points from so many segments of a line on either side.
const SMEAR: usize = 6;
/// A bend with a wider radius, in cells, draws few: more would only wiggle.
const TIGHT: f64 = 2.5;
/// A closed spline has at least so many control points, however small it is.
const LEAST_CONTROLS: usize = 6;

/// A point of an edge, or a control point of its spline.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Node {
    pub at: Point,
    /// The value on the side that the normal points to, less that on the other.
    pub jump: f64,
    /// The same of the derivative along the normal.
    pub kink: f64,
    /// The size of a jump that would leave as much as the fit leaves around here.
    pub misfit: f64,
}

impl Node {
    pub(super) fn sum(terms: impl IntoIterator<Item = (f64, Self)>) -> Self {
        terms.into_iter().fold(Self::default(), |sum, (weight, node)| Self {
            at: sum.at + weight * node.at,
            jump: sum.jump + weight * node.jump,
            kink: sum.kink + weight * node.kink,
            misfit: sum.misfit + weight * node.misfit,
        })
    }

    /// How far from here the true edge may be, in cells.
    pub fn uncertainty(&self) -> f64 {
        (0.01 + 2.0 * self.misfit / self.jump.abs().max(1e-300)).min(1.0)
    }

    fn moved(self, by: Point) -> Self {
        Self { at: self.at + by, ..self }
    }
}

/// A short stretch of an edge, by its middle.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Source {
    pub node: Node,
    /// To the right of the edge's direction.
    pub normal: Point,
    pub length: f64,
    /// The control points that it depends on, with their weights.
    pub(super) controls: [(usize, f64); 4],
}

/// Its places are not wrapped into the torus, so they run on across the seams.
#[derive(Debug, Clone)]
pub(crate) struct Spline {
    pub(super) controls: Vec<Node>,
    /// If it closes: how far one lap carries it, which is not zero if it winds round the torus.
    pub lap: Option<Point>,
}

impl Spline {
    /// Along a broken line, which does not repeat its start if it is closed. The control points are
    /// evenly spaced in a length to which each radian of turning adds `crowding` cells.
    pub(super) fn along(line: &[Node], lap: Option<Point>, crowding: f64) -> Self {
        let line: Vec<Node> =
            line.iter().copied().chain(lap.map(|lap| line[0].moved(lap))).collect();
        let ways: Vec<Point> = line.windows(2).map(|two| two[1].at - two[0].at).collect();
        let mut arcs = vec![0.0];
        for (j, way) in ways.iter().enumerate() {
            let beside = |by: isize| match lap {
                Some(_) => ways[(j as isize + by).rem_euclid(ways.len() as isize) as usize],
                None => ways[j.saturating_add_signed(by).min(ways.len() - 1)],
            };
            let turn: f64 = (1..=SMEAR as isize)
                .map(|by| beside(-by).angle(&beside(by)) / (2 * by) as f64)
                .sum();
            let turn = turn / SMEAR as f64;
            let sharpness = 1.0 - 1.0 / (1.0 + (TIGHT * turn / way.norm().max(1e-12)).powi(2));
            arcs.push(arcs[j] + way.norm() + crowding * turn * sharpness);
        }
        let length = arcs[arcs.len() - 1];
        let spans = ((length / SPACING).round() as usize).max(if lap.is_some() {
            LEAST_CONTROLS
        } else {
            2
        });
        let at = |j: usize| {
            let arc = length * j as f64 / spans as f64;
            let next = arcs.partition_point(|&own| own <= arc).clamp(1, arcs.len() - 1);
            let share = (arc - arcs[next - 1]) / (arcs[next] - arcs[next - 1]).max(1e-12);
            Node::sum([(1.0 - share, line[next - 1]), (share, line[next])])
        };
        let mut knots: Vec<Node> = (0..spans + usize::from(lap.is_none())).map(at).collect();
        if lap.is_none() {
            let beyond = |end: Node, inner: Node| end.moved(end.at - inner.at);
            knots.push(beyond(knots[spans], knots[spans - 1]));
            knots.insert(0, beyond(knots[0], knots[1]));
        }
        // A B-spline passes its control points by a sixth of their second difference.
        let knots = Self { controls: knots, lap };
        let control = |j: usize| {
            let [before, here, after] = [-1, 0, 1].map(|by| knots.control(j as isize + by));
            let is_end = lap.is_none() && (j == 0 || j + 1 == knots.controls.len());
            if is_end {
                here
            } else {
                Node {
                    misfit: here.misfit,
                    ..Node::sum([(-1.0 / 6.0, before), (8.0 / 6.0, here), (-1.0 / 6.0, after)])
                }
            }
        };
        Self { controls: (0..knots.controls.len()).map(control).collect(), lap }
    }

    /// Span j depends on the control points j to j + 3.
    pub(super) fn spans(&self) -> usize {
        self.controls.len() - if self.lap.is_some() { 0 } else { 3 }
    }

    /// The control point of any number: on a later lap, or the last one of an open spline.
    pub(super) fn control(&self, j: isize) -> Node {
        let count = self.controls.len() as isize;
        match self.lap {
            Some(lap) => {
                self.controls[j.rem_euclid(count) as usize].moved(j.div_euclid(count) as f64 * lap)
            }
            None => self.controls[j.clamp(0, count - 1) as usize],
        }
    }

    /// The direction in which a control point may move.
    pub(super) fn normal(&self, j: usize) -> Point {
        right_of(self.control(j as isize + 1).at - self.control(j as isize - 1).at)
    }

    /// The midpoint rule, with so many points to a span.
    pub fn sources(&self, density: usize) -> impl Iterator<Item = Source> + '_ {
        (0..self.spans() * density).map(move |j| {
            let source = self.source(j / density, ((j % density) as f64 + 0.5) / density as f64);
            Source { length: source.length / density as f64, ..source }
        })
    }

    /// So many points to a span, with both ends and without small loops.
    pub fn line(&self, density: usize) -> Vec<Node> {
        let inner = (0..self.spans() * density)
            .map(|j| self.source(j / density, (j % density) as f64 / density as f64));
        let nodes: Vec<Node> =
            inner.chain([self.source(self.spans() - 1, 1.0)]).map(|source| source.node).collect();
        unlooped(nodes, 5 * density)
    }

    /// The same where lengths are larger by a factor.
    pub fn scaled(&self, factor: f64) -> Self {
        let scale = |node: &Node| Node { at: factor * node.at, kink: node.kink / factor, ..*node };
        Self {
            controls: self.controls.iter().map(scale).collect(),
            lap: self.lap.map(|lap| factor * lap),
        }
    }

    /// Its curve alone, with each axis stretched by a factor.
    pub fn outline(&self, factors: Point) -> Self {
        let place = |node: &Node| Node { at: node.at.component_mul(&factors), ..Node::default() };
        Self {
            controls: self.controls.iter().map(place).collect(),
            lap: self.lap.map(|lap| lap.component_mul(&factors)),
        }
    }

    pub fn length(&self) -> f64 {
        self.sources(1).map(|source| source.length).sum()
    }

    /// ∫ a² ds of its jump a.
    pub fn energy(&self) -> f64 {
        self.sources(1).map(|source| source.length * source.node.jump.powi(2)).sum()
    }

    fn source(&self, span: usize, t: f64) -> Source {
        let s = 1.0 - t;
        let inner = |t: f64| (4.0 - 6.0 * t * t + 3.0 * t * t * t) / 6.0;
        let weights = [s * s * s / 6.0, inner(t), inner(s), t * t * t / 6.0];
        let slopes = [-0.5 * s * s, t * (1.5 * t - 2.0), s * (2.0 - 1.5 * s), 0.5 * t * t];
        let controls = [0, 1, 2, 3].map(|j| self.control((span + j) as isize));
        let tangent: Point =
            slopes.iter().zip(&controls).map(|(&slope, node)| slope * node.at).sum();
        Source {
            node: Node::sum(weights.into_iter().zip(controls)),
            normal: right_of(tangent),
            length: tangent.norm(),
            controls: [0, 1, 2, 3].map(|j| ((span + j) % self.controls.len(), weights[j])),
        }
    }
}

/// A spline that is drawn into a corner may overshoot it, and cross itself within some points.
fn unlooped(nodes: Vec<Node>, reach: usize) -> Vec<Node> {
    let parts = |i: usize, j: usize| {
        let side =
            |end: usize| (nodes[i + 1].at - nodes[i].at).perp(&(nodes[end].at - nodes[i].at));
        side(j) * side(j + 1) < 0.0
    };
    let cross = |i: usize, j: usize| {
        (nodes[i].at - nodes[j].at).norm_squared() < 1.0 && parts(i, j) && parts(j, i)
    };
    let (mut kept, mut i) = (Vec::new(), 0);
    while i < nodes.len() {
        kept.push(nodes[i]);
        i = 1 + (i + 2..(i + reach).min(nodes.len() - 1)).rev().find(|&j| cross(i, j)).unwrap_or(i);
    }
    if 2 * kept.len() > nodes.len() { kept } else { nodes }
}

pub(super) fn right_of(direction: Point) -> Point {
    Point::new(direction.y, -direction.x) / direction.norm().max(1e-300)
}
