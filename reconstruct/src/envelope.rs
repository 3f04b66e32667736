//! The decay of a series' coefficients.
//!
//! As in Aurentz and Trefethen, *Chopping a Chebyshev series*, it is read from the envelope
//! eₖ = max |aⱼ| over j ≥ k, so that modes which vanish by symmetry or by chance do not count.

use ringless_basis::Samples;

use crate::expansion::Expansion;

/// From mode K/2 to mode K, the coefficients of an edge fall by 2 for a jump, by 4 for a kink, and
/// by no more than this for any edge that rings.
const ALGEBRAIC: f64 = 16.0;
/// With fewer modes, no decay can be told from any other.
const LEAST_MODES: usize = 8;

/// The largest error of a resolved interpolant, as a share of half the data's range. On N points a
/// ripple of height 1/2N is about as steep as the data are on average.
pub(crate) fn tolerance(points: usize) -> f64 {
    0.5 / points.max(50) as f64
}

/// The verdict of the coefficients alone, which [`Resolution`](crate::Resolution) describes.
#[derive(Clone, Copy)]
pub(crate) struct Convergence {
    pub error: f64,
    pub is_geometric: bool,
}

pub(crate) struct Envelope {
    /// In units of half the data's range, and no less than `rounding`.
    sizes: Vec<f64>,
    rounding: f64,
    radius: f64,
    points: usize,
}

impl Envelope {
    pub fn of(expansion: &Expansion, u: &Samples) -> Self {
        let (low, high) = u.range();
        let radius = (0.5 * high - 0.5 * low).max(f64::MIN_POSITIVE);
        let rounding = 32.0 * f64::EPSILON * (u.magnitude() / radius).max(1.0);
        let (mut sizes, mut most) = (expansion.amplitudes(), rounding);
        for size in sizes.iter_mut().rev() {
            most = most.max(*size / radius);
            *size = most;
        }
        Self { sizes, rounding, radius, points: u.grid().points() }
    }

    /// `None` if the error is above the tolerance.
    pub fn converged(&self) -> Option<Convergence> {
        let error = Some(self.error())
            .filter(|&error| error <= tolerance(self.points).max(self.rounding))?;
        let is_geometric = !(LEAST_MODES..self.sizes.len()).any(|k| self.stalls_at(k));
        Some(Convergence { error: error * self.radius, is_geometric })
    }

    /// Twice the sum of the missing coefficients, since the interpolant also has their aliases.
    pub fn error(&self) -> f64 {
        let (e, last, count) = (&self.sizes, self.last(), self.sizes.len());
        if e[last] <= self.rounding {
            return self.rounding;
        }
        let stretch = (count / 4).max(2);
        let ratio = (e[last] / e[last.saturating_sub(stretch).max(1)]).powf(1.0 / stretch as f64);
        // Any slower, and the sum would diverge; this is the rate of a kink.
        let ratio = ratio.min(1.0 - 2.0 / count.max(4) as f64);
        // By symmetry, the envelope may be that of the next mode.
        2.0 * e[last] * ratio.powf((count - last) as f64 - 0.5) / (1.0 - ratio)
    }

    /// The mode from which the coefficients are missing or filtered: where they have fallen to a
    /// quarter, after their decay last began to stall.
    pub fn cutoff(&self) -> usize {
        let (e, stalls) = (&self.sizes, |k: &usize| self.stalls_at(*k));
        let modes = (LEAST_MODES..e.len()).rev().skip_while(|k| !stalls(k));
        let start = modes.take_while(stalls).last().unwrap_or(self.last());
        e.partition_point(|&size| size >= 0.25 * e[start])
    }

    /// The first of the last few modes, whose largest stands for them all.
    fn last(&self) -> usize {
        self.sizes.len().saturating_sub((self.sizes.len() / 16).max(2)).max(1)
    }

    /// No jump or kink hides in so little.
    pub fn ends_in_rounding(&self) -> bool {
        self.sizes[self.sizes.len() * 3 / 4] <= self.rounding
    }

    /// Whether the decay up to mode k is algebraic, and then ends with the series or in a cliff; or
    /// whether it has paused for two octaves, far below the first modes, as on a floor of noise.
    fn stalls_at(&self, k: usize) -> bool {
        let e = &self.sizes;
        let (before, after) = (e[k / 2] / e[k], e[k] / e[(3 * k / 2).min(e.len() - 1)]);
        // Geometric decay has after = before, and a Gaussian's has after = before^(5/3).
        let is_cliff = after > before.max(4.0).powi(2);
        let is_plateau = k >= 4 * LEAST_MODES && e[k / 4] < (3.0 * e[k]).min(0.1 * e[1]);
        // However gently a filter sets in, a shock's modes fall as 1/k for two octaves before it. On
        // few points, the first modes of a smooth function often do so by chance.
        let is_shock = (k >= 2 * LEAST_MODES || self.points > 8 * LEAST_MODES)
            && e[k / 4] > 1.6 * e[k / 2]
            && before < 2.5;
        e[k] > self.rounding
            && (is_plateau || is_shock || before <= ALGEBRAIC && (k == self.last() || is_cliff))
    }
}
