//! Resolved data come back unchanged, and exact samples of an edge are not taken for such.

use std::f64::consts::{PI, TAU};

use fastrand::Rng;
use rayon::prelude::*;
use ringless_basis::{GridKind, Samples};
use ringless_reconstruct::{Options, Resolution, reconstruct_plane};

use crate::common::{auto, grid, max_error, sampled};
use crate::problems::function::{Function, between};

/// One of twelve families, with a random place, steepness and phase.
fn analytic_term(rng: &mut Rng, is_periodic: bool) -> Function {
    let (centre, phase, rate) =
        (between(rng, -1.0, 1.0), between(rng, 0.0, TAU), between(rng, -2.0, 2.0));
    let (steepness, waves) = (0.5 * 50f64.powf(rng.f64()), f64::from(rng.u8(1..3)));
    let centre = if rng.u8(..3) == 0 { 0.0 } else { centre };
    let t = move |x: f64| {
        if is_periodic { 0.5 * (PI * waves * (x - centre)).sin() } else { x - centre }
    };
    let z = move |x: f64| steepness * t(x);
    let power = between(rng, 0.0, 2.0);
    let mode = |k: i32| {
        (f64::from(k), between(rng, -1.0, 1.0) / f64::from(k).powf(power), TAU * rng.f64())
    };
    let mut modes: Vec<_> = (1..14).map(mode).collect();
    modes.truncate(rng.usize(2..14));
    match rng.u8(..12) {
        0 => Box::new(move |x| (z(x) + phase).sin()),
        1 => Box::new(move |x| (rate * t(x)).exp() * z(x).sin()),
        2 => Box::new(move |x| 1.0 / (1.0 + z(x) * z(x))),
        3 => Box::new(move |x| z(x).tanh()),
        4 => Box::new(move |x| (-z(x) * z(x)).exp()),
        5 => Box::new(move |x| (z(x) + phase).sin().exp()),
        6 => Box::new(move |x| z(x).atan()),
        7 => Box::new(move |x| (2.0 + steepness.powi(-2) + t(x)).ln()),
        8 => Box::new(move |x| 1.0 / z(x).cosh()),
        9 => Box::new(move |x| t(x).hypot(1.0 / steepness)),
        10 => Box::new(move |x| (z(x) + 1e-9).sin() / (z(x) + 1e-9)),
        _ if is_periodic => {
            Box::new(move |x| modes.iter().map(|(k, a, p)| a * (k * PI * x + p).cos()).sum())
        }
        _ => Box::new(move |x| modes.iter().map(|(k, a, _)| a * (k * x.acos()).cos()).sum()),
    }
}

/// What went wrong with a random function whose interpolant errs by under 1e-3 of its size.
fn harm(seed: u64) -> Option<String> {
    let (rng, kind) = (&mut Rng::with_seed(seed), GridKind::ALL[seed as usize % 6]);
    let x = grid(GridKind::Uniform, 601).nodes().to_vec();
    loop {
        let points = (8.0 * (65.0f64 / 8.0).powf(rng.f64())) as usize;
        let weights = [1.0, 0.01f64.powf(rng.f64()), 0.01f64.powf(rng.f64())];
        let terms: Vec<_> =
            (0..rng.usize(1..4)).map(|_| analytic_term(rng, kind == GridKind::Fourier)).collect();
        let f =
            |x: f64| terms.iter().zip(weights).map(|(term, weight)| weight * term(x)).sum::<f64>();
        let u = sampled(kind, points, f);
        let error = |values: Vec<f64>| {
            x.iter().zip(values).map(|(&x, u)| (u - f(x)).abs()).fold(0.0, f64::max)
        };
        let (raw, (low, high)) = (error(u.interpolate(&x)), u.range());
        if raw >= 1e-3 * u.magnitude() || high - low < 0.2 * u.magnitude() {
            continue;
        }
        let fit = auto(&u);
        let (ours, edges) =
            (error(fit.evaluate(&x)), fit.jumps.len() + fit.kinks.len() + fit.fronts.len());
        let said = format!(
            "seed {seed}, {}: {raw:.1e} became {ours:.1e}. {:?} {}",
            u.grid(),
            Resolution::of(&u).map(|r| r.is_geometric),
            fit.explanation
        );
        return (edges > 0 || ours > 3.0 * raw + 1e-14 * u.magnitude()).then_some(said);
    }
}

#[test]
fn no_analytic_function_gets_an_edge_or_comes_back_worse() {
    let first = std::env::var("FIRST_SEED").map_or(0, |seed| seed.parse().unwrap());
    let harmed: Vec<String> = (first..first + 6000).into_par_iter().filter_map(harm).collect();
    assert!(harmed.is_empty(), "{} were harmed:\n{}", harmed.len(), harmed.join("\n"));
}

#[test]
fn the_first_example_of_a_course_is_unchanged() {
    let f = |x: f64| x.exp() * (5.0 * x).sin();
    for points in 13..40 {
        let u = sampled(GridKind::ChebyshevLobatto, points, f);
        let (fit, x) = (auto(&u), grid(GridKind::Uniform, 500));
        assert!(
            fit.is_resolved && fit.evaluate(x.nodes()) == u.interpolate(x.nodes()),
            "{points}: {}",
            fit.explanation
        );
        let (error, estimate) =
            (max_error(|x| fit.evaluate(x), f, |_| true), Resolution::of(&u).unwrap().error);
        assert!(error < 3.0 * estimate + 1e-12, "{points}: {error:e}, {estimate:e}");
    }
}

#[test]
fn exact_samples_of_a_small_jump_are_not_resolved() {
    for (&kind, points) in GridKind::ALL.iter().flat_map(|kind| [48, 64, 500].map(|n| (kind, n))) {
        for size in [1.0, 1e-2, 1e-4] {
            let u: Samples = sampled(kind, points, |x| {
                (PI * x).sin() + size * f64::from((-0.45..0.3).contains(&x))
            });
            let fit = auto(&u);
            let is_found = !fit.is_resolved && fit.jumps.len() == 2;
            assert!(is_found, "{size} on {}: {}", u.grid(), fit.explanation);
        }
    }
}

#[test]
fn a_resolved_plane_is_unchanged() {
    for points in 12..20 {
        let (nodes, fine) = (grid(GridKind::ChebyshevLobatto, points), grid(GridKind::Uniform, 40));
        let f = |x: f64, y: f64| x.exp() * (5.0 * x).sin() * (2.0 * y).cos();
        let on =
            |x: &[f64]| x.iter().flat_map(|&y| x.iter().map(move |&x| f(x, y))).collect::<Vec<_>>();
        let fit =
            reconstruct_plane(&nodes, &nodes, &on(nodes.nodes()), &Options::default()).unwrap();
        let found = fit.evaluate(fine.nodes(), fine.nodes());
        assert!(found.iter().zip(on(fine.nodes())).all(|(a, b)| (a - b).abs() < 5e-4), "{points}");
    }
}
