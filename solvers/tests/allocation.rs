//! Steps allocate nothing.

use ringless_basis::{Grid, GridKind, Interval, Samples};
use ringless_solvers::burgers::{Burgers, Flux};
use ringless_solvers::burgers_legendre::{Boundary, BurgersLegendre};
use ringless_solvers::{Evolution, Integrator, StepSize};

fn allocations(system: impl Evolution, state: &[f64]) -> u64 {
    let mut run = Integrator::new(system, state.to_vec(), 0.0, StepSize::Cfl(0.5));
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
