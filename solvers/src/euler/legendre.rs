//! Filtered collocation on Legendre–Lobatto points.

use ringless_basis::{ExponentialFilter, Grid, GridKind, LegendreFilter};

use super::{Conserved, Gas, is_unphysical, nodes};
use crate::penalty::PenalisedDerivative;
use crate::{Evolution, SolverError, require_grid};

/// The semi-discrete scheme dq/dt = −∂f(q), with the penalised derivative of
/// [`burgers_legendre`](crate::burgers_legendre). Beyond each end the gas keeps the state that
/// the end had at first, and meets the inside through the Lax–Friedrichs flux.
pub struct EulerLegendre {
    gas: Gas,
    derivative: PenalisedDerivative,
    filter: Option<LegendreFilter>,
    outside: [Conserved; 2],
    least_spacing: f64,
    initial_speed: f64,
}

impl EulerLegendre {
    /// The scheme for an initial [state](Gas::state). A `filter_order` of 0 means no filter.
    pub fn new(
        gas: Gas,
        grid: &Grid,
        initial: &[f64],
        filter_order: u32,
    ) -> Result<Self, SolverError> {
        require_grid(grid, GridKind::LegendreLobatto)?;
        if initial.len() != 3 * grid.points() || is_unphysical(initial) {
            let cause =
                "the initial state needs a positive density, a momentum and an energy at each node";
            return Err(SolverError::Setup(cause.into()));
        }
        Ok(Self {
            gas,
            derivative: PenalisedDerivative::new(grid),
            filter: ExponentialFilter::new(filter_order).map(|f| LegendreFilter::new(f, grid)),
            outside: ends(initial),
            least_spacing: grid.least_spacing(),
            initial_speed: nodes(initial).map(|q| gas.fastest_wave(q)).fold(0.0, f64::max),
        })
    }

    fn lax_friedrichs(&self, left: Conserved, right: Conserved) -> Conserved {
        let speed = self.gas.fastest_wave(left).max(self.gas.fastest_wave(right));
        let (f, g) = (self.gas.flux(left), self.gas.flux(right));
        std::array::from_fn(|i| 0.5 * (f[i] + g[i]) - 0.5 * speed * (right[i] - left[i]))
    }
}

impl Evolution for EulerLegendre {
    fn rhs(&mut self, _t: f64, state: &[f64], rate: &mut [f64]) {
        let points = state.len() / 3;
        for (j, q) in nodes(state).enumerate() {
            [rate[j], rate[points + j], rate[2 * points + j]] = self.gas.flux(q).map(|f| -f);
        }
        let [left, right] = ends(state);
        let f_star = [
            self.lax_friedrichs(self.outside[0], left),
            self.lax_friedrichs(right, self.outside[1]),
        ];
        for (i, minus_f) in rate.chunks_exact_mut(points).enumerate() {
            self.derivative.apply(minus_f, (-f_star[0][i], -f_star[1][i]));
        }
    }

    /// The shortest cell is at the ends, so what rings elsewhere does not limit the step.
    fn stable_step(&mut self, state: &[f64]) -> f64 {
        let speeds = ends(state).map(|q| self.gas.fastest_wave(q));
        self.least_spacing / self.initial_speed.max(speeds[0]).max(speeds[1])
    }

    fn filter(&mut self, state: &mut [f64]) {
        if let Some(filter) = &mut self.filter {
            state.chunks_exact_mut(state.len() / 3).for_each(|field| filter.apply(field));
        }
    }

    fn has_blown_up(&self, state: &[f64]) -> bool {
        is_unphysical(state)
    }
}

fn ends(state: &[f64]) -> [Conserved; 2] {
    let points = state.len() / 3;
    [0, points - 1].map(|j| [state[j], state[points + j], state[2 * points + j]])
}
