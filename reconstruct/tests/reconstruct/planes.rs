//! Whole two-dimensional fields.

use std::f64::consts::PI;

use ringless_basis::{Grid, GridKind, Interval, range_of};
use ringless_reconstruct::{Method, Options, PlaneReconstruction, reconstruct_plane};

fn grid(kind: GridKind, points: usize) -> Grid {
    Grid::new(kind, points, Interval::REFERENCE).unwrap()
}

fn on(x: &[f64], y: &[f64], f: impl Fn(f64, f64) -> f64) -> Vec<f64> {
    y.iter().flat_map(|&y| x.iter().map(move |&x| (x, y))).map(|(x, y)| f(x, y)).collect()
}

fn by(method: Method, x: &Grid, y: &Grid, values: &[f64]) -> PlaneReconstruction {
    reconstruct_plane(x, y, values, &Options::new(method)).unwrap()
}

fn mean_gap(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| (a - b).abs()).sum::<f64>() / a.len() as f64
}

fn hills(x: f64, y: f64) -> f64 {
    0.3 * (PI * x).sin() * (2.0 * PI * y).cos()
}

/// The disc of radius ½ about the origin has the Fourier coefficients π r J₁(r k) / 2k, for the wavenumber k.
fn disc_series(side: &Grid) -> Vec<f64> {
    let top = (side.points() - 1) / 2;
    let coefficient = |kx: usize, ky: usize| {
        let k = PI * (kx as f64).hypot(ky as f64).max(1e-9);
        0.25 * PI * libm::j1(0.5 * k) / k
            * f64::from(1 + u8::from(kx > 0))
            * f64::from(1 + u8::from(ky > 0))
    };
    let along = |x: f64, c: &dyn Fn(usize) -> f64| {
        (0..=top).map(|k| c(k) * (PI * k as f64 * x).cos()).sum::<f64>()
    };
    let row = |&y: &f64| {
        let c: Vec<f64> = (0..=top).map(|kx| along(y, &|ky| coefficient(kx, ky))).collect();
        side.nodes().iter().map(move |&x| along(x, &|k| c[k]))
    };
    side.nodes().iter().flat_map(row).collect()
}

#[test]
fn a_ringing_disc_comes_back_round_and_keeps_its_mass() {
    let (side, fine) = (grid(GridKind::Fourier, 96), Interval::REFERENCE.cell_centres(500));
    let data = disc_series(&side);
    let [raw, ours] = [Method::None, Method::Auto].map(|method| by(method, &side, &side, &data));
    let exact = on(&fine, &fine, |x, y| f64::from(x.hypot(y) < 0.5));
    let [raw_values, values] = [&raw, &ours].map(|field| field.evaluate(&fine, &fine));
    assert!(mean_gap(&values, &exact) < 0.4 * mean_gap(&raw_values, &exact));
    let (low, high) = range_of(&values);
    assert!(range_of(&raw_values).1 > 1.08 && low > -0.015 && high < 1.015, "{low}, {high}");
    // A sum over points errs at a sharp edge, so it needs many, and sides that do not resonate.
    let [x, y] = [2003, 2011].map(|count| Interval::REFERENCE.cell_centres(count));
    assert!(
        (ours.evaluate(&x, &y).iter().sum::<f64>() / (2003.0 * 2011.0) - PI / 16.0).abs() < 1e-5
    );

    // A streak along a grid line would show on the circles just inside and outside the edge.
    for radius in [0.42, 0.46, 0.54, 0.58] {
        let ring = |k: i32| f64::from(k).to_radians().sin_cos();
        let ring: Vec<f64> = (0..360)
            .map(ring)
            .map(|(y, x)| ours.evaluate(&[radius * x], &[radius * y])[0])
            .collect();
        let (low, high) = range_of(&ring);
        assert!(high - low < 0.015, "{radius}: {low}, {high}");
    }
}

#[test]
fn a_slanted_front_on_every_grid() {
    let f = |x: f64, y: f64| hills(x, y) + f64::from((x - 0.1).hypot(1.3 * y + 0.2 * x) < 0.6);
    let (fine, kinds) = (Interval::REFERENCE.cell_centres(301), GridKind::ALL);
    for (&along_x, &along_y) in kinds.iter().zip(kinds.iter().cycle().skip(2)) {
        let (x, y) = (grid(along_x, 72), grid(along_y, 81));
        let data = on(x.nodes(), y.nodes(), f);
        let [raw, ours] = [Method::None, Method::Auto].map(|method| {
            mean_gap(&by(method, &x, &y, &data).evaluate(&fine, &fine), &on(&fine, &fine, f))
        });
        assert!(ours < 0.8 * raw, "{along_x} by {along_y}: {raw} became {ours}");
    }
}

#[test]
fn a_resolved_field_is_left_alone() {
    let (x, y) = (grid(GridKind::Fourier, 64), grid(GridKind::ChebyshevGauss, 100));
    for f in [hills, |_, _| 2.0, |x: f64, y: f64| (6.0 * (y - 0.3 * (PI * x).sin())).tanh()] {
        let (data, fine) = (on(x.nodes(), y.nodes(), f), Interval::REFERENCE.cell_centres(50));
        let [raw, ours] = [Method::None, Method::Auto]
            .map(|method| by(method, &x, &y, &data).evaluate(&fine, &fine));
        assert!(raw == ours && mean_gap(&ours, &on(&fine, &fine, f)) < 1e-8);
    }
}

#[test]
fn a_plane_refuses_a_line_method_and_bad_values() {
    let side = grid(GridKind::Fourier, 4);
    let refusal = |method, values: &[f64]| {
        reconstruct_plane(&side, &side, values, &Options::new(method)).unwrap_err().to_string()
    };
    assert!(refusal(Method::FourierPade, &[0.0; 16]).contains("needs a cut"));
    assert!(refusal(Method::Auto, &[0.0; 15]).contains("15 values"));
    assert!(refusal(Method::Filter, &[f64::NAN; 16]).contains("NaN"));
}

#[test]
fn the_total_variation_filter_damps_the_ringing_of_a_disc() {
    let side = grid(GridKind::Fourier, 65);
    let (raw, nodes) = (disc_series(&side), side.nodes());
    let exact = on(nodes, nodes, |x, y| f64::from(x.hypot(y) < 0.5));
    let filtered = by(Method::TotalVariation, &side, &side, &raw).evaluate(nodes, nodes);
    let [before, after] = [&raw, &filtered].map(|u| (range_of(u).1 - 1.0, mean_gap(u, &exact)));
    assert!(after.0 < 0.2 * before.0 && after.1 < before.1, "{before:?}, {after:?}");
}

#[test]
fn a_plane_of_elements_is_left_alone_unless_they_hold_a_jump() {
    let faces: Vec<f64> = (0..=16).map(|j| f64::from(j) / 8.0 - 1.0).collect();
    let side = Grid::of_elements(GridKind::LegendreGauss, &faces, &[5; 16]).unwrap();
    let fine = Interval::REFERENCE.cell_centres(301);
    for (other, jump) in
        [(side.clone(), 0.0), (side.clone(), 1.0), (grid(GridKind::Fourier, 64), 1.0)]
    {
        let f = |x: f64, y: f64| hills(x, y) + jump * f64::from((x - 0.1).hypot(y) < 0.6);
        let data = on(side.nodes(), other.nodes(), f);
        let errors =
            [Method::None, Method::Auto, Method::Filter, Method::TotalVariation].map(|method| {
                mean_gap(
                    &by(method, &side, &other, &data).evaluate(&fine, &fine),
                    &on(&fine, &fine, f),
                )
            });
        let [raw, ours, ..] = errors;
        assert!(if jump == 0.0 { ours == raw } else { ours < 0.5 * raw }, "{other}: {errors:?}");
        assert!(errors.iter().all(|error| *error < 0.03), "{other}: {errors:?}");
    }
}
