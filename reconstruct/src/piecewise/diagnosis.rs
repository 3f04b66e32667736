//! Judging what the data are, and so which of their nodes or modes to trust.
//!
//! Samples, resolved data and truncated series have exact methods, and each is accepted by its
//! residual. Everything else goes to the fitted [model](crate::model).

use std::cell::LazyCell;
use std::f64::consts::FRAC_2_PI;

use ringless_basis::{Samples, Sort};

use super::computed::{self, Candidate};
use super::evidence::Evidence;
use super::line::Line;
use super::numerics::smooth_step;
use super::polynomial::{Edge, EdgeKind, PiecewisePolynomial};
use super::samples::{self, gaps, gaps::Gap};
use super::series::{self, modes::Family};
use super::{fronts, view};
use crate::Origin;
use crate::expansion::Expansion;
use crate::model::{self, Context, Prediction, View};

/// Samples that are fitted this well everywhere need no second opinion.
const BEYOND_DOUBT: f64 = 1e-6;
/// A series that is fitted no better than this may be a solver's output.
const ROUGH: f64 = 3e-3;
/// A cusp that rises further above its series, in data of range 2, may as well be a round peak.
const HIGHEST_CUSP: f64 = 0.2;
/// The model was fitted to call no smaller error ringing, in data of range 2.
const LEAST_CHANGE: f64 = 2e-3;
/// A coarser grid takes the place of one that shows ringing if the model's bound falls to this share.
const SURER: f64 = 0.7;
/// Equal cells cost their count times the points.
const MOST_JOINED: usize = 4096;
/// From here on, the cells of a polynomial grid are clearly narrower than its middle one.
const TOWARD_AN_END: f64 = 0.5;

/// What the data turned out to be.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum DataKind {
    /// The interpolant has converged, and does not ring. `error` is in the units of the fit.
    /// Unless its coefficients fall geometrically, a filter may have made it converge.
    Resolved { error: f64, is_geometric: bool },
    /// The nodes do not ring.
    Samples,
    /// The modes up to `top` are exact, and the others are missing.
    Series { family: Family, top: usize },
    /// The nodes ring, or a scheme has smeared the jumps. They were read on this many points.
    Computed { points: usize },
}

/// What is known of some data beside their values.
#[derive(Clone, Copy)]
pub(super) struct Known<'a> {
    pub origin: Option<Origin>,
    pub view: View,
    /// The jumps of each other field of the same solution.
    pub shared: &'a [Vec<Candidate>],
    /// The least value that the function may have.
    pub floor: f64,
}

#[derive(Debug, Clone)]
pub(super) struct Diagnosis {
    pub kind: DataKind,
    pub polynomial: PiecewisePolynomial,
    /// Whether the data could as well be read the other way: as true samples, or as ringing.
    pub is_guess: bool,
    /// The jumps that the model finds without the other fields.
    pub alone: Vec<Candidate>,
}

impl Diagnosis {
    pub fn exact(kind: DataKind, polynomial: PiecewisePolynomial) -> Self {
        Self { kind, polynomial, is_guess: false, alone: Vec::new() }
    }
}

/// The fit of data whose values have been reduced to [−1, 1].
pub(super) fn diagnose(u: &Samples, line: &Line, known: Known) -> Diagnosis {
    let mut gaps = gaps::find(line);
    let has_certain_gap = gaps.iter().any(Gap::is_certain);
    let as_samples =
        (has_certain_gap && !line.noise.alternates).then(|| samples::fit(line, &mut gaps));
    let as_samples = match as_samples {
        Some(exact) if exact.worst_error() < BEYOND_DOUBT => {
            return Diagnosis::exact(DataKind::Samples, exact);
        }
        other => other,
    };

    let expansion = Expansion::of(u);
    let evidence = Evidence::of(u, line, &expansion, has_certain_gap);
    let may_ring = known.origin != Some(Origin::Samples)
        && (evidence.allows_ringing() || known.view == View::Evened);
    let (is_told, is_series) = (known.origin.is_some(), known.origin == Some(Origin::Series));
    let as_series = |end, is_likely| {
        let (family, top, polynomial) = as_series(u, line, &expansion, end, is_likely)?;
        (is_told || evidence.accepts_series(top, &polynomial))
            .then(|| Diagnosis::exact(DataKind::Series { family, top }, polynomial))
    };
    let end = expansion.early_end().filter(|_| may_ring);
    if let Some(fit) = end.and_then(|_| as_series(end, true)) {
        return fit;
    }
    let is_likely = may_ring && (line.noise.alternates || is_series);
    let is_close = |fit: &Diagnosis| fit.polynomial.worst_error() < ROUGH;
    if let Some(fit) = is_likely.then(|| as_series(None, true)).flatten().filter(is_close) {
        return fit;
    }

    let predict = |u: &Samples, view: View| {
        let context = Context { origin: known.origin, view, range: 2.0 };
        model::predict(u.grid(), u.values(), context)
    };
    let ringing = |prediction: &Prediction, u: &Samples| {
        let logit =
            prediction.ringing[0] + if is_told { 0.0 } else { evidence.prior(u.grid().points()) };
        model::logistic(logit) * smooth_step(0.0, LEAST_CHANGE, prediction.change(u))
    };
    let (mut own, smeared) = (predict(u, known.view), fronts::find(line));
    let is_viscous = fronts::keep_lone(line, &smeared, &mut own);
    let own_rings = ringing(&own, u) > 0.5;
    let other = (may_ring && !is_viscous && known.view == View::Own).then(|| {
        let joined = own_rings.then(|| joined(u, line, &own)).flatten();
        let (other, view) = match joined {
            Some(even) => (even, View::Evened),
            None => (view::coarsened(u, line)?, View::Coarsened),
        };
        let prediction = predict(&other, view);
        let [new, old] =
            [(&prediction, &other), (&own, u)].map(|(it, u)| u.grid().integrate(&it.errors));
        let is_too_fine = u.grid().points() > 2 * other.grid().points();
        let is_better = view == View::Evened || is_too_fine || !own_rings || new < SURER * old;
        (is_better && ringing(&prediction, &other) > 0.5).then_some((prediction, other))
    });
    let other = other.flatten();
    let (prediction, view) =
        other.as_ref().map_or((&own, u), |(prediction, other)| (prediction, other));
    let seen = LazyCell::new(|| Line::of_reduced(view));
    // Exact samples of steep fronts are accepted by their residual, too.
    let inexactness = match known.origin {
        None => fronts::inexactness(&seen, &computed::jumps(&seen, prediction), &smeared),
        origin => f64::from(origin != Some(Origin::Samples)),
    };
    let mut smeared: Vec<Edge> = smeared.into_iter().map(|front| front.edge).collect();
    smeared.retain(|front| evidence.accepts_front(front, is_told));
    let ringing = inexactness * ringing(prediction, view);
    // Resolved data are never changed, but a scheme may have smeared their jumps that widely.
    let may_change = may_ring && evidence.allows_change(view.values(), &prediction.values);
    let ringing = if may_change { ringing } else { 0.5 * smooth_step(0.9, 1.0, ringing) };
    let is_guess = (ringing - 0.5).abs() < 0.25;
    if ringing > 0.5 {
        if let Some(fit) = (!is_likely).then(|| as_series(None, false)).flatten().filter(is_close) {
            return fit;
        }
        let integral = 2.0 * u.integral() / u.grid().interval().length();
        let (mut polynomial, alone) =
            computed::fit(&seen, prediction, known.shared, [integral, known.floor]);
        if evidence.accepts_computed(&polynomial, prediction.change(view), is_told) {
            let is_guess = is_guess || computed::has_wake(&seen, prediction, &polynomial);
            add_fronts(line, &mut polynomial, smeared);
            let kind = DataKind::Computed { points: view.grid().points() };
            return Diagnosis { kind, polynomial, is_guess, alone };
        }
    }

    let mut all = mended(line, &gaps, &smeared, &own);
    all.retain(|gap| evidence.accepts_gap(gap));
    let mut polynomial =
        as_samples.filter(|_| all == gaps).unwrap_or_else(|| samples::fit(line, &mut all));
    if !all.is_empty() && !evidence.accepts_breaks(&polynomial) {
        polynomial = samples::fit_smooth(line);
    }
    if may_ring || ringing > 0.0 {
        // As far as the nodes may be wrong, the model's change and its bound count as error.
        let doubt = |j: usize| (own.values[j] - u.values()[j]).abs() + own.errors[j];
        let nodes = polynomial.segments.iter().map(|segment| line.index(line.cell(segment.start)));
        polynomial.unseen = nodes.map(|j| (4.0 * ringing).min(1.0) * doubt(j)).collect();
        polynomial.spread_unseen();
    }
    if may_ring && expansion.cut().is_some_and(|last| last >= view::LEAST_CELLS) {
        // No edge explains why the modes end, but as many again may be missing.
        let missing = expansion.missing();
        polynomial.unseen.iter_mut().for_each(|unseen| *unseen += missing);
    }
    let resolved = evidence.resolution.filter(|_| polynomial.edges.is_empty());
    add_fronts(line, &mut polynomial, smeared);
    let kind = resolved.map_or(DataKind::Samples, |found| DataKind::Resolved {
        error: found.error,
        is_geometric: found.is_geometric,
    });
    Diagnosis { is_guess, ..Diagnosis::exact(kind, polynomial) }
}

/// The fit as a series, unless it makes a cusp of a peak.
fn as_series(
    u: &Samples,
    line: &Line,
    expansion: &Expansion,
    end: Option<(usize, f64)>,
    is_likely: bool,
) -> Option<(Family, usize, PiecewisePolynomial)> {
    let (family, top, polynomial) = series::fit(u, line, expansion, end, is_likely)?;
    let mut kinks =
        polynomial.edges.iter().filter(|edge| edge.kind != EdgeKind::Jump && line.owns(edge.x));
    let raw = |x: f64| u.interpolate(&[u.grid().interval().point(x)])[0];
    let is_peak = kinks.any(|kink| (polynomial.at(kink.x) - raw(kink.x)).abs() > HIGHEST_CUSP);
    (!is_peak).then_some((family, top, polynomial))
}

/// A periodic run on a polynomial grid, on cells as wide as its middle one, if it has a jump toward
/// an end. The ringing that passes through the ends is as long there as in the middle.
fn joined(u: &Samples, line: &Line, prediction: &Prediction) -> Option<Samples> {
    let is_outer = |jump: &Candidate| jump.x.abs() > TOWARD_AN_END;
    let is_needed = line.kind.is_polynomial()
        && line.len() <= MOST_JOINED
        && view::ends_meet(u, 0.0)
        && computed::jumps(line, prediction).iter().any(is_outer);
    is_needed.then(|| view::evened(u, (FRAC_2_PI * line.len() as f64) as usize, 0.0))?
}

/// The gaps of samples, mended by the model. On a coarse grid or in noise a jump may not stand out
/// from the slope beside it, and a steep front may pass for a gap.
fn mended(line: &Line, gaps: &[Gap], fronts: &[Edge], prediction: &Prediction) -> Vec<Gap> {
    let is_near = |gap: &Gap, x: f64, cells: f64| {
        (line.position(x) - 0.5 * (gap.left + gap.right) as f64).abs() < cells
    };
    let covers = |front: &Edge, gap: &Gap| {
        is_near(gap, front.x, 1.5 + 2.0 * front.layer / line.spacing(front.x))
    };
    let mut gaps = gaps.to_vec();
    gaps.retain(|gap| gap.is_certain() || !fronts.iter().any(|front| covers(front, gap)));
    for x in computed::jumps(line, prediction).iter().flat_map(|jump| line.images(jump.x)) {
        let gap = Gap { left: line.cell(x), right: line.cell(x) + 1, strength: 1.0 };
        if !gaps.iter().any(|gap| is_near(gap, x, 2.5))
            && !fronts.iter().any(|front| covers(front, &gap))
        {
            gaps.push(gap);
        }
    }
    gaps.sort_on(|gap| gap.left);
    gaps
}

/// A front that lies on a jump gives it its width, and one beside a kink is a fan. One that the fit
/// has removed was the flank of a wave of ringing.
fn add_fronts(line: &Line, polynomial: &mut PiecewisePolynomial, mut fronts: Vec<Edge>) {
    let rise = |x: f64, reach: f64| {
        polynomial.at((x + reach).min(1.0)) - polynomial.at((x - reach).max(-1.0))
    };
    fronts.retain(|front| rise(front.x, 2.0 * front.layer) / front.size > 0.3);
    for front in fronts {
        let cell = line.spacing(front.x);
        let is_near = |edge: &&mut Edge| (edge.x - front.x).abs() < cell + 2.0 * front.layer;
        match polynomial
            .edges
            .iter_mut()
            .filter(is_near)
            .max_by_key(|edge| edge.kind == EdgeKind::Jump)
        {
            Some(edge) if edge.kind == EdgeKind::Jump && front.layer > 0.8 * cell => {
                edge.layer = front.layer
            }
            Some(_) => {}
            None => polynomial.edges.push(front),
        }
    }
    polynomial.edges.sort_with(|a, b| a.x.total_cmp(&b.x));
}
