//! The edges of a plane as curves, and what must not be taken for them.

use std::f64::consts::PI;

use fastrand::Rng;
use ringless_basis::{Grid, GridKind, Interval, range_of};
use ringless_reconstruct::{Method, Options, Origin, reconstruct_plane};

use crate::problems::plane::{Picture, PlaneProblem, SHAPES, survey};

fn grid(kind: GridKind, points: usize) -> Grid {
    Grid::new(kind, points, Interval::REFERENCE).unwrap()
}

fn series_of(picture: Picture, grids: [Grid; 2]) -> PlaneProblem {
    PlaneProblem { data: picture.series(grids.each_ref(), |_| 1.0), picture, grids }
}

fn picture(
    inside: impl Fn(f64, f64) -> bool + Sync + 'static,
    jump: fn(f64, f64) -> f64,
) -> Picture {
    Picture {
        region: Box::new(move |x, y| usize::from(inside(x, y))),
        value: Box::new(move |region, x, y| 0.2 * (PI * y).sin() + region as f64 * jump(x, y)),
    }
}

fn assert_survey(shapes: &[&str], source: &str, count: u64, least: f64) {
    let verdicts = survey(shapes, source, 500..500 + count);
    let (worst, median) = (verdicts[0].gain, verdicts[verdicts.len() / 2].gain);
    let covered = verdicts.iter().map(|verdict| verdict.covered).sum::<f64>() / count as f64;
    assert!(
        median > least && worst > 1.0 && covered > 0.9,
        "{shapes:?}, {source}: {worst}, {median}, {covered}"
    );
}

#[test]
#[ignore = "slow"]
fn series_with_smooth_edges_gain_a_hundred_times() {
    assert_survey(&["smooth"], "series", 30, 100.0);
}

#[test]
#[ignore = "slow"]
fn edges_may_be_nested_cross_meet_turn_and_wind() {
    for (shape, least) in SHAPES[1..].iter().zip([50.0, 25.0, 15.0, 50.0, 70.0]) {
        assert_survey(&[shape], "series", 5, least);
    }
}

#[test]
#[ignore = "slow"]
fn every_origin_gains() {
    for (source, least) in [
        ("Chebyshev series", 15.0),
        ("zero-filled series", 30.0),
        ("noisy series", 3.0),
        ("filtered series", 8.0),
        ("samples", 3.0),
        ("samples on any grids", 2.0),
    ] {
        assert_survey(&SHAPES, source, 6, least);
    }
}

#[test]
fn an_edge_across_the_seams_is_one_curve_with_its_place_and_its_jump() {
    let radius =
        |x: f64, y: f64| ((x + 0.2).rem_euclid(2.0) - 1.0).hypot((y + 1.9).rem_euclid(2.0) - 1.0);
    let jump = |x: f64, _| 1.0 + 0.3 * (PI * x).cos();
    let grids = [grid(GridKind::Fourier, 64), grid(GridKind::Fourier, 75)];
    let problem = series_of(picture(move |x, y| radius(x, y) < 0.5, jump), grids);
    let fit = problem.by(&Options::default());
    assert!(fit.edges.len() == 4 && fit.edges.iter().all(|edge| edge.curve == 0 && !edge.closed));
    for edge in &fit.edges {
        for j in 1..edge.x.len() - 1 {
            let (x, y) = (edge.x[j], edge.y[j]);
            assert!(
                x.abs().max(y.abs()) <= 1.0 && (radius(x, y) - 0.5).abs() < 0.01 / 32.0,
                "{x}, {y}"
            );
            let (dx, dy) = (edge.x[j + 1] - edge.x[j - 1], edge.y[j + 1] - edge.y[j - 1]);
            let side = if radius(x + dy, y - dx) < 0.5 { 1.0 } else { -1.0 };
            assert!((edge.jump[j] - side * jump(x, y)).abs() < 0.01, "{x}, {y}: {}", edge.jump[j]);
        }
    }
}

#[test]
fn an_edge_runs_from_wall_to_wall_and_the_mass_is_kept() {
    let grids = [grid(GridKind::ChebyshevGauss, 48), grid(GridKind::ChebyshevLobatto, 57)];
    let problem = series_of(picture(|x, y| y < 0.3 * x + 0.1, |_, _| 2.0), grids);
    let fit = problem.by(&Options::default());
    let [edge] = &fit.edges[..] else { panic!("{} edges", fit.edges.len()) };
    assert!(range_of(&edge.x) == (-1.0, 1.0) && problem.judge(&fit).gain > 50.0);
    assert!(edge.x.iter().zip(&edge.y).all(|(x, y)| (y - 0.3 * x - 0.1).abs() < 2e-3));
    let [x, y] = [1499, 1511].map(|count| Interval::REFERENCE.cell_centres(count));
    let mean = fit.evaluate(&x, &y).iter().sum::<f64>() / (1499.0 * 1511.0);
    assert!((mean - 1.1).abs() < 5e-5, "{mean}");
}

#[test]
fn an_open_edge_fades_out() {
    let jump = |x: f64, y: f64| (1.0 - 2.0 * x * x).max(0.0).powi(3) * (-12.0 * y * y).exp();
    let problem = series_of(
        picture(|x, y| y > 0.2 * x * x, jump),
        [0; 2].map(|_| grid(GridKind::Fourier, 96)),
    );
    let fit = problem.by(&Options::default());
    let ((left, right), gain) = (range_of(&fit.edges[0].x), problem.judge(&fit).gain);
    assert!(fit.edges.len() == 1 && !fit.edges[0].closed && gain > 10.0, "{gain}");
    assert!((-0.72..-0.45).contains(&left) && (0.45..0.72).contains(&right), "{left}, {right}");
}

#[test]
fn a_feature_of_one_cell_keeps_its_contrast() {
    const HALF: f64 = 1.0 / 64.0;
    let features: [fn(f64, f64) -> bool; 3] = [
        |x, y| (x - 0.25).abs().max(y.abs()) < HALF,
        |x, y| (x - 0.25).abs() < HALF && y.abs() < 0.3,
        |x, y| (x - 0.25 - 0.6 * y).abs() < HALF && y.abs() < 0.3,
    ];
    let side = grid(GridKind::Fourier, 64);
    for (feature, source) in features
        .into_iter()
        .flat_map(|feature| ["series", "samples", "filtered"].map(|source| (feature, source)))
    {
        let [without, with] = [0.0, 0.4].map(|height| {
            let picture = Picture {
                region: Box::new(move |x, y| {
                    usize::from(x.hypot(y) < 0.75) + usize::from(feature(x, y))
                }),
                value: Box::new(move |region, _, _| [0.0, 1.0, 1.0 + height][region]),
            };
            let data = match source {
                "samples" => picture.on(side.nodes(), side.nodes()),
                _ => picture.series([&side; 2], |share| {
                    if source == "series" { 1.0 } else { (-36.0 * share.powi(16)).exp() }
                }),
            };
            [Method::None, Method::Auto].map(|method| {
                reconstruct_plane(&side, &side, &data, &Options::new(method))
                    .unwrap()
                    .evaluate(&[0.25], &[0.0])[0]
            })
        });
        assert!(
            with[1] - without[1] > 0.9 * (with[0] - without[0]),
            "{source}: {without:?}, {with:?}"
        );
    }
}

#[test]
fn random_waves_and_steep_smooth_fronts_have_no_edges() {
    let (side, rng) = (grid(GridKind::Fourier, 96), &mut Rng::with_seed(1));
    let waves: Vec<[f64; 3]> = (0..400)
        .map(|_| [f64::from(rng.i32(-30..=30)), f64::from(rng.i32(-30..=30)), 7.0 * rng.f64()])
        .collect();
    let random = |x: f64, y: f64| {
        waves
            .iter()
            .map(|[kx, ky, phase]| (PI * (kx * x + ky * y) + phase).cos() / (1.0 + kx.hypot(*ky)))
            .sum()
    };
    let front = |width: f64| move |x: f64, y: f64| ((x.hypot(y) - 0.5) / width).tanh();
    let fields: [&dyn Fn(f64, f64) -> f64; 4] =
        [&random, &front(0.013), &front(0.025), &front(0.05)];
    for (number, field) in fields.into_iter().enumerate() {
        let nodes = side.nodes();
        let data: Vec<f64> =
            nodes.iter().flat_map(|&y| nodes.iter().map(move |&x| field(x, y))).collect();
        let fit = reconstruct_plane(&side, &side, &data, &Options::default()).unwrap();
        let change = fit
            .evaluate(nodes, nodes)
            .iter()
            .zip(&data)
            .map(|(a, b)| (a - b).abs())
            .fold(0.0, f64::max);
        assert!(fit.edges.is_empty() && change < 1e-12, "{number}: {change}, {}", fit.explanation);
    }
}

#[test]
fn the_origin_is_heeded_and_a_doubtful_guess_is_a_warning() {
    // A thin ring has no edge to find, and filtered it rings.
    let ring = Picture {
        region: Box::new(|_, _| 0),
        value: Box::new(|_, x, y| 1.0 / ((x.hypot(y) - 0.5) / 0.012).cosh()),
    };
    let grids = [0; 2].map(|_| grid(GridKind::Fourier, 64));
    let data = ring.series(grids.each_ref(), |share| (-400.0 * share.powi(16)).exp());
    let problem = PlaneProblem { picture: ring, grids, data };
    let [guessed, computed, samples] =
        [None, Some(Origin::Computed), Some(Origin::Samples)].map(|origin| {
            let mut options = Options::default();
            options.origin = origin;
            problem.by(&options)
        });
    assert!(guessed.warnings[0].contains("`origin`") && computed.warnings.is_empty());
    assert!(problem.judge(&computed).gain > 1.2 && problem.judge(&samples).gain == 1.0);
}

#[test]
fn no_size_scale_or_pattern_breaks_a_plane() {
    let rng = &mut Rng::with_seed(2);
    for trial in 0..300 {
        let [x, y] = [0; 2].map(|_| {
            let most = [5, 14, 50][rng.usize(..3)];
            grid(GridKind::ALL[rng.usize(..GridKind::ALL.len())], rng.usize(2..most))
        });
        let (scale, offset) = ([1.0, 1e-200, 1e200][trial % 3], [0.0, 1e6][trial % 2]);
        let shape = Picture::random(SHAPES[trial % SHAPES.len()], rng).on(x.nodes(), y.nodes());
        let value = |(j, shape): (usize, &f64)| match trial % 5 {
            0 => rng.f64(),
            1 => f64::from(j == 3),
            2 => (j / 3 % 2) as f64,
            _ => *shape,
        };
        let data: Vec<f64> =
            shape.iter().enumerate().map(value).map(|u| scale * (offset + u)).collect();
        let mut options = Options::default();
        options.origin =
            [None, Some(Origin::Samples), Some(Origin::Series), Some(Origin::Computed)]
                [rng.usize(..4)];
        let (fit, fine) = (
            reconstruct_plane(&x, &y, &data, &options).unwrap(),
            Interval::REFERENCE.cell_centres(40),
        );
        let (low, high) = range_of(&data);
        let room = 4.0 * (high - low) + 1e-12 * high.abs();
        assert!(
            fit.evaluate(&fine, &fine).iter().all(|u| (low - room..=high + room).contains(u)),
            "{trial}: {x} by {y}: {}",
            fit.explanation
        );
        assert!(
            fit.error_estimate(&fine, &fine)
                .unwrap()
                .iter()
                .all(|error| (0.0..f64::INFINITY).contains(error)),
            "{trial}"
        );
    }
}

/// The last field has a true step four cells from the wall.
#[test]
fn a_slope_at_a_wall_is_no_edge() {
    for (points, slope, step) in
        [(250, 0.6, 0.0), (120, 1.0, 0.0), (181, -0.4, 0.0), (200, 0.6, 0.3)]
    {
        let side = Grid::new(GridKind::Uniform, points, Interval::REFERENCE).unwrap();
        let u = |x: f64, y: f64| {
            f64::from((x - 0.1).hypot(y + 0.05) < 0.7)
                + slope * (x + 0.3 * y * y)
                + step * f64::from(x > 0.955)
        };
        let rows = side.nodes().iter().flat_map(|&y| side.nodes().iter().map(move |&x| u(x, y)));
        let fit = reconstruct_plane(&side, &side, &rows.collect::<Vec<_>>(), &Options::default())
            .unwrap();
        assert_eq!(fit.edges.len(), 1 + usize::from(step > 0.0), "{points}");
    }
}
