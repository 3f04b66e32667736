//! Piecewise analytic functions on [−1, 1], and their exact series.

use std::f64::consts::{PI, TAU};

use fastrand::Rng;
use ringless_basis::chebyshev::ChebyshevSeries;
use ringless_basis::fourier::FourierSeries;
use ringless_basis::legendre::{self, LegendreSeries};
use ringless_basis::quadrature::legendre_gauss;
use ringless_basis::{Complex64, Grid, GridKind, Interval, Samples};

pub type Function = Box<dyn Fn(f64) -> f64 + Send + Sync>;

pub fn between(rng: &mut Rng, low: f64, high: f64) -> f64 {
    low + (high - low) * rng.f64()
}

pub fn log_between(rng: &mut Rng, low: f64, high: f64) -> f64 {
    between(rng, low.ln(), high.ln()).exp()
}

pub struct Piecewise {
    /// The ends of the pieces, from −1 to 1.
    pub bounds: Vec<f64>,
    /// Each belongs to its left end.
    pub pieces: Vec<Function>,
}

impl Piecewise {
    /// Pieces of waves, exponentials and poles, with wavenumbers up to `fastest`. One edge in five is
    /// a kink, and one in four a jump of 0.01 to 0.3; the others jump by up to 2.
    pub fn random(rng: &mut Rng, edges: &[f64], fastest: f64) -> Self {
        let mut pieces: Vec<Function> = Vec::new();
        for &start in [-1.0].iter().chain(edges) {
            let [a, b, c] = [(); 3].map(|()| between(rng, -0.7, 0.7));
            let (k, phase, pole) =
                (between(rng, 0.0, fastest), between(rng, 0.0, TAU), between(rng, -1.0, 1.0));
            let shape = move |x: f64| {
                a * (k * x + phase).sin() + b * (2.0 * c * x).exp() + c / (1.0 + (x - pole).powi(2))
            };
            let size = match rng.u32(..20) {
                0..4 => 0.0,
                4..9 => log_between(rng, 0.01, 0.3),
                _ => between(rng, 0.3, 2.0),
            };
            let size = if rng.bool() { size } else { -size };
            let lift = pieces.last().map_or(0.0, |left| left(start) + size - shape(start));
            pieces.push(Box::new(move |x| shape(x) + lift));
        }
        Self { bounds: [&[-1.0], edges, &[1.0]].concat(), pieces }
    }

    pub fn at(&self, x: f64) -> f64 {
        let piece = self.bounds[1..].partition_point(|&bound| bound <= x);
        self.pieces[piece.min(self.pieces.len() - 1)](x)
    }

    /// The grid's own kind of series up to the mode `top`, with mode n times `filter(n / top)`.
    pub fn series(&self, grid: &Grid, top: usize, filter: impl Fn(f64) -> f64) -> Samples {
        let (domain, filter) = (Interval::REFERENCE, |n: usize| filter(n as f64 / top as f64));
        let values = match grid.kind() {
            GridKind::Fourier => {
                let masses = self.masses(top, |x| PI * (x + 1.0), |angle| angle / PI - 1.0);
                let c = waves(&masses, top)
                    .into_iter()
                    .enumerate()
                    .map(|(k, c)| c.conj() * filter(k) / TAU);
                FourierSeries::new(domain, c.collect()).evaluate(grid.nodes())
            }
            GridKind::LegendreGauss | GridKind::LegendreLobatto => {
                let mut a = vec![0.0; top + 1];
                for (angle, mass) in self.masses(top, f64::acos, f64::cos) {
                    let mass = mass * angle.sin();
                    a.iter_mut()
                        .zip(legendre::polynomials(angle.cos()))
                        .for_each(|(a, p)| *a += mass * p);
                }
                let a = a.into_iter().enumerate().map(|(n, a)| (n as f64 + 0.5) * a * filter(n));
                LegendreSeries::new(domain, a.collect()).evaluate(grid.nodes())
            }
            _ => {
                let a = waves(&self.masses(top, f64::acos, f64::cos), top).into_iter().enumerate();
                let a = a.map(|(n, c)| c.re * filter(n) * if n == 0 { 1.0 } else { 2.0 } / PI);
                ChebyshevSeries::new(domain, a.collect()).evaluate(grid.nodes())
            }
        };
        Samples::new(grid.clone(), values).unwrap()
    }

    /// Angles, and the function there times a weight of Gauss's rule on each piece.
    fn masses(&self, top: usize, angle: fn(f64) -> f64, place: fn(f64) -> f64) -> Vec<(f64, f64)> {
        let mut masses = Vec::new();
        for (bounds, piece) in self.bounds.windows(2).zip(&self.pieces) {
            let (from, span) = (angle(bounds[0]), angle(bounds[1]) - angle(bounds[0]));
            let rule = legendre_gauss((0.3 * span.abs() * top as f64) as usize + 80);
            masses.extend(rule.nodes.iter().zip(&rule.weights).map(|(t, w)| {
                let angle = from + 0.5 * (t + 1.0) * span;
                (angle, 0.5 * span.abs() * w * piece(place(angle)))
            }));
        }
        masses
    }
}

/// Σ mass · e^{ikθ} for k up to `top`.
fn waves(masses: &[(f64, f64)], top: usize) -> Vec<Complex64> {
    let mut sums = vec![Complex64::ZERO; top + 1];
    for &(angle, mass) in masses {
        let (turn, mut wave) = (Complex64::cis(angle), Complex64::from(mass));
        for sum in &mut sums {
            *sum += wave;
            wave *= turn;
        }
    }
    sums
}
