//! Interpolation from the few nodes around a point, for samples: it cannot ring far.

use std::ops::Range;

use ringless_basis::{Grid, GridKind, Samples};

use super::axis::{self, Axis};
use super::values::Plane;
use crate::expansion::Expansion;
use crate::reconstruction::Curve;

/// The nodes of the widest polynomial.
const TAPS: usize = 8;
/// Samples of a jump are this much less rough than the series through them is between them.
const CALM: f64 = 0.6;

/// A polynomial through the nodes around each point. Where its terms do not fall, a monotone cubic.
pub(super) fn interpolate(line: &Samples, points: &[f64]) -> Vec<f64> {
    let mut nodes = Nodes::of(line, TAPS / 2);
    let count = TAPS.min(line.values().len());
    // Row k has the divided differences of order k, by their first node.
    let mut table = vec![std::mem::take(&mut nodes.u)];
    for order in 1..count {
        let rises = table[order - 1].windows(2).zip(nodes.x.windows(order + 1));
        table.push(rises.map(|(u, x)| (u[1] - u[0]) / (x[order] - x[0])).collect());
    }
    let at = |&x: &f64| {
        let (x, cell) = nodes.locate(x);
        if x == nodes.x[cell] || count < 2 {
            return table[0][cell];
        }
        let start = (cell + 1).saturating_sub(count / 2).min(nodes.x.len() - count);
        // Newton's form, from the cell outward.
        let (mut first, mut product) = (cell, x - nodes.x[cell]);
        let (mut sum, mut sizes) = (0.0, [0.0; TAPS]);
        let [a, b] = [product, x - nodes.x[cell + 1]];
        product *= b;
        for order in 2..count {
            let is_last = first + order == start + count;
            let goes_left = first > start && (order % 2 == 0 || is_last);
            first -= usize::from(goes_left);
            // The node that an even order adds could as well be the one on the other side.
            let other =
                if first + order + 1 < start + count { first + 1 } else { first.max(1) - 1 };
            sum += table[order][first] * product;
            sizes[order] = (table[order][first].abs() + table[order][other].abs()) * product.abs();
            product *= x - nodes.x[if goes_left { first } else { first + order }];
        }
        // The central slope, limited as in van Leer's MUSCL, less that of the chord.
        let chord = table[1][cell];
        let bends = [cell.wrapping_sub(1), cell + 1].map(|j| {
            let next = *table[1].get(j).unwrap_or(&chord);
            let size = (0.5 * (next + chord).abs()).min(2.0 * next.abs().min(chord.abs()));
            if next * chord > 0.0 { size.copysign(chord) - chord } else { -chord }
        });
        let cubic = a * b * (bends[0] * b + bends[1] * a) / (a - b).powi(2).max(1e-300);
        let rough = sizes[TAPS - 2] / (0.05 * sizes[2] + 1e-300);
        table[0][cell] + chord * a + cubic + (sum - cubic) / (1.0 + rough.powi(4))
    };
    points.iter().map(at).collect()
}

pub(super) fn twice_as_fine(grid: &Grid) -> Grid {
    let points = 2 * grid.points() - usize::from(!grid.is_periodic());
    Grid::new(grid.kind(), points, grid.interval()).unwrap_or_else(|_| grid.clone())
}

/// The straight line between the nodes on either side.
pub(super) fn straight(line: &Samples, points: &[f64]) -> Vec<f64> {
    let mut nodes = Nodes::of(line, 1);
    let at = |&x: &f64| {
        let (x, cell) = nodes.locate(x);
        let next = (cell + 1).min(nodes.x.len() - 1);
        let share = (x - nodes.x[cell]) / (nodes.x[next] - nodes.x[cell]).max(1e-300);
        nodes.u[cell] + share.clamp(0.0, 1.0) * (nodes.u[next] - nodes.u[cell])
    };
    points.iter().map(at).collect()
}

/// The nodes of a line, in shares of its length, and their values.
struct Nodes<'a> {
    grid: &'a Grid,
    x: Vec<f64>,
    u: Vec<f64>,
    /// That of the last point. The next point is usually in it, or in the one after.
    cell: usize,
}

impl<'a> Nodes<'a> {
    /// A period goes on for some `more` at either end.
    fn of(line: &'a Samples, more: usize) -> Self {
        let (grid, u) = (line.grid(), line.values());
        let mut nodes = Self { grid, x: Vec::new(), u: u.into(), cell: 0 };
        nodes.x = grid.nodes().iter().map(|&x| nodes.share(x)).collect();
        for _ in 0..more * usize::from(grid.is_periodic()) {
            for (values, lap) in [(&mut nodes.x, 1.0), (&mut nodes.u, 0.0)] {
                values.push(values[values.len() - u.len()] + lap);
                values.insert(0, values[u.len() - 1] - lap);
            }
        }
        nodes
    }

    fn share(&self, x: f64) -> f64 {
        (x - self.grid.interval().start()) / self.grid.interval().length()
    }

    /// A point as a share of the length, and the node that starts its cell.
    fn locate(&mut self, x: f64) -> (f64, usize) {
        let x = self.share(x);
        let x = if self.grid.is_periodic() && !(0.0..1.0).contains(&x) { x - x.floor() } else { x };
        let holds =
            |&cell: &usize| self.x.get(cell..cell + 2).is_some_and(|it| it[0] <= x && x < it[1]);
        let search = || self.x.partition_point(|&node| node <= x).min(self.x.len() - 1).max(1) - 1;
        self.cell = [self.cell, self.cell + 1].into_iter().find(holds).unwrap_or_else(search);
        (x, self.cell)
    }
}

/// The size of the differences of an order around each node.
pub(super) fn roughness(values: &[f64], order: usize) -> Vec<f64> {
    let differences =
        (0..order).fold(values.to_vec(), |u, _| u.windows(2).map(|u| u[1] - u[0]).collect());
    let last = differences.len().saturating_sub(1);
    (0..values.len())
        .map(|j| differences.get(j.saturating_sub(order / 2).min(last)).map_or(0.0, |d| d.abs()))
        .collect()
}

/// About how far [`interpolate`] errs near each node.
pub(super) fn interpolation_error(line: &Samples) -> Vec<f64> {
    roughness(line.values(), 4).iter().map(|size| 0.25 * size).collect()
}

/// Whether a plane rings between its nodes, and not at them.
pub(super) fn are_samples(plane: &Plane) -> bool {
    let (mut at_nodes, mut between) = (0.0, 0.0);
    for line in plane.steepest_lines() {
        let axis = Axis(line.grid().clone());
        let middles: Vec<f64> = line
            .grid()
            .nodes()
            .windows(2)
            .map(|x| axis.place(0.5 * (axis.turns(x[0]) + axis.turns(x[1]))))
            .collect();
        // The root counts how many points ring, more than how much.
        let spread = |values: &[f64]| {
            roughness(values, 6).iter().map(|size| size.powf(0.3)).sum::<f64>()
                / values.len() as f64
        };
        at_nodes += spread(line.values());
        between += spread(&Expansion::of(&line).evaluate(&middles));
    }
    at_nodes < CALM * between
}

/// About how far the grid's own interpolant errs near each node.
pub(super) fn raw_error(line: &Samples) -> Vec<f64> {
    let grid = line.grid();
    match grid.kind() {
        GridKind::Uniform => roughness(line.values(), 2).iter().map(|size| 0.25 * size).collect(),
        GridKind::Elements => {
            let of_element = |(element, own): (&Grid, Range<usize>)| {
                let values = Samples::new(element.clone(), line.values()[own.clone()].to_vec());
                let last: f64 = values
                    .map_or(0.0, |values| values.spectrum().iter().skip(1).rev().take(2).sum());
                own.map(move |j| (j, last))
            };
            let mut errors = vec![0.0; grid.points()];
            grid.element_nodes().flat_map(of_element).for_each(|(j, error)| errors[j] = error);
            errors
        }
        _ => {
            let modes = axis::coefficients(line);
            vec![
                modes.iter().skip((3 * modes.len() / 4).max(1)).map(|mode| 4.0 * mode.norm()).sum();
                grid.points()
            ]
        }
    }
}
