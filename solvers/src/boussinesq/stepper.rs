//! The scheme with its state.

use super::Boussinesq;
use crate::parallel::storage::Aligned;
use crate::time::ssprk3;
use crate::{StepLimit, Stepper};

/// Steps by SSPRK3. The kernel begins each step while the last one's result is still in the cache.
pub struct BoussinesqStepper {
    scheme: Boussinesq,
    /// The present state, the next, and without a kernel a stage.
    states: [Aligned; 3],
}

impl BoussinesqStepper {
    /// From a [state](Boussinesq::state).
    pub fn new(mut scheme: Boussinesq, state: Vec<f64>) -> Self {
        let state = Aligned::of(state);
        scheme.load(&state);
        let spare = Aligned::zeros(if scheme.kernel.is_some() { 0 } else { state.len() });
        let next = Aligned::zeros(state.len());
        Self { scheme, states: [state, next, spare] }
    }

    /// The scheme, which turns the state into fields.
    pub fn scheme(&self) -> &Boussinesq {
        &self.scheme
    }

    pub(super) fn extrema(&mut self) -> [f64; 4] {
        let extrema = self.scheme.extrema(&self.states[0]);
        self.scheme.load(&self.states[0]);
        extrema
    }
}

impl Stepper for BoussinesqStepper {
    fn state(&self) -> &[f64] {
        &self.states[0]
    }

    fn step_limit(&mut self) -> StepLimit {
        self.scheme.step_limit(&self.states[0])
    }

    fn step(&mut self, t: f64, dt: f64) -> bool {
        let Self { scheme, states: [state, next, spare] } = self;
        let squares = scheme.fused_step(dt, state, next);
        if squares.is_none() {
            ssprk3::step((t, dt), state, [next, spare], |stage, current, next| {
                scheme.rate(current, next);
                stage.apply(state, current, next);
            });
            scheme.apply_filter(next);
        }
        std::mem::swap(state, next);
        scheme.is_bounded(state, squares)
    }
}

#[cfg(test)]
mod tests {
    use ringless_basis::{Grid, GridKind, Interval};

    use super::super::Parameters;
    use super::*;
    use crate::lanes::vectors::Vectors;
    use crate::{Ranks, StepSize, TimeLoop};

    /// Rough data, so that every mode matters; sizes with every radix, and with part-filled blocks.
    #[test]
    fn the_kernel_agrees_with_the_plain_right_hand_side() {
        let parameters = Parameters {
            gravity: [0.7, -0.4],
            viscosity: 0.01,
            diffusivity: 0.02,
            ..Parameters::default()
        };
        let small =
            [(64, 64), (2, 4), (16, 128), (30, 42), (100, 22), (122, 54), (12, 20), (10, 6)];
        let long = [256, 384, 500, 512, 640, 768, 1000, 1024, 2048, 4096];
        for (nx, ny) in small.into_iter().chain(long.into_iter().flat_map(|n| [(n, 12), (8, n)])) {
            let grid = |points, length| {
                Grid::new(GridKind::Fourier, points, Interval::new(1.0, length).unwrap()).unwrap()
            };
            let [rho, omega] = [1.1, 1.7].map(|seed| {
                (0..nx * ny).map(|j| (seed * (j * j) as f64).sin()).collect::<Vec<_>>()
            });
            let run = |vectors: Vectors, is_plain: bool| {
                let grids = [&grid(nx, 5.0), &grid(ny, 8.0)];
                let mut scheme =
                    Boussinesq::with_vectors(grids, parameters, &rho, &Ranks::default(), vectors)
                        .unwrap();
                assert!(scheme.kernel.is_some());
                scheme.kernel.take_if(|_| is_plain);
                let state = scheme.state(&rho, &omega);
                let mut rate = state.clone();
                scheme.rate(&state, &mut rate);
                let mut stepper = BoussinesqStepper::new(scheme, state);
                let extrema = stepper.extrema();
                let dt = stepper.step_limit().stable_step;
                let mut run = TimeLoop::new(stepper, 0.0, StepSize::Cfl(0.9));
                run.advance_to(3.0 * dt).unwrap();
                [rate, vec![dt], extrema[..3].into(), extrema[3..].into(), run.state().to_vec()]
            };
            for vectors in Vectors::ALL.into_iter().filter(|&vectors| vectors <= Vectors::highest())
            {
                for (fast, plain) in run(vectors, false).iter().zip(run(vectors, true)) {
                    let size = plain.iter().fold(0.0, |most, value| value.abs().max(most));
                    assert!(
                        fast.iter().zip(plain).all(|(a, b)| (a - b).abs() <= 1e-13 * size),
                        "{nx} × {ny} on {vectors:?}"
                    );
                }
            }
        }
    }
}
