//! The stepper on ODEs with known solutions.
#![allow(deprecated, reason = "the released types are tested too")]

use ringless_basis::{Grid, GridKind, Interval};
use ringless_solvers::boussinesq::{Boussinesq, Parameters};
use ringless_solvers::{Evolution, Integrator, SolverError, Ssprk3, StepSize};

struct Ode(fn(f64, f64) -> f64);

impl Evolution for Ode {
    fn rhs(&mut self, t: f64, u: &[f64], dudt: &mut [f64]) {
        dudt[0] = self.0(t, u[0]);
    }

    fn stable_step(&mut self, _: &[f64]) -> f64 {
        0.1
    }
}

#[test]
fn third_order_on_a_nonlinear_equation_that_depends_on_time() {
    // u′ = −u² cos t has the solution 1 / (1 + sin t).
    let error = |dt| {
        let ode = Ode(|t, u| -u * u * t.cos());
        let mut run = Integrator::new(ode, vec![1.0], 0.0, StepSize::Fixed(dt));
        run.advance_to(2.0).unwrap();
        (run.state()[0] - 1.0 / (1.0 + 2f64.sin())).abs()
    };
    let order = (error(0.01) / error(0.005)).log2();
    assert!((order - 3.0).abs() < 0.05, "order {order}");
}

#[test]
fn steps_land_exactly_and_add_no_sliver() {
    let mut run = Integrator::new(Ode(|_, _| 1.0), vec![0.0], 0.0, StepSize::Fixed(1e-4));
    run.advance_to(1.1).unwrap();
    assert_eq!((run.time(), run.steps()), (1.1, 11_000));
    run.advance_to(1.10025).unwrap();
    assert_eq!((run.time(), run.steps()), (1.10025, 11_003));
    assert!((run.state()[0] - 1.10025).abs() < 1e-12);
}

#[test]
fn a_singularity_stops_the_run_near_its_time() {
    let mut run = Integrator::new(Ode(|_, u| u * u), vec![1.0], 0.0, StepSize::Cfl(0.01));
    let Err(SolverError::BlowUp { time, .. }) = run.advance_to(2.0) else {
        panic!("1 / (1 − t) went past t = 1");
    };
    assert!((time - 1.0).abs() < 0.01);
}

#[test]
fn a_step_that_gets_nowhere_is_an_error() {
    for dt in [0.0, -1.0, 1e-300, f64::NAN] {
        let mut run = Integrator::new(Ode(|_, _| 1.0), vec![0.0], 0.0, StepSize::Fixed(dt));
        assert!(matches!(run.advance_to(1.0), Err(SolverError::Stalled { .. })));
    }
}

#[test]
fn a_state_that_is_changed_between_steps_is_read_afresh() {
    let grid = Grid::new(GridKind::Fourier, 16, Interval::REFERENCE).unwrap();
    let rho: Vec<f64> = (0..256).map(|j| f64::from(j * j).sin()).collect();
    let scheme = || Boussinesq::new(&grid, &grid, Parameters::default(), &rho).unwrap();
    let (mut used, mut fresh) = (scheme(), scheme());
    let mut u = used.state(&rho, &rho);
    let mut stepper = Ssprk3::new(u.len());
    stepper.step(&mut used, 0.0, 0.01, &mut u);
    used.stable_step(&u);
    u.iter_mut().for_each(|mode| *mode *= 0.5);
    let mut v = u.clone();
    stepper.step(&mut used, 0.01, 0.01, &mut u);
    stepper.step(&mut fresh, 0.01, 0.01, &mut v);
    assert_eq!(u, v);
}
