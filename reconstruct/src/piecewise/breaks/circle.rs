//! Any line as a circle, on which its grid resolves every place alike.
//!
//! A period is the circle itself. Any other line is half of it, and its mirror image the rest;
//! on a Legendre or Chebyshev grid the angle is θ = arccos(−x).

use std::f64::consts::{PI, TAU};

use nalgebra::DVector;
use ringless_basis::chebyshev::ChebyshevSeries;
use ringless_basis::{Complex64, GridKind, Samples};

use crate::expansion::Expansion;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Circle {
    Period,
    Folded,
    Polynomial,
}

impl Circle {
    /// The circle of some data, and their modes cₖ on it, for k ≥ 0.
    pub fn of(u: &Samples) -> (Self, Vec<Complex64>) {
        let cosines = |series: &ChebyshevSeries| {
            let a = series.coefficients().iter().enumerate();
            a.map(|(k, &a)| Complex64::from(if k == 0 { a } else { 0.5 * a * [1.0, -1.0][k % 2] }))
                .collect()
        };
        if u.grid().kind().is_polynomial() {
            return (Self::Polynomial, cosines(&ChebyshevSeries::from_samples(u)));
        }
        match (Expansion::of(u), u.grid().kind()) {
            (Expansion::Fourier(series), _) => (Self::Period, series.coefficients().into()),
            (Expansion::Cosine(series), GridKind::Uniform) => (Self::Folded, cosines(&series)),
            _ => unreachable!("elements are spread evenly first"),
        }
    }

    pub fn is_mirrored(self) -> bool {
        self != Self::Period
    }

    /// Modes as real numbers: the real and imaginary part of each, or if mirrored the latter alone.
    pub fn rows(self, modes: &[Complex64]) -> DVector<f64> {
        let mut rows = DVector::zeros(modes.len() * if self.is_mirrored() { 1 } else { 2 });
        self.write_rows(modes, rows.as_mut_slice());
        rows
    }

    pub fn write_rows(self, modes: &[Complex64], rows: &mut [f64]) {
        if self.is_mirrored() {
            rows.iter_mut().zip(modes).for_each(|(row, y)| *row = y.im);
        } else {
            rows.as_chunks_mut().0.iter_mut().zip(modes).for_each(|(pair, y)| *pair = [y.re, y.im]);
        }
    }

    /// The angle that the line covers.
    pub fn span(self) -> f64 {
        if self.is_mirrored() { PI } else { TAU }
    }

    pub fn place(self, angle: f64) -> f64 {
        match self {
            Self::Polynomial => -angle.cos(),
            _ => 2.0 * angle / self.span() - 1.0,
        }
    }

    /// dx/dθ.
    pub fn stretch(self, angle: f64) -> f64 {
        if self == Self::Polynomial { angle.sin() } else { 2.0 / self.span() }
    }
}

/// The shorter way round.
pub(super) fn distance(a: f64, b: f64) -> f64 {
    PI - ((a - b).rem_euclid(TAU) - PI).abs()
}
