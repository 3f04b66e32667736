//! Interpolation from the few nodes around a point, for samples: it cannot ring far.

use ringless_basis::{GridKind, Samples};

use super::axis::{self, Axis};
use super::values::Plane;
use crate::expansion::Expansion;
use crate::reconstruction::Curve;

/// The nodes of the widest polynomial.
const TAPS: usize = 8;
/// Samples of a jump are this much less rough than the series through them is between them.
const CALM: f64 = 0.6;

/// A polynomial through the nodes around each point. Where its terms do not fall, a straight line.
pub(super) fn interpolate(line: &Samples, points: &[f64]) -> Vec<f64> {
    let at = |&x: &f64| {
        let (nodes, values, x, cell) = around::<TAPS>(line, x);
        // Newton's form, from the cell outward.
        let (mut table, mut sum, mut product, mut terms) = (values, 0.0, 1.0, [0.0; TAPS]);
        let (count, mut first, mut sizes) = (TAPS.min(line.values().len()), cell, [0.0; TAPS]);
        for order in 0..count {
            terms[order] = table[first] * product;
            sum += terms[order];
            // The node that an even order adds could as well be the one on the other side.
            let other = if first + order + 1 < count { first + 1 } else { first.saturating_sub(1) };
            sizes[order] = terms[order].abs() + (table[other] * product).abs();
            product = (first..=first + order).map(|j| x - nodes[j]).product();
            (0..count - 1 - order).for_each(|j| {
                table[j] = (table[j + 1] - table[j]) / (nodes[j + order + 1] - nodes[j])
            });
            if first > 0 && (order % 2 == 1 || first + order + 1 == count) {
                first -= 1;
            }
        }
        let (straight, rough) = (terms[0] + terms[1], sizes[TAPS - 2] / (0.05 * sizes[2] + 1e-300));
        straight + (sum - straight) / (1.0 + rough.powi(4))
    };
    points.iter().map(at).collect()
}

/// The straight line between the nodes on either side.
pub(super) fn straight(line: &Samples, points: &[f64]) -> Vec<f64> {
    let at = |&x: &f64| {
        let (nodes, values, x, _) = around::<2>(line, x);
        let share = (x - nodes[0]) / (nodes[1] - nodes[0]).max(1e-300);
        values[0] + share.clamp(0.0, 1.0) * (values[1] - values[0])
    };
    points.iter().map(at).collect()
}

/// Some nodes around x with their values, x among them, and the node before it. Lengths are shares of the side.
fn around<const N: usize>(line: &Samples, x: f64) -> ([f64; N], [f64; N], f64, usize) {
    let (grid, count) = (line.grid(), line.values().len() as isize);
    let x = if grid.is_periodic() { grid.interval().wrap(x) } else { x };
    let mut cell = grid.nodes().partition_point(|&node| node <= x) as isize - 1;
    let mut first = cell + 1 - (N as isize).min(count) / 2;
    if !grid.is_periodic() {
        (cell, first) =
            (cell.clamp(0, (count - 2).max(0)), first.clamp(0, (count - N as isize).max(0)));
    }
    let index = |j: usize| (first + j as isize).rem_euclid(count) as usize;
    let node = |j: usize| {
        (grid.nodes()[index(j)] - x) / grid.interval().length()
            + (first + j as isize).div_euclid(count) as f64
    };
    (
        std::array::from_fn(node),
        std::array::from_fn(|j| line.values()[index(j)]),
        0.0,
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
            let of_element = |(element, own): (&ringless_basis::Grid, std::ops::Range<usize>)| {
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
