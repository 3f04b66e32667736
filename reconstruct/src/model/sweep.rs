//! The model on a field of any rank, along one axis after the other.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use ringless_basis::{Grid, jobs};

use super::context::Context;
use super::stencil::predict_quickly;

/// At each node of a field.
#[derive(Debug, Clone)]
pub(crate) struct Swept {
    /// Without ringing. A cell that an edge crosses has a share of each side.
    pub values: Vec<f64>,
    pub errors: Vec<f64>,
}

/// The values vary fastest along the first grid. The result is the mean of a sweep through the axes
/// and of one in the reverse order, so that a plane prefers neither of its axes.
pub(crate) fn sweep(grids: &[Grid], values: &[f64], context: Context, stop: &AtomicBool) -> Swept {
    let mut mean = Swept { values: vec![0.0; values.len()], errors: vec![0.0; values.len()] };
    for is_reversed in [false, true] {
        let mut own: Vec<[f64; 2]> = values.iter().map(|&value| [value, 0.0]).collect();
        for step in 0..grids.len() {
            let axis = if is_reversed { grids.len() - 1 - step } else { step };
            let stride = grids[..axis].iter().map(Grid::points).product();
            along(&grids[axis], stride, &mut own, context, stop);
        }
        jobs::update(&mut mean.values, |j, value| *value += 0.5 * own[j][0]);
        jobs::update(&mut mean.errors, |j, error| *error += 0.5 * own[j][1]);
    }
    mean
}

/// Treats each line whose nodes are `stride` apart. Its bounds are added to the errors.
fn along(grid: &Grid, stride: usize, field: &mut [[f64; 2]], context: Context, stop: &AtomicBool) {
    let points = grid.points();
    let nodes = |line: usize| (line / stride * stride * points + line % stride..).step_by(stride);
    let lines: Vec<usize> = (0..field.len() / points).collect();
    for batch in lines.chunks(64).take_while(|_| points >= 4 && !stop.load(Relaxed)) {
        let predictions = jobs::map(batch, |&line| {
            let u: Vec<f64> = nodes(line).take(points).map(|node| field[node][0]).collect();
            predict_quickly(grid, &u, context)
        });
        for (&line, [values, errors]) in batch.iter().zip(&predictions) {
            for ((&value, error), node) in values.iter().zip(errors).zip(nodes(line)) {
                field[node] = [value, field[node][1] + error];
            }
        }
    }
}
