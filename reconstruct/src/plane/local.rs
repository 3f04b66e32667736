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
    let mut cell: Option<Cell> = None;
    let at = |&x: &f64| {
        let x = if line.grid().is_periodic() { line.grid().interval().wrap(x) } else { x };
        cell.take_if(|cell| !cell.span.contains(&x));
        cell.get_or_insert_with(|| Cell::new(line, x)).at(x)
    };
    points.iter().map(at).collect()
}

/// The polynomial between two nodes in Newton's form, from the cell outward.
struct Cell {
    span: Range<f64>,
    /// Nodes are counted from this place, in shares of this length.
    origin: [f64; 2],
    /// For each order: the divided difference, its size, and the node that it adds.
    terms: [[f64; 3]; TAPS],
    /// At its two nodes, the slope of the monotone cubic less that of the chord.
    bends: [f64; 2],
}

impl Cell {
    fn new(line: &Samples, x: f64) -> Self {
        let (nodes, mut table, cell) = around::<TAPS>(line, x);
        let (count, mut first, mut terms) = (TAPS.min(line.values().len()), cell, [[0.0; 3]; TAPS]);
        let chord = |j: usize| {
            (j < count - 1).then(|| (table[j + 1] - table[j]) / (nodes[j + 1] - nodes[j]))
        };
        let own = chord(cell).unwrap_or(0.0);
        // The central slope, limited as in van Leer's MUSCL.
        let bends = [cell.wrapping_sub(1), cell + 1].map(|j| match chord(j).unwrap_or(own) {
            next if next.signum() != own.signum() => -own,
            next => {
                (0.5 * (next + own).abs()).min(2.0 * next.abs().min(own.abs())).copysign(own) - own
            }
        });
        let mut added = cell;
        for (order, term) in terms.iter_mut().enumerate().take(count) {
            // The node that an even order adds could as well be the one on the other side.
            let other = if first + order + 1 < count { first + 1 } else { first.saturating_sub(1) };
            *term = [table[first], table[first].abs() + table[other].abs(), nodes[added]];
            (0..count - 1 - order).for_each(|j| {
                table[j] = (table[j + 1] - table[j]) / (nodes[j + order + 1] - nodes[j])
            });
            let goes_left = first > 0 && (order % 2 == 1 || first + order + 1 == count);
            first -= usize::from(goes_left);
            added = if goes_left { first } else { first + order + 1 };
        }
        let length = line.grid().interval().length();
        Self { span: x..x + length * nodes[cell + 1], origin: [x, length], terms, bends }
    }

    fn at(&self, x: f64) -> f64 {
        let (x, mut product) = ((x - self.origin[0]) / self.origin[1], 1.0);
        let terms = self.terms.map(|[difference, size, node]| {
            let term = [difference * product, size * f64::abs(product)];
            product *= x - node;
            term
        });
        let rough = terms[TAPS - 2][1] / (0.05 * terms[2][1] + 1e-300);
        let higher: f64 = terms[2..].iter().map(|term| term[0]).sum();
        let [a, b] = [0, 1].map(|j| x - self.terms[j][2]);
        let cubic = a * b * (self.bends[0] * b + self.bends[1] * a) / (a - b).powi(2).max(1e-300);
        terms[0][0] + terms[1][0] + cubic + (higher - cubic) / (1.0 + rough.powi(4))
    }
}

pub(super) fn twice_as_fine(grid: &Grid) -> Grid {
    let points = 2 * grid.points() - usize::from(!grid.is_periodic());
    Grid::new(grid.kind(), points, grid.interval()).unwrap_or_else(|_| grid.clone())
}

/// The straight line between the nodes on either side.
pub(super) fn straight(line: &Samples, points: &[f64]) -> Vec<f64> {
    let at = |&x: &f64| {
        let (nodes, values, _) = around::<2>(line, x);
        let share = -nodes[0] / (nodes[1] - nodes[0]).max(1e-300);
        values[0] + share.clamp(0.0, 1.0) * (values[1] - values[0])
    };
    points.iter().map(at).collect()
}

/// Some nodes around x, counted from it in shares of the side; their values; and the one before x.
fn around<const N: usize>(line: &Samples, x: f64) -> ([f64; N], [f64; N], usize) {
    let (grid, count) = (line.grid(), line.values().len() as isize);
    let x = if grid.is_periodic() { grid.interval().wrap(x) } else { x };
    let mut cell = grid.nodes().partition_point(|&node| node <= x) as isize - 1;
    let mut first = cell + 1 - (N as isize).min(count) / 2;
    if !grid.is_periodic() {
        (cell, first) =
            (cell.clamp(0, (count - 2).max(0)), first.clamp(0, (count - N as isize).max(0)));
    }
    let images: [(usize, f64); N] = std::array::from_fn(|j| match first + j as isize {
        j if (0..count).contains(&j) => (j as usize, 0.0),
        j => (j.rem_euclid(count) as usize, j.div_euclid(count) as f64),
    });
    (
        images.map(|(j, periods)| (grid.nodes()[j] - x) / grid.interval().length() + periods),
        images.map(|(j, _)| line.values()[j]),
        (cell - first) as usize,
    )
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
