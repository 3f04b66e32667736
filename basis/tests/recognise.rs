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
