//! The Fourier and FD4 Burgers schemes against exact solutions.
#![allow(deprecated, reason = "the released types are tested too")]

use std::f64::consts::TAU;

use ringless_basis::{Grid, GridKind, Interval, Samples};
use ringless_solvers::burgers::{Burgers, Flux};
use ringless_solvers::burgers_fd4::BurgersFd4;
use ringless_solvers::burgers_fourier::BurgersFourier;
use ringless_solvers::{Evolution, Integrator, SolverError, StepSize};

const NU: f64 = 0.1;
const K: f64 = TAU / 3.0;

/// Cole and Hopf: u = 0.4 − 2ν φₓ / φ for φ = 2 + e^{−νk²t} sin k(x − 0.4 t).
fn exact(x: f64, t: f64) -> f64 {
    let (decay, (sin, cos)) = ((-NU * K * K * t).exp(), (K * (x - 0.4 * t)).sin_cos());
    0.4 - 2.0 * NU * K * decay * cos / (2.0 + decay * sin)
}

fn initial(kind: GridKind, points: usize) -> Samples {
    let grid = Grid::new(kind, points, Interval::new(-1.0, 2.0).unwrap()).unwrap();
    Samples::from_fn(grid, |x| exact(x, 0.0)).unwrap()
}

fn burgers(nu: f64) -> Burgers {
    Burgers::new(Flux::HalfSquare, nu).unwrap()
}

fn solve(scheme: impl Evolution, state: &[f64], step: StepSize) -> Result<Vec<f64>, SolverError> {
    let mut run = Integrator::new(scheme, state.to_vec(), 0.0, step);
    run.advance_to(1.0).map(|()| run.state().to_vec())
}

fn max_error(x: &[f64], u: &[f64]) -> f64 {
    x.iter().zip(u).fold(0.0, |most, (&x, u)| (u - exact(x, 1.0)).abs().max(most))
}

#[test]
fn fourier_is_spectrally_accurate_on_odd_and_even_grids() {
    for (points, dealiased) in [(64, false), (63, false), (64, true), (63, true)] {
        let u0 = initial(GridKind::Fourier, points);
        let scheme = BurgersFourier::new(burgers(NU), &u0, 16).unwrap();
        let scheme = if dealiased { scheme.dealiased() } else { scheme };
        let u = solve(scheme, u0.values(), StepSize::Fixed(2e-4)).unwrap();
        let error = max_error(u0.grid().nodes(), &u);
        assert!(error < 1e-10, "{points}, {dealiased}: {error:e}");
    }
}

/// Without aliasing the inviscid scheme is Galerkin's, which keeps ∫ u² even past the shock.
#[test]
fn dealiasing_conserves_energy() {
    let grid = initial(GridKind::Fourier, 33).grid().clone();
    let u0 = Samples::from_fn(grid, |x| (K * x).sin() + 0.3).unwrap();
    let energy = |u: &[f64]| u.iter().map(|u| u * u).sum::<f64>();
    let scheme = BurgersFourier::new(burgers(0.0), &u0, 0).unwrap().dealiased();
    let u = solve(scheme, u0.values(), StepSize::Fixed(1e-4)).unwrap();
    assert!((energy(&u) / energy(u0.values()) - 1.0).abs() < 1e-8);
}

fn fd4(points: usize, step: StepSize) -> Result<f64, SolverError> {
    let u0 = initial(GridKind::Uniform, points);
    let scheme = BurgersFd4::new(burgers(NU), &u0, |t| (exact(-1.0, t), exact(2.0, t)))?;
    let u = solve(scheme, &u0.values()[1..points - 1], step)?;
    Ok(max_error(&u0.grid().nodes()[1..], &u))
}

#[test]
fn fd4_is_fourth_order() {
    let [coarse, fine] = [161, 321].map(|points| fd4(points, StepSize::Cfl(0.5)).unwrap());
    let order = (coarse / fine).log2();
    assert!((order - 4.0).abs() < 0.15, "order {order}");
}

#[test]
fn each_boundary_stencil_has_its_order_at_both_ends() {
    let (u, ux, uxx) = (f64::exp, f64::exp, f64::exp);
    let errors = |order: usize, points: usize| {
        let u0 = Samples::from_fn(initial(GridKind::Uniform, points).grid().clone(), u).unwrap();
        let scheme = BurgersFd4::new(burgers(NU), &u0, move |_| (u(-1.0), u(2.0))).unwrap();
        let (mut dudt, x) = (vec![0.0; points - 2], u0.grid().nodes());
        let inner = &u0.values()[1..points - 1];
        ringless_solvers::Evolution::rhs(
            &mut scheme.with_boundary_order(order).unwrap(),
            0.0,
            inner,
            &mut dudt,
        );
        let exact = |x: f64| NU * uxx(x) - burgers(NU).speed(u(x)) * ux(x);
        [dudt[0] - exact(x[1]), dudt[points - 3] - exact(x[points - 2])]
    };
    for order in [2, 3, 4] {
        for (coarse, fine) in errors(order, 161).into_iter().zip(errors(order, 321)) {
            assert!(
                ((coarse / fine).log2() - order as f64).abs() < 0.1,
                "{order}: {coarse:e}, {fine:e}"
            );
        }
    }
    let short = BurgersFd4::new(burgers(NU), &initial(GridKind::Uniform, 5), |_| (0.0, 0.0));
    assert!(short.unwrap().with_boundary_order(4).is_err());
}

#[test]
fn the_stable_steps_are_stable_and_far_longer_ones_are_refused() {
    assert!(fd4(81, StepSize::Cfl(1.0)).unwrap() < 1e-3);
    assert!(matches!(fd4(81, StepSize::Fixed(0.5)), Err(SolverError::Unstable { .. })));
    let u0 = initial(GridKind::Fourier, 64);
    let fourier =
        |step| solve(BurgersFourier::new(burgers(NU), &u0, 0).unwrap(), u0.values(), step);
    assert!(max_error(u0.grid().nodes(), &fourier(StepSize::Cfl(1.0)).unwrap()) < 1e-6);
    assert!(matches!(fourier(StepSize::Fixed(0.5)), Err(SolverError::Unstable { .. })));
}
