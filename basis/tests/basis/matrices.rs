//! The matrices and transforms of every grid, on functions that it holds exactly.

use ringless_basis::ndarray::Array1;
use ringless_basis::{Complex64, Grid, GridKind, Interval};

fn grids() -> Vec<Grid> {
    let interval = Interval::new(0.5, 2.5).unwrap();
    let plain = GridKind::ALL
        .iter()
        .flat_map(|&kind| [12, 13].map(|points| Grid::new(kind, points, interval).unwrap()));
    plain.chain(Grid::of_elements(GridKind::LegendreLobatto, &[0.5, 1.0, 2.5], &[7, 9])).collect()
}

/// A derivative of x⁴, or on a period of a wave.
fn function(grid: &Grid, order: i32, x: &[f64]) -> Array1<f64> {
    let (k, factor) = (3.0 * std::f64::consts::PI, (5 - order..=4).product::<i32>());
    let wave =
        |x: f64| k.powi(order) * (k * x + f64::from(order) * std::f64::consts::FRAC_PI_2).sin();
    x.iter()
        .map(|&x| if grid.is_periodic() { wave(x) } else { f64::from(factor) * x.powi(4 - order) })
        .collect()
}

fn distance(a: Array1<f64>, b: Array1<f64>) -> f64 {
    (a - &b).fold(0.0, |most, e| e.abs().max(most)) / b.fold(1.0, |most, u| u.abs().max(most))
}

#[test]
fn derivatives_of_every_order_are_exact() {
    for (grid, order) in grids().iter().flat_map(|grid| (0..=4).map(move |order| (grid, order))) {
        let found = grid.derivative_matrix(order as usize).dot(&function(grid, 0, grid.nodes()));
        assert!(
            distance(found, function(grid, order, grid.nodes())) < 1e-8,
            "{grid}, order {order}"
        );
    }
}

#[test]
fn interpolation_is_exact() {
    let x = [0.5, 0.77, 1.0, 2.31, 2.5];
    for grid in grids() {
        let matrix = match grid.kind() {
            GridKind::Uniform => grid.polynomial_matrix(&x).unwrap(),
            _ => grid.interpolation_matrix(&x),
        };
        assert!(
            distance(matrix.dot(&function(&grid, 0, grid.nodes())), function(&grid, 0, &x)) < 1e-13,
            "{grid}"
        );
    }
}

#[test]
fn differences_have_the_textbooks_weights() {
    let grid = Grid::new(GridKind::Uniform, 7, Interval::new(0.0, 6.0).unwrap()).unwrap();
    let matrix = grid.difference_matrix(1, 5).unwrap() * 12.0;
    assert!(
        distance(matrix.row(3).to_owned(), Array1::from(vec![0.0, 1.0, -8.0, 0.0, 8.0, -1.0, 0.0]))
            < 1e-15
    );
    assert!(
        distance(
            matrix.row(0).to_owned(),
            Array1::from(vec![-25.0, 48.0, -36.0, 16.0, -3.0, 0.0, 0.0])
        ) < 1e-15
    );
    assert!(grid.difference_matrix(2, 2).is_err() && grid.difference_matrix(1, 8).is_err());
}

#[test]
fn the_transforms_undo_each_other() {
    let mut random = fastrand::Rng::with_seed(1);
    for grid in grids() {
        let u: Vec<Complex64> =
            grid.nodes().iter().map(|_| Complex64::new(random.f64(), random.f64())).collect();
        let back = grid.values(&grid.coefficients(&u).unwrap()).unwrap();
        assert!(u.iter().zip(back).all(|(u, back)| (u - back).norm() < 1e-13), "{grid}");
    }
}
