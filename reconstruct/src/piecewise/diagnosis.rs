//! Judging what the data are, and so which of their nodes or modes to trust.
//!
//! Data whose interpolant has converged geometrically need no model. For the others three models are
//! tried from the strictest on, and the first that explains the data is taken.

use std::f64::consts::FRAC_2_PI;

use ringless_basis::{GridKind, Samples};

use super::breaks::{Breaks, Sighting};
use super::computed::Fronts;
use super::line::Line;
use super::mosaic::{Edge, EdgeKind, Mosaic};
use super::numerics::largest;
use super::samples::{self, gaps, gaps::Gap};
use super::series::{self, modes::Family};
use super::view;
use crate::Origin;
use crate::expansion::Expansion;
use crate::resolution::{Envelope, tolerance};

/// Samples that are fitted this well everywhere need no second opinion.
const BEYOND_DOUBT: f64 = 1e-6;
/// A series that is fitted no better than this may be a solver's output.
const ROUGH: f64 = 3e-3;
/// A cusp that rises further above its series, in data of range 2, may as well be a round peak.
const HIGHEST_CUSP: f64 = 0.2;
/// Equal cells cost their count times the points.
const MOST_JOINED: usize = 4096;
/// From here on, the cells of a polynomial grid are clearly narrower than its middle one.
const TOWARD_AN_END: f64 = 0.5;
/// A series of so many real modes, or fewer, has too few waves to show by their look that they ring.
const FEW_WAVES: usize = 64;
/// If it has also converged, a series of edges must then fit it this well, and a captured jump this.
const CLOSE_SERIES: f64 = 1e-3;
const CLOSE_JUMP: f64 = 0.1;
/// Where the interpolant has converged, a front must be this thin on [−1, 1], and a gap on a uniform
/// grid this sudden.
const CLEAR_GAP: f64 = 1.5;
const THIN_FRONT: f64 = 0.02;
/// An interpolant is fair within this factor of the tolerance, and doubtful edges must then gain this.
const FAIR: f64 = 20.0;
const LEAST_GAIN: f64 = 3.0;
/// On fewer points there is no room for waves on both sides of a front.
const LEAST_RINGING: usize = 16;

/// What the data turned out to be.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Reading {
    /// The interpolant has converged, and does not ring. `error` is in the units of the fit.
    Resolved { error: f64 },
    /// The nodes do not ring.
    Samples,
    /// The modes up to `top` are exact, and the others are missing.
    Series { family: Family, top: usize },
    /// The nodes ring, and the high modes are wrong. They were read on this many points.
    /// `doubtful_wave` is the place and height of the largest wave that was removed and may be true.
    Computed { points: usize, doubtful_wave: Option<(f64, f64)> },
}

/// What is known of some data beside their values.
#[derive(Clone, Copy)]
pub(super) struct Known<'a> {
    pub origin: Option<Origin>,
    /// The jumps in other fields of the same solution.
    pub shared: &'a [Edge],
}

/// The fit of data whose values have been reduced to [−1, 1].
pub(super) fn diagnose(u: &Samples, line: &Line, known: Known) -> (Reading, Mosaic) {
    let mut gaps = gaps::find(line);
    let has_certain_gap = gaps.iter().any(Gap::is_certain);
    let as_samples =
        (has_certain_gap && !line.noise.alternates).then(|| samples::fit(line, &mut gaps));
    let as_samples = match as_samples {
        Some(exact) if worst_error(&exact) < BEYOND_DOUBT => return (Reading::Samples, exact),
        other => other,
    };

    let expansion = Expansion::of(u);
    let envelope = Envelope::of(&expansion, u);
    let is_uniform = line.kind == GridKind::Uniform;
    let converged = envelope.converged().filter(|_| !is_uniform && !has_certain_gap);
    let may_err = known.origin != Some(Origin::Samples);
    let is_geometric = converged.is_some_and(|converged| converged.is_geometric);
    let is_smooth = is_uniform && broken_line_error(line) <= tolerance(line.len());
    let may_ring = may_err && !is_geometric && !(is_smooth && line.len() <= FEW_WAVES);
    let is_said_to_ring = may_ring && known.origin.is_some();
    let waves = envelope.cutoff() * if line.is_periodic() { 2 } else { 1 };
    let is_credible = |fit: &(Reading, Mosaic)| {
        is_said_to_ring || is_uniform || is_credible(fit, waves <= FEW_WAVES, converged.is_some())
    };

    let (end, cut) = (expansion.early_end().filter(|_| may_ring), expansion.cut());
    let is_likely = may_ring && (line.noise.alternates || known.origin == Some(Origin::Series));
    let as_series =
        |end, is_likely| as_series(u, line, &expansion, end, is_likely).filter(is_credible);
    if let Some(fit) = end.and_then(|_| as_series(end, true)) {
        return fit;
    }
    let rough = match is_likely.then(|| as_series(None, true)).flatten() {
        Some(fit) if worst_error(&fit.1) < ROUGH || known.origin == Some(Origin::Series) => {
            return fit;
        }
        other => other,
    };

    let breaks = Breaks::find(u, line.noise.level);
    let seen = breaks.as_ref().map_or(Vec::new(), Breaks::sightings);
    let bandwidth = cut.or(breaks.map(|breaks| breaks.bandwidth)).filter(|_| may_ring);
    let is_error = |fronts: &Fronts| {
        is_said_to_ring
            || (may_ring && line.own.len() >= LEAST_RINGING && !fronts.start_suddenly(line))
    };
    let as_computed = |view: &Line, fronts: &Fronts| {
        let joined = bandwidth.and_then(|last| joined(u, line, last, &seen, known.shared));
        let (view, fronts) =
            joined.as_ref().map_or((view, fronts), |(view, fronts)| (view, fronts));
        let (mosaic, doubtful_wave) =
            fronts.fit(view, 2.0 * u.integral() / u.grid().interval().length());
        Some((Reading::Computed { points: view.own.len(), doubtful_wave }, mosaic))
            .filter(is_credible)
    };
    if let Some(coarse) = bandwidth.and_then(|last| view::coarsened(u, line, last)) {
        let view = line.on_coarser(&coarse);
        let fronts = Fronts::measure(&view, &seen, known.shared);
        let rings =
            fronts.has_ringing_jump(&view) || (cut.is_some() && fronts.ring(&view, &[], true));
        if rings
            && is_error(&fronts)
            && let Some(fit) = as_computed(&view, &fronts)
        {
            return fit;
        }
    }
    let fronts = Fronts::measure(line, &seen, known.shared);
    let is_cut = cut.is_some() || line.noise.alternates || is_said_to_ring;
    let is_captured = is_said_to_ring && fronts.has_jump(line) && !has_certain_gap;
    let is_computed = is_captured || (fronts.ring(line, &gaps, is_cut) && is_error(&fronts));
    let unlikely = || (is_computed && !is_likely).then(|| as_series(None, false))?;
    if let Some((reading, mut mosaic)) = rough.or_else(unlikely) {
        // A solver's output may pass for a series that is fitted only roughly.
        if is_computed && worst_error(&mosaic) > ROUGH {
            fronts.allow_for_solver(line, &line.u, &mut mosaic);
        }
        return (reading, mosaic);
    } else if is_computed && let Some(fit) = as_computed(line, &fronts) {
        return fit;
    }

    let (mut all, mut smeared) = with_fronts(line, &gaps, &fronts);
    let has_captured_front = !smeared.is_empty();
    if converged.is_some() || is_smooth {
        smeared.retain(|front| (line.spacing(front.x)..THIN_FRONT).contains(&front.layer));
    }
    // On so few points of a spectral grid, any slope is a front.
    smeared.retain(|_| is_uniform || line.own.len() > FEW_WAVES || known.origin.is_some());
    all.retain(|gap| !is_smooth || gap.strength > CLEAR_GAP);
    let mut mosaic =
        as_samples.filter(|_| all == gaps).unwrap_or_else(|| samples::fit(line, &mut all));
    // Chance can make a smooth function's values break off. Where the interpolant is fair, a doubtful
    // gap must explain its error.
    let error = envelope.error();
    let is_fair = !is_uniform && error <= FAIR * tolerance(line.own.len());
    let is_in_vain = is_geometric || worst_error(&mosaic) > error / LEAST_GAIN;
    if is_fair && is_in_vain && !all.is_empty() && !has_certain_gap {
        mosaic = samples::fit_smooth(line);
    }
    if may_err && (has_captured_front || fronts.start_suddenly(line)) {
        fronts.allow_for_solver(line, &line.u, &mut mosaic);
    }
    if may_ring && cut.is_some_and(|last| last >= view::LEAST_CELLS) {
        // No edge explains why the modes end, but as many again may be missing.
        let missing = expansion.missing();
        mosaic.unseen.resize(mosaic.tiles.len(), 0.0);
        mosaic.unseen.iter_mut().for_each(|unseen| *unseen += missing);
    }
    let resolved = converged.filter(|_| mosaic.edges.is_empty());
    mosaic.edges.extend(smeared);
    mosaic.edges.sort_by(|a, b| a.x.total_cmp(&b.x));
    (resolved.map_or(Reading::Samples, |found| Reading::Resolved { error: found.error }), mosaic)
}

/// Whether a fit that removes waves shows them to be ringing. An analytic function's own waves can
/// pass for that if they are few, or if its interpolant has converged.
fn is_credible((reading, mosaic): &(Reading, Mosaic), has_few: bool, has_converged: bool) -> bool {
    let has = |kind: EdgeKind| mosaic.edges.iter().any(|edge| edge.kind == kind);
    match (reading, has_few, has_converged) {
        (Reading::Series { .. }, true, true) => worst_error(mosaic) < CLOSE_SERIES,
        (Reading::Computed { .. }, true, _) => {
            has(EdgeKind::Jump) && (!has_converged || worst_error(mosaic) < CLOSE_JUMP)
        }
        (Reading::Computed { .. }, _, true) => has(EdgeKind::Jump) || !has(EdgeKind::Front),
        _ => true,
    }
}

/// That of the interpolant on a uniform grid, h² max |u″| / 8.
fn broken_line_error(line: &Line) -> f64 {
    largest(line.u.windows(3).map(|u| u[0] - 2.0 * u[1] + u[2])) / 8.0
}

fn worst_error(mosaic: &Mosaic) -> f64 {
    largest(mosaic.tiles.iter().map(|tile| tile.error))
}

/// The fit as a series, unless it makes a cusp of a peak.
fn as_series(
    u: &Samples,
    line: &Line,
    expansion: &Expansion,
    end: Option<(usize, f64)>,
    is_likely: bool,
) -> Option<(Reading, Mosaic)> {
    let (family, top, mosaic) = series::fit(u, line, expansion, end, is_likely)?;
    let mut kinks =
        mosaic.edges.iter().filter(|edge| edge.kind != EdgeKind::Jump && line.owns(edge.x));
    let raw = |x: f64| u.interpolate(&[u.grid().interval().point(x)])[0];
    let is_peak = kinks.any(|kink| (mosaic.at(kink.x) - raw(kink.x)).abs() > HIGHEST_CUSP);
    (!is_peak).then_some((Reading::Series { family, top }, mosaic))
}

/// A periodic run on a polynomial grid, read on equal cells if its shock is toward an end. The
/// ringing that passes through the ends is as long there as in the middle.
fn joined(
    u: &Samples,
    line: &Line,
    bandwidth: usize,
    seen: &[Sighting],
    shared: &[Edge],
) -> Option<(Line, Fronts)> {
    let steps = seen.iter().filter(|seen| !seen.is_kink && line.kind.is_polynomial());
    steps
        .max_by(|a, b| a.size.abs().total_cmp(&b.size.abs()))
        .filter(|seen| seen.x.abs() > TOWARD_AN_END)?;
    // As many cells as are as wide as the middle one.
    let cells = (FRAC_2_PI * bandwidth as f64) as usize;
    let even = (cells <= MOST_JOINED && view::ends_meet(u, 0.0))
        .then(|| view::evened(u, cells, 0.0))??;
    let view = line.on_coarser(&even);
    let fronts =
        Fronts::measure(&view, &Breaks::find(&even, view.noise.level)?.sightings(), shared);
    fronts.has_ringing_jump(&view).then_some((view, fronts))
}

/// The gaps of samples, mended by the fronts; and the smeared fronts. On a coarse grid a jump may
/// stand out from the slope beside it only to the separation, and a steep front may pass for a gap.
fn with_fronts(line: &Line, gaps: &[Gap], fronts: &Fronts) -> (Vec<Gap>, Vec<Edge>) {
    let (mut gaps, mut smeared) = (gaps.to_vec(), Vec::new());
    for edge in fronts.edges(line) {
        let (left, width) = (line.cell(edge.x), edge.layer / line.spacing(edge.x));
        let reach = 1 + (2.0 * width) as usize;
        let is_clear = |gap: &Gap| left > gap.right + reach || left + reach + 1 < gap.left;
        if width > 0.5 {
            gaps.retain(|gap| gap.is_certain() || is_clear(gap));
        }
        match gaps.iter().all(is_clear) {
            true if width > 0.0 => smeared.push(Edge { kind: EdgeKind::Front, width: 0.0, ..edge }),
            true if edge.kind == EdgeKind::Jump => {
                gaps.push(Gap { left, right: left + 1, strength: 1.0 })
            }
            _ => {}
        }
    }
    gaps.sort_by_key(|gap| gap.left);
    (gaps, smeared)
}
