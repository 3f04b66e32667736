//! `auto` against exact functions.

use std::f64::consts::PI;

use fastrand::Rng;
use rayon::prelude::*;
use ringless_basis::{Grid, GridKind, Interval, Samples};
use ringless_reconstruct::{Method, Options, reconstruct};

use crate::common::{auto, grid, max_error, sampled};
use crate::problems::Problem;
use crate::problems::function::{Function, Piecewise, between};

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

#[test]
fn u6_of_the_pade_legendre_paper() {
    let u6 = |x: f64| match x {
        ..-0.7 => 1.0,
        ..-0.2 => 1.0 + x + (2.0 * PI * x.exp()).sin(),
        ..0.7 => x + (2.0 * PI * x.exp()).sin(),
        _ => 0.0,
    };
    let u = sampled(GridKind::LegendreGauss, 128, u6);
    let (fit, counts) = (auto(&u), outside_cells(u.grid(), &[-0.7, -0.2, 0.7]));
    assert!(max_error(|x| u.interpolate(x), u6, &counts) > 0.1);
    let error = max_error(|x| fit.evaluate(x), u6, counts);
    assert!(error < 1e-9 && fit.jumps.len() == 3, "{error:e}: {}", fit.explanation);
}

#[test]
fn samples_on_any_grid_come_back_to_1e_8() {
    for (f, seed) in (0..20).map(spread_function).zip(0..) {
        for &kind in GridKind::ALL {
            let u = sampled(kind, 256, |x| f.at(x));
            let (fit, edges) = (auto(&u), &f.bounds[1..f.bounds.len() - 1]);
            let error = max_error(|x| fit.evaluate(x), |x| f.at(x), outside_cells(u.grid(), edges));
            assert!(error < 1e-8, "{seed}, {kind}: {error:e}");
            // A small jump whose two sides cross within its cell is a kink, for all that samples show.
            for (x, size) in
                true_jumps(&f, u.grid().is_periodic()).into_iter().filter(|jump| jump.1.abs() > 0.1)
            {
                let found = fit.jumps.iter().find(|jump| (jump.x - x).abs() <= jump.uncertainty);
                assert!(
                    found.is_some_and(|jump| (jump.size - size).abs() < 0.06),
                    "{seed}, {kind}"
                );
            }
        }
    }
}

#[test]
fn a_truncated_series_gives_its_jumps_to_1e_9() {
    let grids = [
        (GridKind::Fourier, 128, 64),
        (GridKind::Fourier, 129, 64),
        (GridKind::Fourier, 256, 64),
        (GridKind::LegendreLobatto, 161, 160),
        (GridKind::ChebyshevGauss, 256, 160),
    ];
    for (f, seed) in (0..16).map(spread_function).zip(0..) {
        for (kind, points, top) in grids {
            let fit = auto(&f.series(&grid(kind, points), top, |_| 1.0));
            let is_away = |x: f64| f.bounds.iter().all(|edge| (x - edge).abs() > 1e-4);
            let error = max_error(|x| fit.evaluate(x), |x| f.at(x), is_away);
            let jumps = true_jumps(&f, kind == GridKind::Fourier);
            assert!(error < 1e-8 && fit.jumps.len() == jumps.len(), "{seed}, {kind}: {error:e}");
            for (jump, (x, size)) in fit.jumps.iter().zip(jumps) {
                assert!(
                    (jump.x - x).abs() < 1e-9 && (jump.size - size).abs() < 1e-8,
                    "{seed}, {kind}"
                );
            }
        }
    }
}

#[test]
fn a_series_with_many_waves_in_each_piece() {
    for k in [20.0, 25.0, 30.0] {
        let pieces: Vec<Function> =
            vec![Box::new(move |x| (k * x).sin()), Box::new(move |x| 2.0 + (0.6 * k * x).cos())];
        let f = Piecewise { bounds: vec![-1.0, -0.045, 1.0], pieces };
        let fit = auto(&f.series(&grid(GridKind::Fourier, 256), 64, |_| 1.0));
        let is_away = |x: f64| f.bounds.iter().all(|edge| (x - edge).abs() > 1e-4);
        let error = max_error(|x| fit.evaluate(x), |x| f.at(x), is_away);
        assert!(error < 1e-8, "{k}: {error:e}");
    }
    let wave = |lift: f64| Box::new(move |x: f64| lift + (8.0 * PI * x).sin()) as Function;
    let f =
        Piecewise { bounds: vec![-1.0, -0.3, 0.45, 1.0], pieces: [0.0, 0.5, 0.0].map(wave).into() };
    let fit = auto(&f.series(&grid(GridKind::Fourier, 256), 64, |_| 1.0));
    assert!(
        max_error(
            |x| fit.evaluate(x),
            |x| f.at(x),
            |x| (x + 0.3).abs().min((x - 0.45).abs()) > 1e-4
        ) < 1e-8
    );
}

#[test]
fn a_long_series_is_fitted_on_its_low_modes() {
    let f = spread_function(3);
    let fit = auto(&f.series(&grid(GridKind::Fourier, 8192), 4095, |_| 1.0));
    let is_away = |x: f64| f.bounds.iter().all(|edge| (x - edge).abs() > 1e-6);
    assert!(max_error(|x| fit.evaluate(x), |x| f.at(x), is_away) < 1e-8);
}

#[test]
fn kinks_are_placed_inside_their_cells() {
    let f = Piecewise {
        bounds: vec![-1.0, 0.217, 1.0],
        pieces: vec![Box::new(|x| (0.217 - x).exp()), Box::new(|x| (2.0 * (x - 0.217)).exp())],
    };
    for &kind in GridKind::ALL {
        let series = (kind != GridKind::Uniform).then(|| f.series(&grid(kind, 121), 60, |_| 1.0));
        for u in series.into_iter().chain([sampled(kind, 120, |x| f.at(x))]) {
            let fit = auto(&u);
            let [kink] = fit.kinks[..] else { panic!("{kind}: {}", fit.explanation) };
            assert!(
                (kink.x - 0.217).abs() < 1e-8 && (kink.size - 3.0).abs() < 1e-6,
                "{kind}: {kink:?}"
            );
            assert_eq!(fit.jumps.len(), usize::from(kind == GridKind::Fourier));
        }
    }
}

#[test]
fn a_middle_value_puts_the_jump_on_its_node() {
    let fit = auto(&sampled(GridKind::LegendreLobatto, 65, |x| {
        x.cos() + f64::from(x > 0.0) - f64::from(x < 0.0)
    }));
    assert!(fit.jumps.len() == 1 && fit.jumps[0].x.abs() < 1e-12, "{:?}", fit.jumps);
}

#[test]
fn many_jumps_on_a_long_line() {
    let stairs = |x: f64| (200.0 * (x + 1.0)).floor() % 3.0 + (40.0 * x).sin();
    let u = sampled(GridKind::Uniform, 65_536, |x| stairs(x.min(0.999)));
    let fit = auto(&u);
    assert_eq!(fit.jumps.len(), 399);
    let is_away = |x: f64| x < 0.99 && (200.0 * x - (200.0 * x).round()).abs() > 0.01;
    assert!(max_error(|x| fit.evaluate(x), stairs, is_away) < 1e-9);
}

#[test]
#[ignore = "slow"]
fn smooth_data_have_no_jump_and_lose_nothing() {
    let functions: [fn(f64) -> f64; 8] = [
        |_| 0.0,
        |_| -3.7e8,
        |x| (PI * x).sin().exp(),
        |x| (20.0 * (PI * x).sin() / PI).tanh(),
        |x| (-300.0 * x * x).exp(),
        |x| (25.0 * PI * x).cos(),
        |x| 1.0 / (1.0 + 25.0 * (0.5 * PI * x).sin().powi(2)),
        |x| format!("{:.5e}", (30.0 * (PI * x).sin() / PI).tanh()).parse().unwrap(),
    ];
    for (f, number) in functions.into_iter().zip(0..) {
        for (&kind, points) in GridKind::ALL
            .iter()
            .flat_map(|kind| [64, 97, 128, 256, 1000].map(|points| (kind, points)))
        {
            // The wave needs three points a wavelength.
            let u = sampled(kind, if number == 5 { points.max(128) } else { points }, f);
            let fit = auto(&u);
            let (raw, ours) = (
                max_error(|x| u.interpolate(x), f, |_| true),
                max_error(|x| fit.evaluate(x), f, |_| true),
            );
            let context = format!(
                "function {number} on {}: {raw:e} became {ours:e}. {}",
                u.grid(),
                fit.explanation
            );
            assert!(
                fit.jumps.is_empty() && ours <= 10.0 * raw + 1e-15 * u.magnitude(),
                "{context}"
            );
        }
    }
}

#[test]
fn a_resolved_wave_packet_is_no_front() {
    for cells in (30..120).map(|tenths| 0.1 * f64::from(tenths)) {
        let packet = |x: f64| {
            (-0.02 * (200.0 * x).powi(2)).exp() * (2.0 * PI * 256.0 * x / cells + cells).sin()
        };
        let fit = auto(&sampled(GridKind::Fourier, 512, packet));
        assert!(fit.jumps.is_empty() && fit.parameters.is_empty(), "{cells}: {}", fit.explanation);
    }
}

#[test]
fn a_wave_with_small_jumps_is_no_short_series() {
    let f = |x: f64| (7.0 * x).sin() + 0.03 * f64::from(x > -0.85) - 0.04 * f64::from(x > -0.55);
    for points in 56..72 {
        let u = sampled(GridKind::LegendreLobatto, points, f);
        let (fit, counts) = (auto(&u), outside_cells(u.grid(), &[-0.85, -0.55]));
        let ours = max_error(|x| fit.evaluate(x), f, &counts);
        // On so few points a small jump may be missed, but the wave must stay.
        assert!(ours < 0.02, "{points}: {ours:e}");
    }
}

#[test]
fn a_square_wave_seen_through_any_window_loses_its_ringing() {
    for (reach, points, terms) in [(2.0, 400, 15), (2.0, 200, 10), (5.0, 1000, 20)] {
        let series = |x: f64| {
            (0..terms)
                .map(|n| f64::from(2 * n + 1))
                .map(|k| 4.0 / PI * (k * reach * x).sin() / k)
                .sum()
        };
        let fit = auto(&sampled(GridKind::Uniform, points, series));
        let is_away = |x: f64| (reach * x).sin().abs() > 0.02 && x.abs() < 0.9;
        let error = max_error(|x| fit.evaluate(x), |x| (reach * x).sin().signum(), is_away);
        assert!(error < 0.04, "{terms} terms: {error}");
    }
}

#[test]
fn any_finite_data_give_a_finite_result() {
    let rng = &mut Rng::with_seed(7);
    for (&kind, points) in
        GridKind::ALL.iter().flat_map(|kind| (2..40).map(move |points| (kind, points)))
    {
        for shape in 0..6 {
            let scale = [1.0, 1e300, 1e-300, 5e-324][rng.usize(..4)];
            let peak = rng.usize(..points);
            let value = |j: usize| match shape {
                0 => rng.f64(),
                1 => f64::from(j == peak),
                2 => f64::from(j > peak),
                3 => (j % 2) as f64,
                4 => 1.0 + f64::EPSILON * f64::from(rng.u8(..3)),
                _ => {
                    f64::from(j > peak)
                        + 0.3 * (2.5 * j as f64).sin() / (1 + j.abs_diff(peak)) as f64
                }
            };
            let u = Samples::new(
                grid(kind, points),
                (0..points).map(value).map(|u| scale * u).collect(),
            )
            .unwrap();
            for method in [Method::Auto, Method::Piecewise, Method::Filter, Method::Gegenbauer] {
                let (fit, x) =
                    (reconstruct(&u, &Options::new(method)).unwrap(), grid(GridKind::Uniform, 201));
                let errors = fit.error_estimate(x.nodes()).unwrap_or_default();
                let is_finite =
                    fit.evaluate(x.nodes()).iter().chain(&errors).all(|u| u.is_finite());
                assert!(is_finite, "{method} on {}, shape {shape}, scale {scale:e}", u.grid());
            }
        }
    }
}

#[test]
#[ignore = "slow"]
fn generated_problems_are_seldom_made_worse() {
    let judged = |seed: u64| {
        let problem = Problem::new(seed, 400);
        let fit = auto(&problem.u);
        if fit.parameter("points_read").is_some() {
            let x = Interval::REFERENCE.cell_centres(400_000);
            let integral = 2.0 * fit.evaluate(&x).iter().sum::<f64>() / x.len() as f64;
            assert!((integral - problem.u.integral()).abs() < 2e-5, "seed {seed}");
        }
        problem.judge(&fit)
    };
    let verdicts: Vec<_> = (2_000_000..2_000_240).into_par_iter().map(judged).collect();
    let worse = verdicts.iter().filter(|verdict| 1.1 * verdict.gain < 1.0).count();
    let much_better = verdicts.iter().filter(|verdict| verdict.gain > 3.0).count();
    let covered = verdicts.iter().map(|verdict| verdict.covered.unwrap()).sum::<f64>() / 240.0;
    assert!(worse <= 2 && much_better > 120 && covered > 0.9, "{worse}, {much_better}, {covered}");
}

#[test]
fn scaling_and_shifting_only_scale_and_shift_the_result() {
    for problem in (0..48).map(|seed| Problem::new(seed, 300)) {
        let (own, domain) = (problem.u.grid(), Interval::new(-300.0, -20.0).unwrap());
        let values = problem.u.values().iter().map(|u| 11e-9 - 3.7e-9 * u).collect();
        let moved =
            Samples::new(Grid::new(own.kind(), own.points(), domain).unwrap(), values).unwrap();
        let x: Vec<f64> = problem.x.iter().map(|&x| domain.point(x)).collect();
        let pairs =
            auto(&problem.u).evaluate(&problem.x).into_iter().zip(auto(&moved).evaluate(&x));
        let gap = pairs.map(|(u, v)| (u - (11e-9 - v) / 3.7e-9).abs()).fold(0.0, f64::max);
        assert!(gap < 1e-7, "{} on {own}: {gap:e}", problem.kind);
    }
}
