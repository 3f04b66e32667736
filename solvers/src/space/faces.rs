//! The fluxes through the ends, and through the faces between elements.

use crate::physics::equation::AxisLaw;
use crate::physics::numerical_flux::FaceStates;
use crate::{End, Ends};

pub(super) struct Faces {
    /// The node after each face between elements.
    inner: Vec<usize>,
    states: FaceStates,
    fluxes: Vec<f64>,
}

impl Faces {
    pub fn new(components: usize, inner: Vec<usize>) -> Self {
        let count = inner.len() + 2;
        let (states, fluxes) = (FaceStates::new(components, count), vec![0.0; components * count]);
        Self { inner, states, fluxes }
    }

    /// f* of the first quantity at each face from left to right, then of the second, and so on.
    pub fn fluxes(&mut self, law: &AxisLaw, ends: &Ends, q: &[f64]) -> &[f64] {
        let (points, count) = (q.len() / law.components, self.inner.len() + 2);
        for (i, q) in q.chunks(points).enumerate() {
            let beyond = |side: usize, node: usize| match ends.kind(side) {
                None => q[points - 1 - node],
                Some(End::Wall) => law.parity(i) * q[node],
                Some(_) => ends.outside[side][i],
            };
            let [left, right] = self.states.sides.each_mut().map(|q| &mut q[i * count..][..count]);
            (left[0], right[0]) = (beyond(0, 0), q[0]);
            for (&node, face) in self.inner.iter().zip(1..) {
                (left[face], right[face]) = (q[node - 1], q[node]);
            }
            (left[count - 1], right[count - 1]) = (q[points - 1], beyond(1, points - 1));
        }
        law.face_fluxes(&mut self.states, &mut self.fluxes);
        &self.fluxes
    }
}
