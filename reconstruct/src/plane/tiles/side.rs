//! One side of a large plane, cut into overlapping spans. Places on it are counted in cells.

use std::f64::consts::PI;

use ringless_basis::{Grid, GridKind, Interval};

use crate::plane::axis::Axis;

/// In cells: the window falls over the first, the second keeps that away from what is used, and
/// two tiles are blended over the third on each side of their border.
const TAPER: f64 = 64.0;
const GUARD: f64 = 16.0;
const BLEND: f64 = 16.0;

#[derive(Debug, Clone)]
pub(super) struct Side {
    pub grid: Grid,
    pub spans: Vec<Span>,
}

/// What a tile has of a side.
#[derive(Debug, Clone)]
pub(super) struct Span {
    /// The side's nodes, on across a periodic seam or back from a wall.
    pub nodes: Vec<usize>,
    /// The factor at each that makes them periodic.
    pub window: Vec<f64>,
    /// The tile's own, in cells; or the side's, if this is its only span.
    pub grid: Grid,
    /// The part that it answers for. Past a wall it has no end.
    core: [f64; 2],
}

impl Side {
    /// With spans whose torus has so many cells.
    pub fn new(grid: &Grid, cells: usize) -> Self {
        let (points, kind) = (grid.points(), grid.kind());
        if Axis(grid.clone()).cells() <= cells {
            let (nodes, core) = ((0..points).collect(), [f64::NEG_INFINITY, f64::INFINITY]);
            let span = Span { nodes, window: vec![1.0; points], grid: grid.clone(), core };
            return Self { grid: grid.clone(), spans: vec![span] };
        }
        // A piece of a uniform grid is one too. A series needs a window, to stay a series.
        let is_series = kind != GridKind::Uniform;
        let (length, margin) =
            if is_series { (cells, TAPER + GUARD + BLEND) } else { (cells / 2 + 1, GUARD + BLEND) };
        let count = (points as f64 / (length as f64 - 2.0 * margin - 2.0)).ceil().max(2.0) as usize;
        let span = |number: usize| {
            let mut core =
                [number, number + 1].map(|number| (number * points) as f64 / count as f64);
            let mut first = (0.5 * (core[0] + core[1] - length as f64)).round();
            if !is_series {
                first = first.clamp(0.0, (points - length) as f64);
            }
            if !grid.is_periodic() {
                core[0] = if number == 0 { f64::NEG_INFINITY } else { core[0] };
                core[1] = if number + 1 == count { f64::INFINITY } else { core[1] };
            }
            let (kind, last) =
                if is_series { (GridKind::Fourier, length) } else { (kind, length - 1) };
            let own = Interval::new(first, first + last as f64)
                .and_then(|interval| Grid::new(kind, length, interval));
            let window =
                |j: usize| if is_series { rise(j.min(length - j) as f64 / TAPER) } else { 1.0 };
            Span {
                nodes: (0..length).map(|j| node(grid, first as isize + j as isize)).collect(),
                window: (0..length).map(window).collect(),
                grid: own.expect("a span has many points"),
                core,
            }
        };
        Self { grid: grid.clone(), spans: (0..count).map(span).collect() }
    }

    /// Where x is on a span's grid, and the span's weight there, if it has any. The weights sum to 1.
    pub fn on_span(&self, span: usize, x: f64) -> Option<(f64, f64)> {
        let ([start, end], points) = (self.spans[span].core, self.grid.points() as f64);
        if self.spans.len() == 1 {
            return Some((x, 1.0));
        } else if !x.is_finite() {
            return Some((self.spans[span].grid.nodes()[0], f64::NAN));
        }
        let mut place = self.cells_to(x);
        if self.grid.is_periodic() {
            place -= points * ((place - 0.5 * (start + end)) / points).round();
        }
        let past = |border: f64| {
            0.5 + 0.5 * (0.5 * PI * ((place - border) / BLEND).clamp(-1.0, 1.0)).sin()
        };
        Some((place, past(start) - past(end))).filter(|&(_, weight)| weight > 0.0)
    }

    /// The x of a place on a span's grid, if the span answers for it.
    pub fn in_core(&self, span: usize, place: f64) -> Option<f64> {
        let ([start, end], last) = (self.spans[span].core, self.grid.points() - 1);
        if self.spans.len() == 1 {
            return Some(place);
        }
        let cell = (place.max(0.0) as usize).min(last - 1);
        let [from, to] = [cell, cell + 1].map(|j| self.angle(self.grid.nodes()[j]));
        let angle = from + (place - cell as f64) * (to - from);
        let is_inside = (start..end).contains(&place) && (0.0..=PI).contains(&angle);
        let xi =
            if self.grid.kind().is_polynomial() { -angle.cos() } else { 2.0 * angle / PI - 1.0 };
        is_inside.then(|| self.grid.interval().point(xi))
    }

    /// The count of cells from the first node to x.
    pub fn cells_to(&self, x: f64) -> f64 {
        let nodes = self.grid.nodes();
        let cell = nodes.partition_point(|&node| node <= x).clamp(1, nodes.len() - 1) - 1;
        let [from, to, own] = [nodes[cell], nodes[cell + 1], x].map(|x| self.angle(x));
        cell as f64 + (own - from) / (to - from)
    }

    /// A coordinate from 0 to π in which the nodes are evenly spaced, or nearly.
    fn angle(&self, x: f64) -> f64 {
        let xi = self.grid.interval().reference(x);
        if self.grid.kind().is_polynomial() {
            (-xi).clamp(-1.0, 1.0).acos()
        } else {
            0.5 * PI * (xi + 1.0)
        }
    }
}

/// The node that stands at any place. A polynomial is even in its angle about each wall.
fn node(grid: &Grid, place: isize) -> usize {
    let points = grid.points() as isize;
    let gap = isize::from(grid.nodes()[0] != grid.interval().start());
    (match place {
        _ if grid.is_periodic() => place.rem_euclid(points),
        ..0 => -place - gap,
        _ if place >= points => 2 * (points - 1) + gap - place,
        _ => place,
    }) as usize
}

/// From 0 to 1 as the share does, within 1e-12, and with a narrow spectrum.
fn rise(share: f64) -> f64 {
    0.5 * libm::erfc(5.0 - 10.0 * share)
}
