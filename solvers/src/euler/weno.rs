//! Fifth-order WENO finite differences (Jiang and Shu), component by component.

use ringless_basis::Interval;

use super::{Conserved, Gas, is_unphysical, nodes};
use crate::Evolution;

/// The stencil's reach beyond each end.
const GHOSTS: usize = 3;

/// The semi-discrete scheme dqⱼ/dt = −(f̂ⱼ₊½ − f̂ⱼ₋½)/Δx at the centres of equal cells.
///
/// The flux is split into f± = (f ± α q)/2, for the fastest wave α, and each part is
/// reconstructed from its upwind side. Beyond the ends the gas keeps its initial state.
pub struct EulerWeno {
    gas: Gas,
    spacing: f64,
    /// q in every cell, the ghosts included.
    cells: Vec<Conserved>,
    /// Scratch for f⁺ and f⁻ of each component.
    split: [[Vec<f64>; 2]; 3],
}

impl EulerWeno {
    /// The scheme and its initial state, from (ρ, u, p) as a function of x.
    pub fn new(
        gas: Gas,
        domain: Interval,
        cells: usize,
        initial: impl Fn(f64) -> [f64; 3],
    ) -> (Self, Vec<f64>) {
        let spacing = domain.length() / cells as f64;
        let padded = (0..cells + 2 * GHOSTS).map(|j| {
            let x = domain.start() + (j as f64 - GHOSTS as f64 + 0.5) * spacing;
            // The data may be undefined beyond the domain.
            let is_valid =
                |w: &[f64; 3]| w[0] > 0.0 && w[2] > 0.0 && w.iter().all(|w| w.is_finite());
            Some(initial(x))
                .filter(is_valid)
                .unwrap_or_else(|| initial(x.clamp(domain.start(), domain.end())))
        });
        let padded: Vec<[f64; 3]> = padded.collect();
        let scheme = Self {
            gas,
            spacing,
            cells: padded.iter().map(|&w| gas.conserved(w)).collect(),
            split: std::array::from_fn(|_| std::array::from_fn(|_| vec![0.0; padded.len()])),
        };
        (scheme, gas.state(padded[GHOSTS..GHOSTS + cells].iter().copied()))
    }

    fn fastest_wave(&self, state: &[f64]) -> f64 {
        nodes(state).map(|q| self.gas.fastest_wave(q)).fold(0.0, f64::max)
    }
}

impl Evolution for EulerWeno {
    fn rhs(&mut self, _t: f64, state: &[f64], rate: &mut [f64]) {
        let alpha = self.fastest_wave(state);
        (self.cells[GHOSTS..].iter_mut().zip(nodes(state))).for_each(|(cell, q)| *cell = q);
        for (j, &q) in self.cells.iter().enumerate() {
            for (([plus, minus], f), q) in self.split.iter_mut().zip(self.gas.flux(q)).zip(q) {
                (plus[j], minus[j]) = (0.5 * (f + alpha * q), 0.5 * (f - alpha * q));
            }
        }
        for (rate, [plus, minus]) in rate.chunks_exact_mut(state.len() / 3).zip(&self.split) {
            let mut faces = plus.windows(6).zip(minus.windows(6)).map(|(p, m)| {
                weno5([p[0], p[1], p[2], p[3], p[4]]) + weno5([m[5], m[4], m[3], m[2], m[1]])
            });
            let mut left = faces.next().unwrap_or_default();
            for (rate, right) in rate.iter_mut().zip(faces) {
                *rate = (left - right) / self.spacing;
                left = right;
            }
        }
    }

    fn stable_step(&mut self, state: &[f64]) -> f64 {
        self.spacing / self.fastest_wave(state)
    }

    fn has_blown_up(&self, state: &[f64]) -> bool {
        is_unphysical(state)
    }
}

/// The value at the face between c and d, from five values in the direction of the wind:
/// three parabolas, each weighted down by its own roughness β.
fn weno5([a, b, c, d, e]: [f64; 5]) -> f64 {
    let weight = |ideal: f64, bend: f64, slope: f64| {
        let beta = 13.0 / 12.0 * bend * bend + 0.25 * slope * slope;
        ideal / (1e-6 + beta).powi(2)
    };
    let w = [
        weight(0.1, a - 2.0 * b + c, a - 4.0 * b + 3.0 * c),
        weight(0.6, b - 2.0 * c + d, b - d),
        weight(0.3, c - 2.0 * d + e, 3.0 * c - 4.0 * d + e),
    ];
    let blend = w[0] * (2.0 * a - 7.0 * b + 11.0 * c)
        + w[1] * (-b + 5.0 * c + 2.0 * d)
        + w[2] * (2.0 * c + 5.0 * d - e);
    blend / (6.0 * (w[0] + w[1] + w[2]))
}
