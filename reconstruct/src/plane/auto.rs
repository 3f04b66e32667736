//! `auto` on a plane: what the data are, and so how they are reconstructed.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use ringless_basis::{Grid, GridKind, Samples, range_of};

use super::axis::Axis;
use super::curves::Spline;
use super::edge::{self, Edge};
use super::origins::{Edges, Outcome, computed, samples, series};
use super::spectrum::{Ending, ROUNDING, Spectrum};
use super::surface::Surface;
use super::values::Plane;
use super::{local, walls};
use crate::Origin;
use crate::model::{self, Context, View};

/// The cut-off of a scheme that has left no filter's mark, as a share of the last mode.
const UNFILTERED: f64 = 0.7;
/// A scheme's errors are suspected if the edges of a series leave more than this share of the
/// upper modes; or than the second, if the last modes are damped.
const ROUGH: f64 = 0.08;
const INEXACT: f64 = 2e-4;
/// The suspicion holds if, after the model, edges leave less than this; or so much less than before.
const EXPLAINED: [f64; 2] = [0.1, 0.35];

pub(super) const GUESS: &str = "short waves were removed as a scheme's ringing, but they may be part of the solution: set `origin` to series or samples to keep them, or to computed if they are errors";

/// A plane after `auto`.
#[derive(Debug, Clone)]
pub(super) struct Fitted {
    data: Plane,
    /// None if the raw interpolant stands.
    surface: Option<Surface>,
    /// The values that the surface has as 0 and 1.
    range: (f64, f64),
    errors: Plane,
    /// No value is under this one.
    floor: f64,
}

/// What was found and done.
#[derive(Default)]
pub(super) struct Report {
    pub explanation: String,
    /// Its part on what was done; `None` if the raw interpolant stands.
    pub treatment: Option<String>,
    pub parameters: Vec<(String, f64)>,
    pub warnings: Vec<String>,
    pub edges: Vec<Edge>,
    /// Whether the nodes ring.
    pub rings: bool,
}

impl Fitted {
    pub fn raw(data: Plane, explanation: &str) -> (Self, Report) {
        let (mut errors, explanation) = (data.errors(local::raw_error), explanation.into());
        // A series spreads the error of each line over all the others.
        if data
            .grids
            .iter()
            .all(|grid| !matches!(grid.kind(), GridKind::Uniform | GridKind::Elements))
        {
            let mean =
                errors.values.iter().map(|error| error / errors.values.len() as f64).sum::<f64>();
            errors.values.iter_mut().for_each(|error| *error += 0.2 * mean);
        }
        (
            Self { data, surface: None, range: (0.0, 1.0), errors, floor: f64::NEG_INFINITY },
            Report { explanation, ..Report::default() },
        )
    }

    /// Gives the result the data's mass, as a sum over twice their points. Above a floor it is
    /// stretched, and otherwise lifted. A sum errs along an edge, so it is then followed only if that
    /// adds next to nothing to the error.
    fn keep_mass(&mut self, is_exact: bool) {
        let grids = self.data.grids.each_ref().map(local::twice_as_fine);
        let values = self.evaluate(grids[0].nodes(), grids[1].nodes());
        let (own, wanted, floor) = (Plane { grids, values }.mean(), self.data.mean(), self.floor);
        if !is_exact && (wanted - own).abs() > 0.02 * self.errors.mean() {
            return;
        }
        let lift = |end: f64| {
            (wanted - own) * if floor.is_finite() { (end - floor) / (own - floor) } else { 1.0 }
        };
        self.range = (self.range.0 + lift(self.range.0), self.range.1 + lift(self.range.1));
    }

    /// The data along an axis, at a place on the other.
    pub fn line(&self, along: usize, position: f64) -> Option<Samples> {
        let (grid, across) = (&self.data.grids[along], [position]);
        let mut points = [&across[..]; 2];
        points[along] = grid.nodes();
        Samples::new(grid.clone(), self.data.map_lines(points, Samples::interpolate)).ok()
    }

    /// The curves of its edges, on a torus of the size 1.
    pub fn curves(&self) -> Vec<Spline> {
        let Some(surface) = &self.surface else { return Vec::new() };
        surface.splines.iter().map(|spline| spline.outline(surface.size.map(f64::recip))).collect()
    }

    pub fn grids(&self) -> &[Grid; 2] {
        &self.data.grids
    }

    pub fn evaluate(&self, x: &[f64], y: &[f64]) -> Vec<f64> {
        let Some(surface) = &self.surface else {
            return self.data.map_lines([x, y], Samples::interpolate);
        };
        let (low, high) = self.range;
        surface
            .evaluate(x, y)
            .into_iter()
            .map(|share| (low + (high - low) * share).max(self.floor))
            .collect()
    }

    /// Where a point may be on either side of an edge, the jump is added.
    pub fn estimate(&self, x: &[f64], y: &[f64]) -> Vec<f64> {
        let (mut errors, (low, high)) =
            (self.errors.map_lines([x, y], local::straight), self.range);
        if let Some(surface) = &self.surface {
            surface.near_edges(x, y, &mut errors, |at, error| {
                let nearest = surface
                    .sharp
                    .nearest(at)
                    .filter(|(node, distance)| *distance < node.uncertainty());
                *error += nearest.map_or(0.0, |(node, _)| (high - low) * node.jump.abs());
            });
        }
        errors
    }
}

/// Sizes are judged against a range: the plane's own, or that of the plane that it is a tile of.
pub(super) fn fit(
    plane: Plane,
    (low, high): (f64, f64),
    (origin, view, guide): (Option<Origin>, View, &[Spline]),
    stop: &Arc<AtomicBool>,
) -> (Fitted, Report) {
    const RESOLVED: &str = "Found no edge or ringing front, so this is the raw interpolant.";
    let (range, own) = (high - low, range_of(&plane.values));
    if range <= 1e-13 * high.max(-low).max(1e-280)
        || own.1 - own.0 < ROUNDING * range
        || plane.grids.iter().any(|grid| grid.points() < 3)
        || (origin != Some(Origin::Series) && plane.is_resolved(ROUNDING * range, origin))
    {
        return Fitted::raw(plane, RESOLVED);
    }
    let reduced = Plane {
        values: plane.values.iter().map(|u| (u - low) / range).collect(),
        grids: plane.grids.clone(),
    };
    if reduced.is_noise() {
        return Fitted::raw(plane, "The data are white noise, so this is the raw interpolant.");
    }
    let axes = plane.grids.clone().map(Axis);
    let data = Spectrum::of(&reduced, &axes, stop);
    let Some((mut reading, mut edges)) = read(&reduced, &data, origin) else {
        return Fitted::raw(plane, RESOLVED);
    };
    walls::drop_false_edges(&mut edges.splines, &reduced, &axes, data.torus.size);
    let by_model = |cutoff: f64, origin: Option<Origin>| {
        // The data may end before their grids do.
        let cutoff = cutoff * data.torus.size.x / axes[0].cells() as f64;
        computed::reconstruct(&reduced, cutoff, (Context { origin, view, range: 1.0 }, guide), stop)
    };
    let (ending, mut unexplained) = (data.ending(), edges.unexplained);
    let is_suspect = unexplained > if ending == Ending::Damped { INEXACT } else { ROUGH };
    let modelled = match reading {
        Verdict::Computed { cutoff } => Some(by_model(cutoff, Some(Origin::Computed))),
        Verdict::Series if is_suspect && origin.is_none() && reduced.rings(None) => {
            Some(by_model(1.0, None))
                .filter(|(_, left)| *left < EXPLAINED[0].max(unexplained - EXPLAINED[1]))
        }
        _ => None,
    };
    let is_computed = modelled.is_some();
    let outcome = match modelled {
        Some((outcome, left)) => {
            (unexplained, reading) = (left, Verdict::Computed { cutoff: outcome.trusted });
            Some(outcome)
        }
        None if reading == Verdict::Series => series::reconstruct(&data, &axes, edges),
        None => Some(samples::reconstruct(&reduced, &data, &axes, edges, samples::BESIDE)),
    };
    let Some(Outcome { mut surface, errors, explanation, trusted, noise }) = outcome else {
        return Fitted::raw(
            plane,
            "Found no edge, and the missing modes cannot be predicted from the others, so this is the raw interpolant.",
        );
    };
    // The sum over samples of a jump is not its integral.
    let is_all_local = is_computed && surface.splines.is_empty();
    if reading != Verdict::Samples && !is_all_local {
        surface.set_mean(reduced.mean());
    }
    let edges = edge::of(&surface, range);
    let mut parameters =
        vec![("trusted_share".into(), trusted), ("explained_share".into(), 1.0 - unexplained)];
    parameters.extend((noise > 0.0).then(|| ("noise".into(), noise * range)));
    let is_guess = is_computed && (edges.is_empty() || ending == Ending::Cut);
    let warnings = (is_guess && origin.is_none()).then(|| GUESS.into());
    let errors = Plane {
        values: errors.into_iter().map(|error| range * error).collect(),
        grids: reduced.grids,
    };
    let rings = is_computed || (reading == Verdict::Series && !edges.is_empty());
    let floor = if is_computed { model::floor(low) } else { f64::NEG_INFINITY };
    let (explanation, treatment) =
        (format!("{} {explanation}", edge::found(&edges)), Some(explanation));
    let warnings = warnings.into_iter().collect();
    let mut fitted =
        Fitted { data: plane, surface: Some(surface), range: (low, high), errors, floor };
    if is_computed {
        fitted.keep_mass(is_all_local);
    }
    (fitted, Report { explanation, treatment, parameters, warnings, edges, rings })
}

#[derive(PartialEq)]
enum Verdict {
    Samples,
    Series,
    Computed { cutoff: f64 },
}

/// None if the field is resolved.
fn read(plane: &Plane, data: &Spectrum, origin: Option<Origin>) -> Option<(Verdict, Edges)> {
    let as_computed = |cutoff: f64| (Verdict::Computed { cutoff }, Edges::default());
    let ending = data.ending();
    Some(match (origin, ending) {
        (Some(Origin::Computed), Ending::Fading) if plane.rings(origin) => as_computed(UNFILTERED),
        (_, Ending::Fading) | (Some(Origin::Samples), Ending::Filtered(_)) => return None,
        (Some(Origin::Series), _) => (Verdict::Series, series::edges(data)),
        (_, Ending::Filtered(cutoff)) => as_computed(cutoff),
        (Some(Origin::Computed), _) => as_computed(UNFILTERED),
        _ if origin.is_some() || local::are_samples(plane) => {
            (Verdict::Samples, samples::edges(data, samples::SHARP, |all, _| all))
        }
        _ => (Verdict::Series, series::edges(data)),
    })
}
