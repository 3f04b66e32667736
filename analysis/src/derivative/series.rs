//! The spectral derivative.

use std::f64::consts::TAU;

use ringless_basis::chebyshev::ChebyshevSeries;
use ringless_basis::fourier::FourierSeries;
use ringless_basis::{Complex64, Grid, Samples, fft};

/// The last modes are noise if they fall by less than this factor.
const FLAT: f64 = 5.0;
/// They must also be under this share of the others' sum.
const FAINT: f64 = 1e-6;
/// A mode that is not this many times the noise only adds to the error.
const SIGNIFICANT: f64 = 5.0;
const STRAY: f64 = 100.0;

/// A line's Fourier series if it is periodic, and else its Chebyshev series.
pub(super) struct Series<'a> {
    grid: &'a Grid,
    modes: Vec<Complex64>,
}

impl<'a> Series<'a> {
    pub fn of(u: &'a Samples) -> Self {
        let modes = match u.grid().is_periodic() {
            true => FourierSeries::from_samples(u).coefficients().into(),
            false => {
                ChebyshevSeries::from_samples(u).coefficients().iter().map(Into::into).collect()
            }
        };
        Self { grid: u.grid(), modes }
    }

    /// The usual size of the modes between two shares of the highest. Symmetry may empty every
    /// second mode, and a pure wave may stand alone, so it is their upper quartile.
    fn level(&self, from: f64, to: f64) -> f64 {
        let [first, end] = [from, to].map(|share| (share * self.modes.len() as f64) as usize);
        let mut sizes: Vec<f64> =
            self.modes[first.min(end.saturating_sub(3))..end].iter().map(|c| c.norm()).collect();
        sizes.sort_by(f64::total_cmp);
        sizes.get(sizes.len() * 7 / 10).copied().unwrap_or(0.0)
    }

    /// Without the modes that are noise, whose slopes would be the larger part of the error.
    pub fn denoised(mut self) -> Self {
        let (before, last) = (self.level(0.6, 0.8), self.level(0.8, 1.0));
        let size: f64 = self.modes.iter().skip(1).map(|c| c.norm()).sum();
        let rounding = f64::EPSILON * (size + self.modes[0].norm());
        let is_noise = before <= FLAT * last && last <= FAINT * size;
        let floor = rounding.max(if is_noise { SIGNIFICANT * before.max(last) } else { 0.0 });
        // A long run of noise ends the series, unless a mode after it is far more than a stray.
        let is_noise = |run: &[Complex64]| run.iter().all(|c| c.norm() <= floor);
        let last_sure = self.modes.iter().rposition(|c| c.norm() > STRAY * floor).unwrap_or(0);
        let end = self.modes[last_sure..]
            .windows(8)
            .position(is_noise)
            .map_or(usize::MAX, |run| last_sure + run);
        let modes = self.modes.iter_mut().enumerate();
        modes
            .filter(|(k, c)| *k >= end || c.norm() <= floor)
            .for_each(|(_, c)| *c = Complex64::ZERO);
        self
    }

    /// The derivative of an order, at the nodes.
    pub fn derivative(self, order: usize) -> Vec<f64> {
        let Self { grid, mut modes } = self;
        let (points, length) = (grid.points(), grid.interval().length());
        if grid.is_periodic() {
            let factor = |k: u32| (Complex64::I * TAU * f64::from(k) / length).powi(order as i32);
            modes.iter_mut().zip(0..).for_each(|(c, k)| *c *= factor(k));
            // The last mode of an even grid is a cosine, whose odd derivatives vanish at the nodes.
            if points.is_multiple_of(2) {
                modes[points / 2] = (2.0 * modes[points / 2].re).into();
            }
            let mut values = vec![0.0; points];
            // It objects only to a mode that is not a number, and the caller finds that too.
            let _ = fft::real_inverse(points).process(&mut modes, &mut values);
            return values;
        }
        let count = modes.iter().rposition(|a| a.re != 0.0).map_or(1, |last| last + 1);
        let mut a: Vec<f64> = modes[..count].iter().map(|a| a.re).collect();
        for _ in 0..order {
            // bₙ₋₁ = bₙ₊₁ + 2n aₙ, and b₀ counts half.
            let mut b = vec![0.0; count + 1];
            for n in (1..count).rev() {
                b[n - 1] = b[n + 1] + 4.0 * n as f64 * a[n] / length;
            }
            b[0] *= 0.5;
            a = b;
        }
        ChebyshevSeries::new(grid.interval(), a).evaluate(grid.nodes())
    }
}
