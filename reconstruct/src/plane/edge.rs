//! The edges of a plane, in its own coordinates.

use serde::{Deserialize, Serialize};

use super::curves::Node;
use super::surface::Surface;
use super::torus::Point;

/// A curve across which a plane jumps, as points about a cell apart.
///
/// A curve that crosses a periodic seam is cut there, so that each part lies in the domain.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Edge {
    /// The number of its curve, from 0. The parts of one curve share it.
    pub curve: usize,
    /// Whether its last point is its first.
    pub closed: bool,
    /// The x of each point.
    pub x: Vec<f64>,
    /// The y of each point.
    pub y: Vec<f64>,
    /// At each point, the value on its right less that on its left, as one follows the points.
    pub jump: Vec<f64>,
}

/// The count of curves that some edges, in the order of their numbers, are parts of.
pub(super) fn curves(edges: &[Edge]) -> usize {
    edges.last().map_or(0, |edge| edge.curve + 1)
}

/// A sentence on that count.
pub(super) fn found(edges: &[Edge]) -> String {
    match curves(edges) {
        0 => "Found no edge that a curve explains.".into(),
        1 => "Found 1 edge.".into(),
        count => format!("Found {count} edges."),
    }
}

/// Those of a surface whose values are shares of a range. A side that is not periodic has each edge
/// twice on the torus, and only the first half of that is the plane.
pub(super) fn of(surface: &Surface, range: f64) -> Vec<Edge> {
    let is_periodic = surface.axes.each_ref().map(|axis| axis.0.is_periodic());
    let tile =
        Point::from_fn(|axis, _| surface.size[axis] * if is_periodic[axis] { 1.0 } else { 0.5 });
    let tile_of = |at: Point| at.component_div(&tile).map(f64::floor);
    let mut edges: Vec<Edge> = Vec::new();
    for spline in &surface.splines {
        let mut parts: Vec<(Point, Vec<Node>)> = Vec::new();
        for node in spline.line(2) {
            let own = tile_of(node.at);
            match parts.last_mut() {
                Some((last, part)) if *last == own => part.push(node),
                Some((last, part)) => {
                    let (before, axis) = (part[part.len() - 1], usize::from(last.x == own.x));
                    let (way, border) =
                        (node.at - before.at, last[axis].max(own[axis]) * tile[axis]);
                    let crossing = Node {
                        at: before.at + way * (border - before.at[axis]) / way[axis],
                        ..node
                    };
                    part.push(crossing);
                    parts.push((own, vec![crossing, node]));
                }
                None => parts.push((own, vec![node])),
            }
        }
        let within = |(own, part): (Point, Vec<Node>)| {
            let local = |node: Node| Node { at: node.at - own.component_mul(&tile), ..node };
            (own, part.into_iter().map(local).collect::<Vec<_>>())
        };
        let mut parts: Vec<_> = parts.into_iter().map(within).collect();
        let closed = spline.lap.is_some() && parts.len() == 1;
        if spline.lap.is_some() && !closed {
            let (_, first) = parts.remove(0);
            parts.last_mut().into_iter().for_each(|(_, last)| last.extend(&first[1..]));
        }
        let curve = curves(&edges);
        for (own, part) in parts {
            if (0..2).all(|axis| is_periodic[axis] || own[axis].rem_euclid(2.0) == 0.0) {
                let [x, y] = [0, 1].map(|axis| {
                    let turns =
                        |node: &Node| node.at[axis].clamp(0.0, tile[axis]) / surface.size[axis];
                    part.iter().map(|node| surface.axes[axis].place(turns(node))).collect()
                });
                edges.push(Edge {
                    curve,
                    closed,
                    x,
                    y,
                    jump: part.iter().map(|node| range * node.jump).collect(),
                });
            }
        }
    }
    edges
}
