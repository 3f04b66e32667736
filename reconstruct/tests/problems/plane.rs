//! Piecewise smooth fields on [−1, 1]², and their series on any pair of grids.

use std::f64::consts::{PI, TAU};

use fastrand::Rng;
use nalgebra::{DMatrix, DVector};
use rayon::prelude::*;
use ringless_basis::{Complex64, Grid, GridKind, Interval};
use ringless_reconstruct::{Method, Options, PlaneReconstruction, reconstruct_plane};

use super::function::between;

/// A field, with a number for each of its smooth regions.
pub struct Picture {
    pub region: Box<dyn Fn(f64, f64) -> usize + Sync>,
    pub value: Box<dyn Fn(usize, f64, f64) -> f64 + Sync>,
}

pub const SHAPES: [&str; 6] = ["smooth", "nested", "crossing", "junctions", "corners", "winding"];

type Inside = Box<dyn Fn(f64, f64) -> bool + Sync>;

impl Picture {
    pub fn at(&self, x: f64, y: f64) -> f64 {
        (self.value)((self.region)(x, y), x, y)
    }

    pub fn on(&self, x: &[f64], y: &[f64]) -> Vec<f64> {
        y.iter().flat_map(|&y| x.iter().map(move |&x| self.at(x, y))).collect()
    }

    /// Periodic, and anywhere on the torus. So on other grids its edges run into the walls.
    pub fn random(shape: &str, rng: &mut Rng) -> Self {
        let centre = [0; 2].map(|_| between(rng, -1.0, 1.0));
        let beside = [centre[0] + 0.35, centre[1] + between(rng, -0.2, 0.2)];
        let size = between(rng, 0.35, 0.55);
        let parts: Vec<Inside> = match shape {
            "smooth" => vec![blob(rng, centre, size)],
            "nested" => vec![blob(rng, centre, 0.65), blob(rng, centre, 0.25)],
            "crossing" | "junctions" => vec![blob(rng, centre, 0.4), blob(rng, beside, 0.35)],
            "corners" => vec![polygon(rng, centre, size)],
            _ => vec![band(rng)],
        };
        let hides = shape == "junctions";
        let region = move |x: f64, y: f64| {
            let bits: usize =
                parts.iter().enumerate().map(|(j, part)| usize::from(part(x, y)) << j).sum();
            if hides && bits == 3 { 1 } else { bits }
        };
        let ground = waves(rng, 0.25);
        let heights = [1.0, -0.6].map(|height| (height * between(rng, 0.5, 1.2), waves(rng, 0.12)));
        let value = move |bits: usize, x: f64, y: f64| {
            let raised = heights.iter().enumerate().filter(|(j, _)| bits >> j & 1 == 1);
            ground(x, y)
                + raised.map(|(_, (height, ripple))| height * (1.0 + ripple(x, y))).sum::<f64>()
        };
        Self { region: Box::new(region), value: Box::new(value) }
    }

    /// At the nodes of Fourier or Chebyshev grids. Each mode is multiplied by a filter of its share of the last.
    pub fn series(&self, grids: [&Grid; 2], filter: impl Fn(f64) -> f64) -> Vec<f64> {
        let rows = 32 * grids[1].points();
        let row = |j: usize| {
            let y = place(grids[1], (j as f64 + 0.5) / rows as f64);
            let mut modes = DVector::<f64>::zeros(count(grids[0]));
            for (t, weight) in self.rule(grids[0], y) {
                let value = weight * self.at(place(grids[0], t), y);
                modes
                    .iter_mut()
                    .zip(basis(grids[0], t))
                    .for_each(|(mode, wave)| *mode += value * wave);
            }
            modes
        };
        let along_x: DMatrix<f64> =
            DMatrix::from_columns(&(0..rows).into_par_iter().map(row).collect::<Vec<_>>());
        let table = |grid: &Grid, t: Vec<f64>| {
            DMatrix::from_iterator(count(grid), t.len(), t.iter().flat_map(|&t| basis(grid, t)))
        };
        let along_y: DMatrix<f64> =
            table(grids[1], (0..rows).map(|j| (j as f64 + 0.5) / rows as f64).collect())
                / rows as f64;
        let [at_x, at_y]: [DMatrix<f64>; 2] = grids.map(|grid| {
            let turn = |&x: &f64| if grid.is_periodic() { 0.5 * (x + 1.0) } else { (-x).acos() / PI };
            let mut waves = table(grid, grid.nodes().iter().map(turn).collect());
            let share = |n: usize| if grid.is_periodic() { 2 * n.div_ceil(2) } else { n } as f64 / grid.points() as f64;
            waves.row_iter_mut().enumerate().for_each(|(n, mut wave)| wave *= filter(share(n)));
            waves
        });
        (at_x.transpose() * (along_x * along_y.transpose()) * at_y).as_slice().into()
    }

    /// Gauss's rule of two points on each third of a cell of a row, split at the edges.
    fn rule(&self, grid: &Grid, y: f64) -> Vec<(f64, f64)> {
        let (panels, region) = (3 * grid.points(), |t: f64| (self.region)(place(grid, t), y));
        let mut ends = vec![0.0];
        for end in (1..=panels).map(|j| j as f64 / panels as f64) {
            while region(ends[ends.len() - 1]) != region(end) {
                let (own, mut span) = (region(ends[ends.len() - 1]), (ends[ends.len() - 1], end));
                for _ in 0..24 {
                    let middle = 0.5 * (span.0 + span.1);
                    span = if region(middle) == own { (middle, span.1) } else { (span.0, middle) };
                }
                ends.push(span.1);
            }
            ends.push(end);
        }
        let gauss = |ends: &[f64]| {
            [-1.0, 1.0].map(|side| {
                (
                    ends[0] + (0.5 + side / 12f64.sqrt()) * (ends[1] - ends[0]),
                    0.5 * (ends[1] - ends[0]),
                )
            })
        };
        ends.windows(2).flat_map(gauss).collect()
    }
}

fn place(grid: &Grid, t: f64) -> f64 {
    if grid.is_periodic() { 2.0 * t - 1.0 } else { -(PI * t).cos() }
}

fn count(grid: &Grid) -> usize {
    if grid.is_periodic() { (grid.points() - 1) | 1 } else { grid.points() }
}

/// Orthonormal on [0, 1].
fn basis(grid: &Grid, t: f64) -> impl Iterator<Item = f64> + use<> {
    let parts = 1 + usize::from(grid.is_periodic());
    let turn = Complex64::cis(parts as f64 * PI * t);
    let powers = std::iter::successors(Some(2f64.sqrt() * turn), move |power| Some(power * turn));
    [1.0]
        .into_iter()
        .chain(powers.flat_map(move |z| [z.re, z.im].into_iter().take(parts)))
        .take(count(grid))
}

fn waves(rng: &mut Rng, size: f64) -> impl Fn(f64, f64) -> f64 + use<> {
    let wave = |_| {
        (
            between(rng, -size, size),
            f64::from(rng.i32(-3..=3)),
            f64::from(rng.i32(-3..=3)),
            between(rng, 0.0, TAU),
        )
    };
    let waves = [0; 3].map(wave);
    move |x, y| {
        waves.iter().map(|(a, kx, ky, phase)| a * (PI * (kx * x + ky * y) + phase).cos()).sum()
    }
}

fn from(centre: [f64; 2], x: f64, y: f64) -> Complex64 {
    let wrapped = |way: f64| (way + 1.0).rem_euclid(2.0) - 1.0;
    Complex64::new(wrapped(x - centre[0]), wrapped(y - centre[1]))
}

fn blob(rng: &mut Rng, centre: [f64; 2], radius: f64) -> Inside {
    let lobes = [2, 3, 4, 5].map(|m| {
        (m, Complex64::from_polar(between(rng, 0.0, 0.3) / f64::from(m), between(rng, 0.0, TAU)))
    });
    Box::new(move |x, y| {
        let z = from(centre, x, y);
        let (distance, turn) = (z.norm_sqr().sqrt(), z / z.norm_sqr().sqrt().max(1e-300));
        distance
            < radius * (1.0 + lobes.iter().map(|(m, lobe)| (lobe * turn.powi(*m)).re).sum::<f64>())
    })
}

fn polygon(rng: &mut Rng, centre: [f64; 2], size: f64) -> Inside {
    let (sides, first) = (rng.u32(3..=6), between(rng, 0.0, TAU));
    let normal = |j: u32| {
        Complex64::cis(first + TAU * (f64::from(j) + between(rng, -0.1, 0.1)) / f64::from(sides))
    };
    let normals: Vec<Complex64> = (0..sides).map(normal).collect();
    Box::new(move |x, y| normals.iter().all(|normal| (from(centre, x, y) * normal).re < 0.7 * size))
}

/// Its two edges wind round the torus, along a side or a diagonal.
fn band(rng: &mut Rng) -> Inside {
    let ([bend, bulge], shift, slope) = (
        [0; 2].map(|_| between(rng, 0.05, 0.2)),
        between(rng, 0.0, 2.0),
        f64::from(rng.i32(-1..=1)),
    );
    Box::new(move |x, y| {
        (y + slope * x + bend * (PI * (x + shift)).sin() + shift).rem_euclid(2.0)
            < 0.9 + bulge * (TAU * x).cos()
    })
}

/// How a picture becomes data.
pub const SOURCES: [&str; 7] = [
    "series",
    "Chebyshev series",
    "zero-filled series",
    "noisy series",
    "filtered series",
    "samples",
    "samples on any grids",
];

pub struct PlaneProblem {
    pub picture: Picture,
    pub grids: [Grid; 2],
    pub data: Vec<f64>,
}

pub struct PlaneVerdict {
    /// The raw interpolant's mean error over the fit's.
    pub gain: f64,
    /// The share of the points at which the estimate holds.
    pub covered: f64,
    /// The mean of the estimate over that of the raw error.
    pub estimate: f64,
}

impl PlaneProblem {
    pub fn new(shape: &str, source: &str, seed: u64) -> Self {
        let rng = &mut Rng::with_seed(seed);
        let picture = Picture::random(shape, rng);
        let side = |_| {
            let kind = match source {
                "Chebyshev series" => {
                    [GridKind::ChebyshevGauss, GridKind::ChebyshevLobatto][rng.usize(..2)]
                }
                "samples on any grids" => GridKind::ALL[rng.usize(..GridKind::ALL.len())],
                _ => GridKind::Fourier,
            };
            let least = if matches!(source, "series" | "noisy series") { 64 } else { 96 };
            Grid::new(kind, rng.usize(least..least + 32), Interval::REFERENCE).unwrap()
        };
        let grids = [0; 2].map(side);
        let mut data = match source {
            "samples" | "samples on any grids" => picture.on(grids[0].nodes(), grids[1].nodes()),
            "zero-filled series" => {
                picture.series(grids.each_ref(), |share| f64::from(share < 0.62))
            }
            "filtered series" => {
                let order = [8, 12, 16][rng.usize(..3)];
                picture.series(grids.each_ref(), |share| (-200.0 * share.powi(order)).exp())
            }
            _ => picture.series(grids.each_ref(), |_| 1.0),
        };
        if source == "noisy series" {
            let deviation = between(rng, 0.01, 0.04);
            data.iter_mut()
                .for_each(|u| *u += deviation * ((0..12).map(|_| rng.f64()).sum::<f64>() - 6.0));
        }
        Self { picture, grids, data }
    }

    pub fn by(&self, options: &Options) -> PlaneReconstruction {
        reconstruct_plane(&self.grids[0], &self.grids[1], &self.data, options).unwrap()
    }

    pub fn judge(&self, fit: &PlaneReconstruction) -> PlaneVerdict {
        let fine = Interval::REFERENCE.cell_centres(331);
        let exact = self.picture.on(&fine, &fine);
        let [raw, own] = [&self.by(&Options::new(Method::None)), fit].map(|fit| {
            fit.evaluate(&fine, &fine)
                .iter()
                .zip(&exact)
                .map(|(u, exact)| (u - exact).abs())
                .collect::<Vec<f64>>()
        });
        let (estimate, sum) = (fit.error_estimate(&fine, &fine).unwrap(), |errors: &[f64]| {
            errors.iter().sum::<f64>()
        });
        let covered =
            own.iter().zip(&estimate).filter(|(error, estimate)| error <= estimate).count();
        PlaneVerdict {
            gain: sum(&raw) / sum(&own),
            covered: covered as f64 / exact.len() as f64,
            estimate: sum(&estimate) / sum(&raw),
        }
    }
}

/// The verdicts of `auto` on some seeds, by rising gain.
pub fn survey(shapes: &[&str], source: &str, seeds: std::ops::Range<u64>) -> Vec<PlaneVerdict> {
    let judged = |seed: u64| {
        let problem = PlaneProblem::new(shapes[seed as usize % shapes.len()], source, seed);
        problem.judge(&problem.by(&Options::default()))
    };
    let mut verdicts: Vec<PlaneVerdict> = seeds.into_par_iter().map(judged).collect();
    verdicts.sort_by(|a, b| a.gain.total_cmp(&b.gain));
    verdicts
}
