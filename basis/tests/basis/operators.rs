//! Transforms, interpolation, differentiation, the filter and roots, against exact answers.

use std::f64::consts::PI;

use ringless_basis::fourier::FourierSeries;
use ringless_basis::legendre::{self, LegendreSeries};
use ringless_basis::{
    Complex64, Derivative, ExponentialFilter, Grid, GridKind, Interval, LegendreFilter, Samples,
};

const POLYNOMIAL_GRIDS: [GridKind; 4] = [
    GridKind::LegendreGauss,
    GridKind::LegendreLobatto,
    GridKind::ChebyshevGauss,
    GridKind::ChebyshevLobatto,
];

fn domain() -> Interval {
    Interval::new(0.5, 3.5).unwrap()
}

fn sample(kind: GridKind, points: usize, f: impl Fn(f64) -> f64) -> Samples {
    Samples::from_fn(Grid::new(kind, points, domain()).unwrap(), f).unwrap()
}

#[track_caller]
fn assert_close(ours: &[f64], exact: impl IntoIterator<Item = f64>, tolerance: f64) {
    for (j, (a, b)) in ours.iter().zip(exact).enumerate() {
        assert!((a - b).abs() <= tolerance, "entry {j}: {a} against {b}");
    }
}

fn wave(x: f64) -> f64 {
    (2.0 * PI * x / 3.0).sin().exp()
}

#[test]
fn interpolants_and_series_are_spectrally_accurate() {
    let x = domain().cell_centres(101);
    for points in [80, 81, 4096] {
        for kind in POLYNOMIAL_GRIDS.into_iter().chain([GridKind::Fourier]) {
            let u = sample(kind, points, wave);
            assert_close(&u.interpolate(&x), x.iter().map(|&x| wave(x)), 1e-12);
            let series = LegendreSeries::from_samples(&u);
            assert_close(&series.evaluate(&x), x.iter().map(|&x| wave(x)), 1e-10);
        }
    }
}

#[test]
fn transforms_return_rough_data_to_the_nodes() {
    for points in [2, 3, 32, 33] {
        for kind in POLYNOMIAL_GRIDS.into_iter().chain([GridKind::Fourier]) {
            let u = sample(kind, points, |x| (1e3 * x * x).sin());
            let (nodes, values) = (u.grid().nodes(), u.values().to_vec());
            assert_close(&u.interpolate(nodes), values.clone(), 1e-13);
            if kind != GridKind::Fourier {
                assert_close(&LegendreSeries::from_samples(&u).evaluate(nodes), values, 1e-12);
            }
        }
    }
}

#[test]
fn uniform_moments_integrate_the_broken_line_exactly() {
    let u = sample(GridKind::Uniform, 13, |x| (7.0 * x * x).sin());
    let mut exact = [0.0; 30];
    for cell in u.grid().nodes().windows(2) {
        let cell = Interval::new(cell[0], cell[1]).unwrap();
        let gauss = Grid::new(GridKind::LegendreGauss, 20, cell).unwrap();
        for (&x, w) in gauss.nodes().iter().zip(gauss.weights()) {
            let weight = u.interpolate(&[x])[0] * w / 1.5;
            let modes = legendre::polynomials(domain().reference(x));
            (exact.iter_mut().zip(modes)).for_each(|(sum, p)| *sum += weight * p);
        }
    }
    assert_close(&legendre::moments(&u, 30), exact, 1e-14);
}

#[test]
fn differentiation_is_spectrally_accurate() {
    for kind in POLYNOMIAL_GRIDS {
        for points in [30, 31, 257] {
            let u = sample(kind, points, |x| (2.0 * x).sin());
            let mut slope = u.values().to_vec();
            Derivative::new(u.grid()).apply(&mut slope);
            let exact = u.grid().nodes().iter().map(|x| 2.0 * (2.0 * x).cos());
            assert_close(&slope, exact, 2e-15 * (points * points) as f64);
        }
    }
}

#[test]
fn the_folded_derivative_agrees_with_the_plain_matrix() {
    for points in [2, 3, 5, 32, 33, 70] {
        let u = sample(GridKind::LegendreLobatto, points, |x| (1e3 * x * x).sin());
        let (x, values) = (u.grid().nodes(), u.values());
        let others = |i: usize| (0..points).filter(move |&j| j != i);
        let product = |i: usize| others(i).map(|j| x[i] - x[j]).product::<f64>();
        let entry = |i: usize, j: usize| product(i) / product(j) / (x[i] - x[j]);
        let mut derivative = Derivative::new(u.grid());
        // The kernel runs in each direction in turn.
        for _ in 0..2 {
            let mut slope = values.to_vec();
            derivative.apply(&mut slope);
            let plain =
                (0..points).map(|i| others(i).map(|j| entry(i, j) * (values[j] - values[i])).sum());
            assert_close(&slope, plain, 1e-13 * (points * points) as f64);
        }
    }
}

#[test]
fn the_filter_scales_each_mode_by_its_factor() {
    assert_eq!(ExponentialFilter::new(0), None);
    let kinds = [GridKind::LegendreGauss, GridKind::LegendreLobatto];
    for (kind, top) in kinds.into_iter().flat_map(|kind| [(kind, 40), (kind, 41)]) {
        let grid = Grid::new(kind, top + 1, domain()).unwrap();
        let mut u = LegendreSeries::new(domain(), vec![1.0; top + 1]).evaluate(grid.nodes());
        let filter = ExponentialFilter::new(8).unwrap();
        LegendreFilter::new(filter, &grid).apply(&mut u);
        let filtered = LegendreSeries::from_samples(&Samples::new(grid, u).unwrap());
        let sigma = (0..=top).map(|n| (-36.0 * (n as f64 / top as f64).powi(8)).exp());
        assert_close(filtered.coefficients(), sigma, 1e-12);
    }
}

#[test]
fn roots_are_found_and_close_pairs_told_apart() {
    let c = Complex64::new;
    let roots =
        [c(1.0, 0.0), c(1.00002, 0.0), c(2.0, 1e-5), c(2.0, -1e-5), c(3.0, 0.7), c(3.0, -0.7)];
    for found in [
        LegendreSeries::from_roots(domain(), &roots).roots(),
        FourierSeries::from_roots(domain(), &roots).roots(),
    ] {
        assert_eq!(found.len(), 6);
        assert_eq!(found.iter().filter(|z| z.im == 0.0).count(), 2);
        for root in roots {
            assert!(found.iter().any(|z| (z - root).norm() < 1e-8), "{root}");
        }
    }
}

#[test]
fn the_roots_of_a_high_legendre_polynomial_are_the_gauss_nodes() {
    let mut coefficients = vec![0.0; 121];
    coefficients[120] = 1.0;
    let roots = LegendreSeries::new(domain(), coefficients).roots();
    assert!(roots.iter().all(|z| z.im == 0.0));
    let mut x: Vec<f64> = roots.iter().map(|z| z.re).collect();
    x.sort_by(f64::total_cmp);
    let gauss = Grid::new(GridKind::LegendreGauss, 120, domain()).unwrap();
    assert_close(&x, gauss.nodes().to_vec(), 1e-14);
}

#[test]
fn the_chebyshev_transform_finds_a_known_series_on_every_polynomial_grid() {
    let (domain, known) = (Interval::new(1.0, 4.0).unwrap(), [0.5, -1.0, 0.0, 2.0, 0.25, -0.75]);
    let f = |x: f64| {
        known
            .iter()
            .zip(0..)
            .map(|(a, n)| a * (f64::from(n) * domain.reference(x).acos()).cos())
            .sum()
    };
    for &kind in &GridKind::ALL[2..] {
        let u = Samples::from_fn(Grid::new(kind, known.len(), domain).unwrap(), f).unwrap();
        let series = ringless_basis::chebyshev::ChebyshevSeries::from_samples(&u);
        assert!(
            series.coefficients().iter().zip(known).all(|(a, b)| (a - b).abs() < 1e-14),
            "{kind}"
        );
        assert!((series.evaluate(&[1.7])[0] - f(1.7)).abs() < 1e-14);
    }
}

#[test]
fn a_series_on_a_whole_grid_is_what_it_is_point_by_point() {
    let series =
        FourierSeries::from_samples(&sample(GridKind::Fourier, 200, |x| (1e3 * x * x).sin()));
    for points in [1, 2, 7, 66, 67, 199, 200, 512] {
        let x: Vec<f64> = (0..points).map(|j| 0.5 + 3.0 * j as f64 / points as f64).collect();
        let one_by_one = || x.iter().map(|&x| series.evaluate(&[x])[0]);
        assert_close(&series.evaluate(&x), one_by_one(), 1e-12);
        assert_close(&series.sample(points), one_by_one(), 1e-12);
    }
}
