//! Piecewise reconstruction: find the edges, and fit each smooth piece between them.
//!
//! What can be trusted depends on where the data came from, which [`diagnosis`] judges.
//! `docs/auto-method.md` has the whole method in equations and pseudocode.
//!
//! | Data | Trusted | Module |
//! |---|---|---|
//! | Resolved by their grid | the interpolant | [`resolution`](crate::resolution) |
//! | Exact samples, perhaps with noise | every node | [`samples`] |
//! | A truncated series | every mode | [`series`] |
//! | Anything else | the fitted [model](crate::model) | [`computed`] |

mod computed;
mod diagnosis;
mod evidence;
mod explanation;
mod fronts;
mod line;
mod local;
mod noise;
pub(crate) mod numerics;
mod polynomial;
mod samples;
mod series;
pub(crate) mod view;

use ringless_basis::{Grid, Interval, Samples};

use crate::model::{self, View};
use crate::reconstruction::Curve;
use crate::{Front, Jump, Kink, Origin, ReconstructError};
use computed::Candidate;
use diagnosis::{DataKind, Diagnosis, Known};
pub(crate) use evidence::FEW_WAVES;
use line::{Line, Scale};
use polynomial::{Edge, EdgeKind, PiecewisePolynomial};
use series::modes::Family;

/// With fewer points there is no telling an edge from a slope.
const LEAST_POINTS: usize = 8;

/// The transforms of a Legendre grid, and the check of a series, cost the square of this.
const MOST_POINTS: usize = (1 << 18) + 1;

pub(crate) fn check(grid: &Grid) -> Result<(), ReconstructError> {
    match grid.points() {
        ..=MOST_POINTS => Ok(()),
        points => Err(ReconstructError::Options(format!(
            "a line of {points} points is too long to find its edges; the limit is {MOST_POINTS}"
        ))),
    }
}

/// Whether the values break off somewhere, as those of no smooth function do.
pub(crate) fn has_certain_gap(u: &Samples) -> bool {
    u.grid().points() >= LEAST_POINTS
        && samples::gaps::find(&Line::new(u, Scale::of(u))).iter().any(|gap| gap.is_certain())
}

/// A piecewise fit, in the user's units.
#[derive(Debug, Clone)]
pub(crate) struct Piecewise {
    kind: DataKind,
    /// What the data were said to be.
    origin: Option<Origin>,
    polynomial: PiecewisePolynomial,
    domain: Interval,
    is_periodic: bool,
    /// Whether only the first half of the period is the user's domain.
    is_mirrored: bool,
    scale: Scale,
    noise: noise::Noise,
    /// Whether the data could as well be read the other way: as true samples, or as ringing.
    is_guess: bool,
    /// The jumps that the model finds without the other fields.
    alone: Vec<Candidate>,
    /// No value is under this one.
    floor: f64,
}

impl Piecewise {
    pub fn fit(u: &Samples, origin: Option<Origin>) -> Self {
        Self::fit_beside(u, origin, View::Own, &[])
    }

    /// With the fits of other fields of the same solution.
    pub fn fit_beside(u: &Samples, origin: Option<Origin>, view: View, others: &[Self]) -> Self {
        // One field may have been read as a period, and another not.
        let (grid, domain, scale) = (u.grid(), u.grid().interval(), Scale::of(u));
        let shared = others.iter().map(|other| {
            let moved = |x: f64| domain.reference(other.domain.point(x));
            other.alone.iter().map(|&jump| Candidate { x: moved(jump.x), ..jump }).collect()
        });
        let floor = model::floor(u.range().0);
        let shared: Vec<Vec<Candidate>> = shared.collect();
        let known = Known { origin, view, shared: &shared, floor: scale.reduce(floor) };
        let line = Line::new(u, scale);
        let reduced = Samples::new(grid.clone(), line.u[line.own.clone()].to_vec());
        // The last few bits of a constant are rounding, whatever their shape.
        let has_shape = grid.points() >= LEAST_POINTS && line.noise.rounding < 0.1;
        let Diagnosis { kind, polynomial, is_guess, alone } = match reduced {
            Ok(reduced) if has_shape => diagnosis::diagnose(&reduced, &line, known),
            _ => Diagnosis::exact(DataKind::Samples, samples::fit_smooth(&line)),
        };
        let is_bounded =
            matches!(kind, DataKind::Computed { .. }) || origin == Some(Origin::Computed);
        Self {
            kind,
            origin,
            polynomial,
            domain: grid.interval(),
            is_periodic: grid.is_periodic(),
            is_mirrored: false,
            scale,
            noise: line.noise,
            is_guess,
            alone,
            floor: if is_bounded { floor } else { f64::NEG_INFINITY },
        }
    }

    /// Of an even or odd extension, the half that was extended.
    pub fn first_half(self) -> Self {
        Self { is_periodic: false, is_mirrored: true, ..self }
    }

    /// Whether the data have an edge, or ring.
    pub fn has_edges(&self) -> bool {
        self.rings() || self.edges().any(|edge| edge.layer == 0.0)
    }

    /// Whether the nodes ring.
    pub fn rings(&self) -> bool {
        !matches!(self.kind, DataKind::Resolved { .. } | DataKind::Samples)
    }

    /// Whether the model removed ringing that no jump or kink sends out, such as a peak's side lobes.
    pub fn rings_without_edges(&self) -> bool {
        matches!(self.kind, DataKind::Computed { .. })
            && self.edges().all(|edge| edge.kind == EdgeKind::Front)
    }

    /// The estimated error of the interpolant, if the grid resolves the data.
    pub fn resolved_to(&self) -> Option<f64> {
        let DataKind::Resolved { error, .. } = self.kind else { return None };
        Some(error * self.scale.radius)
    }

    /// Whether the data are resolved only in that their coefficients stop, as under a filter.
    pub fn may_be_filtered(&self) -> bool {
        matches!(self.kind, DataKind::Resolved { is_geometric: false, .. })
    }

    /// The last exact mode, if the data are a series of their grid's own kind of waves.
    pub fn exact_waves(&self) -> Option<usize> {
        match self.kind {
            DataKind::Series { family: Family::Fourier | Family::Chebyshev, top } => Some(top),
            _ => None,
        }
    }

    /// The error estimate, without what a solver may have added.
    pub fn errors(&self, x: &[f64]) -> Vec<f64> {
        let rounding = 16.0 * f64::EPSILON * (self.scale.radius + self.scale.middle.abs());
        let error = |&x: &f64| self.scale.radius * self.polynomial.error_at(self.reference(x));
        x.iter().map(|x| error(x) + rounding).collect()
    }

    /// What stands clear of the data's noise.
    pub fn least_signal(&self) -> f64 {
        30.0 * self.noise.level.max(1e-10) * self.scale.radius
    }

    pub fn jumps(&self) -> Vec<Jump> {
        let jumps = self.edges_of(EdgeKind::Jump);
        jumps.into_iter().map(|(x, size, uncertainty)| Jump { x, size, uncertainty }).collect()
    }

    fn kinks(&self) -> Vec<Kink> {
        let (kinks, stretch) = (self.edges_of(EdgeKind::Kink), 0.5 * self.domain.length());
        kinks
            .into_iter()
            .map(|(x, size, uncertainty)| Kink { x, size: size / stretch, uncertainty })
            .collect()
    }

    pub fn fronts(&self) -> Vec<Front> {
        let is_smeared = |edge: &&Edge| edge.layer > 0.0;
        let in_units = |edge: &Edge| Front {
            x: self.domain.point(edge.x.max(-1.0)),
            size: edge.size * self.scale.radius,
            width: 0.5 * edge.layer * self.domain.length(),
        };
        self.edges().filter(is_smeared).map(in_units).collect()
    }

    fn edges_of(&self, kind: EdgeKind) -> Vec<(f64, f64, f64)> {
        let in_units = |edge: &Edge| {
            let x = self.domain.point(edge.x.max(-1.0));
            (x, edge.size * self.scale.radius, 0.5 * edge.uncertainty * self.domain.length())
        };
        self.edges().filter(|edge| edge.kind == kind).map(in_units).collect()
    }

    /// Those in the domain. One on the seam, to rounding, counts as at its start.
    fn edges(&self) -> impl Iterator<Item = &Edge> {
        let slack = if self.is_periodic { 1e-11 } else { 0.0 };
        let own = if self.is_mirrored { self.mirrors() } else { -1.0..1.0 };
        self.polynomial.edges.iter().filter(move |edge| own.contains(&(edge.x + slack)))
    }

    /// The first half of the period, less the edges that the extension has at its two ends.
    fn mirrors(&self) -> std::ops::Range<f64> {
        let on_ends =
            self.polynomial.edges.iter().map(|edge| edge.x.abs().min((edge.x + 1.0).abs()));
        let margin = 2.0 * on_ends.filter(|&distance| distance < 1e-4).fold(1e-12, f64::max);
        margin - 1.0..-margin
    }

    fn reference(&self, x: f64) -> f64 {
        let xi = self.domain.reference(if self.is_periodic { self.domain.wrap(x) } else { x });
        if self.is_mirrored && !(-0.999..-0.001).contains(&xi) {
            let own = self.mirrors();
            return xi.clamp(own.start, own.end);
        }
        xi
    }
}

impl Curve for Piecewise {
    fn evaluate(&self, x: &[f64]) -> Vec<f64> {
        x.iter()
            .map(|&x| self.scale.restore(self.polynomial.at(self.reference(x))).max(self.floor))
            .collect()
    }

    fn slope(&self, x: &[f64]) -> Option<Vec<f64>> {
        let factor = 2.0 * self.scale.radius / self.domain.length();
        Some(x.iter().map(|&x| factor * self.polynomial.slope(self.reference(x))).collect())
    }

    fn error_estimate(&self, x: &[f64]) -> Option<Vec<f64>> {
        let unseen =
            x.iter().map(|&x| self.scale.radius * self.polynomial.unseen_at(self.reference(x)));
        Some(unseen.zip(self.errors(x)).map(|(unseen, error)| unseen + error).collect())
    }
}
