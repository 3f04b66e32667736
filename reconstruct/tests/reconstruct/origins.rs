//! Data that look like ringing and are not, and ringing that looks like a wave.

use std::f64::consts::{PI, TAU};

use fastrand::Rng;
use rayon::prelude::*;
use ringless_basis::fourier::FourierSeries;
use ringless_basis::{GridKind, Samples, range_of};
use ringless_reconstruct::{Options, Origin, Reconstruction, reconstruct, reconstruct_plane};

use crate::common::{auto, grid, max_error, sampled};
use crate::problems::function::between;
use crate::problems::spline::spline;
use crate::problems::{KINDS, Problem};

fn read_as(origin: Origin, u: &Samples) -> Reconstruction {
    let mut options = Options::default();
    options.origin = Some(origin);
    reconstruct(u, &options).unwrap()
}

fn fine_range(fit: &Reconstruction) -> (f64, f64) {
    range_of(&fit.evaluate(grid(GridKind::Uniform, 20_001).nodes()))
}

fn square_series(terms: u32, angle: f64) -> f64 {
    (0..terms).map(|n| f64::from(2 * n + 1)).map(|k| 4.0 / PI * (k * angle).sin() / k).sum()
}

#[test]
fn a_square_wave_over_whole_periods_is_exact() {
    for periods in [2.0, 3.0, 5.0] {
        let angle = |x: f64| PI * periods * (x - 0.0123);
        let fit = auto(&sampled(GridKind::Fourier, 600, |x| square_series(12, angle(x))));
        let is_away = |x: f64| angle(x).sin().abs() > 1e-6;
        let error = max_error(|x| fit.evaluate(x), |x| angle(x).sin().signum(), is_away);
        assert!(error < 1e-10 && fit.jumps.len() == 2 * periods as usize, "{periods}: {error:e}");
    }
}

#[test]
fn a_square_wave_over_any_window_keeps_under_one_percent_overshoot() {
    (0..24).into_par_iter().for_each(|seed| {
        let rng = &mut Rng::with_seed(seed);
        let (terms, periods) = (rng.u32(8..30), between(rng, 1.2, 4.0));
        let (top, wave) = (f64::from(2 * terms - 1), between(rng, 2.6, 12.0));
        // A jump within a wave and a half of an end has no second side.
        let is_clear = |phase: &f64| {
            [-1.0, 1.0]
                .iter()
                .all(|x| (PI * periods * x + phase).sin().abs() > (1.5 * TAU / top).sin())
        };
        let phase = std::iter::repeat_with(|| between(rng, 0.0, TAU)).find(is_clear).unwrap();
        let points = (periods * top * wave) as usize;
        let u =
            sampled(GridKind::Uniform, points, |x| square_series(terms, PI * periods * x + phase));
        let (low, high) = fine_range(&auto(&u));
        assert!(u.range().1 > 1.1 && high.max(-low) < 1.02, "seed {seed}: {low}, {high}");
    });
}

#[test]
fn the_spline_reproduces_a_cubic() {
    let (nodes, points) = (grid(GridKind::LegendreGauss, 9), grid(GridKind::Uniform, 50));
    let f = |x: &f64| 1.0 - 2.0 * x + x * x + 3.0 * x * x * x;
    let values =
        spline(nodes.nodes(), &nodes.nodes().iter().map(f).collect::<Vec<_>>(), points.nodes());
    assert!(values.iter().zip(points.nodes()).all(|(u, x)| (u - f(x)).abs() < 1e-13));
}

#[test]
fn smooth_samples_never_lose_much_to_a_spline() {
    (0..120).into_par_iter().map(|j| (700_000 + j) * KINDS.len() as u64 + 5).for_each(|seed| {
        let problem = Problem::new(seed, 400);
        let (u, fit) = (&problem.u, auto(&problem.u));
        let ours = problem.mean_error(&fit.evaluate(&problem.x));
        let cubic = problem.mean_error(&spline(u.grid().nodes(), u.values(), &problem.x));
        assert!(
            problem.kind == "smooth" && ours < 1.5 * cubic,
            "seed {seed}, {}: {ours:e}, {cubic:e}. {}",
            u.grid(),
            fit.explanation
        );
    });
}

#[test]
fn a_steep_front_is_reported_with_its_width_and_gains_no_wiggle() {
    for cells in [1.0, 1.5, 2.0] {
        let width = cells * 2.0 / 255.0;
        let fit = auto(&sampled(GridKind::Fourier, 255, |x| x - (x / width).tanh()));
        let [front] = fit.fronts[..] else { panic!("{}", fit.explanation) };
        let misses = [front.x / width, front.size / 2.0 + 1.0, front.width / width - 1.0];
        assert!(fit.jumps.is_empty() && misses.iter().all(|miss| miss.abs() < 0.15), "{front:?}");
        let u = fit.evaluate(grid(GridKind::Uniform, 4001).nodes());
        assert_eq!(u.windows(3).filter(|u| (u[1] - u[0]) * (u[2] - u[1]) < 0.0).count(), 2);
    }
}

/// A circuit's answer to a step at 0, with a wave of some cells.
fn underdamped(cells: f64) -> impl Fn(f64) -> f64 {
    let omega = TAU * 80.0 / cells;
    move |x| if x > 0.0 { 1.0 - (-0.06 * omega * x).exp() * (omega * x).cos() } else { 0.0 }
}

#[test]
fn true_ringing_is_kept_or_warned_of() {
    for (cells, noise) in [3.3, 4.0, 5.0, 8.0].into_iter().flat_map(|c| [(c, 0.0), (c, 0.01)]) {
        let (f, rng) = (underdamped(cells), &mut Rng::with_seed(1));
        let nodes = grid(GridKind::Uniform, 160);
        let values = nodes.nodes().iter().map(|&x| f(x) + between(rng, -noise, noise)).collect();
        let u = Samples::new(nodes, values).unwrap();
        let (fit, told) = (auto(&u), read_as(Origin::Samples, &u));
        let is_kept = |fit: &Reconstruction| fine_range(fit).1 > u.range().1 - 0.03;
        let is_warned = fit.warnings.iter().any(|warning| warning.contains("`origin`"));
        assert!(
            is_kept(&fit) || (noise > 0.0 && is_warned),
            "{cells}, {noise}: {}",
            fit.explanation
        );
        assert!(is_kept(&told) && told.warnings.is_empty(), "{cells}, {noise}");
    }
}

#[test]
fn the_same_waves_go_if_they_are_said_to_be_a_schemes() {
    let fit = read_as(Origin::Computed, &sampled(GridKind::Uniform, 160, underdamped(3.3)));
    assert!(fine_range(&fit).1 < 1.1 && fit.warnings.is_empty(), "{}", fit.explanation);
}

#[test]
fn a_kink_on_a_node_is_found_on_any_grid() {
    for (kind, points) in [GridKind::ChebyshevLobatto, GridKind::Uniform]
        .into_iter()
        .flat_map(|kind| [65, 129, 257].map(|points| (kind, points)))
    {
        for f in [f64::abs, |x: f64| x.abs().exp()] {
            let fit = auto(&sampled(kind, points, f));
            let [kink] = fit.kinks[..] else { panic!("{points}: {}", fit.explanation) };
            assert!(kink.x.abs() < 1e-9 && max_error(|x| fit.evaluate(x), f, |_| true) < 1e-9);
        }
    }
}

#[test]
fn a_peak_loses_its_side_lobes_and_keeps_its_height() {
    // The series of a Lorentz line, whose modes are rᵏ.
    for (top, last) in [(100, 0.1), (127, 0.2), (60, 0.15)] {
        let r = f64::powf(last, 1.0 / f64::from(top));
        let series =
            |x: f64| (1..=top).map(|k| r.powi(k) * (f64::from(k) * PI * (x - 0.3)).cos()).sum();
        let line = |x: f64| {
            let cosine = (PI * (x - 0.3)).cos();
            (r * cosine - r * r) / (1.0 - 2.0 * r * cosine + r * r)
        };
        let u = sampled(GridKind::Fourier, 256, series);
        let (fit, is_away) = (auto(&u), |x: f64| (x - 0.3).abs() > 0.1);
        let raw = max_error(|x| u.interpolate(x), line, is_away);
        let ours = max_error(|x| fit.evaluate(x), line, is_away);
        assert!(fit.jumps.is_empty() && ours < raw / 3.0, "{top}: {raw} became {ours}");
        assert!((0.9 * series(0.3)..1.1 * line(0.3)).contains(&fine_range(&fit).1), "{top}");
    }
}

#[test]
fn symmetric_ringing_gives_a_symmetric_result() {
    for (kind, points) in [(GridKind::Fourier, 128), (GridKind::Uniform, 150)] {
        for half in [0.31, 0.4, 0.555] {
            let mode = |k: f64, x: f64| {
                (-36.0 * (k / 64.0).powi(12)).exp() * (k * PI * half).sin() * (k * PI * x).cos() / k
            };
            let pulse = |x: f64| x * x + (1..64).map(|k| mode(k.into(), x)).sum::<f64>();
            let fit = auto(&sampled(kind, points, pulse));
            let gap = max_error(|x| fit.evaluate(x), |x| fit.evaluate(&[-x])[0], |_| true);
            assert!(fit.jumps.len() == 2 && gap < 1e-8, "{kind}, {half}: {gap:e}");
        }
    }
}

#[test]
fn rounding_noise_has_no_edges() {
    let rng = &mut Rng::with_seed(3);
    for (&kind, level) in
        GridKind::ALL.iter().flat_map(|kind| [0.0, 1.0].map(|level| (kind, level)))
    {
        let mut noise = |count: usize| -> Vec<f64> {
            (0..count).map(|_| level + between(rng, -1e-15, 1e-15)).collect()
        };
        for origin in [None, Some(Origin::Computed)] {
            let (mut options, side) = (Options::default(), grid(kind, 48));
            options.origin = origin;
            let u = Samples::new(grid(kind, 200), noise(200)).unwrap();
            let line = reconstruct(&u, &options).unwrap();
            let edges = line.jumps.len() + line.kinks.len() + line.fronts.len();
            assert_eq!(edges, 0, "{kind}, {level}: {}", line.explanation);
            let plane = reconstruct_plane(&side, &side, &noise(48 * 48), &options).unwrap();
            assert!(plane.edges.is_empty(), "{kind}, {level}: {}", plane.explanation);
        }
    }
}

#[test]
fn a_wave_of_four_cells_is_no_white_noise() {
    let side = grid(GridKind::Fourier, 96);
    let points = side.nodes().iter().flat_map(|&y| side.nodes().iter().map(move |&x| (x, y)));
    let f = |(x, y): (f64, f64)| (24.0 * PI * (x + y)).sin() + 0.3 * f64::from(x.hypot(y) < 0.6);
    let values: Vec<f64> = points.map(f).collect();
    let plane = reconstruct_plane(&side, &side, &values, &Options::default()).unwrap();
    assert_eq!(plane.edges.len(), 1, "{}", plane.explanation);
}

#[test]
fn a_kink_of_a_slightly_aliased_series_is_no_jump() {
    for (points, shift) in [(76, 0.1), (120, 0.43), (167, 0.77)] {
        let f = |x: f64| (PI * (x - shift)).sin().max(0.3) * (PI * x).cos().exp();
        let fine = FourierSeries::from_samples(&sampled(GridKind::Fourier, 16 * points, f));
        let cut = FourierSeries::new(fine.period(), fine.coefficients()[..points / 2].into());
        let fit = auto(&Samples::new(grid(GridKind::Fourier, points), cut.sample(points)).unwrap());
        assert!(
            fit.rings && fit.jumps.is_empty() && fit.kinks.len() >= 2,
            "{:?} {:?}",
            fit.jumps,
            fit.kinks
        );
    }
}

#[test]
fn a_lone_viscous_shock_keeps_its_width() {
    for (points, cells) in [(64, 1.3), (100, 1.6), (128, 2.0), (200, 1.3), (256, 3.0)] {
        let width = cells * 2.0 / points as f64;
        let shock = |x: f64| 0.6 - 0.4 * ((x - 0.13) / width).tanh();
        let fit = read_as(Origin::Computed, &sampled(GridKind::Uniform, points, shock));
        let error = max_error(|x| fit.evaluate(x), shock, |_| true);
        assert!(fit.jumps.is_empty() && error < 0.03, "{points}: {}", fit.explanation);
    }
}
