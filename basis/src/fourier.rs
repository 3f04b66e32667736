//! Real trigonometric polynomials on any period.

use std::f64::consts::TAU;

use multiversion::multiversion;
use num_complex::Complex64;

use crate::roots::{self, Probe};
use crate::{Interval, Samples, fft};

/// Σ cₖ e^{ikθ} over |k| ≤ K, with c₋ₖ = c̄ₖ. The angle θ runs from 0 to 2π over the period.
#[derive(Debug, Clone, PartialEq)]
pub struct FourierSeries {
    period: Interval,
    coefficients: Vec<Complex64>,
}

impl FourierSeries {
    /// The series with the coefficients c₀, …, c_K.
    pub fn new(period: Interval, coefficients: Vec<Complex64>) -> Self {
        Self { period, coefficients }
    }

    /// The interpolant of samples on a Fourier grid.
    pub fn from_samples(u: &Samples) -> Self {
        let points = u.grid().points();
        let plan = fft::real_forward(points);
        let mut values: Vec<f64> = u.values().iter().map(|u| u / points as f64).collect();
        let mut coefficients = plan.make_output_vec();
        plan.process(&mut values, &mut coefficients).expect("the plan made the buffers");
        if points.is_multiple_of(2) {
            // The grid cannot tell k = n/2 from −n/2; they share the last coefficient.
            coefficients[points / 2] *= 0.5;
        }
        Self::new(u.grid().interval(), coefficients)
    }

    /// A series with an even number of given roots, which are real or in conjugate pairs.
    pub fn from_roots(period: Interval, roots: &[Complex64]) -> Self {
        // The product of the factors sin((θ − θₖ)/2), sampled and transformed.
        let degree = roots.len() / 2;
        let points = 2 * degree + 1;
        let angle = |x: Complex64| (x - period.start()) * (TAU / period.length());
        let product = |theta: f64| -> f64 {
            let factors = roots.iter().map(|&root| {
                let root = angle(root);
                (0.5 * (theta - root)).sin() * (2.0 * (-0.5 * root.im.abs()).exp())
            });
            factors.product::<Complex64>().re
        };
        let plan = fft::real_forward(points);
        let mut values: Vec<f64> =
            (0..points).map(|j| product(TAU * j as f64 / points as f64) / points as f64).collect();
        let mut coefficients = plan.make_output_vec();
        plan.process(&mut values, &mut coefficients).expect("the plan made the buffers");
        Self::new(period, coefficients)
    }

    /// One period of the series.
    pub fn period(&self) -> Interval {
        self.period
    }

    /// c₀, …, c_K.
    pub fn coefficients(&self) -> &[Complex64] {
        &self.coefficients
    }

    /// cₖ for any k: zero past the degree.
    pub fn coefficient(&self, k: isize) -> Complex64 {
        match self.coefficients.get(k.unsigned_abs()) {
            Some(c) if k < 0 => c.conj(),
            Some(c) => *c,
            None => Complex64::ZERO,
        }
    }

    /// The values at the points `x`.
    pub fn evaluate(&self, x: &[f64]) -> Vec<f64> {
        let (start, length) = (self.period.start(), self.period.length());
        let rounding = 4.0 * f64::EPSILON * (start.abs() + length);
        let is_node = |(j, node): (usize, &f64)| {
            (node - start - length * j as f64 / x.len() as f64).abs() <= rounding
        };
        if x.len().min(self.coefficients.len()) > 64 && x.iter().enumerate().all(is_node) {
            return self.sample(x.len());
        }
        let mut values: Vec<f64> = x.iter().map(|x| TAU * (x - start) / length).collect();
        horner(&self.coefficients, &mut values);
        values
    }

    /// The values at the nodes of a Fourier grid of so many points, by one transform.
    pub fn sample(&self, points: usize) -> Vec<f64> {
        if points == 0 {
            return Vec::new();
        }
        let plan = fft::real_inverse(points);
        let (mut modes, mut values) = (plan.make_input_vec(), plan.make_output_vec());
        // On the grid, the modes k and k + points are the same.
        for (k, &c) in self.coefficients.iter().enumerate() {
            let opposite = (k > 0).then(|| ((points - k % points) % points, c.conj()));
            for (alias, c) in opposite.into_iter().chain([(k % points, c)]) {
                modes.get_mut(alias).into_iter().for_each(|mode| *mode += c);
            }
        }
        modes[0].im = 0.0;
        modes[points / 2].im *= (points % 2) as f64;
        plan.process(&mut modes, &mut values).expect("the plan made the buffers");
        values
    }

    /// The 2K roots in the complex x-plane whose real parts lie in the period.
    /// A real root has an imaginary part of exactly zero.
    pub fn roots(&self) -> Vec<Complex64> {
        let degree = self.coefficients.len() as isize - 1;
        let modes: Vec<_> = (-degree..=degree).map(|k| self.coefficient(k)).collect();
        roots_where(self.period, &modes, |z, k| roots::is_real(z, k, |z| z.conj().inv()))
    }
}

/// The roots of a complex series with the modes −K to K, as for [`FourierSeries::roots`].
pub fn complex_roots(period: Interval, modes: &[Complex64]) -> Vec<Complex64> {
    roots_where(period, modes, |z, k| (z[k].norm() - 1.0).abs() < 1e-9)
}

fn roots_where(
    period: Interval,
    modes: &[Complex64],
    is_real: impl Fn(&[Complex64], usize) -> bool,
) -> Vec<Complex64> {
    if modes.is_empty() {
        return Vec::new();
    }
    // With z = e^{iθ}, zᴷ times the series is a polynomial. Its roots at 0 and ∞ are no points x.
    let sizes = || modes.iter().map(|c| c.l1_norm());
    let highest = roots::true_degree(sizes());
    let lowest = (modes.len() - 1 - roots::true_degree(sizes().rev())).min(highest);
    let degree = highest - lowest;
    let guesses = (0..degree).map(|k| {
        let radius = if k % 2 == 0 { 0.8 } else { 1.3 };
        Complex64::from_polar(radius, TAU * (k as f64 + 0.3) / degree as f64)
    });
    let z = roots::aberth(guesses.collect(), |z| probe(&modes[lowest..=highest], z));
    let in_domain = |k: usize| {
        let height = if is_real(&z, k) { 0.0 } else { -z[k].norm().ln() };
        let theta = Complex64::new(z[k].arg().rem_euclid(TAU), height);
        period.start() + theta * (period.length() / TAU)
    };
    (0..degree).map(in_domain).collect()
}

/// A polynomial and its slope, by Horner's rule.
fn probe(polynomial: &[Complex64], z: Complex64) -> Probe {
    let [mut value, mut slope] = [Complex64::ZERO; 2];
    let (radius, mut size, mut scale) = (z.norm_sqr().sqrt(), 0.0, 1.0);
    for c in polynomial.iter().rev() {
        slope = slope * z + value;
        value = value * z + c * scale;
        size = size * radius + c.l1_norm() * scale;
        if size > 1e100 {
            // Far from the unit circle the powers would overflow; only ratios matter.
            (value, slope) = (value * 1e-100, slope * 1e-100);
            (size, scale) = (size * 1e-100, scale * 1e-100);
        }
    }
    Probe { value, slope, size }
}

const LANES: usize = 16;

/// Replaces each θ by the series' value there, by Horner's rule in e^{iθ} on many points at once.
#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
fn horner(coefficients: &[Complex64], angles: &mut [f64]) {
    let mean = coefficients.first().map_or(0.0, |c| c.re);
    for angles in angles.chunks_mut(LANES) {
        let [mut sin, mut cos, mut re, mut im] = [[0.0; LANES]; 4];
        for (lane, angle) in angles.iter().enumerate() {
            (sin[lane], cos[lane]) = angle.sin_cos();
        }
        for c in coefficients.iter().rev() {
            for lane in 0..LANES {
                (re[lane], im[lane]) = (
                    re[lane] * cos[lane] - im[lane] * sin[lane] + c.re,
                    re[lane] * sin[lane] + im[lane] * cos[lane] + c.im,
                );
            }
        }
        for (value, re) in angles.iter_mut().zip(re) {
            *value = 2.0 * re - mean;
        }
    }
}
