//! Gauss–Newton steps for the place, the jump and the kink of each control point.
//!
//! They minimise Σ w(k) |d − Ŝ|² together with a penalty on roughness. The penalty is weighed by the
//! misfit nearby, so an edge is as smooth as noise demands, and as free as exact data allow.

use nalgebra::{Matrix3, Vector3};
use ringless_basis::jobs;

use super::band::Band;
use super::equations::Unknowns;
use super::spline::{Spline, right_of};
use super::system::{self, Row};

/// The least roughness that is expected: third differences of the place in cells, and differences of
/// the jump and the kink itself as shares of the jump.
const BEND: f64 = 0.006;
const CHANGE: f64 = 0.001;
const KINK: f64 = 0.0067;
/// One step changes the place by at most this many cells, and the jump by this share.
const MOST_STEP: f64 = 0.35;
/// Added to the diagonal, as a share of it.
const DAMPING: f64 = 2e-3;
/// Added to it for a place that is not to move.
const HELD: f64 = 1e12;
/// So many steps share one matrix, which changes slowly.
const REUSE: usize = 3;

/// What the fit is not to follow.
#[derive(Clone, Copy)]
pub(super) struct Errors {
    /// The standard deviation of white noise in a cell.
    pub noise: f64,
    /// The share of the misfit nearby that counts as noise too.
    pub share: f64,
    /// Steps end when the edges have moved by less than this many cells, in the mean.
    pub settled: f64,
    /// Whether the places are known, which leaves a linear problem.
    pub holds_places: bool,
}

/// Improves the splines, and leaves them with their misfits before the last step.
pub(super) fn refine(band: &Band, errors: Errors, splines: &mut [Spline], most_steps: usize) {
    if splines.is_empty() {
        return;
    }
    let (mut potential, mut matrix) = (vec![0.0; band.torus.width * band.torus.height], Vec::new());
    for number in band.torus.steps(most_steps) {
        band.potential(band.residual(splines), &mut potential);
        jobs::map(splines.iter_mut().flat_map(|spline| &mut spline.controls), |node| {
            node.misfit = band.misfit(&potential, node.at);
        });
        let unknowns = Unknowns::of(splines);
        if number % REUSE == 0 {
            matrix = unknowns.matrix(band);
        }
        let right = unknowns.right(band, &potential);
        if step(band, errors, splines, matrix.clone(), right) < errors.settled {
            break;
        }
    }
}

/// Returns the mean distance moved.
fn step(
    band: &Band,
    errors: Errors,
    splines: &mut [Spline],
    mut rows: Vec<Row>,
    mut right: Vec<Vector3<f64>>,
) -> f64 {
    let normals = Unknowns::of(splines).normals;
    let mut first = 0;
    for spline in splines.iter() {
        add_penalties(band, errors, spline, first, &mut rows, &mut right);
        first += spline.controls.len();
    }
    for number in (0..rows.len()).filter(|_| errors.holds_places) {
        system::entry(&mut rows[number], number)[(0, 0)] += HELD;
    }
    let (mut moved, mut total) = (0.0, 1e-300);
    let controls = splines.iter_mut().flat_map(|spline| &mut spline.controls);
    for ((node, change), normal) in controls.zip(system::solve(&rows, &right)).zip(normals) {
        let size = node.jump.abs() + node.misfit;
        let excess = change.x.abs().max(change.y.abs().max(change.z.abs()) / size) / MOST_STEP;
        let excess = if errors.holds_places { 0.0 * change.norm() } else { excess };
        let change = if excess.is_finite() { change / excess.max(1.0) } else { Vector3::zeros() };
        node.at += change.x * normal;
        node.jump += change.y;
        node.kink += change.z;
        (moved, total) = (moved + (size * change.x).abs() + change.y.abs(), total + size);
    }
    moved / total
}

/// Each roughness v costs σ² ln(τ² + v²) for the local noise σ: a corner costs little more than a bend.
fn add_penalties(
    band: &Band,
    errors: Errors,
    spline: &Spline,
    first: usize,
    rows: &mut [Row],
    right: &mut [Vector3<f64>],
) {
    let count = spline.controls.len();
    for j in 0..count {
        let nodes = [0, 1, 2, 3].map(|by| spline.control((j + by) as isize));
        let (variance, size) = (
            errors.noise.powi(2) + (errors.share * nodes[1].misfit / band.noise_misfit).powi(2),
            nodes[0].jump.abs() + nodes[0].misfit + 1e-12,
        );
        // A term is linear in one unknown of some control points.
        let mut add = |unknown: usize, factors: &[f64], value: f64, least: f64| {
            if spline.lap.is_none() && j + factors.len() > count {
                return;
            }
            let weight = variance / (least * least + value * value);
            let terms = || {
                factors.iter().enumerate().map(|(by, factor)| (first + (j + by) % count, factor))
            };
            for (row, factor) in terms() {
                right[row][unknown] -= weight * value * factor;
                for (column, other) in terms() {
                    system::entry(&mut rows[row], column)[(unknown, unknown)] +=
                        weight * factor * other;
                }
            }
        };
        let (normal, third) = (right_of(nodes[2].at - nodes[1].at), [-1.0, 3.0, -3.0, 1.0]);
        let bend: f64 =
            nodes.iter().zip(third).map(|(node, factor)| factor * node.at.dot(&normal)).sum();
        let factors =
            [0, 1, 2, 3].map(|by| third[by] * spline.normal((j + by) % count).dot(&normal));
        add(0, &factors, bend, BEND);
        add(1, &[-1.0, 1.0], nodes[1].jump - nodes[0].jump, CHANGE * size);
        add(2, &[-1.0, 1.0], nodes[1].kink - nodes[0].kink, CHANGE * size);
        add(2, &[1.0], nodes[0].kink, KINK * size);
        let typical = band
            .products(Default::default(), normal, normal)
            .diagonal()
            .component_mul(&Vector3::new(size * size, 1.0, 1.0));
        *system::entry(&mut rows[first + j], first + j) +=
            Matrix3::from_diagonal(&(DAMPING * typical));
    }
}
