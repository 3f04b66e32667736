//! `auto` on element grids.

use ringless_basis::{Grid, GridKind, Samples};

use crate::common::{auto, max_error};

/// Each kind of node, in equal and in unequal elements.
fn grids(elements: usize, nodes: usize) -> impl Iterator<Item = Grid> {
    [GridKind::LegendreGauss, GridKind::LegendreLobatto].into_iter().flat_map(move |kind| {
        [0.0, 0.2].map(|stretch| {
            let even = (0..=elements).map(|j| 2.0 * j as f64 / elements as f64 - 1.0);
            let faces: Vec<f64> = even.map(|x| x + stretch * (1.0 - x * x)).collect();
            Grid::of_elements(kind, &faces, &vec![nodes; elements]).unwrap()
        })
    })
}

#[test]
fn smooth_data_keep_their_polynomials() {
    let functions: [fn(f64) -> f64; 3] =
        [|x| (3.0 * x).sin().exp(), |x| (15.0 * x - 2.0).tanh(), |x| (-80.0 * x * x).exp()];
    for grid in [(16, 6), (32, 4), (40, 3), (12, 9)].into_iter().flat_map(|(k, p)| grids(k, p)) {
        for f in functions {
            let u = Samples::from_fn(grid.clone(), f).unwrap();
            let (fit, x) = (auto(&u), grid.interval().cell_centres(2000));
            assert!(fit.jumps.is_empty() && fit.evaluate(&x) == u.interpolate(&x), "{grid}");
            let errors = fit.evaluate(&x).into_iter().zip(&x).map(|(u, &x)| (u - f(x)).abs());
            let held =
                errors.zip(fit.error_estimate(&x).unwrap()).filter(|(error, bound)| error <= bound);
            assert!(held.count() > 1800, "{grid}");
        }
    }
}

#[test]
fn a_jump_on_a_face_is_reported_and_left_alone() {
    let f = |x: f64| x.sin() + f64::from(x > 0.25);
    let fit = auto(&Samples::from_fn(grids(16, 6).next().unwrap(), f).unwrap());
    let [jump] = fit.jumps[..] else { panic!("{}", fit.explanation) };
    assert!(jump.x == 0.25 && (jump.size - 1.0).abs() < 1e-9, "{jump:?}");
    assert!(max_error(|x| fit.evaluate(x), f, |x| (x - 0.25).abs() > 1e-9) < 1e-9);
}

#[test]
fn a_jump_inside_an_element_loses_its_ringing() {
    for grid in grids(24, 6) {
        let place = grid.elements()[15].interval().point(-0.2);
        let f = |x: f64| x.sin() + f64::from(x > place);
        let (u, is_away) = (Samples::from_fn(grid, f).unwrap(), |x: f64| (x - place).abs() > 0.015);
        let fit = auto(&u);
        let raw = max_error(|x| u.interpolate(x), f, is_away);
        let ours = max_error(|x| fit.evaluate(x), f, is_away);
        assert!(fit.jumps.len() == 1 && ours < raw / 3.0, "{}: {raw} became {ours}", u.grid());
    }
}

#[test]
fn any_finite_data_on_any_elements_give_a_finite_result() {
    let rng = &mut fastrand::Rng::with_seed(3);
    let sizes =
        [1, 2, 3, 7, 20].into_iter().flat_map(|count| [2, 3, 6].map(|nodes| (count, nodes)));
    for grid in sizes.flat_map(|(count, nodes)| grids(count, nodes)) {
        for (step, noise) in [(0.0, 0.0), (1.0, 0.0), (1e200, 1e199), (0.0, 1e-200)] {
            let value = |&x: &f64| step * f64::from(x > 0.1) + noise * rng.f64();
            let u = Samples::new(grid.clone(), grid.nodes().iter().map(value).collect()).unwrap();
            let (fit, x) = (auto(&u), grid.interval().cell_centres(99));
            let (values, errors) = (fit.evaluate(&x), fit.error_estimate(&x).unwrap());
            assert!(values.iter().chain(&errors).all(|u| u.is_finite()), "{grid}, {step}");
        }
    }
}
