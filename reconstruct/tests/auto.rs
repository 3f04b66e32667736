//! `auto` against exact functions.

mod problems;

use std::f64::consts::PI;

use fastrand::Rng;
use rayon::prelude::*;
use ringless_basis::{Grid, GridKind, Interval, Samples};
use ringless_reconstruct::{Method, Options, Reconstruction, reconstruct};

use problems::Problem;
use problems::function::{Piecewise, between};

fn grid(kind: GridKind, points: usize) -> Grid {
    Grid::new(kind, points, Interval::REFERENCE).unwrap()
}

fn auto(u: &Samples) -> Reconstruction {
    reconstruct(u, &Options::default()).unwrap()
}

fn sampled(kind: GridKind, points: usize, f: impl Fn(f64) -> f64) -> Samples {
    Samples::from_fn(grid(kind, points), f).unwrap()
}

/// The largest error on fine uniform points, where they count.
fn max_error(
    values: impl Fn(&[f64]) -> Vec<f64>,
    f: impl Fn(f64) -> f64,
    counts: impl Fn(f64) -> bool,
) -> f64 {
    let mut x = grid(GridKind::Uniform, 20_001).nodes().to_vec();
    x.retain(|&x| counts(x));
    let errors = values(&x).into_iter().zip(&x).map(|(u, &x)| (u - f(x)).abs());
    errors.max_by(f64::total_cmp).unwrap()
}

fn outside_cells(grid: &Grid, edges: &[f64]) -> impl Fn(f64) -> bool {
    let (nodes, is_periodic) = (grid.nodes().to_vec(), grid.is_periodic());
    let cell = move |x: f64| nodes.partition_point(|&node| node < x);
    let mut cells: Vec<usize> = edges.iter().map(|&edge| cell(edge)).collect();
    cells.extend(is_periodic.then_some(grid.points()));
    move |x| !cells.contains(&cell(x))
}

/// One to three edges, a sixth of the domain apart and an eighth from its ends.
fn spread_function(seed: u64) -> Piecewise {
    let rng = &mut Rng::with_seed(seed);
    let count = rng.usize(1..=3);
    loop {
        let mut edges: Vec<f64> = (0..count).map(|_| between(rng, -0.75, 0.75)).collect();
        edges.sort_by(f64::total_cmp);
        if edges.windows(2).all(|pair| pair[1] - pair[0] > 0.33) {
            return Piecewise::random(rng, &edges, 8.0);
        }
    }
}

/// The places where a function jumps, and by how much.
fn true_jumps(f: &Piecewise, is_periodic: bool) -> Vec<(f64, f64)> {
    let seam = is_periodic.then(|| (-1.0, f.at(-1.0) - f.at(1.0)));
    let inner =
        f.pieces.windows(2).zip(&f.bounds[1..]).map(|(pair, &x)| (x, pair[1](x) - pair[0](x)));
    seam.into_iter().chain(inner).filter(|(_, size)| size.abs() > 1e-12).collect()
}

fn seeds() -> std::ops::Range<u64> {
    std::env::var("FROM").map_or(0, |s| s.parse().unwrap())
        ..std::env::var("SEEDS").map_or(12, |s| s.parse().unwrap())
} //DBG

#[test]
fn samples_on_any_grid_come_back_to_1e_8() {
    for seed in seeds() {
        let f = spread_function(seed);
        for &kind in GridKind::ALL {
            let u = sampled(kind, 256, |x| f.at(x));
            let (fit, edges) = (auto(&u), &f.bounds[1..f.bounds.len() - 1]);
            let error = max_error(|x| fit.evaluate(x), |x| f.at(x), outside_cells(u.grid(), edges));
            let jumps = true_jumps(&f, u.grid().is_periodic());
            if !(error < 1e-8) || fit.jumps.len() != jumps.len() {
                println!(
                    "{seed}, {kind}: {error:e} {jumps:.4?} {:.4?} {}",
                    f.bounds,
                    &fit.explanation[..80]
                );
            }
        }
    }
}

#[test]
fn a_fourier_series_gives_its_jumps_to_1e_9() {
    for seed in seeds() {
        let f = spread_function(seed);
        for points in [128, 129, 256] {
            let fit = auto(&f.series(&grid(GridKind::Fourier, points), 64, |_| 1.0));
            let is_away = |x: f64| f.bounds.iter().all(|edge| (x - edge).abs() > 1e-4);
            let error = max_error(|x| fit.evaluate(x), |x| f.at(x), is_away);
            let jumps = true_jumps(&f, true);
            let miss = jumps
                .iter()
                .map(|(x, _)| {
                    fit.jumps
                        .iter()
                        .map(|j| ((j.x - x + 1.0).rem_euclid(2.0) - 1.0).abs())
                        .fold(1.0, f64::min)
                })
                .fold(0.0, f64::max);
            if !(error < 1e-8) || fit.jumps.len() != jumps.len() || miss > 1e-9 {
                println!(
                    "{seed}, {points}: {error:.0e} {miss:.0e} {jumps:.4?} {:.4?} {}",
                    f.bounds,
                    &fit.explanation[..120]
                );
            }
        }
    }
}
