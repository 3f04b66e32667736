//! The Euler schemes against an entropy wave and a lone shock.
#![allow(deprecated, reason = "the released types are tested too")]

use ringless_basis::{Grid, GridKind, Interval};
use ringless_solvers::euler::{EulerLegendre, EulerWeno, Gas};
use ringless_solvers::{Evolution, Integrator, StepSize};

type Flow = fn(f64, f64) -> [f64; 3];

/// A bump of density that the flow carries along.
const WAVE: Flow = |x, t| [1.0 + 0.2 * (-2.0 * (x - 4.5 - t).powi(2)).exp(), 1.0, 1.0];
/// A Mach 3 shock, which runs at 3 √1.4.
const SHOCK: Flow = |x, t| match x < 2.0 + 3.0 * 1.4f64.sqrt() * t {
    true => [27.0 / 7.0, 4.0 * 35f64.sqrt() / 9.0, 31.0 / 3.0],
    false => [1.0, 0.0, 1.0],
};

fn domain() -> Interval {
    Interval::new(0.0, 10.0).unwrap()
}

fn gas() -> Gas {
    Gas::new(1.4).unwrap()
}

fn density(scheme: impl Evolution, state: Vec<f64>, cfl: f64) -> Vec<f64> {
    let mut run = Integrator::new(scheme, state, 0.0, StepSize::Cfl(cfl));
    run.advance_to(1.0).unwrap();
    gas().primitives(run.state())[0].clone()
}

fn weno(flow: Flow, cells: usize, cfl: f64) -> (Vec<f64>, Vec<f64>) {
    let (scheme, state) = EulerWeno::new(gas(), domain(), cells, |x| flow(x, 0.0));
    (domain().cell_centres(cells), density(scheme, state, cfl))
}

fn legendre(flow: Flow, points: usize) -> (Vec<f64>, Vec<f64>) {
    let grid = Grid::new(GridKind::LegendreLobatto, points, domain()).unwrap();
    let state = gas().state(grid.nodes().iter().map(|&x| flow(x, 0.0)));
    let scheme = EulerLegendre::new(gas(), &grid, &state, 16).unwrap();
    (grid.nodes().to_vec(), density(scheme, state, 0.2))
}

fn mean_error(flow: Flow, (x, rho): (Vec<f64>, Vec<f64>)) -> f64 {
    let errors = x.iter().zip(rho).map(|(&x, rho)| (rho - flow(x, 1.0)[0]).abs());
    errors.sum::<f64>() / x.len() as f64
}

/// Where the density last falls through the middle of the jump.
fn shock_place((x, rho): &(Vec<f64>, Vec<f64>)) -> f64 {
    let j = rho.iter().rposition(|&rho| rho > 17.0 / 7.0).unwrap();
    x[j] + (x[j + 1] - x[j]) * (rho[j] - 17.0 / 7.0) / (rho[j] - rho[j + 1])
}

#[test]
fn weno_is_fifth_order_on_a_smooth_wave() {
    let [coarse, fine] = [200, 400].map(|cells| mean_error(WAVE, weno(WAVE, cells, 0.1)));
    let order = (coarse / fine).log2();
    assert!(order > 4.8, "order {order}");
}

#[test]
fn weno_moves_a_shock_at_its_speed_without_ringing() {
    let solution = weno(SHOCK, 1200, 0.5);
    let cells_off = (shock_place(&solution) - 2.0 - 3.0 * 1.4f64.sqrt()) * 120.0;
    assert!(cells_off.abs() < 0.5, "{cells_off}");
    assert!(solution.1.iter().all(|rho| (0.999..3.9).contains(rho)));
}

#[test]
fn collocation_is_spectrally_accurate_and_moves_a_shock_at_its_speed() {
    let errors = [41, 81, 161].map(|points| mean_error(WAVE, legendre(WAVE, points)));
    let [first, second] = [0, 1].map(|k| (errors[k] / errors[k + 1]).log2());
    assert!(first > 6.0 && second > 1.5 * first, "{errors:?}");
    assert!((shock_place(&legendre(SHOCK, 257)) - 2.0 - 3.0 * 1.4f64.sqrt()).abs() < 0.03);
}
