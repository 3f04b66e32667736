//! The modes that edges are fitted to: above those of the smooth parts, and up to the cut.

use std::f64::consts::{PI, TAU};

use nalgebra::Matrix3;
use ringless_basis::{Complex64, jobs};

use super::layers::{self, inverse_laplacian};
use super::spline::Spline;
use crate::plane::torus::{Point, Torus, low_pass};

/// The weights fall around this wavenumber, so that the kernels below end within [`REACH`].
const TOP: f64 = 2.6;
const SPREAD: f64 = 0.3;
/// The weights rise with twice this power of the wavenumber.
const RISE: f64 = 5.0;
/// Layers farther apart than this, in cells, do not see each other in the band.
pub(super) const REACH: f64 = 12.0;
/// The width of the Gaussian under which the misfit around a point is taken.
const WINDOW: f64 = 1.5;
/// Entries of the kernels' table in a cell.
const STEPS: f64 = 64.0;

/// The data, with the weight w(k) that each mode has in the sum of squares.
pub(super) struct Band<'a> {
    pub torus: &'a Torus,
    data: &'a [Complex64],
    weights: Vec<f64>,
    inverse: Vec<f64>,
    /// K₀, K₁, K₂, K₁′/r and K₂′/r by distance, where Kₘ has the modes w/k²ᵐ.
    kernels: Vec<[f64; 5]>,
    /// The local energy of the potential on a straight edge with a jump of 1.
    edge_energy: f64,
    /// The misfit that white noise of unit variance in a cell has.
    pub noise_misfit: f64,
}

impl<'a> Band<'a> {
    /// The weights rise around the wavenumber `low`.
    pub fn new(torus: &'a Torus, data: &'a [Complex64], low: f64) -> Self {
        let weight =
            |k: f64| (1.0 - (-2.0 * (k / low).powi(2)).exp()).powf(RISE) * low_pass(k, TOP, SPREAD);
        let rule: Vec<(f64, f64)> =
            (0..96).map(|j| (f64::from(j) + 0.5) * PI / 96.0).map(|k| (k, weight(k))).collect();
        let integral = |f: &dyn Fn(f64, f64) -> f64| {
            rule.iter().map(|&(k, w)| f(k, w)).sum::<f64>() * PI / 96.0
        };
        let kernels_at = |j: usize| {
            let r = (j as f64 / STEPS).max(1e-6);
            let terms = rule.iter().map(|&(k, w)| {
                let (even, odd) = (w * k * libm::j0(k * r), -w * libm::j1(k * r) / r);
                [even, even / (k * k), even / k.powi(4), odd, odd / (k * k)]
            });
            let sums = terms.fold([0.0; 5], |sum, term| std::array::from_fn(|m| sum[m] + term[m]));
            sums.map(|sum| sum / (2.0 * 96.0))
        };
        let edge_energy = integral(&|k, w| (w * inverse_laplacian(k) / k).powi(2))
            / PI
            / (TAU * (WINDOW * WINDOW + 1.5)).sqrt();
        let noise_energy = integral(&|k, w| (w * inverse_laplacian(k)).powi(2) * k) / TAU;
        Self {
            torus,
            data,
            weights: torus.radial(weight),
            inverse: torus.table(|k| inverse_laplacian(k.norm().min(1.5 * PI))),
            kernels: jobs::map(0..(REACH * STEPS) as usize + 2, kernels_at),
            edge_energy,
            noise_misfit: (noise_energy / edge_energy).sqrt(),
        }
    }

    /// The same data, with other weights.
    pub fn start_at(&mut self, low: f64) {
        *self = Self::new(self.torus, self.data, low);
    }

    /// The modes of the data, less those of the edges.
    pub fn residual(&self, splines: &[Spline]) -> Vec<Complex64> {
        let mut modes = layers::modes(self.torus, splines, &self.inverse);
        jobs::update(&mut modes, |k, mode| *mode = self.data[k] - *mode);
        modes
    }

    /// φ = Δ⁻¹ w r of a residual r, to be [read](layers::read). The gradient of the sum of squares
    /// is made of φ and its derivatives on the edges.
    pub fn potential(&self, mut residual: Vec<Complex64>, field: &mut [f64]) {
        jobs::update(&mut residual, |k, mode| *mode *= self.weights[k] * self.inverse[k]);
        field.fill(0.0);
        self.torus.add(residual, field);
    }

    /// The size of a jump at a point that would have the potential's energy around it.
    pub fn misfit(&self, potential: &[f64], at: Point) -> f64 {
        (self.torus.mean_square(potential, at, WINDOW) / self.edge_energy).sqrt()
    }

    /// The weighted products of δ, Δ⁻¹∇·(n δ) and Δ⁻¹δ at two points, by the way from the second
    /// to the first and by their normals.
    pub fn products(&self, way: Point, first: Point, second: Point) -> Matrix3<f64> {
        let distance = way.norm();
        if distance >= REACH {
            return Matrix3::zeros();
        }
        let (j, share) = ((distance * STEPS) as usize, (distance * STEPS).fract());
        let [k0, k1, k2, slope1, slope2] = std::array::from_fn(|m| {
            (1.0 - share) * self.kernels[j][m] + share * self.kernels[j + 1][m]
        });
        let (p, q) = (first.dot(&way), second.dot(&way));
        let dipoles = (k1 + 2.0 * slope2) * p * q / (distance * distance).max(1e-12)
            - slope2 * first.dot(&second);
        #[rustfmt::skip]
        return Matrix3::new(
            k0,         -q * slope1, -k1,
            p * slope1, dipoles,     -p * slope2,
            -k1,        q * slope2,  k2,
        );
    }
}
