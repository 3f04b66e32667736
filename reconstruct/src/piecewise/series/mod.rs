//! A truncated series: its nodes ring, but its modes are exact.
//!
//! So the fit is to the modes. Its unknowns are a polynomial on each piece and the places of the
//! edges. Low degrees find the places roughly, and show what edges are missing; the degrees are
//! then raised in steps, since a high degree would hide a wrong place.

pub(crate) mod modes;
mod peaks;
mod selection;
mod trial;

use rayon::prelude::*;

use super::line::dot;
use super::local::SAFETY;
use super::mosaic::{Edge, EdgeKind, Mosaic, Tile};
use modes::Modes;
use peaks::Peaks;
use trial::Trial;

/// How independent of the lower degrees a polynomial's modes must be, at each step.
const INDEPENDENCE: [f64; 7] = [0.3, 0.1, 0.02, 3e-3, 3e-4, 1e-5, 1e-7];
const MOST_TRIALS: usize = 40;
/// Exact modes say everything many times over, so the fit reads only the first of these counts
/// that will do, and the others check it.
const MODES_READ: [usize; 2] = [260, 800];
const LEAST_TOP: usize = 8;
/// A fit that is less sure than this of a value beside an edge has only found a way to match the modes.
const MOST_DEVIATION: f64 = 0.02;

/// The coefficients of a series, and what is known of their errors.
pub(crate) struct Series {
    pub modes: Modes,
    pub coefficients: Vec<f64>,
    /// The standard deviations of each: at most, and from rounding alone.
    pub noise: f64,
    pub rounding: f64,
}

impl Series {
    /// The piecewise smooth function with these modes, if there is one.
    pub fn fit(&self) -> Option<Mosaic> {
        // The modes of an edge fall slowly. A filter makes them fall fast, and an instability rise.
        let share = |tenths: usize| self.modes.count() * tenths / 10;
        let middle = root_mean_square(&self.coefficients[share(4)..share(6)]);
        let last = root_mean_square(&self.coefficients[share(9).min(self.modes.count() - 4)..]);
        if self.modes.top < LEAST_TOP || !(0.08 * middle..2.0 * middle).contains(&last) {
            return None;
        }
        let mut counts = MODES_READ.map(|count| self.modes.at_most(count)).to_vec();
        counts.dedup_by_key(|modes| modes.top);
        counts.into_iter().find_map(|modes| {
            let trial = self.search(modes)?;
            let enough =
                (2.0 * self.noise).max(2e-3 * last).min(0.5 * middle.max(self.signal(modes)));
            let edges = trial.edges();
            let is_good = trial.selection.noise < enough
                && trial.largest_deviation() < MOST_DEVIATION
                && edges.iter().any(|edge| edge.kind != EdgeKind::Other)
                && (modes.top == self.modes.top
                    || self.misfit(&trial) < 2.0 * trial.selection.noise + 1e-13);
            is_good.then(|| mosaic(&trial, edges))
        })
    }

    /// The size of the upper half of some modes, which is what the edges must explain.
    fn signal(&self, modes: Modes) -> f64 {
        root_mean_square(&self.coefficients[modes.count() / 2..modes.count()])
    }

    fn search(&self, modes: Modes) -> Option<Trial> {
        let data = &self.coefficients[..modes.count()];
        let first = Peaks::of(modes, data);
        let mut places = in_order(modes, first.above(0.35 * first.highest()));
        let (mut best, mut step, mut repeats) = (None::<(Trial, f64)>, 0, 0);
        for _ in 0..MOST_TRIALS {
            if places.is_empty() || 8 * places.len() > modes.count() || step == INDEPENDENCE.len() {
                break;
            }
            let trial = Trial::new(modes, data, &places, INDEPENDENCE[step], self.rounding);
            let edges = trial.edges();
            let moved =
                edges.iter().zip(&places).any(|(edge, &x)| modes.cells_between(edge.x, x) > 0.02);
            places = in_order(modes, edges.iter().map(|edge| edge.x).collect());
            let rest = Peaks::of(modes, trial.selection.residual.as_slice());
            let mut missing = rest.above((0.5 * rest.highest()).max(6.0 * rest.floor()));
            missing.retain(|&x| places.iter().all(|&known| modes.cells_between(x, known) > 2.5));
            let is_exact = trial.selection.noise < 3.0 * self.rounding;
            let score = trial.selection.score;
            let gain =
                best.as_ref().map_or(f64::INFINITY, |(best, _)| best.selection.score - score);
            let is_noise = trial.selection.noise < 1.3 * self.noise;
            if gain > 0.0 {
                best = Some((trial, INDEPENDENCE[step]));
            }
            if is_exact {
                break;
            } else if !missing.is_empty() {
                (places, repeats) = (in_order(modes, [places, missing].concat()), 0);
            } else if moved && repeats < 4 {
                repeats += 1;
            } else if step > 0
                && ((gain < 10.0 && is_noise) || rest.highest() > 0.1 * first.highest())
            {
                break;
            } else {
                (step, repeats) = (step + 1, 0);
            }
        }
        let (best, independence) = best?;
        Some(self.polished(best, independence))
    }

    /// Settles the places, and drops the edges that the fit is better without.
    fn polished(&self, mut best: Trial, independence: f64) -> Trial {
        let (modes, data) = (best.modes, &self.coefficients[..best.modes.count()]);
        let retry = |edges: &[Edge]| {
            let places = in_order(modes, edges.iter().map(|edge| edge.x).collect());
            (!places.is_empty())
                .then(|| Trial::new(modes, data, &places, independence, self.rounding))
        };
        for _ in 0..8 {
            let edges = best.edges();
            let true_edges: Vec<Edge> =
                edges.iter().copied().filter(|edge| edge.kind != EdgeKind::Other).collect();
            let fewer = (true_edges.len() < edges.len()).then(|| retry(&true_edges)).flatten();
            let is_settled = edges
                .iter()
                .zip(&best.places)
                .all(|(edge, x)| (edge.x - x).abs() < edge.uncertainty);
            let is_better = |trial: &Trial| trial.selection.score < best.selection.score + 10.0;
            match fewer
                .filter(is_better)
                .or_else(|| (!is_settled).then(|| retry(&edges))?.filter(is_better))
            {
                Some(better) => best = better,
                None => break,
            }
        }
        best
    }

    /// How far the modes of a fit are from all of the data's, those that it did not read included.
    fn misfit(&self, trial: &Trial) -> f64 {
        let count = self.modes.count();
        let masses = trial.pieces.iter().flat_map(|piece| {
            let points = self.modes.quadrature(piece.start, piece.end, piece.coefficients.len());
            points.into_iter().map(|(x, w)| (x, w * piece.at(x)))
        });
        let weights = trial.places.iter().zip(&trial.selection.coefficients[trial.pieces.len()]);
        let masses: Vec<(f64, f64)> =
            masses.chain(weights.map(|(&x, w)| (x, w * self.modes.density(x)))).collect();
        let modes_of = |masses: &[(f64, f64)]| {
            let (mut sums, mut values) = (vec![0.0; count], vec![0.0; count]);
            for &(x, mass) in masses {
                self.modes.at(x, &mut values);
                sums.iter_mut().zip(&values).for_each(|(sum, value)| *sum += mass * value);
            }
            sums
        };
        let mut residual = self.coefficients.clone();
        for part in masses.par_chunks(masses.len().div_ceil(16)).map(modes_of).collect::<Vec<_>>() {
            residual.iter_mut().zip(part).for_each(|(rest, part)| *rest -= part);
        }
        root_mean_square(&residual)
    }
}

/// The places from left to right, without those that have run together or into an end.
fn in_order(modes: Modes, mut places: Vec<f64>) -> Vec<f64> {
    match modes.is_periodic() {
        true => places.iter_mut().for_each(|x| *x -= 2.0 * (0.5 * (*x + 1.0)).floor()),
        false => places.retain(|x| x.abs() < 1.0 && modes.cells_between(x.abs(), 1.0) > 0.3),
    }
    places.sort_by(f64::total_cmp);
    places.dedup_by(|a, b| modes.cells_between(*a, *b) < 0.5);
    if let [first, .., last] = places[..]
        && modes.cells_between(first, last) < 0.5
    {
        places.pop();
    }
    places
}

/// The pieces, cut at the edges' final places and into tiles of a cell, each with its own error.
fn mosaic(trial: &Trial, mut edges: Vec<Edge>) -> Mosaic {
    let modes = trial.modes;
    for (edge, &tried) in edges.iter_mut().zip(&trial.places) {
        // An edge that has not settled is no better known than its last step.
        edge.uncertainty = edge.uncertainty.max(0.5 * (edge.x - tried).abs());
        if modes.cells_between(edge.x, tried) > 0.2 {
            edge.x = tried;
        }
    }
    let places: Vec<f64> = edges.iter().map(|edge| edge.x).collect();
    let bounds = match modes.is_periodic() {
        true => [&places[..], &[places[0] + 2.0]].concat(),
        false => [&[-1.0], &places[..], &[1.0]].concat(),
    };
    let mut tiles = Vec::new();
    for (number, (piece, bounds)) in trial.pieces.iter().zip(bounds.windows(2)).enumerate() {
        let (from, to) = (modes.angle(bounds[0]), modes.angle(bounds[1]));
        let count = ((to - from).abs() * modes.top as f64 / 2.0) as usize + 2;
        let inner = (1..count).map(|j| modes.place(from + (to - from) * j as f64 / count as f64));
        let cuts: Vec<f64> = [bounds[0]].into_iter().chain(inner).chain([bounds[1]]).collect();
        let errors: Vec<f64> =
            cuts.iter().map(|&x| 1.5 * SAFETY * trial.deviation(number, x)).collect();
        for (cell, errors) in cuts.windows(2).zip(errors.windows(2)) {
            tiles
                .push(Tile::following(cell[0], cell[1], errors[0].max(errors[1]), |x| piece.at(x)));
        }
    }
    if modes.is_periodic() {
        let earlier =
            |tile: &Tile| Tile { start: tile.start - 2.0, end: tile.end - 2.0, ..tile.clone() };
        tiles.splice(..0, tiles.iter().map(earlier).collect::<Vec<_>>());
        edges = [-2.0, 0.0, 2.0]
            .iter()
            .flat_map(|shift| edges.iter().map(move |&edge| Edge { x: edge.x + shift, ..edge }))
            .collect();
    }
    Mosaic { tiles, edges }
}

fn root_mean_square(values: &[f64]) -> f64 {
    (dot(values, values) / values.len().max(1) as f64).sqrt()
}
