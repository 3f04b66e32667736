//! Steps that the data spread over some cells.

use nalgebra::{Matrix6, Vector6};

use super::computed::{self, Candidate};
use super::line::Line;
use super::polynomial::{Edge, EdgeKind};
use crate::model::Prediction;

/// The least size, in data of range 2; and the misfit that a front may leave, as a share of its size.
const LEAST_SIZE: f64 = 0.1;
const MISFIT: f64 = 0.02;
/// With a smaller one, the nodes are more likely exact samples of it.
const EXACT: f64 = 6e-4;
/// In cells.
const WIDTHS: std::ops::Range<f64> = 0.4..12.0;

/// A tanh on a parabola.
pub(super) struct Tanh {
    pub edge: Edge,
    /// What it leaves beyond the noise, as a share of its size.
    pub misfit: f64,
    /// Its value at each node around it.
    pub values: Vec<(usize, f64)>,
}

/// The steepest places at which one fits the nodes, from left to right.
pub(super) fn find(line: &Line) -> Vec<Tanh> {
    let slope = |cell: usize| (line.u[cell + 1] - line.u[cell]) / (line.x[cell + 1] - line.x[cell]);
    let front = |cell: usize| {
        let rise = (line.u[cell + 1] - line.u[cell]).abs();
        let is_steepest = (cell.checked_sub(3)?..(cell + 4).min(line.len() - 1))
            .all(|other| (slope(other).abs(), other) <= (slope(cell).abs(), cell));
        (is_steepest && rise > (0.5 * LEAST_SIZE / WIDTHS.end).max(4.0 * line.noise.level))
            .then_some(())?;
        // The slope of a tanh is above half of its greatest over 1.76 widths.
        let is_steep = |other: &usize| slope(*other) / slope(cell) > 0.5;
        let after = (cell..line.len() - 1).take(30).take_while(is_steep).count();
        let width = (after + (0..cell).rev().take(30).take_while(is_steep).count()) as f64 / 1.76;
        measured(line, cell, width)
    };
    (0..line.len() - 1).filter_map(front).collect()
}

/// By Gauss–Newton steps, from a guess of the width in cells.
fn measured(line: &Line, cell: usize, mut width: f64) -> Option<Tanh> {
    let (middle, h) = (0.5 * (line.x[cell] + line.x[cell + 1]), line.x[cell + 1] - line.x[cell]);
    let nodes = line.near(cell as f64 + 0.5, 3.0 + 3.5 * width);
    let (mut place, mut size, mut misfit, mut values) = (0.0, 0.0, 0.0, Vec::new());
    for _ in 0..6 {
        let (mut matrix, mut right, mut square) = (Matrix6::zeros(), Vector6::zeros(), 0.0);
        let terms = |j: usize| {
            let z = ((line.x[j] - middle) / h - place) / width;
            let steepness = 1.0 - z.tanh().powi(2);
            Vector6::new(z.tanh(), steepness, z * steepness, 1.0, z, z * z)
        };
        for (terms, u) in nodes.clone().map(|j| (terms(j), line.u[j] - line.u[cell])) {
            (matrix, right, square) =
                (matrix + terms * terms.transpose(), right + terms * u, square + u * u);
        }
        let a = matrix.cholesky()?.solve(&right);
        values = nodes.clone().map(|j| (j, line.u[cell] + a.dot(&terms(j)))).collect();
        (size, misfit) =
            (2.0 * a[0], ((square - a.dot(&right)).max(0.0) / nodes.len() as f64).sqrt());
        place -= width * (a[1] / a[0]).clamp(-0.5, 0.5);
        width *= 1.0 - (a[2] / a[0]).clamp(-0.3, 0.3);
    }
    let [before, after] =
        [line.x[nodes.start], line.x[nodes.end - 1]].map(|x| ((x - middle) / h - place).abs());
    let misfit = (misfit - line.noise.level) / size.abs();
    let fits = size.abs() > LEAST_SIZE && misfit < MISFIT;
    let is_step = size * (line.u[cell + 1] - line.u[cell]) > 0.0
        && size.abs() < 4.0
        && place.abs() < 1.0 + width;
    let front = Edge::sharp(EdgeKind::Front, middle + place * h, size, 0.5 * h);
    (fits && is_step && WIDTHS.contains(&width) && before.min(after) > 2.5 * width)
        .then_some(Tanh { edge: Edge { layer: width * h, ..front }, misfit, values })
}

/// From 0 if each jump that the model sees is exactly a tanh, to 1 if one is no nearer to that than
/// a scheme would make it.
pub(super) fn inexactness(line: &Line, jumps: &[Candidate], fronts: &[Tanh]) -> f64 {
    let least = |is_meant: &dyn Fn(&&Tanh) -> bool| {
        fronts.iter().filter(is_meant).map(|front| front.misfit).fold(1.0, f64::min)
    };
    let of_jump = |jump: &Candidate| least(&|front| line.cells_between(front.edge.x, jump.x) < 1.0);
    // Beside an end, there are too few nodes to fit a tanh.
    let inner = 3.0..line.len() as f64 - 4.0;
    let jumps = jumps.iter().filter(|jump| inner.contains(&line.position(jump.x)));
    let misfit = jumps.map(of_jump).fold(least(&|_| true), f64::max);
    (0.5 * misfit / EXACT).clamp(0.0, 1.0)
}

/// A lone tanh that is over a cell wide may as well be a viscous shock: nothing else on the line
/// shows how the scheme draws a jump. So it takes the place of the model's jump. Says whether it did.
pub(super) fn keep_lone(line: &Line, fronts: &[Tanh], prediction: &mut Prediction) -> bool {
    let [jump] = computed::jumps(line, prediction)[..] else { return false };
    let is_wide = |front: &&Tanh| {
        line.cells_between(front.edge.x, jump.x) < 1.0
            && front.edge.layer > 1.1 * line.spacing(jump.x)
            && front.misfit < 0.5 * MISFIT
    };
    for front in fronts.iter().filter(is_wide) {
        for &(j, value) in &front.values {
            let j = line.index(j);
            (prediction.values[j], prediction.short_errors[j]) = (value, front.misfit);
            for on_faces in [&mut prediction.jumps, &mut prediction.kinks] {
                on_faces.get_mut(j).into_iter().for_each(|probability| *probability = 0.0);
            }
        }
    }
    fronts.iter().any(|front| is_wide(&front))
}
