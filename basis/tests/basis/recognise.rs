//! Grids are recognised from their nodes, and anything else is refused.

use std::f64::consts::{PI, TAU};

use ringless_basis::{BasisError, Grid, GridKind, Interval, Samples};

fn recognise(x: &[f64], f: impl Fn(f64) -> f64) -> Result<Samples, BasisError> {
    let values: Vec<f64> = x.iter().map(|&x| f(x)).collect();
    Samples::recognise(x, &values, None, None)
}

#[test]
fn every_kind_is_recognised_rising_falling_and_rounded() {
    for &kind in GridKind::ALL {
        for points in [24, 65, 512] {
            for (a, b) in [(-1.0, 1.0), (0.0, TAU), (-PI, PI), (2.0, 12.5)] {
                let grid = Grid::new(kind, points, Interval::new(a, b).unwrap()).unwrap();
                let turns = if grid.is_periodic() { 1.0 } else { 0.7 };
                let f = |x: f64| (turns * TAU * x / (b - a)).sin().exp();
                let exact = grid.nodes().to_vec();
                let falling = exact.iter().rev().copied().collect();
                let six_digits = exact.iter().map(|x| format!("{x:.5e}").parse().unwrap());
                for x in [six_digits.collect(), falling, exact] {
                    let u = recognise(&x, f).unwrap();
                    assert_eq!(u.grid(), &grid);
                    assert!((u.values()[1] - f(grid.nodes()[1])).abs() < 1e-3);
                }
            }
        }
    }
}

#[test]
fn a_repeated_end_point_is_dropped() {
    let x: Vec<f64> = (0..=64).map(|j| TAU * j as f64 / 64.0).collect();
    let u = recognise(&x, f64::cos).unwrap();
    assert_eq!(u.grid().to_string(), format!("64 fourier points on [0, {TAU}]"));
}

#[test]
fn on_a_flat_seam_the_rounder_period_wins() {
    for points in [64, 65] {
        let x: Vec<f64> = (0..points).map(|j| f64::from(j) / 32.0 - 1.0).collect();
        let u = recognise(&x, |x| (-300.0 * x * x).exp()).unwrap();
        assert_eq!(u.grid().to_string(), "64 fourier points on [-1, 1]");
    }
}

#[test]
fn the_user_overrules_the_guess_but_not_the_nodes() {
    let x: Vec<f64> = (0..32).map(|j| j as f64 / 32.0).collect();
    let with = |kind, interval| Samples::recognise(&x, &x, kind, interval);
    assert_eq!(with(None, None).unwrap().grid().kind(), GridKind::Uniform);
    let period = Interval::new(0.0, 1.0).unwrap();
    for u in [with(Some(GridKind::Fourier), None), with(None, Some(period))] {
        assert_eq!(u.unwrap().grid(), &Grid::new(GridKind::Fourier, 32, period).unwrap());
    }
    let wrong = with(Some(GridKind::LegendreGauss), None);
    assert!(matches!(wrong, Err(BasisError::WrongGrid { .. })));
    assert!(with(None, Some(Interval::REFERENCE)).is_err());
}

#[test]
fn irregular_and_unordered_nodes_are_refused() {
    let stretched: Vec<f64> = (0..50).map(|j| f64::from(j).powf(1.1)).collect();
    let refusal = recognise(&stretched, f64::sin);
    assert!(matches!(refusal, Err(BasisError::IrregularGrid { .. })));
    let refusal = recognise(&[0.0, 1.0, 1.0, 3.0], f64::sin);
    assert_eq!(refusal, Err(BasisError::Unordered { number: 3, x: 1.0 }));
    assert!(recognise(&[], f64::sin).is_err());
    assert!(recognise(&[1.0], f64::sin).is_err());
}

#[test]
fn random_grids_are_recognised_however_they_are_stored() {
    let rng = &mut fastrand::Rng::with_seed(1);
    for _ in 0..600 {
        let (kind, points) =
            (GridKind::ALL[rng.usize(..6)], (24.0 * 170f64.powf(rng.f64())) as usize);
        let length = 10f64.powf(12.0 * rng.f64() - 6.0);
        let start = length * (2.0 * rng.f64() - 1.5);
        let grid = Grid::new(kind, points, Interval::new(start, start + length).unwrap()).unwrap();
        let (turns, storage) = (if grid.is_periodic() { 1.0 } else { 0.7 }, rng.usize(..3));
        let stored = |value: f64| {
            [value, f64::from(value as f32), format!("{value:.5e}").parse().unwrap()][storage]
        };
        let mut x = grid.nodes().to_vec();
        x.extend((grid.is_periodic() && rng.bool()).then_some(start + length));
        if rng.bool() {
            x.reverse();
        }
        let values: Vec<f64> = x
            .iter()
            .map(|x| stored((turns * TAU * (x - start) / length + 1.0).sin().exp()))
            .collect();
        let x: Vec<f64> = x.into_iter().map(stored).collect();
        let found = Samples::recognise(&x, &values, None, None)
            .unwrap_or_else(|cause| panic!("{grid}, {storage}: {cause}"));
        let (found, domain) = (found.grid(), found.grid().interval());
        assert_eq!((found.kind(), found.points()), (kind, points), "{grid}, {storage}");
        assert!(
            (domain.start() - start).abs().max((domain.length() - length).abs()) < 3e-5 * length
        );

        // One node that is off by a fifth of the mean spacing makes it irregular.
        let mut moved = x.clone();
        moved[points / 2] += 0.2 * length / points as f64;
        assert!(Samples::recognise(&moved, &values, None, None).is_err(), "{grid}");
    }
}

#[test]
fn a_slight_stretch_shows_even_far_from_zero() {
    let x: Vec<f64> = (0..50).map(|j| 1000.0 + (f64::from(j) / 49.0).powf(1.002)).collect();
    assert!(matches!(recognise(&x, f64::sin), Err(BasisError::IrregularGrid { .. })));
}

#[test]
fn a_series_that_jumps_on_its_seam_is_periodic() {
    for points in [64, 65, 257] {
        let x: Vec<f64> = (0..points).map(|j| TAU * f64::from(j) / f64::from(points)).collect();
        let sawtooth =
            |x: f64| (1..=points / 2).map(|k| (f64::from(k) * x).sin() / f64::from(k)).sum::<f64>();
        assert!(recognise(&x, |x| sawtooth(x) + x.cos()).unwrap().grid().is_periodic(), "{points}");
    }
}

#[test]
fn a_ringing_series_loses_its_repeated_end_point() {
    for points in [32, 64, 128] {
        for jump in [0.0, 0.3, 1.0, 2.0, PI, 5.0] {
            let x: Vec<f64> =
                (0..=points).map(|j| TAU * f64::from(j) / f64::from(points)).collect();
            let sawtooth = |x: f64| {
                (1..points / 2).map(|k| (f64::from(k) * (x - jump)).sin() / f64::from(k)).sum()
            };
            let found = recognise(&x, sawtooth).unwrap().grid().to_string();
            assert_eq!(found, format!("{points} fourier points on [0, {TAU}]"), "{jump}");
        }
    }
}

#[test]
fn coarse_or_steep_periodic_data_are_periodic_and_a_jump_near_an_end_is_not() {
    let x = |points: i32| {
        (0..points).map(|j| TAU * f64::from(j) / f64::from(points)).collect::<Vec<_>>()
    };
    assert!(recognise(&x(16), f64::cos).unwrap().grid().is_periodic());
    assert!(recognise(&x(64), |x| (5.0 * x.sin()).tanh()).unwrap().grid().is_periodic());
    assert!(!recognise(&x(64), |x| 0.1 * x + f64::from(x > 0.6)).unwrap().grid().is_periodic());
}

#[test]
fn elements_are_recognised_with_any_nodes_faces_and_sizes() {
    let kinds = [GridKind::LegendreGauss, GridKind::LegendreLobatto, GridKind::ChebyshevLobatto];
    for (kind, nodes) in kinds.into_iter().flat_map(|kind| [4, 5, 8].map(|nodes| (kind, nodes))) {
        for stretch in [0.0, 0.03] {
            let faces: Vec<f64> = (0..=12).map(f64::from).map(|j| j + stretch * j * j).collect();
            let grid = Grid::of_elements(kind, &faces, &[nodes; 12]).unwrap();
            let (mut shared, doubled) = (grid.nodes().to_vec(), grid.nodes().to_vec());
            shared.dedup_by(|a, b| *a - *b < 1e-9);
            let printed = doubled.iter().map(|x| format!("{x:.7e}").parse().unwrap()).collect();
            for x in [printed, doubled.iter().rev().copied().collect(), shared, doubled] {
                let cubic = |x: f64| (0.1 * x).powi(3);
                let u = recognise(&x, cubic).unwrap();
                assert!(u.grid().elements().iter().all(|own| own.kind() == kind), "{}", u.grid());
                assert_eq!((u.grid().elements().len(), u.grid().points()), (12, 12 * nodes));
                assert!((u.interpolate(&[7.77])[0] - cubic(7.77)).abs() < 1e-6);
            }
        }
    }
}

#[test]
fn a_stretched_grid_is_no_elements() {
    let x: Vec<f64> = (0..61).map(|j| (0.02 * f64::from(j)).exp()).collect();
    assert!(recognise(&x, f64::sin).is_err());
}

#[test]
fn a_chirp_whose_ends_meet_is_not_periodic() {
    let x: Vec<f64> = (0..256).map(|j| f64::from(j) / 255.0).collect();
    let u = recognise(&x, |x| (64.0 * PI * x * x).sin()).unwrap();
    assert_eq!(u.grid().kind(), GridKind::Uniform);
}
