//! A jump on an end of a uniform grid, which is a window that may end anywhere. The modes cannot
//! tell it from the fold there, so only its ringing shows it.

use ringless_basis::{GridKind, range_of};

use super::hints::LEAST_STEP;
use super::layer::Layer;
use super::ringing::Ringing;
use super::separation::Separation;
use crate::piecewise::line::Line;
use crate::piecewise::mosaic::{Edge, EdgeKind, Mosaic};

/// In cells. From here on, the modes show a jump.
const WITHIN: f64 = 4.0;

/// A layer for each end that rings, and has no other layer near it.
pub(super) fn layers(line: &Line, others: &[Layer]) -> Vec<Layer> {
    let last = line.len() - 1;
    let layer = |(end, cell): (f64, usize)| {
        let is_free = others.iter().all(|layer| (layer.position - end).abs() > WITHIN);
        let (low, high) = range_of(&line.u[line.near(end, WITHIN - 0.5)]);
        let rings =
            line.kind == GridKind::Uniform && Ringing::beside(line, cell, 0, last).amplitude > 0.0;
        (is_free && rings).then(|| Layer::bare(end, 2.0 * (high - low), 0.0))
    };
    [(-0.01, 0), (last as f64, last - 1)].into_iter().filter_map(layer).collect()
}

/// Gives the mass of such a layer back, as a strip with the end's own value.
pub(super) fn restore(line: &Line, layer: &Layer, separation: &Separation, mosaic: &mut Mosaic) {
    let (node, inward) = if layer.position < 0.0 { (0, 1.0) } else { (line.len() - 1, -1.0) };
    let (end, height) = (line.x[node], line.u[node] - separation.solution[node]);
    let mass: f64 =
        line.near(layer.position, WITHIN).map(|j| line.w[j] * separation.spikes[j]).sum();
    let (width, h) = (mass / height, line.spacing(end));
    // Ringing alone, from a jump beyond the end, has no mass, and is as large a few cells further in.
    let ringing = Ringing::beside(line, node.clamp(2, line.len() - 4), 0, line.len() - 1).amplitude;
    if !(0.2 * h..WITHIN * h).contains(&width)
        || height.abs() < LEAST_STEP.max(3.0 * ringing.max(separation.deviation(node)))
    {
        return;
    }
    let x = end + inward * width;
    let halves = mosaic.tiles.iter().flat_map(|tile| match (tile.start..tile.end).contains(&x) {
        true => [tile.cut(tile.start, x), tile.cut(x, tile.end)],
        false => [Some(tile.clone()), None],
    });
    mosaic.tiles = halves.flatten().collect();
    let outer =
        mosaic.tiles.iter_mut().filter(|tile| inward * (0.5 * (tile.start + tile.end) - x) < 0.0);
    outer.for_each(|tile| tile.coefficients[0] += height);
    let number = mosaic.edges.partition_point(|edge| edge.x < x);
    mosaic.edges.insert(number, Edge::sharp(EdgeKind::Jump, x, -inward * height, width));
}
