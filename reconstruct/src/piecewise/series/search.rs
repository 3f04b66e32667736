//! The search for a series' edges and degrees.
//!
//! What a trial leaves over has three causes: an edge is missing, an edge is misplaced, or a degree
//! is too low. The last two also leave peaks that look like edges. So unless the misfit is still
//! gross, an edge is added only once moving the others and raising the degrees have stopped helping.

use ringless_basis::{Interval, Sort};

use super::data::{TruncatedSeries, root_mean_square};
use super::modes::Modes;
use super::peaks::Peaks;
use super::trial::Trial;
use crate::piecewise::polynomial::{Edge, EdgeKind};

/// How independent of the lower degrees a polynomial's modes must be, at each step.
const INDEPENDENCE: [f64; 7] = [0.5, 0.15, 0.03, 3e-3, 3e-4, 1e-5, 1e-7];
const MOST_TRIALS: usize = 18;
/// A misfit is gross while its peaks are above this share of the data's.
const GROSS: f64 = 3e-3;
/// A series' misfit falls faster than this share, over the number of trials.
const HOPELESS: f64 = 0.15;
/// A misfit of this many times the rounding is as low as any gets.
const EXACT: f64 = 5.0;
/// In cells.
const BESIDE: f64 = 5.0;
/// A misfit whose low modes are this many times its high ones is a wave.
const WAVE: f64 = 1.0;
/// Each edge needs about this many modes.
const MODES_PER_EDGE: usize = 7;

/// The best trial on some of a series' modes, from a first guess of the places.
pub(super) fn search(series: &TruncatedSeries, modes: Modes, guess: &[f64]) -> Option<Trial> {
    // Raising the degrees at once hides small edges, so it is the second thing to try.
    let mut has_waves = false;
    let plain = attempt(series, modes, guess, &mut has_waves, false);
    match has_waves
        && series.is_likely
        && !plain.as_ref().is_some_and(|trial| series.is_convincing(trial))
    {
        true => attempt(series, modes, guess, &mut has_waves, true).or(plain),
        false => plain,
    }
}

/// Notes whether the first misfit `has_waves`, and raises the degrees until none are left if it `follows_waves`.
fn attempt(
    series: &TruncatedSeries,
    modes: Modes,
    guess: &[f64],
    has_waves: &mut bool,
    follows_waves: bool,
) -> Option<Trial> {
    let data = &series.coefficients[..modes.count()];
    let height = Peaks::of(modes, data).highest();
    let (mut places, mut best) = (in_order(modes, guess.to_vec()), None::<Trial>);
    let (mut step, mut moves, mut stalls, mut before_raising) = (0, 0, 0, f64::INFINITY);
    let (mut is_first_raise, mut count) = (true, 0);
    for _ in 0..if follows_waves { MOST_TRIALS / 2 } else { MOST_TRIALS } {
        // Edges that crowd together are mimicking a numerical layer.
        let crowded =
            places.windows(2).filter(|pair| modes.cells_between(pair[0], pair[1]) < 4.0).count();
        if places.is_empty() || crowded > 2 || MODES_PER_EDGE * places.len() > modes.count() {
            break;
        }
        let trial = Trial::new(modes, data, &places, INDEPENDENCE[step], series.rounding);
        // The modes of a wave that a piece cannot follow yet lie low, and those of an edge do not.
        let (low, high) = trial.selection.residual.as_slice().split_at(modes.count() * 2 / 5);
        let is_wave = root_mean_square(low) > WAVE * root_mean_square(high);
        *has_waves |= is_wave && count == 0;
        if is_wave && follows_waves && step + 1 < INDEPENDENCE.len() {
            step += 1;
            continue;
        }
        count += 1;
        let (mut edges, noise) = (trial.edges(), trial.selection.noise);
        let has_moved =
            edges.iter().zip(&places).any(|(edge, &x)| modes.cells_between(edge.x, x) > 0.03);
        let rest = Peaks::of(modes, trial.selection.residual.as_slice());
        let is_gross = rest.highest() > GROSS * height;
        let has_stalled = noise > 0.3 * std::mem::replace(&mut before_raising, f64::INFINITY);
        let share = if is_gross { 0.4 } else { 0.9 };
        let mut missing = rest.above((share * rest.highest()).max(6.0 * rest.floor()));
        // A fit that strains to mimic a missing edge also leaves a peak beside each known one.
        let is_beyond =
            |x: f64, cells: f64| edges.iter().all(|edge| modes.cells_between(x, edge.x) > cells);
        let cells = if missing.iter().any(|&x| is_beyond(x, BESIDE)) { BESIDE } else { 2.0 };
        missing.retain(|&x| is_beyond(x, cells));
        if best.as_ref().is_none_or(|best| trial.selection.score < best.selection.score) {
            best = Some(trial);
        }

        stalls += usize::from(has_stalled);
        if noise < EXACT * series.rounding
            || stalls > 5
            || (count > 3 && rest.highest() > HOPELESS * height / f64::from(count - 1))
        {
            break;
        } else if !missing.is_empty() && (is_gross || has_stalled) {
            (step, moves) = (step.saturating_sub(1), 0);
        } else if has_moved && moves < 3 {
            (missing, moves) = (Vec::new(), moves + 1);
        } else if step + 1 == INDEPENDENCE.len()
            || (has_stalled && (is_gross || noise < 1.3 * series.noise))
        {
            break;
        } else {
            if !is_gross {
                // If one of these is real after all, it comes back.
                edges = without_doubtful(modes, &edges, std::mem::take(&mut is_first_raise));
            }
            (missing, step, before_raising) = (Vec::new(), step + 1, noise);
        }
        places = in_order(modes, edges.iter().map(|edge| edge.x).chain(missing).collect());
    }
    let is_near =
        |best: &Trial| best.selection.noise < (3.0 * series.noise).max(3e-3 * series.signal(modes));
    best.filter(is_near).map(|best| polished(series, best))
}

/// The edges that show in the fit; if `strictly`, without any faint one beside a strong one.
fn without_doubtful(modes: Modes, edges: &[Edge], strictly: bool) -> Vec<Edge> {
    let hides = |other: &Edge, edge: &Edge| {
        modes.cells_between(edge.x, other.x) < BESIDE
            && strength(modes, other) > 100.0 * strength(modes, edge)
    };
    let shows = |edge: &&Edge| {
        edge.kind != EdgeKind::Other && !(strictly && edges.iter().any(|other| hides(other, edge)))
    };
    edges.iter().filter(shows).copied().collect()
}

/// How far the two sides of an edge part within a cell.
fn strength(modes: Modes, edge: &Edge) -> f64 {
    edge.size.abs() * if edge.kind == EdgeKind::Jump { 1.0 } else { modes.cell(edge.x) }
}

/// Settles the places, and drops the edges that the fit is no worse without, the weakest first.
fn polished(series: &TruncatedSeries, mut best: Trial) -> Trial {
    let (modes, data) = (best.modes, &series.coefficients[..best.modes.count()]);
    let retry = |edges: &[Edge], best: &Trial, independence: f64| {
        let places = in_order(modes, edges.iter().map(|edge| edge.x).collect());
        let trial = (!places.is_empty())
            .then(|| Trial::new(modes, data, &places, independence, series.rounding));
        let is_exact = |trial: &Trial| trial.selection.noise < EXACT * series.rounding;
        trial.filter(|trial| trial.selection.score < best.selection.score + 10.0 || is_exact(trial))
    };
    let mut may_drop = true;
    for _ in 0..5 {
        let mut edges = best.edges();
        let is_settled =
            edges.iter().zip(&best.places).all(|(edge, x)| (edge.x - x).abs() < edge.uncertainty);
        let settled = (!is_settled).then(|| retry(&edges, &best, best.independence)).flatten();
        edges.sort_with(|a, b| strength(modes, b).total_cmp(&strength(modes, a)));
        edges.pop();
        let fewer = may_drop.then(|| retry(&edges, &best, 0.1 * best.independence)).flatten();
        may_drop &= fewer.is_some() || !is_settled;
        match fewer.or(settled) {
            Some(better) => best = better,
            None => break,
        }
    }
    best
}

/// The places from left to right, without those that have run together or into an end.
fn in_order(modes: Modes, mut places: Vec<f64>) -> Vec<f64> {
    match modes.is_periodic() {
        true => places.iter_mut().for_each(|x| *x = Interval::REFERENCE.wrap(*x)),
        false => places.retain(|x| x.abs() < 1.0 && modes.cells_between(x.abs(), 1.0) > 0.3),
    }
    places.sort_by(f64::total_cmp);
    places.dedup_by(|a, b| modes.cells_between(*a, *b) < 0.5);
    if let [first, .., last] = places[..]
        && modes.cells_between(first, last) < 0.5
    {
        places.pop();
    }
    places
}
