//! Any side of a plane as a circle.
//!
//! A side that is not periodic is run through forwards and then backwards. With x = −cos θ that
//! makes a polynomial a trigonometric one; on a uniform grid θ is x itself.

use std::f64::consts::{PI, TAU};

use ringless_basis::chebyshev::ChebyshevSeries;
use ringless_basis::{Complex64, Grid, GridKind, Samples};

use crate::expansion::Expansion;

/// Places on the circle are counted in turns.
#[derive(Debug, Clone)]
pub(super) struct Axis(pub Grid);

impl Axis {
    /// The cells of the grid in one turn.
    pub fn cells(&self) -> usize {
        if self.0.is_periodic() { self.0.points() } else { 2 * (self.0.points() - 1) }
    }

    pub fn place(&self, turns: f64) -> f64 {
        self.0.interval().point(match self.0.kind() {
            GridKind::Fourier => 2.0 * turns - 1.0,
            GridKind::Uniform => 1.0 - 2.0 * (2.0 * turns.rem_euclid(1.0) - 1.0).abs(),
            _ => -(TAU * turns).cos(),
        })
    }

    pub fn turns(&self, x: f64) -> f64 {
        let xi = self.0.interval().reference(x);
        match self.0.kind() {
            GridKind::Fourier => 0.5 * (xi + 1.0),
            GridKind::Uniform => 0.25 * (xi + 1.0),
            _ => (-xi).clamp(-1.0, 1.0).acos() / TAU,
        }
    }

    /// The length of the side that a place stands for, with a mean of 1.
    pub fn stretch(&self, turns: f64) -> f64 {
        if self.0.kind().is_polynomial() { 0.5 * PI * (TAU * turns).sin().abs() } else { 1.0 }
    }

    /// How much a place counts in a mean over the side. The way back is only its mirror image, and
    /// need not have been given the same edges.
    pub fn presence(&self, turns: f64) -> f64 {
        match turns.rem_euclid(1.0) {
            _ if self.0.is_periodic() => 1.0,
            0.0 | 0.5 => 1.0,
            turns => 2.0 * f64::from(turns < 0.5),
        }
    }

    /// The share of the side that each of so many points stands for.
    pub fn weights(&self, count: usize) -> Vec<f64> {
        let turns = (0..count).map(|j| j as f64 / count as f64);
        let stretches: Vec<f64> =
            turns.map(|turns| self.stretch(turns) * self.presence(turns)).collect();
        let total: f64 = stretches.iter().sum();
        stretches.iter().map(|stretch| stretch / total).collect()
    }

    /// Of so many points round the circle, those around x, each with its weight in the polynomial
    /// through them.
    pub fn stencil<const N: usize>(&self, x: f64, count: usize) -> [(usize, f64); N] {
        let position = self.turns(x) * count as f64;
        let first = position.floor() - (N / 2 - 1) as f64;
        std::array::from_fn(|j| {
            let factors = (0..N)
                .filter(|&k| k != j)
                .map(|k| (position - first - k as f64) / (j as f64 - k as f64));
            ((first + j as f64).rem_euclid(count as f64) as usize, factors.product())
        })
    }
}

/// The cₖ of a line's series Σ cₖ exp(ikθ), for k ≥ 0.
pub(super) fn coefficients(line: &Samples) -> Vec<Complex64> {
    let cosines = match line.grid().kind() {
        GridKind::LegendreGauss | GridKind::LegendreLobatto => {
            Expansion::Chebyshev(ChebyshevSeries::from_samples(line))
        }
        _ => Expansion::of(line),
    };
    match cosines {
        Expansion::Fourier(series) => series.coefficients().into(),
        Expansion::Chebyshev(series) | Expansion::Cosine(series) => {
            let share = |n: usize| if n == 0 { 1.0 } else { [0.5, -0.5][n % 2] };
            series.coefficients().iter().enumerate().map(|(n, a)| (share(n) * a).into()).collect()
        }
        Expansion::Legendre(_) => unreachable!("it was made a Chebyshev series"),
    }
}
