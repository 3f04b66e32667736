//! Samples: the values at the nodes are true, and their upper modes are aliases.

use super::{Edges, Outcome};
use crate::plane::axis::Axis;
use crate::plane::curves::{Settings, Spline};
use crate::plane::local;
use crate::plane::spectrum::Spectrum;
use crate::plane::surface::Surface;
use crate::plane::torus::Point;
use crate::plane::values::Plane;

const SETTINGS: Settings = Settings {
    low: 0.71,
    check_low: 0.8,
    check_top: 2.6,
    limit: 0.35,
    stiffness: 1.0,
    settled: 0.02,
    echoes: 0.6,
    crowding: 1.0,
    narrowest: 2.0,
};
/// Edges are fitted up to this share of the last mode.
const FITTED: f64 = 0.56;
/// With a higher [response](super::response), the nodes have caught a steep but smooth front.
pub(crate) const SHARP: f64 = 1.022;
/// A node this many cells from an edge may be on its other side, or hold a mean of both.
pub(crate) const BESIDE: f64 = 0.6;

/// Those that some `choice` keeps on a torus of a size, unless their response is above `sharp`.
pub(crate) fn edges(
    data: &Spectrum,
    sharp: f64,
    choice: impl Fn(Vec<Spline>, Point) -> Vec<Spline>,
) -> Edges {
    Edges::find(data, FITTED, &SETTINGS, |data, splines, response| {
        if response < sharp { choice(splines, data.torus.size) } else { Vec::new() }
    })
}

/// Those along the curves of another field.
pub(crate) fn edges_along(data: &Spectrum, curves: &[Spline]) -> Edges {
    Edges::along(data, FITTED, &SETTINGS, curves)
}

/// The edges' potential, and a local interpolant of what it leaves at the nodes.
pub(crate) fn reconstruct(
    plane: &Plane,
    data: &Spectrum,
    axes: &[Axis; 2],
    edges: Edges,
    beside: f64,
) -> Outcome {
    let (torus, [x, y]) = (&data.torus, plane.grids.each_ref().map(|grid| grid.nodes()));
    let mut surface = Surface::new(axes, torus, Vec::new(), edges.splines);
    let (mut left, mut is_beside) = (plane.clone(), vec![false; plane.values.len()]);
    left.values
        .iter_mut()
        .zip(surface.evaluate(x, y))
        .for_each(|(value, potential)| *value -= potential);
    surface.near_edges(x, y, &mut is_beside, |at, is_beside| {
        *is_beside = surface.sharp.nearest(at).is_some_and(|(_, distance)| distance < beside);
    });
    left.fill(&is_beside);
    let errors = left.errors(local::interpolation_error).values;
    surface.samples = Some(left);
    let explanation =
        "Treated the data as samples: interpolated locally, and never across an edge.".into();
    Outcome { surface, errors, explanation, trusted: 1.0, noise: 0.0 }
}
