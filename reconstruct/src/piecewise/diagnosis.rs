//! Judging what the data are, and so which of their nodes or modes to trust.
//!
//! The three models are tried from the strictest on, and the first that explains the data is taken.

use std::f64::consts::FRAC_2_PI;

use ringless_basis::Samples;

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

/// Samples that are fitted this well everywhere need no second opinion.
const BEYOND_DOUBT: f64 = 1e-6;
/// A series that is fitted no better than this may be a solver's output.
const ROUGH: f64 = 3e-3;
/// A cusp that rises further above its series, in data of range 2, may as well be a round peak.
const HIGHEST_CUSP: f64 = 0.2;
/// From here on, the cells of a polynomial grid are clearly narrower than its middle one.
const TOWARD_AN_END: f64 = 0.5;

/// What the data turned out to be.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Reading {
    /// The nodes do not ring.
    Samples,
    /// The modes up to `top` are exact, and the others are missing.
    Series { family: Family, top: usize },
    /// The nodes ring, and the high modes are wrong. They were read on this many points.
    /// `doubt` is the place and height of the largest wave that was removed and may be true.
    Computed { points: usize, doubt: Option<(f64, f64)> },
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
    let as_samples = samples::fit(line, &mut gaps);
    let worst_error = |mosaic: &Mosaic| largest(mosaic.tiles.iter().map(|tile| tile.error));
    if worst_error(&as_samples) < BEYOND_DOUBT && !line.noise.alternates && !gaps.is_empty() {
        return (Reading::Samples, as_samples);
    }
    let may_ring = known.origin != Some(Origin::Samples);
    let expansion = Expansion::of(u);
    let as_series = |end: Option<(usize, f64)>| {
        let is_likely =
            end.is_some() || line.noise.alternates || known.origin == Some(Origin::Series);
        let (family, top, mosaic) = series::fit(u, line, &expansion, end, is_likely)?;
        let is_invented = |edge: &Edge| {
            let raw = u.interpolate(&[u.grid().interval().point(edge.x)])[0];
            edge.kind != EdgeKind::Jump
                && line.owns(edge.x)
                && (mosaic.at(edge.x) - raw).abs() > HIGHEST_CUSP
        };
        let is_peak = mosaic.edges.iter().any(is_invented);
        (!is_peak).then_some((Reading::Series { family, top }, mosaic))
    };
    let end = expansion.early_end().filter(|_| may_ring);
    if let Some(fit) = end.and_then(|_| as_series(end)) {
        return fit;
    }

    let (breaks, cut) = (Breaks::find(u, line.noise.level), expansion.cut());
    let seen = breaks.as_ref().map_or(Vec::new(), Breaks::sightings);
    let bandwidth = cut.or(breaks.map(|breaks| breaks.bandwidth));
    let is_said_to_ring = matches!(known.origin, Some(Origin::Computed | Origin::Series));
    let is_error = |fronts: &Fronts| is_said_to_ring || (may_ring && !fronts.start_suddenly(line));
    let as_computed = |view: &Line, fronts: &Fronts| {
        let joined = bandwidth.and_then(|last| joined(u, line, last, &seen, known.shared));
        let (view, fronts) =
            joined.as_ref().map_or((view, fronts), |(view, fronts)| (view, fronts));
        let (mosaic, doubt) = fronts.fit(view, 2.0 * u.integral() / u.grid().interval().length());
        (Reading::Computed { points: view.own.len(), doubt }, mosaic)
    };
    if let Some(coarse) =
        bandwidth.filter(|_| may_ring).and_then(|last| view::coarsened(u, line, last))
    {
        let view = line.on_coarser(&coarse);
        let fronts = Fronts::measure(&view, &seen, known.shared);
        let rings =
            fronts.has_ringing_jump(&view) || (cut.is_some() && fronts.ring(&view, &[], true));
        if rings && is_error(&fronts) {
            return as_computed(&view, &fronts);
        }
    }
    let fronts = Fronts::measure(line, &seen, known.shared);
    let is_cut = cut.is_some() || line.noise.alternates || is_said_to_ring;
    let is_captured = is_said_to_ring && fronts.has_jump(line) && !gaps.iter().any(Gap::is_certain);
    let is_computed = is_captured || (fronts.ring(line, &gaps, is_cut) && is_error(&fronts));
    let may_be_series =
        is_computed || line.noise.alternates || known.origin == Some(Origin::Series);
    if let Some((reading, mut mosaic)) =
        (may_ring && may_be_series).then(|| as_series(None)).flatten()
    {
        // A solver's output may pass for a series that is fitted only roughly.
        if is_computed && known.origin != Some(Origin::Series) && worst_error(&mosaic) > ROUGH {
            fronts.allow_for_solver(line, &line.u, &mut mosaic);
        }
        return (reading, mosaic);
    } else if is_computed {
        return as_computed(line, &fronts);
    }

    let (mut all, smeared) = with_fronts(line, &gaps, &fronts);
    let mut mosaic = if all == gaps { as_samples } else { samples::fit(line, &mut all) };
    if may_ring && !smeared.is_empty() {
        fronts.allow_for_solver(line, &line.u, &mut mosaic);
    }
    if may_ring && cut.is_some_and(|last| last >= view::LEAST_CELLS) {
        // No edge explains why the modes end, but as many again may be missing.
        let missing = expansion.missing();
        mosaic.unseen.resize(mosaic.tiles.len(), 0.0);
        mosaic.unseen.iter_mut().for_each(|unseen| *unseen += missing);
    }
    mosaic.edges.extend(smeared);
    mosaic.edges.sort_by(|a, b| a.x.total_cmp(&b.x));
    (Reading::Samples, mosaic)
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
    let even = view::evened(u, (FRAC_2_PI * bandwidth as f64) as usize, 0.0)
        .filter(|even| even.grid().is_periodic())?;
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
