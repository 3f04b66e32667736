//! The functions in which a field is expanded along one axis.

use std::f64::consts::{PI, TAU};

use ndarray::Array2;
use ringless_basis::chebyshev::ChebyshevSeries;
use ringless_basis::fourier::FourierSeries;
use ringless_basis::{Complex64, Grid, GridKind, Interval, Samples, quadrature};

/// T₀, T₁, … on an interval; or 1, cos θ, sin θ, cos 2θ, … on a period, where their count is odd.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Basis {
    pub interval: Interval,
    pub is_periodic: bool,
    pub modes: usize,
}

impl Basis {
    /// The y of a line.
    pub const CONSTANT: Self = Self { interval: Interval::REFERENCE, is_periodic: false, modes: 1 };

    /// A Fourier grid loses its sawtooth mode, which has no odd derivatives.
    pub fn of(grid: &Grid) -> Self {
        Self { interval: grid.interval(), is_periodic: grid.is_periodic(), modes: 0 }
            .with(grid.points())
    }

    /// With as many modes as some points hold.
    pub fn with(self, points: usize) -> Self {
        let modes = points - usize::from(self.is_periodic && points.is_multiple_of(2));
        if self == Self::CONSTANT { self } else { Self { modes, ..self } }
    }

    /// The usual grid of so many points. `None` if the interval is too short for them.
    pub fn grid(&self, points: usize) -> Option<Grid> {
        let kind = if self.is_periodic { GridKind::Fourier } else { GridKind::ChebyshevLobatto };
        Grid::new(kind, points, self.interval).ok()
    }

    /// Gauss points, or equally spaced ones on a period; and weights that sum to 1.
    pub fn quadrature(&self, count: usize) -> (Vec<f64>, Vec<f64>) {
        if self.is_periodic {
            let share = 1.0 / count as f64;
            return (
                (0..count).map(|j| self.interval.point(2.0 * share * j as f64 - 1.0)).collect(),
                vec![share; count],
            );
        }
        let rule = quadrature::legendre_gauss(count);
        (
            rule.nodes.iter().map(|&xi| self.interval.point(xi)).collect(),
            rule.weights.iter().map(|w| 0.5 * w).collect(),
        )
    }

    /// The same for the weight (1 − ξ²)ᵅ, by Newton's method on its orthonormal polynomials.
    pub fn weighted_quadrature(&self, count: usize, alpha: usize) -> (Vec<f64>, Vec<f64>) {
        if self.is_periodic || alpha == 0 {
            return self.quadrature(count);
        }
        // ξ pₖ = bₖ₊₁ pₖ₊₁ + bₖ pₖ₋₁.
        let alpha = alpha as f64;
        let b: Vec<f64> = (0..=count)
            .map(|k| k as f64)
            .map(|k| (k * (k + 2.0 * alpha) / (4.0 * (k + alpha).powi(2) - 1.0)).sqrt())
            .collect();
        let angle = |j: usize| (j as f64 + 0.5 * alpha + 0.75) * PI / (count as f64 + alpha + 0.5);
        let (mut nodes, mut weights) =
            ((0..count).map(|j| -angle(j).cos()).collect::<Vec<f64>>(), Vec::new());
        for _ in 0..5 {
            // For each node: two polynomials, their slopes, and the sum of the squares so far.
            let mut all = vec![([0.0, 1.0], [0.0; 2], 0.0); count];
            for (b, next) in b.windows(2).map(|b| (b[0], b[1].recip())) {
                for ((p, slope, squares), xi) in all.iter_mut().zip(&nodes) {
                    *squares += p[1] * p[1];
                    *slope = [slope[1], (p[1] + xi * slope[1] - b * slope[0]) * next];
                    *p = [p[1], (xi * p[1] - b * p[0]) * next];
                }
            }
            nodes.iter_mut().zip(&all).for_each(|(xi, (p, slope, _))| *xi -= p[1] / slope[1]);
            weights = all.iter().map(|(.., squares): &(_, _, f64)| squares.recip()).collect();
        }
        (nodes.into_iter().map(|xi| self.interval.point(xi)).collect(), weights)
    }

    /// For each order up to the highest, that derivative of every mode at each point.
    pub fn matrices(&self, x: &[f64], highest: usize) -> Vec<Array2<f64>> {
        let mut all = vec![Array2::zeros((x.len(), self.modes)); highest + 1];
        let mut rows: Vec<_> = all
            .iter_mut()
            .map(|matrix| {
                matrix.as_slice_mut().expect("it is stored by rows").chunks_mut(self.modes)
            })
            .collect();
        for &x in x {
            let mut own: Vec<&mut [f64]> = rows.iter_mut().flat_map(Iterator::next).collect();
            if self.is_periodic { self.waves(x, &mut own) } else { self.polynomials(x, &mut own) }
        }
        all
    }

    /// Tₖ₊₁⁽ᵐ⁾ = 2ξ Tₖ⁽ᵐ⁾ + 2m Tₖ⁽ᵐ⁻¹⁾ − Tₖ₋₁⁽ᵐ⁾, and half of the first two terms for k = 0.
    fn polynomials(&self, x: f64, rows: &mut [&mut [f64]]) {
        let (xi, stretch) = (self.interval.reference(x), 2.0 / self.interval.length());
        rows[0][0] = 1.0;
        for k in 0..self.modes - 1 {
            for m in 0..rows.len() {
                let lower = if m > 0 { m as f64 * stretch * rows[m - 1][k] } else { 0.0 };
                let product = xi * rows[m][k] + lower;
                rows[m][k + 1] = if k == 0 { product } else { 2.0 * product - rows[m][k - 1] };
            }
        }
    }

    fn waves(&self, x: f64, rows: &mut [&mut [f64]]) {
        let turn = Complex64::cis(self.wavenumber(1) * (x - self.interval.start()));
        let mut wave = Complex64::ONE;
        rows[0][0] = 1.0;
        for k in 1..=self.modes / 2 {
            wave *= turn;
            let mut slope = wave;
            for row in &mut *rows {
                (row[2 * k - 1], row[2 * k]) = (slope.re, slope.im);
                slope *= Complex64::new(0.0, self.wavenumber(k));
            }
        }
    }

    pub fn wavenumber(&self, k: usize) -> f64 {
        TAU * k as f64 / self.interval.length()
    }

    /// The first coefficients of the interpolant of values on a grid; NaN if some are not finite.
    pub fn coefficients(&self, grid: &Grid, values: &[f64]) -> Vec<f64> {
        let Ok(samples) = Samples::new(grid.clone(), values.into()) else {
            return vec![f64::NAN; self.modes];
        };
        let mut a: Vec<f64> = match self.is_periodic {
            true => {
                let series = FourierSeries::from_samples(&samples);
                let waves =
                    series.coefficients()[1..].iter().flat_map(|c| [2.0 * c.re, -2.0 * c.im]);
                [series.coefficients()[0].re].into_iter().chain(waves).collect()
            }
            false => ChebyshevSeries::from_samples(&samples).coefficients().into(),
        };
        a.resize(self.modes, 0.0);
        a
    }

    /// The values of a series at the nodes of a grid on the same domain.
    pub fn values(&self, grid: &Grid, a: &[f64]) -> Vec<f64> {
        let points = grid.points();
        let mut c = vec![Complex64::ZERO; points];
        match grid.kind() {
            GridKind::Fourier if points >= a.len() => {
                c[0] = a[0].into();
                for (k, pair) in (1..).zip(a[1..].chunks(2)) {
                    c[k] = 0.5 * Complex64::new(pair[0], -pair[1]);
                    c[points - k] = c[k].conj();
                }
            }
            GridKind::ChebyshevGauss | GridKind::ChebyshevLobatto if points >= a.len() => {
                c.iter_mut().zip(a).for_each(|(c, a)| c.re = *a);
            }
            _ => return self.matrices(grid.nodes(), 0)[0].dot(&ndarray::aview1(a)).to_vec(),
        }
        grid.values(&c)
            .map_or_else(|_| vec![f64::NAN; points], |u| u.iter().map(|u| u.re).collect())
    }

    /// Where the highest modes begin: the last eighth, and both parities.
    pub fn tail_start(&self) -> usize {
        self.modes.saturating_sub((self.modes / 8).max(if self.is_periodic { 4 } else { 2 })).max(1)
    }
}
