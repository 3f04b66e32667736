//! What every piecewise fit returns: polynomials side by side, and the edges between them.

use std::sync::LazyLock;

use ringless_basis::legendre;
use ringless_basis::quadrature::{Rule, legendre_gauss};

/// A polynomial with this many terms follows, over one cell, all that a grid resolves.
const CELL_TERMS: usize = 10;

/// Where x is on a stretch, from −1 at its start to 1 at its end.
pub(crate) fn local_coordinate(start: f64, end: f64, x: f64) -> f64 {
    ((x - start) - (end - x)) / (end - start)
}

/// A Legendre series on a stretch of the line.
#[derive(Debug, Clone)]
pub(crate) struct Segment {
    pub start: f64,
    pub end: f64,
    pub coefficients: Vec<f64>,
    /// A bound on the error that should hold nearly always.
    pub error: f64,
}

impl Segment {
    /// The polynomial that follows a function over about a cell.
    pub fn following(start: f64, end: f64, error: f64, function: impl Fn(f64) -> f64) -> Self {
        static RULE: LazyLock<Rule> = LazyLock::new(|| legendre_gauss(CELL_TERMS));
        let mut coefficients = vec![0.0; CELL_TERMS];
        for (&t, w) in RULE.nodes.iter().zip(&RULE.weights) {
            let value = w * function(start + 0.5 * (t + 1.0) * (end - start));
            for (n, (a, p)) in coefficients.iter_mut().zip(legendre::polynomials(t)).enumerate() {
                *a += (n as f64 + 0.5) * value * p;
            }
        }
        Self { start, end, coefficients, error }
    }

    pub fn at(&self, x: f64) -> f64 {
        let t = local_coordinate(self.start, self.end, x);
        self.coefficients.iter().zip(legendre::polynomials(t)).map(|(a, p)| a * p).sum()
    }

    pub fn slope(&self, x: f64) -> f64 {
        let t = local_coordinate(self.start, self.end, x);
        let (mut p_slope, mut sum) = (0.0, 0.0);
        for (n, (a, p)) in self.coefficients.iter().zip(legendre::polynomials(t)).enumerate() {
            sum += a * p_slope;
            p_slope = t * p_slope + (n + 1) as f64 * p;
        }
        2.0 * sum / (self.end - self.start)
    }

    /// That of its part in [−1, 1].
    pub fn own_length(&self) -> f64 {
        (self.end.min(1.0) - self.start.max(-1.0)).max(0.0)
    }

    /// The same polynomial on another stretch of about a cell; `None` if that is empty.
    pub fn cut(&self, start: f64, end: f64) -> Option<Self> {
        (start < end).then(|| Self::following(start, end, self.error, |x| self.at(x)))
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum EdgeKind {
    Jump,
    Kink,
    /// A step that is smeared over some cells.
    Front,
    /// A break in a higher derivative. It is fitted, and not reported.
    Other,
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Edge {
    pub kind: EdgeKind,
    pub x: f64,
    /// The jump in the value; at a kink, in the slope.
    pub size: f64,
    pub uncertainty: f64,
    /// The w of the tanh(x / w) that the step is in the data; zero if it is not smeared.
    pub layer: f64,
}

impl Edge {
    /// One with no width.
    pub fn sharp(kind: EdgeKind, x: f64, size: f64, uncertainty: f64) -> Self {
        Self { kind, x, size, uncertainty, layer: 0.0 }
    }
}

/// Segments that cover [−1, 1] from left to right. They and the edges may go on beyond it.
#[derive(Debug, Clone)]
pub(crate) struct PiecewisePolynomial {
    pub segments: Vec<Segment>,
    /// From left to right.
    pub edges: Vec<Edge>,
    /// For each segment, the error that a solver may have left beside the fit's own; or empty.
    pub unseen: Vec<f64>,
}

impl PiecewisePolynomial {
    pub fn worst_error(&self) -> f64 {
        self.segments.iter().fold(0.0, |most, segment| segment.error.max(most))
    }

    pub fn has(&self, kind: EdgeKind) -> bool {
        self.edges.iter().any(|edge| edge.kind == kind)
    }

    pub fn at(&self, x: f64) -> f64 {
        self.segment(x).at(x)
    }

    pub fn slope(&self, x: f64) -> f64 {
        // Between an edge and a node that nearly coincide, rounding errors would swamp the slope.
        // The next segment on the same side of the edge then gives it.
        let (number, segment) = (self.number(x), self.segment(x));
        let length = |segment: &Segment| segment.end - segment.start;
        let follows_edge = self.edges_around(x).any(|edge| edge.x == segment.start);
        let beside =
            self.segments.get(if follows_edge { number + 1 } else { number.wrapping_sub(1) });
        beside.filter(|beside| length(segment) < 1e-6 * length(beside)).unwrap_or(segment).slope(x)
    }

    /// Where a jump's place is in doubt, so is the side of it that x is on.
    pub fn error_at(&self, x: f64) -> f64 {
        let doubt = |edge: &Edge| match (edge.kind, (x - edge.x).abs() - edge.uncertainty) {
            (EdgeKind::Jump, ..=0.0) => edge.size.abs(),
            (EdgeKind::Kink, ..=0.0) => edge.size.abs() * edge.uncertainty,
            _ => 0.0,
        };
        self.segment(x).error + self.edges_around(x).map(doubt).sum::<f64>()
    }

    /// The integral over [−1, 1].
    pub fn integral(&self) -> f64 {
        let area = |segment: &Segment| segment.coefficients[0] * (segment.end - segment.start);
        let inside =
            self.segments.iter().map(|segment| match segment.start < -1.0 || segment.end > 1.0 {
                true => segment
                    .cut(segment.start.max(-1.0), segment.end.min(1.0))
                    .as_ref()
                    .map_or(0.0, area),
                false => area(segment),
            });
        inside.sum()
    }

    pub fn mean_unseen(&self) -> f64 {
        0.5 * self
            .segments
            .iter()
            .zip(&self.unseen)
            .map(|(segment, unseen)| segment.own_length() * unseen)
            .sum::<f64>()
    }

    /// Waves carry a solver's errors from its edges all over the domain.
    pub fn spread_unseen(&mut self) {
        let spread = 0.6 * self.mean_unseen();
        self.unseen.iter_mut().for_each(|unseen| *unseen += spread);
    }

    pub fn unseen_at(&self, x: f64) -> f64 {
        self.unseen.get(self.number(x)).copied().unwrap_or(0.0)
    }

    fn segment(&self, x: f64) -> &Segment {
        &self.segments[self.number(x)]
    }

    fn number(&self, x: f64) -> usize {
        self.segments.partition_point(|segment| segment.start <= x).max(1) - 1
    }

    /// Edges lie cells apart, so a few neighbours are all that count.
    fn edges_around(&self, x: f64) -> impl Iterator<Item = &Edge> {
        let next = self.edges.partition_point(|edge| edge.x <= x);
        self.edges[next.saturating_sub(4)..].iter().take(8)
    }
}
