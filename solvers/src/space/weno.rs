//! Fifth-order WENO finite differences (Jiang and Shu), component by component:
//!
//! ```text
//! dqⱼ/dt = −(f̂ⱼ₊½ − f̂ⱼ₋½)/Δx
//! ```
//!
//! The flux is split into f± = (f ± α q)/2, for the fastest wave α, and each part is
//! reconstructed from its upwind side.

use ringless_basis::range_of;

use super::ghosts::{GHOSTS, Padded};
use super::{LineScheme, StepLimits, Terms, fd4};
use crate::Ends;
use crate::physics::equation::AxisLaw;
use crate::physics::speeds::Speeds;

/// A roughness under this share of the squared range of the flux counts as none.
const SMOOTH: f64 = 1e-6;
/// A rise of this share of the range from one node to the next is a front.
const FRONT: f64 = 0.2;

pub(crate) struct Weno {
    padded: Padded,
    speeds: Speeds,
    fix: EntropyFix,
    /// Scratch for f⁺ and f⁻ of one quantity.
    split: [Vec<f64>; 2],
    /// Whether the ghosts keep the values that they were given.
    is_held: bool,
}

impl Weno {
    pub fn new(points: usize, spacing: f64, components: usize) -> Self {
        let padded = Padded::new(points, spacing, components);
        let split = [padded.line.clone(), padded.line.clone()];
        Self {
            padded,
            speeds: Speeds::new(points),
            fix: EntropyFix(split[0].clone()),
            split,
            is_held: false,
        }
    }

    /// As Jiang and Shu have it, for data of about the size 1: the ghosts keep their values in a
    /// state that has them, and the least roughness is not scaled.
    pub fn with_held_ghosts(mut self, state: &[f64]) -> Self {
        self.padded.q.copy_from_slice(state);
        Self { is_held: true, ..self }
    }

    fn advect(&mut self, law: &AxisLaw, ends: &Ends, q: &[f64], rate: &mut [f64]) {
        let alpha = self.speeds.greatest(law, q);
        let (padded, [plus, minus]) = (&mut self.padded, &mut self.split);
        let (points, width) = (padded.points, padded.width());
        if self.is_held {
            for (padded, q) in padded.q.chunks_mut(width).zip(q.chunks(points)) {
                padded[GHOSTS..][..points].copy_from_slice(q);
            }
            law.fluxes(&padded.q, &mut padded.f);
        } else {
            padded.load(law, ends, q, rate);
        }
        let quantities = padded.q.chunks(width).zip(padded.f.chunks(width));
        for (rate, (q, f)) in rate.chunks_mut(points).zip(quantities) {
            for ((plus, minus), (q, f)) in plus.iter_mut().zip(&mut *minus).zip(q.iter().zip(f)) {
                (*plus, *minus) = (0.5 * (f + alpha * q), 0.5 * (f - alpha * q));
            }
            let size = [&plus, &minus].map(|f| range_of(&**f)).map(|(low, high)| high - low);
            let size = if self.is_held { 1.0 } else { size[0].max(size[1]).max(1e-30) };
            let least = SMOOTH * size * size;
            let faces = plus.windows(6).zip(minus.windows(6));
            for (f_hat, (p, m)) in padded.line.iter_mut().zip(faces) {
                *f_hat = weno5([p[0], p[1], p[2], p[3], p[4]], least)
                    + weno5([m[5], m[4], m[3], m[2], m[1]], least);
            }
            if law.components == 1 {
                self.fix.apply(law, q, [plus, minus], &mut padded.line);
            }
            for (rate, f_hat) in rate.iter_mut().zip(padded.line.windows(2)) {
                *rate = (f_hat[0] - f_hat[1]) / padded.spacing;
            }
        }
        if !self.is_held {
            padded.add_penalties(law, ends, q, rate);
        }
    }
}

impl LineScheme for Weno {
    fn rate(&mut self, law: &AxisLaw, ends: &Ends, terms: Terms, q: &[f64], rate: &mut [f64]) {
        if terms.flux {
            self.advect(law, ends, q, rate);
        } else {
            rate.fill(0.0);
        }
        self.padded.add_linear(law, ends, terms, q, rate);
    }

    fn limits(&self) -> StepLimits {
        fd4::limits(self.padded.spacing, fd4::WITH_PENALTIES)
    }

    fn reach(&self) -> usize {
        GHOSTS
    }
}

/// Where a front spans an inflection of a scalar flux, WENO may hold it together although it should
/// open into a fan. First order there finds the entropy solution (after Qiu and Shu).
/// It holds scratch for f′.
struct EntropyFix(Vec<f64>);

impl EntropyFix {
    fn apply(&mut self, law: &AxisLaw, u: &[f64], [plus, minus]: [&[f64]; 2], faces: &mut [f64]) {
        law.speeds(u, &mut self.0);
        let (low, high) = range_of(u);
        for (j, (u, c)) in u.windows(6).zip(self.0.windows(6)).enumerate() {
            // The sign of f″ from node to node.
            let bends =
                |sign: f64| (0..5).any(|k| sign * (c[k + 1] - c[k]) * (u[k + 1] - u[k]) > 0.0);
            if (u[3] - u[2]).abs() > FRONT * (high - low) && bends(1.0) && bends(-1.0) {
                faces[j] = plus[j + 2] + minus[j + 3];
            }
        }
    }
}

/// The value at the face between c and d, from five values in the direction of the wind:
/// three parabolas, each weighted down by its own roughness β.
fn weno5([a, b, c, d, e]: [f64; 5], least: f64) -> f64 {
    let weight = |ideal: f64, bend: f64, slope: f64| {
        let beta = 13.0 / 12.0 * bend * bend + 0.25 * slope * slope;
        ideal / (least + beta).powi(2)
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
