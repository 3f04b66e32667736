//! A seeded generator of data whose truth is known, for the tests and the survey.

#![allow(dead_code, reason = "each user takes its own part")]

mod burgers;
pub mod function;
pub mod plane;
pub mod spline;

use std::f64::consts::{PI, TAU};

use fastrand::Rng;
use ringless_basis::{Grid, GridKind, Interval, Samples};
use ringless_reconstruct::Reconstruction;

use burgers::Burgers;
use function::{Function, Piecewise, between, log_between};

/// The kinds of data, which the seeds take in turn.
pub const KINDS: [&str; 6] = [
    "samples",
    "truncated series",
    "filtered series",
    "spectral Burgers",
    "difference Burgers",
    "smooth",
];

/// A run costs the square of this.
const MOST_COMPUTED: usize = 1024;
/// Errors below this are rounding, and no method is better than another there.
const ROUNDING: f64 = 1e-13;

pub struct Problem {
    pub kind: &'static str,
    pub u: Samples,
    pub noise: f64,
    /// Fine uniform points, and the truth on them.
    pub x: Vec<f64>,
    pub exact: Vec<f64>,
}

/// How a reconstruction did.
#[derive(Clone, Copy)]
pub struct Verdict {
    /// The raw interpolant's mean error over the reconstruction's.
    pub gain: f64,
    /// The share of the points at which the error estimate held, if there is one.
    pub covered: Option<f64>,
    /// Its mean over the raw error's.
    pub estimate: Option<f64>,
}

impl Problem {
    /// The problem of a seed, on 32 to `most_points` points. Every second one has noise.
    pub fn new(seed: u64, most_points: usize) -> Self {
        Self::sized(seed, 32..=most_points)
    }

    pub fn sized(seed: u64, points: std::ops::RangeInclusive<usize>) -> Self {
        let (rng, kind) = (&mut Rng::with_seed(seed), KINDS[seed as usize % KINDS.len()]);
        let (least, most) = points.into_inner();
        let points =
            (log_between(rng, least as f64, most as f64 + 1.0) as usize).clamp(least, most);
        let any_grid = |rng: &mut Rng, has_series: bool| loop {
            let kind = GridKind::ALL[rng.usize(..GridKind::ALL.len())];
            // As many Fourier series as of each polynomial family.
            let kind =
                if has_series && kind == GridKind::Uniform { GridKind::Fourier } else { kind };
            if let Ok(grid) = Grid::new(kind, points, Interval::REFERENCE) {
                break grid;
            }
        };
        let (clean, truth) = match kind {
            "samples" => samples(any_grid(rng, false), rng),
            "truncated series" => series(any_grid(rng, true), rng, false),
            "filtered series" => series(any_grid(rng, true), rng, true),
            "smooth" => smooth(any_grid(rng, false), rng),
            _ => computed(points.min(MOST_COMPUTED), rng, kind == "spectral Burgers"),
        };
        let noise = if rng.bool() { log_between(rng, 1e-10, 1e-3) } else { 0.0 };
        let mut normal = || (-2.0 * (1.0 - rng.f64()).ln()).sqrt() * (TAU * rng.f64()).cos();
        let values = clean.values().iter().map(|u| u + noise * normal()).collect();
        let x = Interval::REFERENCE.cell_centres(4001.max(8 * points + 1));
        let exact = x.iter().map(|&x| truth(x)).collect();
        Self { kind, u: Samples::new(clean.grid().clone(), values).unwrap(), noise, x, exact }
    }

    pub fn mean_error(&self, values: &[f64]) -> f64 {
        values.iter().zip(&self.exact).map(|(u, exact)| (u - exact).abs()).sum::<f64>()
            / self.x.len() as f64
    }

    pub fn judge(&self, result: &Reconstruction) -> Verdict {
        let (raw, ours) = (self.u.interpolate(&self.x), result.evaluate(&self.x));
        let bounds = result.error_estimate(&self.x);
        let covered = bounds.as_ref().map(|bounds| {
            let held = (0..self.x.len())
                .filter(|&j| (ours[j] - self.exact[j]).abs() <= bounds[j] + ROUNDING);
            held.count() as f64 / self.x.len() as f64
        });
        let raw = self.mean_error(&raw) + ROUNDING;
        let estimate = bounds.map(|bounds| bounds.iter().sum::<f64>() / bounds.len() as f64 / raw);
        Verdict { gain: raw / (self.mean_error(&ours) + ROUNDING), covered, estimate }
    }
}

/// One to five edges that are `cells` or more apart; some on a node, and some next to an end.
fn edges(grid: &Grid, rng: &mut Rng, cells: usize) -> Vec<f64> {
    let (nodes, mut taken) = (grid.nodes(), Vec::<usize>::new());
    for _ in 0..rng.usize(1..=5) {
        let beside_an_end = [2 + rng.usize(..4), nodes.len() - 4 - rng.usize(..4)][rng.usize(..2)];
        let node = match (rng.u32(..10), taken.last()) {
            (0, _) => beside_an_end,
            (1 | 2, Some(last)) => last + cells + rng.usize(..2 * cells),
            _ => rng.usize(4..nodes.len() - 5),
        };
        if node + 2 < nodes.len() && taken.iter().all(|other| other.abs_diff(node) >= cells) {
            taken.push(node);
        }
    }
    taken.sort_unstable();
    let place =
        |j: usize| nodes[j] + f64::from(rng.u32(..6) > 0) * rng.f64() * (nodes[j + 1] - nodes[j]);
    taken.into_iter().map(place).collect()
}

/// On a period, its seam is one more jump.
fn piecewise(grid: &Grid, rng: &mut Rng, cells: usize, modes: usize) -> Piecewise {
    let edges = edges(grid, rng, cells);
    Piecewise::random(rng, &edges, (modes as f64 / 8.0).min(15.0))
}

fn samples(grid: Grid, rng: &mut Rng) -> (Samples, Function) {
    let f = piecewise(&grid, rng, 6, grid.points());
    (Samples::from_fn(grid, |x| f.at(x)).unwrap(), Box::new(move |x| f.at(x)))
}

/// Half of the unfiltered ones are stored on a finer grid than they need.
fn series(grid: Grid, rng: &mut Rng, is_filtered: bool) -> (Samples, Function) {
    let finer =
        if is_filtered || grid.points() < 64 || rng.bool() { 1.0 } else { between(rng, 1.2, 3.0) };
    let modes = (grid.points() as f64 / finer) as usize;
    let f = piecewise(&grid, rng, (8.0 * finer) as usize, modes);
    let (top, order) = ((modes - 1) / (1 + usize::from(grid.is_periodic())), 2 * rng.i32(2..=18));
    let filter = |eta: f64| if is_filtered { (-36.0 * eta.powi(order)).exp() } else { 1.0 };
    (f.series(&grid, top, filter), Box::new(move |x| f.at(x)))
}

fn computed(points: usize, rng: &mut Rng, is_spectral: bool) -> (Samples, Function) {
    let waves = rng.u32(1..=if points < 64 { 1 } else { 3 });
    let (problem, mut kind) = (Burgers::random(rng, waves), GridKind::Fourier);
    let x = Grid::new(kind, points, Interval::REFERENCE).unwrap().nodes().to_vec();
    let mut values = match is_spectral {
        // Too weak a filter lets the run blow up.
        true => loop {
            let u = problem.spectral(&x, 2 * rng.i32(3..=12), log_between(rng, 2.0, 36.0));
            if u.iter().all(|u| u.abs() < 5.0) {
                break u;
            }
        },
        false => problem.lax_wendroff(&x, log_between(rng, 0.05, 1.0)),
    };
    if !is_spectral && rng.bool() {
        kind = GridKind::Uniform;
        values.push(values[0]);
    }
    let grid = Grid::new(kind, values.len(), Interval::REFERENCE).unwrap();
    (Samples::new(grid, values).unwrap(), problem.exact())
}

/// A front, a peak or a packet of waves, from 0.7 to 10 cells wide, on a wave.
fn smooth(grid: Grid, rng: &mut Rng) -> (Samples, Function) {
    let cell = if matches!(grid.kind(), GridKind::Fourier | GridKind::Uniform) { 2.0 } else { PI }
        / grid.points() as f64;
    let (width, centre) = (cell * log_between(rng, 0.7, 10.0), between(rng, -0.5, 0.5));
    let (shape, wave, wavelength) = (rng.u32(..4), rng.f64(), cell * between(rng, 3.0, 12.0));
    let f = move |x: f64| {
        let z = (PI * (x - centre)).sin() / (PI * width);
        let feature = match shape {
            0 => z.tanh(),
            1 => z.atan(),
            2 => (-0.5 * z * z).exp(),
            _ => (-0.02 * z * z).exp() * (PI * (2.0 / wavelength).round() * x).sin(),
        };
        feature + wave * (PI * x).cos()
    };
    (Samples::from_fn(grid, f).unwrap(), Box::new(f))
}
