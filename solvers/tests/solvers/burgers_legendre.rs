//! The Legendre–Lobatto Burgers scheme against exact solutions.
#![allow(deprecated, reason = "the released types are tested too")]

use std::f64::consts::PI;

use ringless_basis::{Grid, GridKind, Interval, Samples};
use ringless_solvers::burgers::{Burgers, Flux};
use ringless_solvers::burgers_legendre::{Boundary, BurgersLegendre};
use ringless_solvers::{Integrator, SolverError, StepSize};

struct Setup {
    equation: Burgers,
    boundary: Boundary,
    interval: Interval,
    filter_order: u32,
    step: StepSize,
}

fn periodic() -> Setup {
    Setup {
        equation: Burgers::new(Flux::Square, 0.0).unwrap(),
        boundary: Boundary::Periodic,
        interval: Interval::REFERENCE,
        filter_order: 16,
        step: StepSize::Cfl(1.0),
    }
}

impl Setup {
    fn solve(self, points: usize, u0: impl Fn(f64) -> f64, t: f64) -> Result<Samples, SolverError> {
        let grid = Grid::new(GridKind::LegendreLobatto, points, self.interval).unwrap();
        let u0 = Samples::from_fn(grid.clone(), u0).unwrap();
        let scheme = BurgersLegendre::new(self.equation, &u0, self.boundary, self.filter_order)?;
        let mut run = Integrator::new(scheme, u0.values().to_vec(), 0.0, self.step);
        run.advance_to(t)?;
        Ok(Samples::new(grid, run.state().to_vec()).unwrap())
    }
}

fn max_error(u: &Samples, exact: impl Fn(f64) -> f64) -> f64 {
    let pairs = u.grid().nodes().iter().zip(u.values());
    pairs.fold(0.0, |most, (&x, u)| (u - exact(x)).abs().max(most))
}

fn paper(x: f64) -> f64 {
    0.5 + (PI * x).sin()
}

/// u = u₀(x − 2ut), which is a contraction until the shock forms at t = 1/2π.
fn before_the_shock(x: f64, t: f64) -> f64 {
    (0..200).fold(0.0, |u, _| paper(x - 2.0 * u * t))
}

#[test]
fn convergence_is_spectral_before_the_shock() {
    let errors = [9, 17, 33, 65].map(|points| {
        let step = StepSize::Fixed(2e-5);
        let u = Setup { step, ..periodic() }.solve(points, paper, 0.05).unwrap();
        max_error(&u, |x| before_the_shock(x, 0.05))
    });
    let orders: Vec<f64> = errors.windows(2).map(|e| (e[0] / e[1]).log2()).collect();
    // Any fixed order would stay the same from one doubling to the next.
    assert!(orders.windows(2).all(|p| p[1] > 1.5 * p[0]), "{orders:?}");
    assert!(orders[2] > 12.0 && errors[3] < 1e-8, "{errors:?}");
}

#[test]
fn the_scheme_is_third_order_in_time() {
    let error = |dt| {
        let (step, filter_order) = (StepSize::Fixed(dt), 0);
        let setup = Setup { step, filter_order, ..periodic() };
        max_error(&setup.solve(97, paper, 0.04).unwrap(), |x| before_the_shock(x, 0.04))
    };
    let order = (error(2e-4) / error(1e-4)).log2();
    assert!((order - 3.0).abs() < 0.1, "order {order}");
}

#[test]
fn strong_shocks_cross_the_ends_and_keep_the_mean() {
    let initials: [fn(f64) -> f64; 6] = [
        paper,
        |x| 0.3 + 0.7 * (PI * x).cos(),
        |x| -1.0 + 0.5 * (PI * x).sin(),
        |x| if x.abs() < 0.4 { 1.0 } else { 0.2 },
        |x| if x.abs() < 0.8 { -30.0 } else { 10.0 },
        |x| x,
    ];
    for (u0, points) in initials.into_iter().flat_map(|u0| [(u0, 16), (u0, 65), (u0, 128)]) {
        let [start, end] = [0.0, 1.5].map(|t| periodic().solve(points, u0, t).unwrap());
        assert!((end.integral() - start.integral()).abs() < 1e-11 * start.magnitude());
        assert!(end.magnitude() < 1.5 * start.magnitude());
    }
}

#[test]
fn inflow_data_enter_at_either_end() {
    // u = (x − 1) / (t − 2) flows in through both ends of [0, 3].
    let exact = |x: f64, t: f64| (x - 1.0) / (t - 2.0);
    let setup = Setup {
        equation: Burgers::new(Flux::HalfSquare, 0.0).unwrap(),
        boundary: Boundary::Inflow(Box::new(move |t| (exact(0.0, t), exact(3.0, t)))),
        interval: Interval::new(0.0, 3.0).unwrap(),
        step: StepSize::Fixed(5e-5),
        ..periodic()
    };
    let u = setup.solve(65, |x| exact(x, 0.0), 1.0).unwrap();
    let error = max_error(&u, |x| exact(x, 1.0));
    assert!(error < 1e-8, "{error:e}");
}

#[test]
fn viscous_solutions_are_reproduced_with_both_boundaries() {
    for nu in [0.05, 1.0] {
        // Cole and Hopf: u = −2ν φₓ / φ for φ = 2 + e^{−νπ²t} sin πx.
        let exact = move |x: f64, t: f64| {
            let decay = (-nu * PI * PI * t).exp();
            -2.0 * nu * PI * decay * (PI * x).cos() / (2.0 + decay * (PI * x).sin())
        };
        let data = Box::new(move |t| (exact(-1.0, t), exact(1.0, t)));
        for boundary in [Boundary::Periodic, Boundary::Inflow(data)] {
            let equation = Burgers::new(Flux::HalfSquare, nu).unwrap();
            let setup = Setup { equation, boundary, filter_order: 0, ..periodic() };
            let u = setup.solve(64, |x| exact(x, 0.0), 0.1).unwrap();
            let error = max_error(&u, |x| exact(x, 0.1));
            assert!(error < 1e-8, "ν = {nu}: {error:e}");
        }
    }
}

#[test]
fn too_long_a_step_is_caught_at_once() {
    let setup = Setup { step: StepSize::Cfl(8.0), ..periodic() };
    let Err(SolverError::BlowUp { step, dt, stable_dt, .. }) = setup.solve(65, paper, 1.0) else {
        panic!("the run survived");
    };
    assert!(step < 100 && stable_dt > 0.0 && dt > 0.0);
}
