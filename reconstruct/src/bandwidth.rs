//! Truncated series that are stored on a finer grid than they need.
//!
//! Their ringing spans many cells, and would pass for a resolved wave. On the grid that just
//! holds the series it is ringing again, and nothing is lost by going there.

use std::f64::consts::PI;

use ringless_basis::fft::Planner;
use ringless_basis::{Complex64, Grid, GridKind, Interval, Samples};

use crate::edges::shocks;
use crate::expansion::Expansion;
use crate::reconstruction::Curve;

/// A series ends where all later modes are this much smaller than its last two.
const DROP: f64 = 8.0;

const LEAST_MODES: usize = 8;
/// A Padé search drops every later mode unseen, so for it they must be this much smaller.
const PADE_DROP: f64 = 1e-4;
/// Shorter series have no ringing that it could tell from their signal.
const PADE_LEAST_MODES: usize = 12;

/// The share of a grid's modes over which those of an edge go on, in values of range 2.
///
/// The differences of the values are a spike at each jump, so their modes stay level up to the
/// bandwidth, and fall to under 15 % of that level after it.
pub(crate) fn share(mut u: Vec<f64>, is_periodic: bool, noise: f64) -> Option<f64> {
    u.extend(is_periodic.then(|| u[0]));
    let cells = u.len() - 1;
    let window = |j: usize| {
        let inside = (j as f64 + 0.5).min((cells - j) as f64 - 0.5) / (0.15 * cells as f64);
        if is_periodic { 1.0 } else { (0.5 * PI * inside.min(1.0)).sin().powi(2) }
    };
    let mut waves: Vec<Complex64> =
        (0..cells).map(|j| (window(j) * (u[j + 1] - u[j])).into()).collect();
    // Zeros make room for the half waves of a line that is no period.
    waves.resize(2 * cells, Complex64::ZERO);
    Planner::default().forward(2 * cells).process(&mut waves);
    let mut sums = vec![0.0];
    let stride = 1 + usize::from(is_periodic);
    waves[..=cells]
        .iter()
        .step_by(stride)
        .for_each(|wave| sums.push(sums[sums.len() - 1] + wave.norm_sqr()));
    let top = sums.len() - 2;
    let level = |from: f64, to: f64| {
        let (from, to) = (from as usize, to as usize + 1);
        ((sums[to] - sums[from]) / (to - from) as f64).sqrt()
    };
    let is_level = |k: &f64| {
        let of_noise = 3.0 * noise * (cells as f64).sqrt() * (0.5 * PI * k / top as f64).sin();
        level(0.88 * k, *k) > (0.15 * level(0.3 * k, 0.7 * k)).max(6e-3).max(1.5 * of_noise)
    };
    (LEAST_MODES..=top).rev().map(|k| k as f64).find(is_level).map(|k| k / top as f64)
}

/// The count of points that just holds the modes up to the last.
fn points_for(kind: GridKind, last_mode: usize) -> usize {
    1 + last_mode * if kind == GridKind::Fourier { 2 } else { 1 }
}

/// A series on the grid of a kind that just holds it.
pub(crate) fn coarsened(
    series: &impl Curve,
    last_mode: usize,
    kind: GridKind,
    domain: Interval,
) -> Option<Samples> {
    let grid = Grid::new(kind, points_for(kind, last_mode), domain).ok()?;
    let values = series.evaluate(grid.nodes());
    Samples::new(grid, values).ok()
}

/// The data on the grid that a Padé search should read, and their last mode; if they end early
/// and have a jump.
pub(crate) fn for_pade(u: &Samples) -> Option<(Samples, usize)> {
    let spectrum = u.spectrum();
    // Symmetry may empty every second mode, so the last two count.
    let ends_at = |&k: &usize| {
        let floor = PADE_DROP * spectrum[k - 1].max(spectrum[k]);
        spectrum[k + 1..].iter().all(|&mode| mode < floor)
    };
    let last = (PADE_LEAST_MODES..spectrum.len() * 9 / 10).find(ends_at)?;
    let kind = if u.grid().is_periodic() { GridKind::Fourier } else { GridKind::LegendreGauss };
    let coarse = coarsened(u, last, kind, u.grid().interval())?;
    (!shocks::find(&coarse).is_empty()).then_some((coarse, last))
}

impl Expansion {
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

    /// The height of each mode's wave in the middle of the domain.
    pub fn amplitudes(&self) -> Vec<f64> {
        let factor = match self {
            Self::Fourier(_) => 2.0,
            // |Pₙ(0)| ≈ √(2/πn), which is 2/√π of its root mean square.
            Self::Legendre(_) => std::f64::consts::FRAC_2_SQRT_PI,
            Self::Chebyshev(_) | Self::Cosine(_) => 1.0,
        };
        self.sizes().into_iter().map(|size| factor * size).collect()
    }

    /// About how far the series may be from the function, if its modes go on as they end.
    pub fn tail(&self) -> f64 {
        let sizes = self.sizes();
        8.0 * sizes.iter().rev().take(4.max(sizes.len() / 16)).sum::<f64>()
    }

    /// About how far a series that is cut off early is from the function, away from its edges.
    pub fn missing(&self) -> f64 {
        let last = self.last_mode();
        self.sizes()[last - 3..=last].iter().sum()
    }

    /// The mode at which the series ends abruptly, before its grid's last; and the size of those
    /// after it, which are noise.
    pub fn early_end(&self) -> Option<(usize, f64)> {
        let sizes = self.sizes();
        let (mut later, mut best) = (8.0 * f64::EPSILON * sizes.iter().sum::<f64>(), (0.0, 0));
        for k in (LEAST_MODES..sizes.len() - 1).rev() {
            later = later.max(sizes[k + 1]);
            // A lone wave is no series; but over several periods, most modes are empty.
            let earlier = || {
                sizes[..k]
                    .iter()
                    .rev()
                    .take((k / 4).clamp(2, 256))
                    .fold(0.0, |most, size| size.max(most))
            };
            let drop =
                if sizes[k] > DROP * later { sizes[k].min(DROP * earlier()) / later } else { 0.0 };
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

    /// The mode at which the series is cut off: its grid's last, unless it ends early.
    pub fn last_mode(&self) -> usize {
        self.cut().unwrap_or_else(|| self.sizes().len() - 1)
    }

    /// The early end, unless the modes fade before it, as those of a smooth function do.
    pub fn cut(&self) -> Option<usize> {
        let sizes = self.sizes();
        let mean = |modes: &[f64]| modes.iter().sum::<f64>() / modes.len() as f64;
        let is_cut = |&last: &usize| {
            let middle = mean(&sizes[last * 3 / 8..=last * 5 / 8]);
            (0.08 * middle..3.0 * middle).contains(&mean(&sizes[last * 7 / 8..=last]))
        };
        self.early_end().map(|(last, _)| last).filter(is_cut)
    }
}
