//! The released types give what those that replace them give.
#![allow(deprecated, reason = "they are what is tested")]

use std::f64::consts::PI;

use ringless_solvers::boussinesq::{Boussinesq, BoussinesqStepper, Parameters};
use ringless_solvers::euler::Gas;
use ringless_solvers::plane::{Plane, Transport};
use ringless_solvers::{
    End, Ends, Equation, Evolution, Integrator, Law, Line, StepSize, Stepper, System, TimeLoop,
};

use crate::any_pair::{Exponential, all, on_line, periodic};

impl Law<1> for Exponential {
    fn flux(&self, [u]: [f64; 1]) -> [f64; 1] {
        [u.exp()]
    }

    fn speed(&self, [u]: [f64; 1]) -> f64 {
        u.exp()
    }
}

fn assert_same(old: impl Evolution, mut new: impl Stepper, t: f64) {
    let step = StepSize::Fixed(0.3 * new.step_limit().stable_step);
    let mut old = Integrator::new(old, new.state().to_vec(), 0.0, step);
    let mut new = TimeLoop::new(new, 0.0, step);
    old.advance_to(t).and(new.advance_to(t)).unwrap();
    assert!(old.steps() > 1 && old.steps() == new.steps() && old.state() == new.state());
}

#[test]
fn lines() {
    let (gas, walls) = (Gas::new(1.4).unwrap(), || Ends::new(End::Wall, End::Wall));
    for on in all(40, &walls()) {
        let q = gas
            .state(on.grid.nodes().iter().map(|&x| [1.0, 0.0, if x < 0.1 { 100.0 } else { 0.01 }]));
        let old = Line::new(Equation::new(gas), &on, walls(), &q).unwrap();
        let mut run = Integrator::new(old, q.clone(), 0.0, StepSize::Cfl(0.5));
        run.advance_to(0.05).unwrap();
        assert!(gas.primitives(run.state())[2].iter().all(|&p| p > 0.0));
        let old = Line::new(Equation::of(gas), &on, walls(), &q).unwrap();
        assert_same(old, on_line(Equation::of(gas), &on, walls(), &q).unwrap(), 0.02);
    }
    for on in all(40, &Ends::periodic()) {
        let u: Vec<f64> = on.grid.nodes().iter().map(|x| (PI * x).sin()).collect();
        let old =
            Line::new(Equation::new(Exponential).with_viscosity(0.1), &on, Ends::periodic(), &u);
        let new = on_line(Equation::of(Exponential).with_viscosity(0.1), &on, Ends::periodic(), &u);
        assert_same(old.unwrap().with_stiff_steps(), new.unwrap().with_stiff_steps(), 0.1);
    }
}

#[test]
fn planes() {
    let (grid, u): (_, Vec<f64>) =
        (periodic(16).0.grid, (0..256).map(|j| f64::from(j * j).sin()).collect());
    let transport =
        Transport::by_velocity(|t, fields| fields.into_iter().for_each(|a| a.fill(t)), [1.0; 2]);
    let equation =
        Equation::of_velocity(|t, fields| fields.iter_mut().for_each(|a| a.fill(t)), &[1.0; 2]);
    let new = System::new(equation, [16, 16].map(periodic), &u).unwrap();
    assert_same(Plane::new(transport, 0.0, [&grid, &grid], 16, &u).unwrap(), new, 0.1);

    let scheme = || Boussinesq::new(&grid, &grid, Parameters::default(), &u).unwrap();
    assert_same(scheme(), BoussinesqStepper::new(scheme(), scheme().state(&u, &u)), 0.2);
}
