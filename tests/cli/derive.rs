//! `derive`, as a user calls it.

use std::f64::consts::PI;

use crate::common::Desk;
use ringless::analysis::{DerivativeOptions, derive};
use ringless::basis::{self, Axis, Grid, GridKind, Interval};
use ringless::output::snapshots::{Field, Layout, SnapshotFile, SnapshotWriter};

fn grid(kind: GridKind, points: usize) -> Grid {
    Grid::new(kind, points, Interval::new(-1.0, 2.0).unwrap()).unwrap()
}

#[test]
fn a_table_is_differentiated() {
    let desk = Desk::new();
    desk.write_table("in.csv", grid(GridKind::Uniform, 300).nodes(), f64::exp);
    assert!(desk.succeeds("derive in.csv --out slope.csv").contains("endpoint"));
    assert!(desk.read("slope.csv").starts_with("x,du_dx\n"));
    assert!(desk.columns("slope.csv").iter().all(|(x, slope)| (slope - x.exp()).abs() < 1e-10));
}

#[test]
fn a_snapshot_file_is_differentiated_along_each_axis() {
    let (desk, [t, y, x]) =
        (Desk::new(), [30, 40, 50].map(|points| grid(GridKind::Uniform, points)));
    let plane = |t: f64| -> Vec<f64> {
        let row = |&y: &f64| x.nodes().iter().map(move |x| (0.1 * t + 0.2 * y + 0.3 * x).exp());
        y.nodes().iter().flat_map(row).collect()
    };
    let mut layout = Layout::new(x.clone(), [Field::new("f")]);
    layout.y = Some(y.clone());
    let mut writer = SnapshotWriter::create(&desk.path("in.h5"), layout).unwrap();
    t.nodes().iter().for_each(|&t| writer.append(t, &[plane(t)]).unwrap());
    for (axis, rate) in [("t", 0.1), ("y", 0.2), ("x", 0.3)] {
        desk.succeeds(&format!("derive in.h5 --axis {axis} --out {axis}.h5"));
        let file = SnapshotFile::open(&desk.path(&format!("{axis}.h5"))).unwrap();
        let slopes = file.values(&format!("df_d{axis}"), 29).unwrap();
        assert!(slopes.iter().zip(plane(2.0)).all(|(slope, f)| (slope - rate * f).abs() < 1e-9));
    }
    desk.fails(2, "derive in.h5 --axis time --out time.h5", &["in.h5", "x, y, t"]);
}

/// The derivative of some values on [−1, 1], and what was said of it.
fn slope(kind: GridKind, points: usize, u: impl FnMut(f64) -> f64) -> (Vec<f64>, Vec<f64>, String) {
    let grid = Grid::new(kind, points, Interval::REFERENCE).unwrap();
    let (x, values) = (grid.nodes().to_vec(), grid.nodes().iter().copied().map(u).collect());
    let field = basis::Field::from_vec("u", vec![Axis::new("x", grid)], values).unwrap();
    let found = derive(&field, &DerivativeOptions::default()).unwrap();
    assert_eq!(found.report.warnings, [""; 0]);
    (x, found.field.as_slice().into(), found.report.explanation)
}

#[test]
fn resolved_data_give_nine_digits_on_every_grid() {
    type Function = fn(f64) -> f64;
    let functions: [(Function, Function); 3] = [
        (|x| (PI * x).sin().exp(), |x| PI * (PI * x).cos() * (PI * x).sin().exp()),
        (|x| (1.5 * x).exp(), |x| 1.5 * (1.5 * x).exp()),
        (|x| (7.0 * x + 1.0).sin() + x * x, |x| 7.0 * (7.0 * x + 1.0).cos() + 2.0 * x),
    ];
    for (kind, points) in GridKind::ALL.iter().flat_map(|&k| [128, 257, 1000].map(|n| (k, n))) {
        for (number, (u, exact)) in functions.into_iter().enumerate() {
            let (x, found, said) = slope(kind, points, u);
            let error = x.iter().zip(found).map(|(&x, s)| (s - exact(x)).abs()).fold(0.0, f64::max);
            assert!(error < 1e-9, "{number} on {points} of {kind:?}: {error:e}. {said}");
        }
    }
}

#[test]
fn four_cells_from_a_jump_the_slope_has_six_digits() {
    for (kind, points) in GridKind::ALL.iter().flat_map(|&k| [64, 201, 1024].map(|n| (k, n))) {
        let step = |x: f64| f64::from(x > -0.2713);
        let (x, found, said) = slope(kind, points, |x| (2.0 * x).cos() + step(x) * (1.0 + x * x));
        assert!(said.contains("The data jump at x = "), "{said}");
        let at = x.partition_point(|&x| x < -0.2713);
        for j in (0..points).filter(|j| j.abs_diff(at) >= 4) {
            let exact = -2.0 * (2.0 * x[j]).sin() + step(x[j]) * 2.0 * x[j];
            assert!((found[j] - exact).abs() < 1e-6, "{j} of {points} of {kind:?}: {said}");
        }
    }
}

#[test]
fn noisy_data_do_better_than_central_differences() {
    let mut random = fastrand::Rng::with_seed(5);
    for (kind, points) in GridKind::ALL.iter().flat_map(|&k| [100, 500].map(|n| (k, n))) {
        for noise in [1e-6, 1e-3, 1e-1] {
            let mut u = Vec::new();
            let (x, found, said) = slope(kind, points, |x| {
                u.push((4.0 * x).sin() * x.exp() + noise * (random.f64() - 0.5));
                u[u.len() - 1]
            });
            let error = |slope: &dyn Fn(usize) -> f64| {
                let exact = |x: f64| (4.0 * (4.0 * x).cos() + (4.0 * x).sin()) * x.exp();
                (0..points).map(|j| (slope(j) - exact(x[j])).powi(2)).sum::<f64>().sqrt()
            };
            let central = |j: usize| {
                let (left, right) = (j.max(1) - 1, (j + 1).min(points - 1));
                (u[right] - u[left]) / (x[right] - x[left])
            };
            let share = error(&|j| found[j]) / error(&central);
            assert!(share < 0.9, "{noise} on {points} of {kind:?}: {share}. {said}");
        }
    }
}

#[test]
fn a_released_method_warns_where_it_does_not_suit() {
    let desk = Desk::new();
    let x = Grid::new(GridKind::Fourier, 32, Interval::new(0.0, 2.0 * PI).unwrap()).unwrap();
    desk.write_table("wave.csv", x.nodes(), |x| (8.0 * x + 0.3).sin());
    assert!(desk.succeeds("derive wave.csv --out auto.csv").contains("spectral"));
    let is_right = |&(x, s): &(f64, f64)| (s - 8.0 * (8.0 * x + 0.3).cos()).abs() < 1e-12;
    assert!(desk.columns("auto.csv").iter().all(is_right));
    desk.write_table("smooth.csv", grid(GridKind::Uniform, 300).nodes(), f64::exp);
    for (input, method, warns) in [
        ("wave", "endpoint", true),
        ("wave", "collocation", true),
        ("smooth", "cosine", true),
        ("smooth", "endpoint", false),
    ] {
        let done = desk.run(&format!("derive {input}.csv --method {method} --out o.csv --force"));
        assert!(done.status.success());
        assert_eq!(String::from_utf8(done.stderr).unwrap().contains("does not suit"), warns);
    }
}

#[test]
fn each_element_has_its_own_slope() {
    let desk = Desk::new();
    desk.succeeds("solve advection --set elements=9 --set points=120 --set initial=sin(pi*x) --set t_end=1 --out run");
    desk.succeeds("derive run --out slope.csv");
    assert!(
        desk.columns("slope.csv")
            .iter()
            .all(|(x, slope)| (slope + PI * (PI * x).cos()).abs() < 1e-7)
    );
    desk.fails(2, "derive run --method differences --out other.csv", &["elements"]);
}

#[test]
fn uneven_points_are_differentiated() {
    let desk = Desk::new();
    let x: Vec<f64> = (0..80).map(|j| (0.02 * f64::from(j)).sinh()).collect();
    desk.write_table("in.csv", &x, f64::sin);
    desk.succeeds("derive in.csv --out slope.csv");
    assert!(desk.columns("slope.csv").iter().all(|(x, slope)| (slope - x.cos()).abs() < 1e-10));
}

#[test]
fn few_points_that_resolve_the_data_get_their_spectral_derivative() {
    let (desk, f) = (Desk::new(), |x: f64| x.exp() * (5.0 * x).sin());
    let x = Grid::new(GridKind::ChebyshevLobatto, 17, Interval::REFERENCE).unwrap();
    desk.write_table("open.csv", x.nodes(), f);
    let x = Grid::new(GridKind::Fourier, 16, Interval::new(0.0, 2.0 * PI).unwrap()).unwrap();
    desk.write_table("periodic.csv", x.nodes(), |x| x.sin().exp());
    let slopes: [&dyn Fn(f64) -> f64; 2] =
        [&|x| f(x) + 5.0 * x.exp() * (5.0 * x).cos(), &|x| x.cos() * x.sin().exp()];
    for (name, exact) in ["open", "periodic"].into_iter().zip(slopes) {
        for method in ["auto", "spectral"] {
            let done =
                desk.run(&format!("derive {name}.csv --method {method} --out o.csv --force"));
            assert_eq!(String::from_utf8(done.stderr).unwrap(), "");
            assert!(
                desk.columns("o.csv").iter().all(|&(x, slope)| (slope - exact(x)).abs() < 1e-5)
            );
        }
    }
}

/// Exact data on few points must not pass for noise, and get a warning if they are not resolved.
#[test]
fn textbook_functions_lose_nothing_to_their_spectral_derivative() {
    let functions: [fn(f64) -> f64; 8] = [
        |x| x.exp() * (5.0 * x).sin(),
        |x| 1.0 / (1.0 + 16.0 * x * x),
        |x| (-x * x).exp(),
        |x| x.powi(10),
        |x| (PI * x).sin().exp(),
        |x| (3.0 * x).tanh(),
        |x| (6.0 * x).sin() + (6.0 * x.exp()).sin(),
        |x| (x + 1.1).ln(),
    ];
    for (f, number) in functions.into_iter().zip(0..) {
        for (&kind, points) in GridKind::ALL[2..].iter().flat_map(|k| (8..50).map(move |n| (k, n)))
        {
            let x = Axis::new("x", Grid::new(kind, points, Interval::REFERENCE).unwrap());
            let field = basis::Field::from_fn("u", [x.clone()], |p| f(p[0])).unwrap();
            let mut is_warned = false;
            let [auto, spectral] = ["auto", "spectral"].map(|method| {
                let mut options = DerivativeOptions::default();
                options.method = method.parse().ok();
                let found = derive(&field, &options).unwrap();
                is_warned |= found.report.warnings.iter().any(|text| text.contains("too few"));
                let exact = x.grid().nodes().iter().map(|x| (f(x + 1e-6) - f(x - 1e-6)) / 2e-6);
                exact.zip(found.field.as_slice()).map(|(a, b)| (a - b).abs()).fold(1e-8, f64::max)
            });
            assert!(
                auto < 3.0 * spectral || (is_warned && spectral > 1e-2),
                "{number} on {points} of {kind}: {auto:e}, {spectral:e}"
            );
        }
    }
}

#[test]
fn higher_derivatives_on_every_grid_and_at_any_scale() {
    let desk = Desk::new();
    for (&kind, order) in GridKind::ALL.iter().flat_map(|kind| [1, 2, 3].map(|order| (kind, order)))
    {
        for (scale, step) in [(1.0, 0.0), (1.0, 1.0), (1e200, 0.0), (1e300, 1.0), (1e-200, 1.0)] {
            let f = |x: f64| scale * ((2.0 * x).sin() + step * f64::from(x > 0.4));
            desk.write_table("in.csv", grid(kind, 100).nodes(), f);
            desk.succeeds(&format!("derive in.csv --derivative {order} --out o.csv --force"));
            let exact = |x: f64| 2f64.powi(order) * (2.0 * x + 0.5 * PI * f64::from(order)).sin();
            let errors =
                desk.columns("o.csv").into_iter().map(|(x, u)| (u / scale - exact(x)).abs());
            let (error, bound) =
                (errors.fold(0.0, f64::max), [1e-9, 1e-6, 1e-2][order as usize - 1]);
            assert!(error < bound, "{kind}, {order}, {scale:e}, {step}: {error:e}");
        }
    }
    assert!(desk.read("o.csv").starts_with("x,d3u_dx3\n"));
    desk.fails(2, "derive in.csv --derivative 0 --out no.csv", &["1 to 8"]);
}

#[test]
fn missing_values_are_gaps() {
    let desk = Desk::new();
    let cell = |j: usize, x: f64| match j {
        0 | 150..=158 => "nan".into(),
        40 => String::new(),
        42 => "#N/A".into(),
        _ => x.sin().to_string(),
    };
    let x = grid(GridKind::Uniform, 300);
    let rows: String =
        x.nodes().iter().enumerate().map(|(j, &x)| format!("{x},{}\n", cell(j, x))).collect();
    desk.write("in.csv", format!("x,u\n{rows}"));
    let said = String::from_utf8(desk.run("derive in.csv --out o.csv").stderr).unwrap();
    assert!(said.contains("warning") && said.contains("NaN at 12 points"), "{said}");
    for (j, (x, slope)) in desk.columns("o.csv").into_iter().enumerate() {
        let is_known = cell(j, x).parse().is_ok_and(f64::is_finite);
        assert!(if is_known { (slope - x.cos()).abs() < 1e-9 } else { slope.is_nan() }, "{j}");
    }
    desk.fails(2, "derive in.csv --method endpoint --out no.csv", &["missing", "auto"]);
    desk.write("in.csv", format!("x,u\n{}", rows.replace("#N/A", "oops")));
    desk.fails(2, "derive in.csv --out no.csv", &["line 44", "oops"]);
    desk.write("in.csv", "x,u\n0,nan\n1,2\n2,nan\n");
    desk.fails(2, "derive in.csv --out no.csv", &["missing"]);
}

#[test]
fn bad_requests_are_refused_by_name() {
    let desk = Desk::new();
    desk.write_table("fine.csv", grid(GridKind::Uniform, 4097).nodes(), f64::exp);
    desk.write_table("short.csv", grid(GridKind::Uniform, 3).nodes(), f64::exp);
    desk.write_table("uneven.csv", grid(GridKind::LegendreGauss, 40).nodes(), f64::exp);
    for (arguments, phrase) in [
        ("fine.csv --order 4", "odd"),
        ("fine.csv --order 11", "ill-conditioned"),
        ("fine.csv --axis y", "no axis `y`"),
        ("short.csv --method endpoint", "too few"),
        ("uneven.csv --method endpoint", "needs even spacing"),
        ("fine.csv --method spectral --order 3", "takes no order"),
    ] {
        desk.fails(2, &format!("derive {arguments} --out slope.csv"), &[phrase]);
    }
    assert!(!desk.path("slope.csv").exists());
}

#[test]
fn the_overshoots_of_a_ringing_shock_are_no_outliers() {
    let desk = Desk::new();
    let file = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/data/dedalus_burgers_s1.h5");
    std::fs::copy(file, desk.path("u.h5")).unwrap();
    assert!(desk.succeeds("derive u.h5 --out slope.csv").contains("jump at x = 3.14"));
    // Along the characteristics of u = sin x, the slope is cos ξ / (1 + t cos ξ), for t = 1.5.
    let slopes = desk.columns("slope.csv");
    assert!(slopes.iter().all(|(_, slope)| (-0.2..0.41).contains(slope)), "{slopes:?}");
}
