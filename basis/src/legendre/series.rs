use std::f64::consts::TAU;

use multiversion::multiversion;
use num_complex::Complex64;

use super::moments::moments;
use super::polynomials::{norm, ratio};
use crate::roots::{self, Probe};
use crate::{Interval, Samples};

/// Σ aₙ Pₙ(ξ), where ξ is the reference coordinate of an interval.
#[derive(Debug, Clone, PartialEq)]
pub struct LegendreSeries {
    interval: Interval,
    coefficients: Vec<f64>,
}

impl LegendreSeries {
    /// The series with the coefficients a₀, a₁, ….
    pub fn new(interval: Interval, coefficients: Vec<f64>) -> Self {
        Self { interval, coefficients }
    }

    /// The forward transform, aₙ = ⟨u, Pₙ⟩ / γₙ, with one mode for each node.
    /// On a Legendre or Chebyshev grid the series interpolates the samples.
    pub fn from_samples(u: &Samples) -> Self {
        let moments = moments(u, u.grid().points()).into_iter().enumerate();
        let coefficients = moments.map(|(n, m)| m / norm(u.grid(), n)).collect();
        Self::new(u.grid().interval(), coefficients)
    }

    /// A multiple of Π (x − root). Complex roots must come with their conjugates.
    pub fn from_roots(interval: Interval, roots: &[Complex64]) -> Self {
        let mut a = vec![Complex64::ONE];
        for root in roots {
            let xi = Complex64::new(interval.reference(root.re), 2.0 * root.im / interval.length());
            let scale = 1.0 / xi.norm().max(0.5);
            let mut product = vec![Complex64::ZERO; a.len() + 1];
            for (n, a) in a.iter().map(|a| a * scale).enumerate() {
                // ξ Pₙ = ((n + 1) Pₙ₊₁ + n Pₙ₋₁) / (2n + 1)
                let down = n as f64 / (2 * n + 1) as f64;
                product[n + 1] += a * (1.0 - down);
                product[n.saturating_sub(1)] += a * down;
                product[n] -= a * xi;
            }
            a = product;
        }
        Self::new(interval, a.iter().map(|a| a.re).collect())
    }

    /// a₀, a₁, ….
    pub fn coefficients(&self) -> &[f64] {
        &self.coefficients
    }

    /// The values at the points `x`: the inverse transform, if they are the nodes.
    pub fn evaluate(&self, x: &[f64]) -> Vec<f64> {
        let mut values: Vec<f64> = x.iter().map(|&x| self.interval.reference(x)).collect();
        clenshaw(&self.coefficients, &mut values);
        values
    }

    /// The roots in the complex x-plane. A real root has an imaginary part of exactly zero.
    pub fn roots(&self) -> Vec<Complex64> {
        let degree = roots::true_degree(self.coefficients.iter().map(|a| a.abs()));
        // Guesses on an ellipse around [−1, 1], turned so that none mirrors another.
        let guesses = (0..degree).map(|k| {
            let angle = TAU * (k as f64 + 0.3) / degree as f64;
            Complex64::new(angle, 0.3).cos()
        });
        let z = roots::aberth(guesses.collect(), |z| probe(&self.coefficients[..=degree], z));
        let in_domain = |k: usize| {
            let height = match roots::is_real(&z, k, |z| z.conj()) {
                true => 0.0,
                false => 0.5 * self.interval.length() * z[k].im,
            };
            Complex64::new(self.interval.point(z[k].re), height)
        };
        (0..degree).map(in_domain).collect()
    }
}

/// The series and its slope at a complex point, by P′ₙ₊₁ = z P′ₙ + (n + 1) Pₙ.
fn probe(coefficients: &[f64], z: Complex64) -> Probe {
    let [mut value, mut slope, mut previous, mut p_slope] = [Complex64::ZERO; 4];
    let (mut p, mut size) = (Complex64::ONE, 0.0);
    for (n, &a) in coefficients.iter().enumerate() {
        value += a * p;
        slope += a * p_slope;
        size += a.abs() * p.l1_norm();
        p_slope = z * p_slope + (n + 1) as f64 * p;
        let r = ratio(n);
        (previous, p) = (p, (1.0 + r) * z * p - r * previous);
        if p.l1_norm() > 1e100 {
            // Far from the interval Pₙ would overflow; only ratios matter.
            for part in [&mut value, &mut slope, &mut previous, &mut p, &mut p_slope] {
                *part *= 1e-100;
            }
            size *= 1e-100;
        }
    }
    Probe { value, slope, size }
}

/// More would not fit the 128-bit registers of WebAssembly.
const LANES: usize = if cfg!(target_family = "wasm") { 8 } else { 32 };

/// Replaces each ξ by the series' value there, by Clenshaw's recurrence on many points at once.
#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
fn clenshaw(coefficients: &[f64], points: &mut [f64]) {
    let ratios: Vec<f64> = (0..=coefficients.len()).map(ratio).collect();
    for points in points.chunks_mut(LANES) {
        let [mut x, mut b, mut above] = [[0.0; LANES]; 3];
        x[..points.len()].copy_from_slice(points);
        for (a, r) in coefficients.iter().zip(ratios.windows(2)).rev() {
            for lane in 0..LANES {
                let next = (a - r[1] * above[lane]) + (1.0 + r[0]) * x[lane] * b[lane];
                (above[lane], b[lane]) = (b[lane], next);
            }
        }
        points.copy_from_slice(&b[..points.len()]);
    }
}
