//! Steps allocate nothing.
#![allow(deprecated, reason = "the released types are tested too")]

use std::f64::consts::PI;

use ringless_basis::{Grid, GridKind, Interval, Samples};
use ringless_solvers::boussinesq::{Boussinesq, BoussinesqStepper, Parameters};
use ringless_solvers::burgers::{Burgers, Flux};
use ringless_solvers::burgers_fd4::BurgersFd4;
use ringless_solvers::burgers_fourier::BurgersFourier;
use ringless_solvers::burgers_legendre::{Boundary, BurgersLegendre};
use ringless_solvers::euler::{EulerLegendre, EulerWeno, Gas};
use ringless_solvers::healing::{CosineDerivative, Healing};
use ringless_solvers::{
    End, Ends, Equation, Evolution, Integrator, StepSize, Stepper, System, TimeLoop,
};

use crate::any_pair::{Exponential, all, forced, on_line, periodic};

fn allocations(system: impl Evolution, state: &[f64]) -> u64 {
    let mut run = Integrator::new(system, state.to_vec(), 0.0, StepSize::Cfl(0.5));
    let count = allocation_counter::measure(|| run.advance_to(0.1).unwrap()).count_total;
    assert!(run.steps() > 0);
    count
}

fn allocations_of(stepper: impl Stepper) -> u64 {
    let mut run = TimeLoop::new(stepper, 0.0, StepSize::Cfl(0.5));
    let count = allocation_counter::measure(|| run.advance_to(0.1).unwrap()).count_total;
    assert!(run.steps() > 0);
    count
}

fn sine(kind: GridKind) -> Samples {
    Samples::from_fn(Grid::new(kind, 48, Interval::REFERENCE).unwrap(), f64::sin).unwrap()
}

fn viscous() -> Burgers {
    Burgers::new(Flux::Square, 0.01).unwrap()
}

#[test]
fn legendre_burgers() {
    let u = sine(GridKind::LegendreLobatto);
    let scheme = BurgersLegendre::new(viscous(), &u, Boundary::Periodic, 16).unwrap();
    assert_eq!(allocations(scheme, u.values()), 0);
}

#[test]
fn fourier_and_fd4_burgers() {
    let u = sine(GridKind::Fourier);
    let scheme = BurgersFourier::new(viscous(), &u, 16).unwrap().dealiased();
    assert_eq!(allocations(scheme, u.values()), 0);
    let u = sine(GridKind::Uniform);
    let scheme = BurgersFd4::new(viscous(), &u, |_| (-0.8, 0.8)).unwrap();
    assert_eq!(allocations(scheme, &u.values()[1..47]), 0);
}

#[test]
fn euler() {
    let (gas, wave) = (Gas::new(1.4).unwrap(), |x: f64| [2.0 + x, 0.1, 1.0]);
    let grid = sine(GridKind::LegendreLobatto).grid().clone();
    let state = gas.state(grid.nodes().iter().map(|&x| wave(x)));
    assert_eq!(allocations(EulerLegendre::new(gas, &grid, &state, 16).unwrap(), &state), 0);
    let (scheme, state) = EulerWeno::new(gas, Interval::REFERENCE, 50, wave);
    assert_eq!(allocations(scheme, &state), 0);
}

#[test]
fn every_scheme_with_every_step() {
    for on in all(48, &Ends::periodic()) {
        let u: Vec<f64> = on.grid.nodes().iter().map(|x| 0.3 * (PI * x).sin()).collect();
        let line =
            |dispersion| on_line(forced(0.01, dispersion), &on, Ends::periodic(), &u).unwrap();
        assert_eq!(allocations_of(line(0.0).with_tolerance(1e-6, 0.0)), 0);
        assert_eq!(allocations_of(line(0.1).with_stiff_steps().with_tolerance(1e-6, 0.0)), 0);
    }
    let (gas, walls) = (Gas::new(1.4).unwrap(), || Ends::new(End::Wall, End::Wall));
    for on in all(48, &walls()) {
        let q = gas
            .state(on.grid.nodes().iter().map(|&x| [1.0, 0.0, if x < 0.1 { 10.0 } else { 0.01 }]));
        assert_eq!(allocations_of(on_line(Equation::of(gas), &on, walls(), &q).unwrap()), 0);
    }
}

#[test]
fn a_plane() {
    let u = sine(GridKind::Fourier).values().repeat(45);
    let equation = Equation::of_axes(vec![Box::new(Exponential), Box::new(Exponential)]);
    let plane = System::new(equation.with_viscosity(0.01), [48, 45].map(periodic), &u);
    assert_eq!(allocations_of(plane.unwrap()), 0);
}

#[test]
fn healed_derivatives() {
    for &method in Healing::ALL {
        let mut plan = CosineDerivative::new(48, Interval::REFERENCE, method, None).unwrap();
        let mut line = sine(GridKind::Uniform).values().to_vec();
        assert_eq!(allocation_counter::measure(|| plan.apply(&mut line)).count_total, 0);
    }
}

#[test]
fn boussinesq() {
    let grid = sine(GridKind::Fourier).grid().clone();
    let rho = sine(GridKind::Fourier).values().repeat(48);
    let scheme = Boussinesq::new(&grid, &grid, Parameters::default(), &rho).unwrap();
    let state = scheme.state(&rho, &rho);
    assert_eq!(allocations_of(BoussinesqStepper::new(scheme, state)), 0);
}
