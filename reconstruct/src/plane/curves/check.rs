//! Which stretches of the fitted curves are edges.
//!
//! A spline can be bent to match almost anything in the narrow band that it is fitted to. A true
//! edge also foretells the modes above and below that band.

use std::f64::consts::{PI, TAU};

use ringless_basis::Complex64;

use super::neighbours::Neighbours;
use super::spline::{Source, Spline};
use super::trace::{LEAST_JUMP, SHORTEST};
use crate::plane::spectrum::Spectrum;
use crate::plane::torus::{Torus, low_pass};

/// The width of the Gaussian under which energies are taken, in cells.
const WINDOW: f64 = 1.5;
/// So many cells in a row may fail beside a longer stretch that passes, as at a junction.
const GAP: f64 = 7.0;
/// Opposite edges are looked for within so many cells.
const WIDEST: f64 = 3.0;
/// Noise explains a misfit of up to so many times its own.
const MARGIN: f64 = 1.5;
/// Opposite edges that are nearer, in cells, are the sides of a ridge.
const RIDGE: f64 = 1.5;

pub(super) struct Check<'a> {
    torus: &'a Torus,
    /// They give each wavenumber of a jump the same energy.
    weights: Vec<f64>,
    data: Vec<f64>,
    /// The energy at a straight edge with a jump of 1.
    edge_energy: f64,
    narrowest: f64,
}

impl<'a> Check<'a> {
    /// With the modes between two wavenumbers. The nearer the top is to the cut, the more abrupt it is.
    pub fn new(data: &'a Spectrum, low: f64, top: f64, narrowest: f64) -> Self {
        let weight = |k: f64| {
            k * (1.0 - low_pass(k, low, 0.3 * low)) * low_pass(k, top, 0.6 * (PI - top).max(0.1))
        };
        let (torus, weights) = (&data.torus, data.torus.radial(weight));
        let integral = (0..100)
            .map(|j| (f64::from(j) + 0.5) * PI / 100.0)
            .map(|k| (weight(k) / k).powi(2))
            .sum::<f64>()
            / 100.0;
        let edge_energy = integral / (TAU.sqrt() * WINDOW);
        Self { torus, data: torus.filtered(&data.modes, &weights), weights, edge_energy, narrowest }
    }

    /// The stretches that leave less than a share of their jump, and of the data around them.
    /// The second share is for the sides of a ridge, whose width and height can stand in for each other.
    pub fn passed(
        &self,
        splines: &[Spline],
        residual: &[Complex64],
        limits: [f64; 2],
        noise: f64,
    ) -> Vec<Spline> {
        if splines.is_empty() {
            return Vec::new();
        }
        let left = self.torus.filtered(residual, &self.weights);
        let floor = noise * (self.torus.noise_gain(&self.weights) / self.edge_energy).sqrt();
        let all: Vec<Source> = splines.iter().flat_map(|spline| spline.sources(3)).collect();
        let near =
            Neighbours::new(self.torus.size, WIDEST, all.iter().map(|source| source.node.at));
        let passes = |Source { node, normal, .. }| {
            let mut width = f64::INFINITY;
            near.around(node.at, |other, way| {
                let Source { node: other, normal: facing, .. } = all[other];
                if facing.dot(&normal) < -0.7 && other.jump > 0.5 * node.jump {
                    width = width.min(way.norm());
                }
            });
            let limit = limits[usize::from(width < RIDGE)];
            let [left, data] = [&left, &self.data].map(|field| {
                (self.torus.mean_square(field, node.at, WINDOW) / self.edge_energy).sqrt()
            });
            width >= self.narrowest
                && left < (limit * node.jump.min(data)).hypot(MARGIN * floor)
                && node.jump > floor.max(0.5 * LEAST_JUMP)
        };
        let of = |spline: &Spline| {
            stretches(
                spline,
                spline.sources(1).map(|source| (passes(source), source.length)).collect(),
            )
        };
        splines.iter().flat_map(of).collect()
    }
}

/// From the verdict and the length of each span.
fn stretches(spline: &Spline, spans: Vec<(bool, f64)>) -> Vec<Spline> {
    let count = spans.len();
    // A closed spline is opened where the verdict changes.
    let runs_of = |verdicts: &[bool]| {
        let change = (0..count).find(|&j| verdicts[j] != verdicts[(j + count - 1) % count]);
        let first = change.filter(|_| spline.lap.is_some()).unwrap_or(0);
        let order: Vec<usize> = (first..first + count).collect();
        let runs = order.chunk_by(|a, b| verdicts[a % count] == verdicts[b % count]);
        runs.map(|run| {
            (
                verdicts[run[0] % count],
                run[0]..run[0] + run.len(),
                run.iter().map(|j| spans[j % count].1).sum::<f64>(),
            )
        })
        .collect::<Vec<_>>()
    };
    let mut verdicts: Vec<bool> = spans.iter().map(|span| span.0).collect();
    let runs = runs_of(&verdicts);
    for (number, (_, run, length)) in
        runs.iter().enumerate().filter(|(_, run)| !run.0 && run.2 < GAP)
    {
        let beside = |by: isize| match (number as isize + by, spline.lap) {
            (other, Some(_)) => runs[other.rem_euclid(runs.len() as isize) as usize].2,
            (other, None) => runs.get(other as usize).map_or(0.0, |run| run.2),
        };
        if beside(-1) + beside(1) > 3.0 * length {
            run.clone().for_each(|j| verdicts[j % count] = true);
        }
    }
    if !verdicts.contains(&false) {
        return vec![spline.clone()];
    }
    let kept = runs_of(&verdicts).into_iter().filter(|run| run.0 && run.2 >= SHORTEST);
    kept.map(|(_, run, _)| Spline {
        controls: (run.start..run.end + 3).map(|j| spline.control(j as isize)).collect(),
        lap: None,
    })
    .collect()
}
