//! The walls of a uniform grid.
//!
//! Run through forwards and then backwards, a field that meets a wall at a slope has a kink there.
//! Its modes pass for those of faint edges along the wall, but the nodes show nothing.

use ringless_basis::GridKind;

use super::axis::Axis;
use super::curves::{Node, Spline};
use super::local;
use super::torus::Point;
use super::values::Plane;

/// Such edges lie within so many cells of the wall.
const NEAR: f64 = 12.0;
/// The nodes' fourth differences there are under this share of the jump.
const UNSEEN: f64 = 0.02;

/// Drops those curves, on a torus of some size.
pub(super) fn drop_false_edges(
    splines: &mut Vec<Spline>,
    plane: &Plane,
    axes: &[Axis; 2],
    size: Point,
) {
    let has_walls = plane.grids.each_ref().map(|grid| grid.kind() == GridKind::Uniform);
    if splines.is_empty() || has_walls == [false; 2] {
        return;
    }
    let roughness = plane.errors(|line| local::roughness(line.values(), 4)).values;
    let is_false = |node: &&Node| {
        let to_wall = |axis: usize| {
            ((node.at[axis] + 0.25 * size[axis]).rem_euclid(0.5 * size[axis]) - 0.25 * size[axis])
                .abs()
        };
        let [i, j] = [0, 1].map(|axis| {
            plane.grids[axis]
                .nearest(axes[axis].place((node.at[axis] / size[axis]).rem_euclid(1.0)))
        });
        (0..2).any(|axis| has_walls[axis] && to_wall(axis) < NEAR)
            && roughness[j * plane.grids[0].points() + i] < UNSEEN * node.jump.abs()
    };
    splines.retain(|spline| {
        let nodes = spline.line(2);
        2 * nodes.iter().filter(is_false).count() <= nodes.len()
    });
}
