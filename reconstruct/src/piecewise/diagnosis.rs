//! Judging what the data are, and so which of their nodes or modes to trust.
//!
//! Data whose interpolant has converged geometrically need no model. For the others three models are
//! tried from the strictest on, and the first that explains the data is taken.

use std::f64::consts::FRAC_2_PI;

use ringless_basis::{Samples, Sort};

use super::breaks::{Breaks, Sighting};
use super::computed::Fronts;
use super::evidence::{Evidence, LEAST_WAVES};
use super::line::Line;
use super::mosaic::{Edge, EdgeKind, Mosaic};
use super::samples::{self, gaps, gaps::Gap};
use super::series::{self, modes::Family};
use super::view;
use crate::Origin;
use crate::expansion::Expansion;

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
        Some(exact) if exact.worst_error() < BEYOND_DOUBT => return (Reading::Samples, exact),
        other => other,
    };

    let expansion = Expansion::of(u);
    let evidence = Evidence::of(u, line, &expansion, has_certain_gap);
    let may_err = known.origin != Some(Origin::Samples);
    let may_ring = may_err && evidence.allows_ringing();
    let is_said_to_ring = may_ring && known.origin.is_some();
    let (end, cut) = (expansion.early_end().filter(|_| may_ring), expansion.cut());
    let is_likely = may_ring && (line.noise.alternates || known.origin == Some(Origin::Series));
    let as_series = |end, is_likely| {
        let (family, top, mosaic) = as_series(u, line, &expansion, end, is_likely)?;
        (is_said_to_ring || evidence.accepts_series(top, &mosaic))
            .then_some((Reading::Series { family, top }, mosaic))
    };
    if let Some(fit) = end.and_then(|_| as_series(end, true)) {
        return fit;
    }
    let rough = match is_likely.then(|| as_series(None, true)).flatten() {
        Some(fit) if fit.1.worst_error() < ROUGH || known.origin == Some(Origin::Series) => {
            return fit;
        }
        other => other,
    };

    let breaks = Breaks::find(u, line.noise.level);
    let seen = breaks.as_ref().map_or(Vec::new(), Breaks::sightings);
    let bandwidth = cut.or(breaks.map(|breaks| breaks.bandwidth)).filter(|_| may_ring);
    let is_error = |fronts: &Fronts| {
        is_said_to_ring
            || (may_ring && line.own.len() >= LEAST_WAVES && !fronts.start_suddenly(line))
    };
    let as_computed = |view: &Line, fronts: &Fronts| {
        let joined = bandwidth.and_then(|last| joined(u, line, last, &seen, known.shared));
        let (view, fronts) =
            joined.as_ref().map_or((view, fronts), |(view, fronts)| (view, fronts));
        let (mosaic, doubtful_wave) =
            fronts.fit(view, 2.0 * u.integral() / u.grid().interval().length());
        (is_said_to_ring || evidence.accepts_computed(&mosaic))
            .then_some((Reading::Computed { points: view.own.len(), doubtful_wave }, mosaic))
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
        if is_computed && mosaic.worst_error() > ROUGH {
            fronts.allow_for_solver(line, &line.u, &mut mosaic);
        }
        return (reading, mosaic);
    } else if is_computed && let Some(fit) = as_computed(line, &fronts) {
        return fit;
    }

    let (mut all, mut smeared) = with_fronts(line, &gaps, &fronts);
    let has_captured_front = !smeared.is_empty();
    smeared.retain(|front| evidence.accepts_front(front, known.origin.is_some()));
    all.retain(|gap| evidence.accepts_gap(gap));
    let mut mosaic =
        as_samples.filter(|_| all == gaps).unwrap_or_else(|| samples::fit(line, &mut all));
    if !all.is_empty() && !evidence.accepts_breaks(&mosaic) {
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
    let resolved = evidence.resolution.filter(|_| mosaic.edges.is_empty());
    mosaic.edges.extend(smeared);
    mosaic.edges.sort_with(|a, b| a.x.total_cmp(&b.x));
    (resolved.map_or(Reading::Samples, |found| Reading::Resolved { error: found.error }), mosaic)
}

/// The fit as a series, unless it makes a cusp of a peak.
fn as_series(
    u: &Samples,
    line: &Line,
    expansion: &Expansion,
    end: Option<(usize, f64)>,
    is_likely: bool,
) -> Option<(Family, usize, Mosaic)> {
    let (family, top, mosaic) = series::fit(u, line, expansion, end, is_likely)?;
    let mut kinks =
        mosaic.edges.iter().filter(|edge| edge.kind != EdgeKind::Jump && line.owns(edge.x));
    let raw = |x: f64| u.interpolate(&[u.grid().interval().point(x)])[0];
    let is_peak = kinks.any(|kink| (mosaic.at(kink.x) - raw(kink.x)).abs() > HIGHEST_CUSP);
    (!is_peak).then_some((family, top, mosaic))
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
    gaps.sort_on(|gap| gap.left);
    (gaps, smeared)
}
