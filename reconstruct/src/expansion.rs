//! Data as a sum of their grid's own modes.

use std::f64::consts::PI;

use ringless_basis::chebyshev::ChebyshevSeries;
use ringless_basis::fourier::FourierSeries;
use ringless_basis::legendre::LegendreSeries;
use ringless_basis::{Grid, GridKind, Interval, Samples};

use crate::reconstruction::Curve;

/// A series ends where all later modes are this much smaller than its last two.
const DROP: f64 = 8.0;
const LEAST_MODES: usize = 8;

/// A series that interpolates the samples.
#[derive(Debug, Clone)]
pub(crate) enum Expansion {
    Fourier(FourierSeries),
    Legendre(LegendreSeries),
    Chebyshev(ChebyshevSeries),
    /// On a uniform grid: Σ aₙ cos nθ, with θ running from 0 to π over the domain.
    Cosine(ChebyshevSeries),
}

impl Expansion {
    pub fn of(u: &Samples) -> Self {
        match u.grid().kind() {
            GridKind::Fourier => Self::Fourier(FourierSeries::from_samples(u)),
            GridKind::LegendreGauss | GridKind::LegendreLobatto => {
                Self::Legendre(LegendreSeries::from_samples(u))
            }
            GridKind::Uniform => {
                // Equal steps in θ are the Chebyshev–Lobatto nodes in cos θ.
                let nodes =
                    Grid::new(GridKind::ChebyshevLobatto, u.grid().points(), Interval::REFERENCE);
                let series = nodes.and_then(|nodes| Samples::new(nodes, u.values().to_vec()));
                let series = ChebyshevSeries::from_samples(&series.expect("the values are valid"));
                Self::Cosine(ChebyshevSeries::new(
                    u.grid().interval(),
                    series.coefficients().into(),
                ))
            }
            _ => Self::Chebyshev(ChebyshevSeries::from_samples(u)),
        }
    }

    /// The size of each mode, from 0 upward.
    fn sizes(&self) -> Vec<f64> {
        match self {
            Self::Fourier(series) => series.coefficients().iter().map(|c| c.norm()).collect(),
            Self::Legendre(series) => {
                let root_mean_square = |(a, n): (&f64, u32)| a.abs() / f64::from(2 * n + 1).sqrt();
                series.coefficients().iter().zip(0..).map(root_mean_square).collect()
            }
            Self::Chebyshev(series) | Self::Cosine(series) => {
                series.coefficients().iter().map(|a| a.abs()).collect()
            }
        }
    }

    /// The mode at which the series ends abruptly, before its grid's last; and the size of those
    /// after it, which are noise.
    pub fn early_end(&self) -> Option<(usize, f64)> {
        let sizes = self.sizes();
        let (mut later, mut best) = (8.0 * f64::EPSILON * sizes.iter().sum::<f64>(), (0.0, 0));
        for k in (LEAST_MODES..sizes.len() - 1).rev() {
            later = later.max(sizes[k + 1]);
            let drop = sizes[k].min(DROP * sizes[k - 1].max(sizes[k - 2])) / later;
            // Symmetry may empty every second mode, so one or two later ones prove nothing.
            if k + 3 < sizes.len() && drop > best.0 {
                best = (drop, k);
            }
        }
        let (drop, last) = best;
        let rest = &sizes[last + 1..];
        let mean_square = rest.iter().map(|size| size * size).sum::<f64>() / rest.len() as f64;
        (drop > DROP).then_some((last, mean_square.sqrt()))
    }

    /// The mode at which the series is cut off: its grid's last, unless it ends early. A smooth
    /// function's modes fade before they end, and it is not cut off there.
    pub fn last_mode(&self) -> usize {
        let sizes = self.sizes();
        let mean = |modes: &[f64]| modes.iter().sum::<f64>() / modes.len() as f64;
        let is_cut = |&last: &usize| {
            let middle = mean(&sizes[last * 3 / 8..=last * 5 / 8]);
            (0.08 * middle..3.0 * middle).contains(&mean(&sizes[last * 7 / 8..=last]))
        };
        self.early_end().map(|(last, _)| last).filter(is_cut).unwrap_or(sizes.len() - 1)
    }

    /// The series with each mode n multiplied by a factor.
    pub fn scaled(&self, domain: Interval, factor: impl Fn(usize) -> f64) -> Self {
        fn scale<T: Copy + std::ops::Mul<f64, Output = T>>(
            a: &[T],
            factor: impl Fn(usize) -> f64,
        ) -> Vec<T> {
            a.iter().enumerate().map(|(n, &a)| a * factor(n)).collect()
        }
        let chebyshev =
            |u: &ChebyshevSeries| ChebyshevSeries::new(domain, scale(u.coefficients(), &factor));
        match self {
            Self::Fourier(u) => {
                Self::Fourier(FourierSeries::new(domain, scale(u.coefficients(), factor)))
            }
            Self::Legendre(u) => {
                Self::Legendre(LegendreSeries::new(domain, scale(u.coefficients(), factor)))
            }
            Self::Chebyshev(u) => Self::Chebyshev(chebyshev(u)),
            Self::Cosine(u) => Self::Cosine(chebyshev(u)),
        }
    }
}

impl Curve for Expansion {
    fn evaluate(&self, x: &[f64]) -> Vec<f64> {
        match self {
            Self::Fourier(series) => series.evaluate(x),
            Self::Legendre(series) => series.evaluate(x),
            Self::Chebyshev(series) => series.evaluate(x),
            Self::Cosine(series) => {
                let domain = series.interval();
                let bent = |&x: &f64| domain.point((0.5 * PI * domain.reference(x)).sin());
                series.evaluate(&x.iter().map(bent).collect::<Vec<_>>())
            }
        }
    }
}
