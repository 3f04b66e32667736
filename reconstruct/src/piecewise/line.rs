//! The data in the units that every piecewise fit works in, so that none depends on the user's.

use std::ops::Range;

use ringless_basis::{GridKind, Interval, Samples};

use super::noise::Noise;

/// Periodic data go on for this many nodes on either side, so that the seam is nothing special.
const PADDING: usize = 48;

/// The map from the user's values to values in [−1, 1].
#[derive(Debug, Clone, Copy)]
pub(crate) struct Scale {
    pub middle: f64,
    pub radius: f64,
}

impl Scale {
    pub fn of(u: &Samples) -> Self {
        let (low, high) = u.range();
        let radius = 0.5 * high - 0.5 * low;
        Self { middle: 0.5 * low + 0.5 * high, radius: if radius > 0.0 { radius } else { 1.0 } }
    }

    pub fn reduce(self, u: f64) -> f64 {
        (u - self.middle) / self.radius
    }

    pub fn restore(self, u: f64) -> f64 {
        self.middle + self.radius * u
    }
}

/// Values of order one, at nodes on [−1, 1].
pub(crate) struct Line {
    pub kind: GridKind,
    pub x: Vec<f64>,
    pub u: Vec<f64>,
    /// The quadrature weights, which are also the widths of the cells around the nodes.
    pub w: Vec<f64>,
    /// The nodes that are not padding.
    pub own: Range<usize>,
    pub noise: Noise,
}

impl Line {
    pub fn new(u: &Samples, scale: Scale) -> Self {
        Self::padded(u, scale, PADDING)
    }

    fn padded(u: &Samples, scale: Scale, padding: usize) -> Self {
        let (rule, points) = (u.grid().reference(), u.grid().points() as isize);
        let padding = if u.grid().is_periodic() { padding } else { 0 };
        let nodes = || -(padding as isize)..points + padding as isize;
        let own = |j: isize| j.rem_euclid(points) as usize;
        let mut line = Self {
            kind: u.grid().kind(),
            x: nodes().map(|j| rule.nodes[own(j)] + 2.0 * j.div_euclid(points) as f64).collect(),
            u: nodes().map(|j| scale.reduce(u.values()[own(j)])).collect(),
            w: nodes().map(|j| rule.weights[own(j)]).collect(),
            own: padding..padding + points as usize,
            noise: Noise::default(),
        };
        line.noise = Noise::of([&line.x, &line.u], u, scale.radius);
        line
    }

    /// Data that are reduced already, with the padding that the widest window of a fit needs.
    pub fn of_reduced(u: &Samples) -> Self {
        Self::padded(u, Scale { middle: 0.0, radius: 1.0 }, 3 * PADDING)
    }

    pub fn len(&self) -> usize {
        self.x.len()
    }

    pub fn is_periodic(&self) -> bool {
        self.kind == GridKind::Fourier
    }

    /// From where to where a fit must reach.
    pub fn reach(&self) -> (f64, f64) {
        (self.x[0].min(-1.0), self.x[self.len() - 1].max(1.0))
    }

    /// A place and its periodic images, as far as they lie between the outermost nodes.
    pub fn images(&self, x: f64) -> impl Iterator<Item = f64> {
        let periods = (self.own.start / self.own.len() + usize::from(self.is_periodic())) as i32;
        let inside = self.x[0]..self.x[self.len() - 1];
        (-periods..=periods).map(move |k| x + f64::from(2 * k)).filter(move |x| inside.contains(x))
    }

    /// The last node at or before x, but never the line's last.
    pub fn cell(&self, x: f64) -> usize {
        self.x.partition_point(|&node| node <= x).clamp(1, self.len() - 1) - 1
    }

    pub fn spacing(&self, x: f64) -> f64 {
        let cell = self.cell(x);
        self.x[cell + 1] - self.x[cell]
    }

    /// The place x counted in nodes, with a fraction.
    pub fn position(&self, x: f64) -> f64 {
        let cell = self.cell(x);
        cell as f64 + (x - self.x[cell]) / self.spacing(x)
    }

    /// The place at a position.
    pub fn place(&self, position: f64) -> f64 {
        let cell = (position as usize).min(self.len() - 2);
        self.x[cell] + (position - cell as f64) * (self.x[cell + 1] - self.x[cell])
    }

    /// The number that a node, or its periodic image, has in the data.
    pub fn index(&self, node: usize) -> usize {
        (node as isize - self.own.start as isize).rem_euclid(self.own.len() as isize) as usize
    }

    /// Whether x is in the domain, not in the padding.
    pub fn owns(&self, x: f64) -> bool {
        (-1.0..1.0).contains(&x)
    }

    /// The distance of two places of the domain, in cells and the shorter way round.
    pub fn cells_between(&self, a: f64, b: f64) -> f64 {
        match self.is_periodic() {
            true => Interval::REFERENCE.wrap(a - b).abs() / self.w[0],
            false => (self.position(a) - self.position(b)).abs(),
        }
    }

    /// Where the weight of a cell's left node ends, and that of its right node begins.
    pub fn border(&self, cell: usize) -> f64 {
        match self.kind {
            GridKind::Fourier | GridKind::Uniform => 0.5 * (self.x[cell] + self.x[cell + 1]),
            _ => self.w[..=cell].iter().sum::<f64>() - 1.0,
        }
    }

    /// The nodes within a distance of a position.
    pub fn near(&self, position: f64, distance: f64) -> Range<usize> {
        let end = ((position + distance).floor() + 1.0).clamp(0.0, self.len() as f64) as usize;
        ((position - distance).ceil().max(0.0) as usize).min(end)..end
    }
}
