//! Fifth-order WENO finite differences, with the weights of Borges, Carmona, Costa and Don (WENO-Z):
//!
//! ```text
//! dqⱼ/dt = −(f̂ⱼ₊½ − f̂ⱼ₋½)/Δx
//! ```
//!
//! At each face the flux is split into the waves of Roe's matrix, and each wave into the parts
//! (f ± α q)/2, for its own speed α. Each part is reconstructed from its upwind side. A law that
//! does not give its waves is split by quantity, with the fastest speed on the line.

use multiversion::multiversion;
use ringless_basis::range_of;

use super::ghosts::{GHOSTS, Padded};
use super::{LineScheme, StepLimits, Terms, fd4};
use crate::physics::equation::AxisLaw;
use crate::physics::speeds::Speeds;
use crate::{End, Ends};

/// A roughness under this share of (range/points)² counts as none, which keeps the order at an extremum.
const SMOOTH: f64 = 0.05;
/// A rise of this share of the range from one node to the next is a front.
const FRONT: f64 = 0.2;

pub(crate) struct Weno {
    padded: Padded,
    speeds: Speeds,
    /// Scratch at the faces: the states on both sides, their waves, and f̂ of every quantity.
    sides: Vec<f64>,
    waves: Vec<f64>,
    faces: Vec<f64>,
    /// Scratch for f⁺ and f⁻ of one quantity.
    split: [Vec<f64>; 2],
    /// Whether it is Jiang and Shu's scheme, whose ghosts keep the values that they were given.
    is_classical: bool,
}

impl Weno {
    pub fn new(points: usize, spacing: f64, components: usize) -> Self {
        let (padded, at_faces) = (Padded::new(points, spacing, components, 5), |count: usize| {
            vec![0.0; count * (points + 1)]
        });
        Self {
            speeds: Speeds::new(points),
            sides: at_faces(2 * components),
            waves: at_faces(components * (2 * components + 1)),
            faces: at_faces(components),
            split: [padded.line.clone(), padded.line.clone()],
            padded,
            is_classical: false,
        }
    }

    /// As Jiang and Shu have it, for data of about the size 1: by quantity, with their weights, and
    /// with the ghosts of a state that has them.
    pub fn classical(mut self, state: &[f64]) -> Self {
        self.padded.q.copy_from_slice(state);
        Self { is_classical: true, ..self }
    }

    fn advect(&mut self, law: &AxisLaw, ends: &Ends, q: &[f64], rate: &mut [f64]) {
        let padded = &mut self.padded;
        let (points, width) = (padded.points, padded.width());
        if self.is_classical {
            for (padded, q) in padded.q.chunks_mut(width).zip(q.chunks(points)) {
                padded[GHOSTS..][..points].copy_from_slice(q);
            }
            law.fluxes(&padded.q, &mut padded.f);
        } else {
            padded.load(law, ends, q, rate);
        }
        if !self.is_classical && law.components > 1 && self.find_waves(law, ends) {
            by_waves(self, law.components);
        } else {
            let alpha = self.speeds.greatest(law, q);
            self.by_quantities(law, alpha);
        }
        for (i, (rate, faces)) in
            rate.chunks_mut(points).zip(self.faces.chunks_mut(points + 1)).enumerate()
        {
            // A wall's two faces are mirror images, or else it would leak.
            for (side, [ghost, own]) in [[0, 1], [points, points - 1]].into_iter().enumerate() {
                if ends.kind(side) == Some(End::Wall) {
                    faces[ghost] = -law.parity(i) * faces[own];
                }
            }
            for (rate, f_hat) in rate.iter_mut().zip(faces.windows(2)) {
                *rate = (f_hat[0] - f_hat[1]) / self.padded.spacing;
            }
        }
        if !self.is_classical {
            self.padded.add_penalties(law, ends, q, rate);
        }
    }

    fn find_waves(&mut self, law: &AxisLaw, ends: &Ends) -> bool {
        let (count, width) = (self.padded.points + 1, self.padded.width());
        let (left, right) = self.sides.split_at_mut(law.components * count);
        let sides = left.chunks_mut(count).zip(right.chunks_mut(count));
        for ((left, right), q) in sides.zip(self.padded.q.chunks(width)) {
            left.copy_from_slice(&q[GHOSTS - 1..][..count]);
            right.copy_from_slice(&q[GHOSTS..][..count]);
            // A continued state may be no physical one.
            left[0] = if ends.is_open(0) { right[0] } else { left[0] };
            right[count - 1] = if ends.is_open(1) { left[count - 1] } else { right[count - 1] };
        }
        law.waves(&self.sides, &mut self.waves)
    }

    fn by_quantities(&mut self, law: &AxisLaw, alpha: f64) {
        let Self { padded, split: [plus, minus], faces, .. } = self;
        let (count, width) = (padded.points + 1, padded.width());
        let quantities = padded.q.chunks(width).zip(padded.f.chunks(width));
        for (faces, (q, f)) in faces.chunks_mut(count).zip(quantities) {
            for ((plus, minus), (q, f)) in plus.iter_mut().zip(&mut *minus).zip(q.iter().zip(f)) {
                (*plus, *minus) = (0.5 * (f + alpha * q), 0.5 * (f - alpha * q));
            }
            reconstruct([plus, minus], self.is_classical, faces);
            if law.components == 1 {
                law.speeds(q, &mut padded.line);
                fix_entropy(q, &padded.line, [plus, minus], faces);
            }
        }
    }
}

/// f̂ = Σₖ rₖ (WENO of lₖ·f⁺ + WENO of lₖ·f⁻), for the left and right eigenvectors lₖ and rₖ.
#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
fn by_waves(weno: &mut Weno, n: usize) {
    // So many faces at once stay in the first cache, in arrays that cannot overlap.
    const LANES: usize = 64;
    let Weno { padded, waves, faces, .. } = weno;
    let (count, width) = (padded.points + 1, padded.width());
    let least = SMOOTH / (count * count) as f64;
    let (mut f, mut q, mut strength) = ([[0.0; LANES]; 6], [[0.0; LANES]; 6], [0.0; LANES]);
    faces.fill(0.0);
    for (first, k) in (0..count).step_by(LANES).flat_map(|first| (0..n).map(move |k| (first, k))) {
        let lanes = LANES.min(count - first);
        let entry = |number: usize| &waves[number * count + first..][..lanes];
        for i in 0..n {
            let l = entry(n + k * n + i);
            let [all_f, all_q] = [
                &padded.f[i * width + first..][..lanes + 5],
                &padded.q[i * width + first..][..lanes + 5],
            ];
            for j in 0..lanes {
                for node in 0..6 {
                    f[node][j] = if i > 0 { f[node][j] } else { 0.0 } + l[j] * all_f[j + node];
                    q[node][j] = if i > 0 { q[node][j] } else { 0.0 } + l[j] * all_q[j + node];
                }
            }
        }
        for (j, alpha) in (0..lanes).zip(entry(k)) {
            let part = |node: usize, sign: f64| 0.5 * (f[node][j] + sign * alpha * q[node][j]);
            let plus = [part(0, 1.0), part(1, 1.0), part(2, 1.0), part(3, 1.0), part(4, 1.0)];
            let minus = [part(5, -1.0), part(4, -1.0), part(3, -1.0), part(2, -1.0), part(1, -1.0)];
            // A wave has no range of its own, so a share of its size here stands for that.
            let both = |node: usize| plus[node].abs() + minus[node].abs();
            // The other nodes count just enough that the weights cannot overflow.
            let size = 0.1 * (both(0) + both(2) + both(4)) + 1e-9 * (both(1) + both(3));
            let scale = 1.0 / (size * size + 1e-200);
            strength[j] = weno_z(plus, scale, least) + weno_z(minus, scale, least);
        }
        for i in 0..n {
            let wave = strength.iter().zip(entry(n + n * n + k * n + i));
            faces[i * count + first..]
                .iter_mut()
                .zip(wave)
                .for_each(|(face, (strength, r))| *face += strength * r);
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

    fn damping(&mut self, law: &AxisLaw, ends: &Ends, terms: Terms, q: &[f64], rate: &mut [f64]) {
        self.padded.truncation(law, ends, (terms, self.speeds.greatest(law, q) / 60.0), q, rate);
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
fn fix_entropy(u: &[f64], speeds: &[f64], [plus, minus]: [&[f64]; 2], faces: &mut [f64]) {
    let (low, high) = range_of(u);
    for (j, (u, c)) in u.windows(6).zip(speeds.windows(6)).enumerate() {
        // The sign of f″ from node to node.
        let bends = |sign: f64| (0..5).any(|k| sign * (c[k + 1] - c[k]) * (u[k + 1] - u[k]) > 0.0);
        if (u[3] - u[2]).abs() > FRONT * (high - low) && bends(1.0) && bends(-1.0) {
            faces[j] = plus[j + 2] + minus[j + 3];
        }
    }
}

/// The sum of both parts at each face.
#[multiversion(targets("x86_64+avx2"))]
fn reconstruct([plus, minus]: [&[f64]; 2], is_classical: bool, faces: &mut [f64]) {
    let ranges = [range_of(plus), range_of(minus)];
    let size = ranges
        .iter()
        .fold(1e-100, |most, (low, high)| (high - low).max(1e-9 * high.abs()).max(most));
    let (scale, least) = (size.powi(-2), SMOOTH / faces.len().pow(2) as f64);
    for (face, (p, m)) in faces.iter_mut().zip(plus.windows(6).zip(minus.windows(6))) {
        let (plus, minus) = ([p[0], p[1], p[2], p[3], p[4]], [m[5], m[4], m[3], m[2], m[1]]);
        *face = match is_classical {
            true => weno_of_jiang_and_shu(plus) + weno_of_jiang_and_shu(minus),
            false => weno_z(plus, scale, least) + weno_z(minus, scale, least),
        };
    }
}

/// Six times the value at the face between c and d by each of three parabolas, and their roughness β.
#[inline(always)]
fn parabolas([a, b, c, d, e]: [f64; 5]) -> ([f64; 3], [f64; 3]) {
    let beta = |bend: f64, slope: f64| 13.0 / 12.0 * bend * bend + 0.25 * slope * slope;
    (
        [2.0 * a - 7.0 * b + 11.0 * c, -b + 5.0 * c + 2.0 * d, 2.0 * c + 5.0 * d - e],
        [
            beta(a - 2.0 * b + c, a - 4.0 * b + 3.0 * c),
            beta(b - 2.0 * c + d, b - d),
            beta(c - 2.0 * d + e, 3.0 * c - 4.0 * d + e),
        ],
    )
}

#[inline(always)]
fn blend(values: [f64; 3], w: [f64; 3]) -> f64 {
    (w[0] * values[0] + w[1] * values[1] + w[2] * values[2]) / (6.0 * (w[0] + w[1] + w[2]))
}

#[inline(always)]
fn weno_of_jiang_and_shu(f: [f64; 5]) -> f64 {
    let (values, [a, b, c]) = parabolas(f);
    blend(values, [0.1 / (1e-6 + a).powi(2), 0.6 / (1e-6 + b).powi(2), 0.3 / (1e-6 + c).powi(2)])
}

/// The weights are dₖ (1 + |β₀ − β₂|/βₖ), all multiplied by β₀β₁β₂. Each β is first scaled and raised.
#[inline(always)]
fn weno_z(f: [f64; 5], scale: f64, least: f64) -> f64 {
    let (values, [a, b, c]) = parabolas(f);
    let (a, b, c) = (scale * a + least, scale * b + least, scale * c + least);
    let tau = (a - c).abs();
    blend(values, [0.1 * (a + tau) * b * c, 0.6 * (b + tau) * a * c, 0.3 * (c + tau) * a * b])
}
