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
//! which makes it stable; at an end where the state varies it is of first order. Two walls are mirrors,
//! but a wall that faces an open end is treated as that is.

use std::f64::consts::{PI, TAU};

use multiversion::multiversion;
use ringless_basis::{Complex64, Grid};

use super::bundle::greatest_of_lanes;
use super::faces::Faces;
use super::{LineScheme, StepLimits, Terms};
use crate::lanes::convolution::{Convolution, quick_length};
use crate::lanes::vectors::Vectors;
use crate::physics::equation::AxisLaw;
use crate::{End, Ends};

/// The rate of damping is at most so many c/Δx, which SSPRK3 takes at the step that the waves allow.
const MOST_RATE: f64 = 2.0;
/// Long waves are then damped as by the filter exp(−36 (θ/π)ᵖ) after each step of Δx/4c.
const STEEPNESS: f64 = 72.0;

pub(crate) struct FluxForm {
    spacing: f64,
    is_open: bool,
    /// From Δf and Δq to S Δf − c V Δq.
    convolution: Convolution,
    /// The speed at each node, and c on each line.
    speeds: [Vec<f64>; 2],
    faces: Faces,
    /// Scratch for F of one quantity, with both ends.
    fluxes: Vec<f64>,
}

impl FluxForm {
    pub fn new(
        grid: &Grid,
        (components, filter_order): (usize, u32),
        is_open: bool,
        bundle: Option<Vectors>,
    ) -> Self {
        let points = grid.points();
        let cells = points - usize::from(!grid.is_periodic());
        let count = match grid.is_periodic() {
            true => cells,
            // The zeros keep one end from feeling the other.
            false if is_open => quick_length(cells + cells / 2),
            false => 2 * cells,
        };
        let factors = |k: usize| {
            let theta = TAU * k as f64 / count as f64;
            let (sin, cos) = (0.5 * theta).sin_cos();
            // The last mode of an even period has no sine.
            let s = f64::from(2 * k < count) * (0.5 * theta / sin - cos) / (2.0 * sin);
            let change = (-STEEPNESS * (theta / PI).powf(filter_order.into())).exp_m1();
            let r = if filter_order > 0 { -MOST_RATE * change } else { 0.0 };
            match k {
                0 => (Complex64::ZERO, Complex64::ZERO),
                _ => (-Complex64::I * s, (-r / (4.0 * sin * sin)).into()),
            }
        };
        let factors: (Vec<_>, Vec<_>) = (0..=count / 2).map(factors).unzip();
        let convolution = Convolution::new((count, cells), factors.into(), bundle);
        let lanes = convolution.lanes();
        Self {
            spacing: grid.interval().length() / cells as f64,
            is_open,
            convolution,
            speeds: [vec![0.0; points * lanes], vec![0.0; lanes]],
            faces: Faces::of_bundle(components, lanes),
            fluxes: vec![0.0; (points + 1) * lanes],
        }
    }
}

/// Writes −f(q)ₓ with the damping, or the damping alone. In each array, neighbours along a line
/// are `lanes` apart.
#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
fn write(
    scheme: &mut FluxForm,
    on: (&AxisLaw, &Ends),
    with_flux: bool,
    q: &[f64],
    rate: &mut [f64],
) {
    let FluxForm { spacing, is_open, convolution, speeds: [speeds, c], faces, fluxes } = scheme;
    let ((law, ends), lanes, size, per_cell) = (on, c.len(), speeds.len(), spacing.recip());
    let last = size - lanes;
    law.speeds(q, speeds);
    greatest_of_lanes(speeds, c);
    if with_flux {
        law.fluxes(q, rate)
    } else {
        rate.fill(0.0)
    }
    let at_ends = if with_flux && *is_open { faces.fluxes(law, ends, q) } else { &[] };
    for (i, (f, q)) in rate.chunks_mut(size).zip(q.chunks(size)).enumerate() {
        // A mirror gives f the opposite parity of q, and turns each difference round.
        let parts = [(&*f, law.parity(i)), (q, -law.parity(i))];
        for (differences, (u, sign)) in convolution.inputs().into_iter().zip(parts) {
            let (inner, beyond) = differences.split_at_mut(last);
            for (difference, (left, right)) in inner.iter_mut().zip(u.iter().zip(&u[lanes..])) {
                *difference = right - left;
            }
            if ends.kinds.is_none() {
                (0..lanes).for_each(|lane| beyond[lane] = u[lane] - u[last + lane]);
            } else if *is_open {
                beyond.fill(0.0);
            } else {
                for (images, own) in beyond.chunks_mut(lanes).zip(inner.rchunks(lanes)) {
                    images.iter_mut().zip(own).for_each(|(image, own)| *image = sign * own);
                }
            }
        }
        let spectral = convolution.apply(Some(c));
        let sides = f.iter().zip(&f[lanes..]).zip(spectral);
        for (face, ((left, right), spectral)) in fluxes[lanes..].iter_mut().zip(sides) {
            *face = 0.5 * (left + right) + spectral;
        }
        for lane in 0..lanes {
            (fluxes[lane], fluxes[size + lane]) = match ends.kinds {
                None => [0.5 * (f[last + lane] + f[lane]) + spectral[last + lane]; 2].into(),
                _ if at_ends.is_empty() => (0.0, 0.0),
                _ => (at_ends[2 * i * lanes + lane], at_ends[(2 * i + 1) * lanes + lane]),
            };
        }
        for (rate, (left, right)) in f.iter_mut().zip(fluxes.iter().zip(&fluxes[lanes..])) {
            *rate = (left - right) * per_cell;
        }
        for (side, end) in [0, last].into_iter().enumerate().filter(|_| ends.kinds.is_some()) {
            for (lane, rate) in f[end..][..lanes].iter_mut().enumerate() {
                // An end's cell is half as long, and a node in a mirror holds no odd quantity.
                let is_held = ends.kind_of(side, lane) == Some(End::Wall) && law.parity(i) < 0.0;
                *rate *= if is_held { 0.0 } else { 2.0 };
            }
        }
    }
}

impl LineScheme for FluxForm {
    /// It has no linear terms.
    fn rate(&mut self, law: &AxisLaw, ends: &Ends, terms: Terms, q: &[f64], rate: &mut [f64]) {
        if terms.flux { write(self, (law, ends), true, q, rate) } else { rate.fill(0.0) }
    }

    fn damping(&mut self, law: &AxisLaw, ends: &Ends, _: Terms, q: &[f64], rate: &mut [f64]) {
        write(self, (law, ends), false, q, rate);
    }

    fn lanes(&self) -> usize {
        self.convolution.lanes()
    }

    fn limits(&self) -> StepLimits {
        StepLimits { sound_cfl: 1.1, ..StepLimits::of_waves(self.spacing) }
    }

    fn reach(&self) -> usize {
        self.fluxes.len()
    }
}
