use fastrand::Rng;
use ringless_basis::{Grid, GridKind, Interval};

use super::network::Network;
use super::stencil::predict_quickly;
use super::{Context, View, predict};
use crate::Origin;

const UNTOLD: Context = Context { origin: None, view: View::Own, range: 1.0 };

fn grid(kind: GridKind, points: usize) -> Grid {
    Grid::new(kind, points, Interval::REFERENCE).unwrap()
}

#[track_caller]
fn assert_close(a: &[f64], b: impl IntoIterator<Item = f64>, within: f64) {
    let b: Vec<f64> = b.into_iter().collect();
    let gap = a.iter().zip(&b).map(|(a, b)| (a - b).abs()).sum::<f64>() / a.len() as f64;
    assert!(a.len() == b.len() && gap < within, "{gap:e}");
}

/// `training/reference.py` writes the numbers.
#[test]
fn both_networks_agree_with_the_training_code() {
    let step = |j: f64| 0.7 * f64::from(j > 9.0) + 0.2 * (2.5 * j).sin() / (1.0 + (j - 9.4).abs());
    let u: Vec<f64> = (0..24).map(f64::from).map(|j| step(j) + 0.1 * (0.3 * j).cos()).collect();
    let lines = [
        (GridKind::Fourier, Some(Origin::Computed), View::Evened),
        (GridKind::Uniform, None, View::Coarsened),
        (GridKind::LegendreLobatto, Some(Origin::Series), View::Own),
    ];
    let words = include_str!("reference.txt").split_whitespace();
    let reference: Vec<f64> = words.map(|word| word.parse().unwrap()).collect();
    let [mut of_lines, mut of_planes] = [Vec::new(), Vec::new()];
    for (kind, origin, view) in lines {
        let (grid, context) = (grid(kind, 24), Context { origin, view, range: 1.0 });
        let own = predict(&grid, &u, context);
        of_lines.extend([own.values, own.errors, own.short_errors, own.jumps, own.kinks].concat());
        of_planes.extend(predict_quickly(&grid, &u, context).concat());
    }
    assert_close(&reference[..of_lines.len()], of_lines.clone(), 1e-9);
    assert_close(&reference[of_lines.len()..], of_planes, 1e-6);
}

#[test]
fn its_form_keeps_the_integral_parabolas_and_symmetry() {
    let rng = &mut Rng::with_seed(1);
    for &kind in GridKind::ALL.iter().cycle().take(30) {
        let grid = grid(kind, rng.usize(4..90));
        let u: Vec<f64> =
            grid.nodes().iter().map(|&x| f64::from(x > 0.2) + 0.2 * rng.f64()).collect();
        let own = predict(&grid, &u, UNTOLD);
        assert!((grid.integrate(&own.values) - grid.integrate(&u)).abs() < 1e-13, "{grid}");

        let image: Vec<f64> = u.iter().rev().map(|u| 5.0 - 3.0 * u).collect();
        let other = predict(&grid, &image, Context { range: 3.0, ..UNTOLD });
        assert_close(&own.values, other.values.iter().rev().map(|u| (5.0 - u) / 3.0), 1e-10);
        assert_close(&own.errors, other.errors.iter().rev().map(|error| error / 3.0), 1e-9);

        if !grid.is_periodic() {
            let parabola: Vec<f64> = grid.nodes().iter().map(|x| 0.3 * x * x - 0.4 * x).collect();
            assert_close(&parabola, predict(&grid, &parabola, UNTOLD).values, 1e-12);
        }
    }
}

#[test]
fn a_long_line_in_parts_gives_what_it_gives_whole() {
    let rng = &mut Rng::with_seed(2);
    let mut row = || (0..2500).map(|_| rng.f64() - 0.5).collect::<Vec<f64>>();
    let features = [(); 4].map(|()| vec![row(), row(), row()]);
    let network = Network::<f64>::new(12, &[1, 1, 12, 4, 8, 2, 1, 1], include_bytes!("planes.bin"));
    let (parts, whole) = (
        network.evaluate(&features, 0..2500, |_| true),
        network.evaluate_whole(&features, 0..2500),
    );
    let some = network.evaluate(&features, 5..2500, |face| face % 300 == 7);
    for group in 0..4 {
        for ((row, few), whole) in parts[group].iter().zip(&some[group]).zip(&whole[group]) {
            assert!(row[..] == whole[..2500] && few[302] == whole[307] && few[400] == 0.0);
        }
    }
}
