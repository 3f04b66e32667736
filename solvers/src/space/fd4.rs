//! Central differences of fourth order, in conservation form:
//!
//! ```text
//! dqⱼ/dt = −(fⱼ₋₂ − 8 fⱼ₋₁ + 8 fⱼ₊₁ − fⱼ₊₂) / 12Δx
//! ```
//!
//! They damp nothing, so a filter of order p multiplies each wave by 1 − sinᵖ(kΔx/2).

use super::ghosts::{self, Continuation, GHOSTS, Padded};
use super::{LineScheme, StepLimits, Terms};
use crate::Ends;
use crate::physics::equation::AxisLaw;
use crate::physics::speeds::Speeds;

/// The stencils' eigenvalues reach 1.37 i/Δx, −5.33/Δx² and 4.61 i/Δx³; SSPRK3 is stable to √3 i
/// and −2.5.
pub(super) fn limits(spacing: f64, margin: f64) -> StepLimits {
    let factors = [0.8 * margin, 2.15, 2.7];
    StepLimits {
        spacing,
        factors,
        most_cfl: 2.0 * margin,
        sound_cfl: f64::INFINITY,
        is_set_at_ends: false,
    }
}

/// The margin that shocks and the penalty of an inflow need.
pub(super) const WITH_PENALTIES: f64 = 2.0;

pub(super) struct Fd4 {
    padded: Padded,
    speeds: Speeds,
    filter_order: u32,
}

impl Fd4 {
    pub fn new(points: usize, spacing: f64, components: usize, filter_order: u32) -> Self {
        // With a quartic beyond an inflow, a wave that stands there would grow.
        Self {
            padded: Padded::new(points, spacing, components, 4),
            speeds: Speeds::new(points),
            filter_order,
        }
    }
}

impl LineScheme for Fd4 {
    fn rate(&mut self, law: &AxisLaw, ends: &Ends, terms: Terms, q: &[f64], rate: &mut [f64]) {
        let padded = &mut self.padded;
        if terms.flux {
            padded.load(law, ends, q, rate);
            let scale = 1.0 / (12.0 * padded.spacing);
            for (rate, f) in rate.chunks_mut(padded.points).zip(padded.f.chunks(padded.width())) {
                for (rate, f) in rate.iter_mut().zip(f[1..].windows(5)) {
                    *rate = scale * ((f[4] - f[0]) - 8.0 * (f[3] - f[1]));
                }
            }
            padded.add_penalties(law, ends, q, rate);
        } else {
            rate.fill(0.0);
        }
        padded.add_linear(law, ends, terms, q, rate);
    }

    /// Each second difference multiplies a wave by sin²(kΔx/2).
    fn filter(&mut self, law: &AxisLaw, ends: &Ends, q: &mut [f64]) {
        let Padded { points, line, .. } = &mut self.padded;
        for (i, q) in q.chunks_mut(*points).enumerate().filter(|_| self.filter_order > 0) {
            line[GHOSTS..][..*points].copy_from_slice(q);
            for _ in 0..self.filter_order.div_ceil(2) {
                ghosts::fill(line, ends, law.parity(i), Continuation::Cautious(5));
                let mut before = line[GHOSTS - 1];
                for j in GHOSTS..GHOSTS + *points {
                    (before, line[j]) = (line[j], 0.25 * (2.0 * line[j] - (before + line[j + 1])));
                }
            }
            q.iter_mut().zip(&line[GHOSTS..]).for_each(|(q, short_waves)| *q -= short_waves);
        }
    }

    fn has_filter(&self) -> bool {
        self.filter_order > 0
    }

    fn damping(&mut self, law: &AxisLaw, ends: &Ends, terms: Terms, q: &[f64], rate: &mut [f64]) {
        self.padded.truncation(law, ends, (terms, self.speeds.greatest(law, q) / 15.0), q, rate);
    }

    fn limits(&self) -> StepLimits {
        limits(self.padded.spacing, WITH_PENALTIES)
    }

    fn reach(&self) -> usize {
        GHOSTS
    }
}
