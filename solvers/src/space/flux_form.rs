//! The Fourier derivative as a difference of fluxes at the faces between the nodes:
//!
//! ```text
//! dqⱼ/dt = −(Fⱼ₊½ − Fⱼ₋½)/Δx,    F = (fⱼ + fⱼ₊₁)/2 + S Δf − c V Δq
//! ```
//!
//! Δ takes the difference across each face, and c is the speed of the fastest wave. S and V multiply
//! the mode of angle θ = kΔx by
//!
//! ```text
//! S = (θ/2 / sin θ/2 − cos θ/2) / (2i sin θ/2),    V = r / (2 sin θ/2)²,    r = 2 − 2 exp(−72 (θ/π)ᵖ)
//! ```
//!
//! So the derivative is the spectral one, and V damps each mode at the rate r c/Δx, whatever the time
//! step. Beyond an open end the differences are zero, so the two ends may hold different
//! states, and the flux through the end is the numerical flux. The operator then sums by parts,
//! which makes it stable; at an end where the state varies it is of first order.

use std::f64::consts::{PI, TAU};

use ringless_basis::{Complex64, Grid};

use super::faces::Faces;
use super::transform::PairedTransform;
use crate::Ends;
use crate::physics::equation::AxisLaw;
use crate::physics::speeds::Speeds;

/// The rate of damping is at most so many c/Δx, which SSPRK3 takes at the step that the waves allow.
const MOST_RATE: f64 = 2.0;
/// Long waves are then damped as by the filter exp(−36 (θ/π)ᵖ) after each step of Δx/4c.
const STEEPNESS: f64 = 72.0;

pub(crate) struct FluxForm {
    spacing: f64,
    /// It takes Δf + i c Δq, and S + i V leaves S Δf − c V Δq as the real part.
    transform: PairedTransform,
    factors: Vec<Complex64>,
    speeds: Speeds,
    faces: Faces,
    /// Scratch for F of one quantity, with both ends.
    fluxes: Vec<f64>,
}

impl FluxForm {
    pub fn new(grid: &Grid, components: usize, filter_order: u32, is_open: bool) -> Self {
        let points = grid.points();
        let cells = points - usize::from(!grid.is_periodic());
        let count = match grid.is_periodic() {
            true => cells,
            // The zeros keep one end from feeling the other.
            false if is_open => (cells + cells / 2).next_power_of_two(),
            false => 2 * cells,
        };
        let factor = |k: usize| {
            let theta = TAU * k.min(count - k) as f64 / count as f64;
            let (sin, cos) = (0.5 * theta).sin_cos();
            // −i S is odd in θ, and the last mode of an even period has no sine.
            let sign = f64::from(2 * k < count) - f64::from(2 * k > count);
            let s = -sign * (0.5 * theta / sin - cos) / (2.0 * sin);
            let change = (-STEEPNESS * (theta / PI).powf(filter_order.into())).exp_m1();
            let v = if filter_order > 0 { -MOST_RATE * change } else { 0.0 };
            Complex64::new(
                0.0,
                if k == 0 { 0.0 } else { (s + v / (4.0 * sin * sin)) / count as f64 },
            )
        };
        Self {
            spacing: grid.interval().length() / cells as f64,
            transform: PairedTransform::new(count),
            factors: (0..count).map(factor).collect(),
            speeds: Speeds::new(points),
            faces: Faces::new(components, Vec::new()),
            fluxes: vec![0.0; points + 1],
        }
    }

    /// Writes −f(q)ₓ with the damping, or the damping alone.
    pub fn rate(
        &mut self,
        law: &AxisLaw,
        ends: &Ends,
        with_flux: bool,
        q: &[f64],
        rate: &mut [f64],
    ) {
        let (points, c) = (self.fluxes.len() - 1, self.speeds.at_nodes(law, q));
        let (last, per_cell) = (points - 1, self.spacing.recip());
        if with_flux {
            law.fluxes(q, rate)
        } else {
            rate.fill(0.0)
        }
        let at_ends =
            if with_flux && ends.is_open(0) { self.faces.fluxes(law, ends, q) } else { &[] };
        for (i, (f, q)) in rate.chunks_mut(points).zip(q.chunks(points)).enumerate() {
            let (inner, beyond) = self.transform.line.split_at_mut(last);
            for (z, (f, q)) in inner.iter_mut().zip(f.windows(2).zip(q.windows(2))) {
                *z = Complex64::new(f[1] - f[0], c * (q[1] - q[0]));
            }
            if ends.kinds.is_none() {
                beyond[0] = Complex64::new(f[0] - f[last], c * (q[0] - q[last]));
            } else if ends.is_open(0) {
                beyond.fill(Complex64::ZERO);
            } else {
                // A mirror gives f the opposite parity of q, and turns each difference round.
                let images = beyond.iter_mut().zip(inner.iter().rev());
                images.for_each(|(image, z)| *image = law.parity(i) * z.conj());
            }
            self.transform.multiply_line(&self.factors);
            let (faces, spectral) = (&mut self.fluxes, &self.transform.line);
            for (face, (f, z)) in faces[1..].iter_mut().zip(f.windows(2).zip(spectral)) {
                *face = 0.5 * (f[0] + f[1]) + z.re;
            }
            (faces[0], faces[points]) = match ends.kinds {
                None => [0.5 * (f[last] + f[0]) + spectral[last].re; 2].into(),
                _ if !at_ends.is_empty() => (at_ends[2 * i], at_ends[2 * i + 1]),
                _ if !ends.is_open(0) && law.parity(i) < 0.0 => (faces[1], faces[last]),
                _ => (0.0, 0.0),
            };
            f.iter_mut()
                .zip(faces.windows(2))
                .for_each(|(rate, f)| *rate = (f[0] - f[1]) * per_cell);
            if ends.kinds.is_some() {
                // An end's cell is half as long.
                (f[0], f[last]) = (2.0 * f[0], 2.0 * f[last]);
            }
        }
    }
}
