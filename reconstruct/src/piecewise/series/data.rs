use super::modes::Modes;
use super::peaks::Peaks;
use super::trial::Trial;
use crate::piecewise::numerics::dot;
use crate::piecewise::polynomial::{EdgeKind, Segment};

/// A fit that is less sure than this of a value beside an edge has only found a way to match the modes.
const MOST_DEVIATION: f64 = 0.02;

/// The coefficients of a series, and what is known of their errors.
pub(crate) struct TruncatedSeries {
    pub modes: Modes,
    pub coefficients: Vec<f64>,
    /// The standard deviations of each: at most, and from rounding alone.
    pub noise: f64,
    pub rounding: f64,
    /// Whether more than ringing speaks for a series, so that a costly fit is worth a try.
    pub is_likely: bool,
}

impl TruncatedSeries {
    /// Whether edges explain the modes that were read. Short pieces can mimic a numerical layer
    /// roughly, so with any of those the fit must be down to the noise.
    pub(super) fn is_convincing(&self, trial: &Trial) -> bool {
        let (modes, signal) = (trial.modes, self.signal(trial.modes));
        let is_short = |piece: &Segment| {
            piece.end - piece.start < 1.0 && modes.cells_between(piece.start, piece.end) < 5.0
        };
        let roughly = if trial.pieces.iter().any(is_short) { 1e-6 } else { 1e-3 };
        // The noise of a short line is overrated, so what passes for noise must also be spread out.
        let rest = Peaks::of(modes, trial.selection.residual.as_slice());
        let noise = if rest.highest() < 12.0 * rest.floor() { 2.0 * self.noise } else { 0.0 };
        trial.selection.noise < noise.clamp(roughly * signal, 0.3 * signal)
            && trial.largest_deviation() < MOST_DEVIATION
            && trial.edges().iter().any(|edge| edge.kind != EdgeKind::Other)
    }

    /// The size of the upper half of some modes, which is what the edges must explain.
    pub(super) fn signal(&self, modes: Modes) -> f64 {
        root_mean_square(&self.coefficients[modes.count() / 2..modes.count()])
    }
}

pub(super) fn root_mean_square(values: &[f64]) -> f64 {
    (dot(values, values) / values.len().max(1) as f64).sqrt()
}
