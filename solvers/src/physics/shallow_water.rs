//! The shallow-water equations over a flat bed.

use std::array::from_fn;

use super::flow::{self, by_rank, dot, normal};
use super::law::{ConservationLaw, at_nodes, nodes, with_entropy_fix};
use crate::SolverError;

/// (h, hu)ₜ + (hu, hu² + g h²/2)ₓ = 0, for the depth h and the velocity u.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct ShallowWater {
    gravity: f64,
    rank: usize,
}

impl ShallowWater {
    /// The equations under the gravity g > 0, on a line.
    pub fn new(gravity: f64) -> Result<Self, SolverError> {
        match gravity > 0.0 && gravity.is_finite() {
            true => Ok(Self { gravity, rank: 1 }),
            false => Err(SolverError::Setup(format!("gravity is {gravity}; it must be positive"))),
        }
    }

    /// The same equations with one or two axes. The state has a discharge for each.
    pub fn with_rank(self, rank: usize) -> Result<Self, SolverError> {
        Ok(Self { rank: flow::checked_rank("shallow water", rank, 2)?, ..self })
    }

    /// g.
    pub fn gravity(self) -> f64 {
        self.gravity
    }

    /// Turns the fields h, u, … at some nodes into the state there.
    pub fn to_state(self, fields: &mut [f64]) {
        flow::at_each_node(fields, self.components(), |w| (1..w.len()).for_each(|i| w[i] *= w[0]));
    }

    /// The reverse.
    pub fn to_fields(self, state: &mut [f64]) {
        flow::at_each_node(state, self.components(), |q| (1..q.len()).for_each(|i| q[i] /= q[0]));
    }

    /// On a line, the state with these values of (h, u) at the nodes.
    pub fn state(self, primitives: impl IntoIterator<Item = [f64; 2]>) -> Vec<f64> {
        let (depth, discharge): (Vec<f64>, Vec<f64>) =
            primitives.into_iter().map(|w| self.conserved(w).into()).unzip();
        [depth, discharge].concat()
    }

    /// On a line, (h, hu) from (h, u).
    pub fn conserved(self, [h, u]: [f64; 2]) -> [f64; 2] {
        [h, h * u]
    }

    /// On a line, the fields h and u of a state.
    pub fn primitives(self, state: &[f64]) -> [Vec<f64>; 2] {
        nodes(state).map(|[h, discharge]| (h, discharge / h)).unzip().into()
    }

    fn fluxes<const N: usize>(self, axis: usize, q: &[f64], f: &mut [f64]) {
        let n = normal::<N>(axis);
        at_nodes(q, f, move |q: [f64; N]| {
            let (discharge, p) = (dot(&n[1..], &q[1..]), 0.5 * self.gravity * q[0] * q[0]);
            from_fn::<_, N, _>(
                |i| {
                    if i == 0 { discharge } else { q[i] * discharge / q[0] + p * n[i] }
                },
            )
        });
    }

    fn speeds<const N: usize>(self, axis: usize, q: &[f64], speeds: &mut [f64]) {
        let n = normal::<N>(axis);
        at_nodes(q, speeds, move |q: [f64; N]| {
            [(dot(&n[1..], &q[1..]) / q[0]).abs() + (self.gravity * q[0]).max(0.0).sqrt()]
        });
    }

    /// The waves of Roe's matrix, from the N + N quantities at each face: the two gravity waves,
    /// and on a plane the shear.
    fn waves<const N: usize, const SIDES: usize, const WAVES: usize>(
        self,
        axis: usize,
        sides: &[f64],
        waves: &mut [f64],
    ) {
        let (n, tangent, root_g) = (normal::<N>(axis), normal::<N>(1 - axis), self.gravity.sqrt());
        at_nodes(
            sides,
            waves,
            #[inline(always)]
            move |q: [f64; SIDES]| {
                let (a, b) = (q[0].sqrt(), q[N].sqrt());
                let (left, right): ([f64; N], [f64; N]) =
                    (from_fn(|i| q[i] / q[0]), from_fn(|i| q[N + i] / q[N]));
                let u: [f64; N] = from_fn(|i| (a * left[i] + b * right[i]) / (a + b));
                let (u_n, c) = (dot(&n, &u), root_g * (0.5 * (q[0] + q[N])).sqrt());
                let (s, mut waves) = (0.5 / c, [0.0; WAVES]);
                for k in 0..N {
                    let sign = [-1.0, 1.0, 0.0][k];
                    waves[k] = with_entropy_fix([
                        dot(&n, &left) + sign * root_g * a,
                        u_n + sign * c,
                        dot(&n, &right) + sign * root_g * b,
                    ]);
                    for i in 0..N {
                        (waves[N + k * N + i], waves[N + (N + k) * N + i]) = match (k, i) {
                            (2, 0) => (-dot(&tangent, &u), 0.0),
                            (2, _) => (tangent[i], tangent[i]),
                            (_, 0) => (s * (c - sign * u_n), 1.0),
                            _ => (sign * s * n[i], u[i] + sign * c * n[i]),
                        };
                    }
                }
                waves
            },
        );
    }
}

impl ConservationLaw for ShallowWater {
    fn components(&self) -> usize {
        self.rank + 1
    }

    fn rank(&self) -> usize {
        self.rank
    }

    fn flux_along(&self, axis: usize, q: &[f64], f: &mut [f64]) {
        by_rank!(self.fluxes[2, 3](axis, q, f));
    }

    fn speed_along(&self, axis: usize, q: &[f64], speeds: &mut [f64]) {
        by_rank!(self.speeds[2, 3](axis, q, speeds));
    }

    fn parities_along(&self, axis: usize) -> Option<Vec<f64>> {
        Some(flow::parities(self.components(), axis))
    }

    fn positive_component(&self) -> Option<usize> {
        Some(0)
    }

    fn waves_along(&self, axis: usize, sides: &[f64], waves: &mut [f64]) -> bool {
        match self.rank {
            1 => self.waves::<2, 4, 10>(axis, sides, waves),
            _ => self.waves::<3, 6, 21>(axis, sides, waves),
        }
        true
    }
}
