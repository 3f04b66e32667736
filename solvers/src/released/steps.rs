use crate::Evolution;
use crate::boussinesq::Boussinesq;
use crate::parallel::storage::Aligned;
use crate::time::{evolution, ssprk3};

/// One line of SSPRK3.
#[deprecated = "implement `Stepper`"]
pub type Stage = ssprk3::Stage;

/// SSPRK3 with its storage.
#[deprecated = "use `Integrator`"]
#[derive(Debug)]
pub struct Ssprk3([Aligned; 2]);

impl Ssprk3 {
    /// A stepper for states of this length.
    pub fn new(length: usize) -> Self {
        Self([(); 2].map(|()| Aligned::zeros(length)))
    }

    /// Advances u from t to t + Δt, and filters it.
    pub fn step(&mut self, system: &mut impl Evolution, t: f64, dt: f64, u: &mut [f64]) {
        system.forget();
        evolution::step(system, t, dt, u, &mut self.0);
        u.copy_from_slice(&self.0[0]);
        system.forget();
    }
}

/// Each call reads its state afresh, so a [`BoussinesqStepper`](crate::boussinesq::BoussinesqStepper) is faster.
impl Evolution for Boussinesq {
    const MOST_CFL: f64 = 4.0;

    fn rhs(&mut self, _: f64, state: &[f64], rate: &mut [f64]) {
        self.rate(state, rate);
    }

    fn stable_step(&mut self, state: &[f64]) -> f64 {
        self.load(state);
        self.step_limit(state).stable_step
    }

    fn own_step(&mut self, _: f64, dt: f64, state: &[f64], next: &mut [f64]) -> bool {
        self.load(state);
        self.fused_step(dt, state, next).is_some()
    }

    fn filter(&mut self, state: &mut [f64]) {
        self.apply_filter(state);
    }

    fn has_blown_up(&self, state: &[f64]) -> bool {
        !self.is_bounded(state, None)
    }
}
