//! The orthonormal functions ψₖ that a series is made of, on [−1, 1].

use std::f64::consts::{PI, SQRT_2};

use nalgebra::DMatrix;
use ringless_basis::Complex64;
use ringless_basis::quadrature::legendre_gauss;

use crate::expansion::Expansion;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Family {
    Fourier,
    Legendre,
    Chebyshev,
}

/// The modes 0 to `top` of a family. Each Fourier mode but the mean is a cosine and a sine.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Modes {
    pub family: Family,
    pub top: usize,
}

impl Modes {
    /// The modes of an expansion up to `top`, and its coefficients ⟨u, ψₖ⟩.
    pub fn of(expansion: &Expansion, top: usize) -> Option<(Self, Vec<f64>)> {
        let (family, coefficients) = match expansion {
            Expansion::Fourier(series) => {
                let c = &series.coefficients()[..=top];
                let waves = c[1..].iter().flat_map(|c| [SQRT_2 * c.re, -SQRT_2 * c.im]);
                (Family::Fourier, [c[0].re].into_iter().chain(waves).collect())
            }
            Expansion::Legendre(series) => {
                let a = series.coefficients()[..=top].iter().enumerate();
                (Family::Legendre, a.map(|(n, a)| a / ((2 * n + 1) as f64).sqrt()).collect())
            }
            Expansion::Chebyshev(series) => {
                let a = series.coefficients()[..=top].iter().enumerate();
                (Family::Chebyshev, a.map(|(n, a)| if n == 0 { *a } else { a / SQRT_2 }).collect())
            }
            Expansion::Cosine(_) => return None,
        };
        Some((Self { family, top }, coefficients))
    }

    pub fn is_periodic(self) -> bool {
        self.family == Family::Fourier
    }

    pub fn count(self) -> usize {
        1 + self.top * self.per_wavenumber()
    }

    /// As many of the modes as make about a count.
    pub fn at_most(self, count: usize) -> Self {
        Self { top: self.top.min(count / self.per_wavenumber()), ..self }
    }

    /// A row of the ψₖ(x) for each x.
    pub fn table(self, x: &[f64]) -> DMatrix<f64> {
        let mut table = DMatrix::zeros(x.len(), self.count());
        let mut columns = table.as_mut_slice().chunks_mut(x.len().max(1));
        self.each_at(x, |values| {
            columns.next().into_iter().for_each(|column| column.copy_from_slice(values))
        });
        table
    }

    /// Shows `visit` each ψₖ in turn, at all the points. That order lets the recurrences run on vectors.
    pub fn each_at(self, x: &[f64], mut visit: impl FnMut(&[f64])) {
        let (mut current, mut other) = (vec![1.0; x.len()], vec![0.0; x.len()]);
        visit(&current);
        if self.family == Family::Legendre {
            // x ψₖ = bₖ₊₁ ψₖ₊₁ + bₖ ψₖ₋₁
            let b = |k: usize| k as f64 / ((4 * k * k) as f64 - 1.0).abs().sqrt();
            for k in 0..self.top {
                let (back, scale) = (b(k), 1.0 / b(k + 1));
                (other.iter_mut().zip(&current).zip(x))
                    .for_each(|((p, q), x)| *p = (x * q - back * *p) * scale);
                std::mem::swap(&mut current, &mut other);
                visit(&current);
            }
            return;
        }
        let (sines, cosines): (Vec<f64>, Vec<f64>) =
            x.iter().map(|&x| self.angle(x).sin_cos()).unzip();
        current.fill(SQRT_2);
        for _ in 0..self.top {
            for ((re, im), (sin, cos)) in
                current.iter_mut().zip(&mut other).zip(sines.iter().zip(&cosines))
            {
                (*re, *im) = (*re * cos - *im * sin, *re * sin + *im * cos);
            }
            visit(&current);
            if self.is_periodic() {
                visit(&other);
            }
        }
    }

    /// The weight under which the modes are orthonormal.
    pub fn density(self, x: f64) -> f64 {
        match self.family {
            Family::Chebyshev => 1.0 / (PI * ((1.0 - x) * (1.0 + x)).sqrt()),
            _ => 0.5,
        }
    }

    /// The coordinate θ in which mode k is a wave of wavenumber k, or nearly so.
    pub fn angle(self, x: f64) -> f64 {
        if self.is_periodic() { PI * (x + 1.0) } else { x.acos() }
    }

    pub fn place(self, angle: f64) -> f64 {
        if self.is_periodic() { angle / PI - 1.0 } else { angle.cos() }
    }

    /// The distance of two places, in half wavelengths of the top mode: the series' own cells.
    pub fn cells_between(self, a: f64, b: f64) -> f64 {
        let turn = (self.angle(a) - self.angle(b)).abs();
        turn.min((2.0 * PI - turn).abs()) * self.top as f64 / PI
    }

    /// The width of such a cell.
    pub fn cell(self, x: f64) -> f64 {
        let step = PI / self.top as f64;
        if self.is_periodic() { step / PI } else { step * self.angle(x).sin().max(0.5 * step) }
    }

    /// Points and weights for ⟨p, ψₖ⟩ over [a, b], exact to rounding for polynomials p of a degree.
    pub fn quadrature(self, a: f64, b: f64, degree: usize) -> Vec<(f64, f64)> {
        let (from, to) = (self.angle(a), self.angle(b));
        let phase = 0.5 * (to - from).abs() * self.top as f64;
        let needed = phase + 12.0 * phase.cbrt() + 1.6 * degree as f64 + 24.0;
        let rule = legendre_gauss(needed as usize / 2);
        let point = |(t, w): (&f64, &f64)| {
            let (angle, weight) =
                (from + 0.5 * (t + 1.0) * (to - from), 0.5 * w * (to - from).abs());
            let density = match self.family {
                Family::Fourier => 0.5 / PI,
                Family::Legendre => 0.5 * angle.sin(),
                Family::Chebyshev => 1.0 / PI,
            };
            (self.place(angle), weight * density)
        };
        rule.nodes.iter().zip(&rule.weights).map(point).collect()
    }

    /// The complex amplitude cₖ of each wave Re cₖ e^{ikθ} in a series.
    pub fn amplitudes(self, coefficients: &[f64]) -> Vec<Complex64> {
        let waves = coefficients[1..].chunks(self.per_wavenumber());
        let waves = waves.map(|c| Complex64::new(c[0], -c.get(1).unwrap_or(&0.0)));
        [coefficients[0].into()].into_iter().chain(waves).collect()
    }

    fn per_wavenumber(self) -> usize {
        1 + usize::from(self.is_periodic())
    }
}
