//! A solver's output. The fitted [model](crate::model) leaves values that do not ring, and those
//! are treated as samples are: their edges become curves, and the rest is interpolated locally.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use ringless_basis::{Grid, jobs};

use super::{Edges, Outcome, samples};
use crate::expansion::Expansion;
use crate::model::{self, Context, View};
use crate::piecewise::numerics::smooth_step;
use crate::piecewise::view::coarser_points;
use crate::plane::axis::Axis;
use crate::plane::curves::{self, Spline};
use crate::plane::spectrum::Spectrum;
use crate::plane::torus::Point;
use crate::plane::values::{Plane, beside};
use crate::plane::{local, plateau};
use crate::reconstruction::Curve;

/// With a higher [response](super::response), the fronts that the model leaves are no jumps.
const SHARP: f64 = 1.04;
/// The model must give a closed curve the first probability of being a jump, and an open one the second.
const CERTAINTY: [f64; 2] = [0.3, 0.6];
/// Within so many cells of an edge, a node may still hold a share of its other side.
const BESIDE: f64 = 1.15;
/// Curves that leave more of the upper modes follow no front that matters.
const UNEXPLAINED: f64 = 0.98;
/// A field takes the curves of another, unless its own explain so much more of its upper modes.
const SHARED: f64 = 0.2;

/// Of data that end at a share of the last mode. Also the share of the model's upper modes that
/// the edges leave unexplained. The guide is the curves of another field of the solution.
pub(crate) fn reconstruct(
    plane: &Plane,
    cutoff: f64,
    (mut context, guide): (Context, &[Spline]),
    stop: &Arc<AtomicBool>,
) -> (Outcome, f64) {
    let coarser =
        |grid: &Grid| Grid::new(grid.kind(), coarser_points(grid, cutoff)?, grid.interval()).ok();
    let mut own = plane.clone();
    if let [Some(x), Some(y)] = plane.grids.each_ref().map(coarser) {
        let values =
            plane.map_lines([x.nodes(), y.nodes()], |line, x| Expansion::of(line).evaluate(x));
        (own, context.view) = (Plane { grids: [x, y], values }, View::Coarsened);
    }
    let swept = model::sweep(&own.grids, &own.values, context, stop);
    let ringing = Plane {
        values: std::mem::replace(&mut own.values, swept.values),
        grids: own.grids.clone(),
    };
    plateau::limit(&mut own.values, || {
        ringing.map_lines(ringing.grids.each_ref().map(Grid::nodes), plateau::blurred)
    });
    let axes = own.grids.clone().map(Axis);
    let data = Spectrum::of_whole(&own, &axes, stop);
    // A steep front that winds into a roll-up looks like a jump, but it does not end like one.
    let find = || {
        samples::edges(&data, SHARP, |splines, size| {
            let mut splines = curves::without_loose_ends(splines, size);
            splines.retain(|spline| {
                let least = CERTAINTY[usize::from(spline.lap.is_none())];
                jump_probability(spline, size, &ringing, context) > least
            });
            splines
        })
    };
    let mut edges = match (!guide.is_empty()).then(|| samples::edges_along(&data, guide)) {
        Some(shared) if shared.unexplained < SHARED => shared,
        Some(shared) => Some(find())
            .filter(|own| own.unexplained < shared.unexplained - SHARED)
            .unwrap_or(shared),
        None => find(),
    };
    if edges.unexplained > UNEXPLAINED {
        edges = Edges { splines: Vec::new(), unexplained: 1.0 };
        sharpen_in_part(&mut own, &ringing);
    }
    let unexplained = edges.unexplained;
    let mut outcome = samples::reconstruct(&own, &data, &axes, edges, BESIDE);
    let errors = swept.errors.iter().zip(&outcome.errors).map(|(a, b)| a + b).collect();
    let errors = Plane { values: errors, grids: own.grids.clone() };
    // The mass that is missing belongs where the values are least certain, but not on a plateau.
    let slopes = own.errors(|line| local::roughness(line.values(), 2));
    let shares = errors.values.iter().zip(slopes.values).map(|(error, slope)| error.min(slope));
    let shares = Plane { values: shares.collect(), ..own };
    let lift = (plane.mean() - outcome.surface.mean()) / shares.mean();
    if let Some(left) = outcome.surface.samples.as_mut().filter(|_| lift.is_finite()) {
        left.values
            .iter_mut()
            .zip(&shares.values)
            .for_each(|(value, share)| *value += lift * share);
    }
    let nodes = plane.grids.each_ref().map(Grid::nodes);
    // Waves carry a solver's errors from its edges all over the domain.
    let spread = 0.2 * errors.mean();
    let errors = errors.map_lines(nodes, local::straight).iter().map(|own| own + spread).collect();
    let explanation = "Treated the data as solver output: removed the ringing along x and along y by a model that was fitted to simulated runs and signals, and interpolated locally, never across an edge.".into();
    (Outcome { errors, explanation, trusted: cutoff, ..outcome }, unexplained)
}

/// The mean of what the model gives on some rows and columns that cross a curve on a torus.
fn jump_probability(curve: &Spline, size: Point, data: &Plane, context: Context) -> f64 {
    let (nodes, width) = (curve.line(1), data.grids[0].points());
    let crossings = jobs::map(nodes.windows(2).step_by(nodes.len().div_ceil(12)), |pair| {
        let (at, way) = (pair[0].at.component_div(&size), pair[1].at - pair[0].at);
        let [i, j] = [0, 1].map(|axis| {
            let grid = &data.grids[axis];
            grid.nearest(Axis(grid.clone()).place(at[axis].rem_euclid(1.0)))
        });
        let (axis, first, stride, node) =
            if way.y.abs() > way.x.abs() { (0, j * width, 1, i) } else { (1, i, width, j) };
        let grid = &data.grids[axis];
        let line = data.values[first..].iter().step_by(stride).take(grid.points());
        let jumps = model::predict(grid, &line.copied().collect::<Vec<_>>(), context).jumps;
        let near = jumps.iter().enumerate().filter(|(face, _)| {
            let apart = face.abs_diff(node);
            apart <= 3 || (grid.is_periodic() && grid.points() - apart <= 3)
        });
        near.map(|(_, probability)| probability).sum::<f64>().min(1.0)
    });
    crossings.iter().sum::<f64>() / crossings.len() as f64
}

/// A front that no curve explains may as well be smooth, so its nodes go half way back to the data.
/// They stay between their neighbours, so no overshoot returns.
fn sharpen_in_part(own: &mut Plane, data: &Plane) {
    let bound = |pick: fn(f64, f64) -> f64| {
        own.map_lines(own.grids.each_ref().map(Grid::nodes), |line, _| {
            let u = line.values();
            (0..u.len())
                .map(|j| beside(line.grid(), j).map(|k| u[k]).into_iter().fold(u[j], pick))
                .collect()
        })
    };
    let (lows, highs) = (bound(f64::min), bound(f64::max));
    for (j, value) in own.values.iter_mut().enumerate() {
        let share = 0.5 * smooth_step(0.0, 0.5, highs[j] - lows[j]);
        *value += share * (data.values[j].clamp(lows[j], highs[j]) - *value);
    }
}
