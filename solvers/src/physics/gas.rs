//! The Euler equations. A state is (ρ, ρu, E), with a component of the momentum for each axis.

use std::array::from_fn;

use super::flow::{self, by_rank, dot, normal};
use super::law::{ConservationLaw, at_nodes, nodes};
use super::roe;
use crate::SolverError;

/// An ideal gas, whose [`ConservationLaw`] is the Euler equations.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Gas {
    gamma: f64,
    rank: usize,
}

impl Gas {
    /// The gas with a ratio of specific heats γ > 1, on a line.
    pub fn new(gamma: f64) -> Result<Self, SolverError> {
        match gamma > 1.0 && gamma.is_finite() {
            true => Ok(Self { gamma, rank: 1 }),
            false => {
                Err(SolverError::Setup(format!("gamma is {gamma}; it must be greater than 1")))
            }
        }
    }

    /// The same gas with one, two or three axes. Its state has a momentum for each.
    pub fn with_rank(self, rank: usize) -> Result<Self, SolverError> {
        Ok(Self { rank: flow::checked_rank("a gas", rank, 3)?, ..self })
    }

    pub(crate) fn on_line(self) -> Self {
        Self { rank: 1, ..self }
    }

    /// γ.
    pub fn gamma(self) -> f64 {
        self.gamma
    }

    /// Turns the fields ρ, u, …, p at some nodes into the state there.
    pub fn to_state(self, fields: &mut [f64]) {
        flow::at_each_node(fields, self.components(), |w| {
            let (last, rho) = (w.len() - 1, w[0]);
            let kinetic: f64 = w[1..last].iter().map(|u| 0.5 * rho * u * u).sum();
            w[1..last].iter_mut().for_each(|u| *u *= rho);
            w[last] = w[last] / (self.gamma - 1.0) + kinetic;
        });
    }

    /// The reverse.
    pub fn to_fields(self, state: &mut [f64]) {
        flow::at_each_node(state, self.components(), |q| {
            let (last, rho) = (q.len() - 1, q[0]);
            let kinetic: f64 = q[1..last].iter().map(|m| 0.5 * m * (m / rho)).sum();
            q[1..last].iter_mut().for_each(|m| *m /= rho);
            q[last] = (self.gamma - 1.0) * (q[last] - kinetic);
        });
    }

    /// On a line, the state with these values of (ρ, u, p) at the nodes.
    pub fn state(self, primitives: impl IntoIterator<Item = [f64; 3]>) -> Vec<f64> {
        let nodes: Vec<[f64; 3]> = primitives.into_iter().map(|w| self.conserved(w)).collect();
        (0..3).flat_map(|field| nodes.iter().map(move |q| q[field])).collect()
    }

    /// On a line, the fields ρ, u and p of a state.
    pub fn primitives(self, state: &[f64]) -> [Vec<f64>; 3] {
        let field = |of: &dyn Fn([f64; 3]) -> f64| nodes(state).map(of).collect();
        [field(&|q| q[0]), field(&|q| q[1] / q[0]), field(&|q| self.pressure(q))]
    }

    /// On a line, (ρ, ρu, E) from (ρ, u, p).
    pub fn conserved(self, [rho, u, p]: [f64; 3]) -> [f64; 3] {
        [rho, rho * u, p / (self.gamma - 1.0) + 0.5 * rho * u * u]
    }

    #[inline(always)]
    fn pressure<const N: usize>(self, q: [f64; N]) -> f64 {
        let u: [f64; N] = from_fn(|i| per_mass(q[i], q));
        (self.gamma - 1.0) * (q[N - 1] - 0.5 * dot(&q[1..N - 1], &u[1..N - 1]))
    }

    /// (ρuₙ, ρu uₙ + p n, (E + p) uₙ), along the unit vector n.
    fn fluxes<const N: usize>(self, axis: usize, q: &[f64], f: &mut [f64]) {
        let n = normal::<N>(axis);
        at_nodes(
            q,
            f,
            #[inline(always)]
            move |q: [f64; N]| {
                let (momentum, p) = (dot(&n[1..N - 1], &q[1..N - 1]), self.pressure(q));
                let u = per_mass(momentum, q);
                let mut f: [f64; N] = from_fn(|i| q[i] * u + p * n[i]);
                (f[0], f[N - 1]) = (momentum, (q[N - 1] + p) * u);
                f
            },
        );
    }

    /// |uₙ| + c. Ringing can make the pressure negative ahead of a shock; c is then taken as zero.
    fn speeds<const N: usize>(self, axis: usize, q: &[f64], speeds: &mut [f64]) {
        let n = normal::<N>(axis);
        at_nodes(q, speeds, move |q: [f64; N]| {
            let u = per_mass(dot(&n[1..N - 1], &q[1..N - 1]), q);
            [per_mass(self.gamma * self.pressure(q), q).max(0.0).sqrt() + u.abs()]
        });
    }

    fn all_pressures<const N: usize>(self, q: &[f64], pressures: &mut [f64]) {
        at_nodes(q, pressures, move |q: [f64; N]| [self.pressure(q)]);
    }
}

/// A quantity over ρ. With several momenta, all such quotients of a node share one division.
#[inline(always)]
fn per_mass<const N: usize>(quantity: f64, q: [f64; N]) -> f64 {
    if N > 3 { quantity * q[0].recip() } else { quantity / q[0] }
}

impl ConservationLaw for Gas {
    fn components(&self) -> usize {
        self.rank + 2
    }

    fn rank(&self) -> usize {
        self.rank
    }

    fn flux_along(&self, axis: usize, q: &[f64], f: &mut [f64]) {
        by_rank!(self.fluxes[3, 4, 5](axis, q, f));
    }

    fn speed_along(&self, axis: usize, q: &[f64], speeds: &mut [f64]) {
        by_rank!(self.speeds[3, 4, 5](axis, q, speeds));
    }

    fn parities_along(&self, axis: usize) -> Option<Vec<f64>> {
        Some(flow::parities(self.components(), axis))
    }

    fn positive_component(&self) -> Option<usize> {
        Some(0)
    }

    fn pressures(&self, q: &[f64], pressures: &mut [f64]) {
        by_rank!(self.all_pressures[3, 4, 5](q, pressures));
    }

    fn waves_along(&self, axis: usize, sides: &[f64], waves: &mut [f64]) -> bool {
        roe::waves_of_gas(self.gamma, (axis, self.rank), sides, waves);
        true
    }
}
