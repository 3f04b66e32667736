//! The evidence that an edge needs, given how well the interpolant already does.
//!
//! On few points an analytic function's waves can look like ringing, and its values can seem to
//! break off. So the better the interpolant has converged, the more a model must show to replace it.

use ringless_basis::{GridKind, Samples};

use super::line::Line;
use super::numerics::largest;
use super::polynomial::{Edge, EdgeKind, PiecewisePolynomial};
use super::samples::gaps::Gap;
use super::view::LEAST_CELLS;
use crate::envelope::{Convergence, Envelope, tolerance};
use crate::expansion::Expansion;

/// So many points or real modes, or fewer, hold too few waves to show by their look that they ring.
pub(crate) const FEW_WAVES: usize = 64;
/// A series that ends before this mode has too few waves to show its edges.
const LEAST_WAVES: usize = 16;
/// To replace a converged series of few modes, a fit may err by this much: one to the least modes,
/// and one to more of them.
const MOST_ERRORS: [f64; 2] = [1e-6, 1e-3];
/// Where the interpolant has converged, a step is a front only if it is this thin on [−1, 1].
const THIN_FRONT: f64 = 0.02;
/// Where the broken line of a uniform grid has converged, a gap must be this sudden.
const CLEAR_GAP: f64 = 1.5;
/// Up to these multiples of the tolerance, doubtful kinks and doubtful jumps must fit as well as the
/// interpolant does. Within the tolerance they must gain `LEAST_GAIN` on it.
const FAIR: [f64; 2] = [20.0, 4.0];
const LEAST_GAIN: f64 = 3.0;
/// On so few points a doubtful kink is as likely a round peak.
const ROUND_PEAK: usize = 24;
/// Added to the model's logit of ringing if no origin is given: in general, for few modes, and for
/// under [`LEAST_WAVES`] modes, or few on under half of [`FEW_WAVES`] points.
const PRIORS: [f64; 3] = [-1.5, -5.0, -11.0];

pub(super) struct Evidence<'a> {
    line: &'a Line,
    /// `None` unless the grid's series has converged.
    pub resolution: Option<Convergence>,
    /// The same for the broken line of a uniform grid.
    is_smooth: bool,
    /// The estimated error of the grid's series.
    error: f64,
    has_sure_gap: bool,
    has_few_modes: bool,
    /// Whether the series ends too early to show any edge.
    ends_early: bool,
    /// The size of the last few modes.
    missing: f64,
}

impl<'a> Evidence<'a> {
    pub fn of(u: &Samples, line: &'a Line, expansion: &Expansion, has_certain_gap: bool) -> Self {
        let (envelope, is_uniform) = (Envelope::of(expansion, u), line.kind == GridKind::Uniform);
        let resolution = envelope.converged().filter(|_| !is_uniform);
        // On few points, symmetry can make even a smooth function's gap certain.
        let is_chance = line.own.len() <= FEW_WAVES && resolution.is_some_and(|it| it.is_geometric);
        let has_sure_gap = has_certain_gap && !is_chance;
        // A broken line errs by h² |u″| / 8.
        let bends = line.u.windows(3).map(|u| (u[0] - 2.0 * u[1] + u[2]) / 8.0);
        let modes = envelope.cutoff() * (1 + usize::from(line.is_periodic()));
        Self {
            line,
            resolution: resolution.filter(|_| !has_sure_gap),
            is_smooth: is_uniform && largest(bends) <= tolerance(line.len()),
            error: if is_uniform { f64::INFINITY } else { envelope.error() },
            has_sure_gap,
            ends_early: envelope.cutoff() < LEAST_WAVES,
            missing: expansion.missing(),
            has_few_modes: !is_uniform && modes <= FEW_WAVES,
        }
    }

    fn is_geometric(&self) -> bool {
        self.resolution.is_some_and(|resolution| resolution.is_geometric)
    }

    pub fn allows_ringing(&self) -> bool {
        !(self.is_geometric() || (self.is_smooth && self.line.len() <= FEW_WAVES))
    }

    /// A filter that takes a jump's series down to rounding makes it overshoot. So a series that ends
    /// there is resolved, unless the model's `values` vary less than the data.
    pub fn allows_change(&self, data: &[f64], values: &[f64]) -> bool {
        let variation = |u: &[f64]| u.windows(2).map(|u| (u[1] - u[0]).abs()).sum::<f64>();
        self.resolution.is_none_or(|found| found.error > 1e-12)
            || variation(values) < variation(data)
    }

    /// Whether a fit to the modes up to `top` shows the data to be a truncated series.
    pub fn accepts_series(&self, top: usize, fit: &PiecewisePolynomial) -> bool {
        let most = MOST_ERRORS[usize::from(top >= LEAST_WAVES)];
        self.resolution.is_none() || !self.has_few_modes || fit.worst_error() < most
    }

    /// To change true samples is the worse mistake. And a series of few modes that has converged is
    /// far more often a smooth function than a filtered shock.
    pub fn prior(&self, points: usize) -> f64 {
        let is_coarse_view = points <= FEW_WAVES && points < self.line.own.len() && self.is_smooth;
        let is_converged = self.resolution.is_some() && self.has_few_modes;
        let has_few = is_converged || is_coarse_view || points < LEAST_CELLS;
        PRIORS[usize::from(has_few)
            + usize::from(has_few && (self.ends_early || 2 * self.line.own.len() < FEW_WAVES))]
    }

    /// On few points, only a jump shows the waves that a fit removes to be ringing. Without any
    /// edge, a converged series may `change` by no more than its missing modes can explain.
    pub fn accepts_computed(&self, fit: &PiecewisePolynomial, change: f64, is_told: bool) -> bool {
        let is_explained = change < 30.0 * self.missing;
        let has_source = self.resolution.is_none() || is_explained || fit.has(EdgeKind::Kink);
        fit.has(EdgeKind::Jump) || (has_source && (is_told || !self.has_few_modes))
    }

    /// Whether a smeared step is worth reporting. On few points of a spectral grid any slope is one,
    /// unless the user has said what the data are.
    pub fn accepts_front(&self, front: &Edge, is_told: bool) -> bool {
        let line = self.line;
        let is_thin = (line.spacing(front.x)..THIN_FRONT).contains(&front.layer);
        (is_thin || (self.resolution.is_none() && !self.is_smooth))
            && (is_told || line.kind == GridKind::Uniform || line.own.len() > FEW_WAVES)
    }

    pub fn accepts_gap(&self, gap: &Gap) -> bool {
        !self.is_smooth || gap.strength > CLEAR_GAP
    }

    /// Whether a fit of the samples with breaks in it explains the interpolant's error.
    pub fn accepts_breaks(&self, fit: &PiecewisePolynomial) -> bool {
        let (has_jump, points) = (fit.has(EdgeKind::Jump), self.line.own.len());
        let fair = FAIR[usize::from(has_jump)] * tolerance(points);
        let most = self.error / if self.resolution.is_some() { LEAST_GAIN } else { 1.0 };
        let mut own = fit.segments.iter().filter(|segment| self.line.owns(segment.start));
        let explains =
            self.error > fair || (!self.is_geometric() && own.all(|segment| segment.error <= most));
        self.has_sure_gap || (explains && (has_jump || points > ROUND_PEAK))
    }
}
