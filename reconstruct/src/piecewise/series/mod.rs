//! A truncated series: its nodes ring, but its modes are exact.
//!
//! So the fit is to the modes. Its unknowns are a polynomial on each piece and the places of the
//! edges. The degrees are raised in steps, since a high degree would hide a wrong place.

mod data;
pub(crate) mod modes;
mod peaks;
mod search;
mod selection;
mod sums;
mod trial;

use nalgebra::DVectorView;
use ringless_basis::chebyshev::ChebyshevSeries;
use ringless_basis::legendre::LegendreSeries;
use ringless_basis::{GridKind, Samples};

use super::line::Line;
use super::local::SAFETY;
use super::polynomial::{Edge, PiecewisePolynomial, Segment};
use crate::expansion::Expansion;
use data::{TruncatedSeries, root_mean_square};
use modes::{Family, Modes};
use peaks::Peaks;
use search::search;
use trial::Trial;

/// Exact modes say everything many times over, so the fit reads only as many as tell the edges
/// apart, within these bounds. The others check it.
const MODES_READ: [usize; 2] = [260, 700];
/// In cells of the modes that are read.
const LEAST_DISTANCE: f64 = 6.0;
const LEAST_TOP: usize = 8;
/// Polynomial data are tried as a series of the other family too, up to this many points.
const MOST_CONVERTED: usize = 2049;

/// The fit as a series that has an `end`, with noise of a size after it; or else ends with its grid.
/// Returns its family and last mode too.
pub(super) fn fit(
    u: &Samples,
    line: &Line,
    own: &Expansion,
    end: Option<(usize, f64)>,
    is_likely: bool,
) -> Option<(Family, usize, PiecewisePolynomial)> {
    let points = u.grid().points();
    let per_mode = 1.0 / (points as f64).sqrt();
    // An even Fourier grid cannot hold the sine of its last mode.
    let grids_last = if u.grid().is_periodic() { (points - 1) / 2 } else { points - 1 };
    let (top, noise) = end.unwrap_or((grids_last, line.noise.level * per_mode));
    let fit = |expansion: &Expansion, is_likely: bool| {
        let (modes, coefficients) = Modes::of(expansion, top)?;
        let rounding = (line.noise.rounding * per_mode).max(2.0 * f64::EPSILON);
        let polynomial =
            TruncatedSeries { modes, coefficients, noise, rounding, is_likely }.fit()?;
        Some((modes.family, top, polynomial))
    };
    let other_family = || match u.grid().kind() {
        _ if points > MOST_CONVERTED => None,
        GridKind::LegendreGauss | GridKind::LegendreLobatto => {
            fit(&Expansion::Chebyshev(ChebyshevSeries::from_samples(u)), false)
        }
        GridKind::ChebyshevGauss | GridKind::ChebyshevLobatto => {
            fit(&Expansion::Legendre(LegendreSeries::from_samples(u)), false)
        }
        _ => None,
    };
    fit(own, is_likely).or_else(other_family)
}

impl TruncatedSeries {
    /// The piecewise smooth function with these modes, if there is one.
    fn fit(&self) -> Option<PiecewisePolynomial> {
        // The modes of an edge fall slowly. A filter makes them fall fast, and an instability rise.
        let share = |tenths: usize| self.modes.count() * tenths / 10;
        let middle = root_mean_square(&self.coefficients[share(4)..share(6)]);
        let last = root_mean_square(&self.coefficients[share(9).min(self.modes.count() - 4)..]);
        if self.modes.top < LEAST_TOP || !(0.08 * middle..2.0 * middle).contains(&last) {
            return None;
        }
        let peaks = Peaks::of(self.modes, &self.coefficients);
        let guess = peaks
            .above((0.12 * peaks.highest()).max(4.0 * peaks.floor()).min(0.5 * peaks.highest()));
        let ends = if self.modes.is_periodic() { &[][..] } else { &[-1.0, 1.0] };
        let distances = (0..guess.len()).flat_map(|j| {
            let others = guess[j + 1..].iter().take(1).chain(guess[..j].iter().take(1)).chain(ends);
            others.map(move |&other| (j, other))
        });
        let closest = distances
            .map(|(j, other)| self.modes.cells_between(guess[j], other))
            .fold(f64::INFINITY, f64::min);
        let needed = (self.modes.count() as f64 * LEAST_DISTANCE / closest) as usize;
        let [least, most] =
            MODES_READ.map(|count| if self.is_likely { count } else { MODES_READ[0] });
        let mut trial = search(self, self.modes.at_most(needed.clamp(least, most)), &guess)?;
        if !self.is_convincing(&trial) && self.modes.at_most(most).top > 3 * trial.modes.top / 2 {
            trial = search(self, self.modes.at_most(most), &guess)?;
        }
        let noise = trial.selection.noise;
        let fits = self.is_convincing(&trial)
            && (trial.modes.top == self.modes.top || self.misfit(&trial) < 2.0 * noise + 1e-13);
        fits.then(|| polynomial(&trial, trial.edges()))
    }

    /// How far the modes of a fit are from all of the data's, those that it did not read included.
    fn misfit(&self, trial: &Trial) -> f64 {
        let masses = trial.pieces.iter().flat_map(|piece| {
            let points = self.modes.quadrature(piece.start, piece.end, piece.coefficients.len());
            points.into_iter().map(|(x, w)| (x, w * piece.at(x)))
        });
        let slivers = trial.places.iter().zip(&trial.selection.coefficients[trial.pieces.len()..]);
        let slivers = slivers
            .map(|(&x, moments)| (x, moments.first().unwrap_or(&0.0) * self.modes.density(x)));
        let masses: Vec<(f64, f64)> = masses.chain(slivers).collect();
        let residual =
            sums::modes_of(self.modes, &masses) - DVectorView::from(&self.coefficients[..]);
        root_mean_square(residual.as_slice())
    }
}

/// The pieces, cut at the edges' final places and into segments of a cell, each with its own error.
fn polynomial(trial: &Trial, mut edges: Vec<Edge>) -> PiecewisePolynomial {
    let modes = trial.modes;
    for (edge, &tried) in edges.iter_mut().zip(&trial.places) {
        // An edge that has not settled is no better known than its last step.
        edge.uncertainty = edge.uncertainty.max(0.5 * (edge.x - tried).abs());
        if modes.cells_between(edge.x, tried) > 0.2 {
            edge.x = tried;
        }
    }
    let places: Vec<f64> = edges.iter().map(|edge| edge.x).collect();
    let bounds = match modes.is_periodic() {
        true => [&places[..], &[places[0] + 2.0]].concat(),
        false => [&[-1.0], &places[..], &[1.0]].concat(),
    };
    let mut segments = Vec::new();
    for (number, (piece, bounds)) in trial.pieces.iter().zip(bounds.windows(2)).enumerate() {
        let (from, to) = (modes.angle(bounds[0]), modes.angle(bounds[1]));
        let count = ((to - from).abs() * modes.top as f64 / 2.0) as usize + 2;
        let inner = (1..count).map(|j| modes.place(from + (to - from) * j as f64 / count as f64));
        let cuts: Vec<f64> = [bounds[0]].into_iter().chain(inner).chain([bounds[1]]).collect();
        let errors: Vec<f64> =
            cuts.iter().map(|&x| 1.5 * SAFETY * trial.deviation(number, x)).collect();
        for (cell, errors) in cuts.windows(2).zip(errors.windows(2)) {
            segments.push(Segment::following(cell[0], cell[1], errors[0].max(errors[1]), |x| {
                piece.at(x)
            }));
        }
    }
    if modes.is_periodic() {
        let earlier = |segment: &Segment| Segment {
            start: segment.start - 2.0,
            end: segment.end - 2.0,
            ..segment.clone()
        };
        segments.splice(..0, segments.iter().map(earlier).collect::<Vec<_>>());
        edges = [-2.0, 0.0, 2.0]
            .iter()
            .flat_map(|shift| edges.iter().map(move |&edge| Edge { x: edge.x + shift, ..edge }))
            .collect();
    }
    PiecewisePolynomial { segments, edges, unseen: Vec::new() }
}
