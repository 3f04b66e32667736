//! The fluxes through the ends, and through the faces between elements.

use crate::physics::equation::AxisLaw;
use crate::physics::numerical_flux::FaceStates;
use crate::{End, Ends};

pub(super) struct Faces {
    /// The node after each face between elements.
    inner: Vec<usize>,
    lanes: usize,
    states: FaceStates,
    fluxes: Vec<f64>,
}

impl Faces {
    pub fn new(components: usize, inner: Vec<usize>) -> Self {
        let count = inner.len() + 2;
        let (states, fluxes) = (FaceStates::new(components, count), vec![0.0; components * count]);
        Self { inner, lanes: 1, states, fluxes }
    }

    /// The ends of so many lines side by side.
    pub fn of_bundle(components: usize, lanes: usize) -> Self {
        let (states, fluxes) =
            (FaceStates::new(components, 2 * lanes), vec![0.0; 2 * components * lanes]);
        Self { inner: Vec::new(), lanes, states, fluxes }
    }

    /// f* of the first quantity at each face from left to right, then of the second, and so on.
    pub fn fluxes(&mut self, law: &AxisLaw, ends: &Ends, q: &[f64]) -> &[f64] {
        let (size, lanes) = (q.len() / law.components, self.lanes);
        let (count, last) = ((self.inner.len() + 2) * lanes, size - lanes);
        for (i, q) in q.chunks(size).enumerate() {
            let [left, right] = self.states.sides.each_mut().map(|q| &mut q[i * count..][..count]);
            for lane in 0..lanes {
                let beyond = |side: usize, node: usize| match ends.kind_of(side, lane) {
                    None => q[last - node + lane],
                    Some(End::Wall) => law.parity(i) * q[node + lane],
                    Some(_) => ends.outside[side][i * lanes + lane],
                };
                let end = count - lanes + lane;
                (left[lane], right[lane]) = (beyond(0, 0), q[lane]);
                (left[end], right[end]) = (q[last + lane], beyond(1, last));
            }
            for (&node, face) in self.inner.iter().zip(1..) {
                (left[face], right[face]) = (q[node - 1], q[node]);
            }
        }
        law.face_fluxes(&mut self.states, &mut self.fluxes);
        &self.fluxes
    }
}
