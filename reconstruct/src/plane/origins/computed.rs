//! A solver's output: its low modes place the edges, and its upper modes near them are errors.

use ringless_basis::Complex64;

use super::{Edges, Outcome};
use crate::plane::axis::Axis;
use crate::plane::curves::{self, Settings, Spline, sharp};
use crate::plane::plateau::Bounds;
use crate::plane::remainder::{self, Error};
use crate::plane::spectrum::Spectrum;
use crate::plane::surface::{Surface, at_nodes};
use crate::plane::{tail, variation};

const SETTINGS: Settings = Settings {
    low: 1.2,
    check_low: 0.8,
    check_top: 2.6,
    limit: 0.2,
    stiffness: 0.7,
    echoes: 0.6,
    crowding: 3.0,
    narrowest: 2.0,
};
/// Edges are fitted up to this share of the scheme's cut-off.
const FITTED: f64 = 0.9;
/// The work is done on a torus whose modes reach so many times the cut-off, at most.
const WORKED: f64 = 1.9;
/// With a lower [response](super::response), a scheme has piled up its upper modes, as it does at a shock.
const PILED: f64 = 0.98;
/// Edges must leave less than this share of the upper modes.
const MOSTLY: f64 = 0.3;
/// The error estimate: shares of what was changed, of the upper modes that stay, and of the range.
const OF_CHANGE: f64 = 0.1;
const OF_UPPER: f64 = 2.0;
const FLOOR: f64 = 2e-4;

/// Of data that end at a share of the last mode.
pub(crate) fn edges(data: &Spectrum, cutoff: f64) -> Edges {
    Edges::find(data, FITTED * cutoff, &SETTINGS, |data, mut splines, response| {
        // A steep front that winds into a roll-up looks like a jump, but it does not end like one.
        if response > PILED {
            splines = curves::without_loose_ends(splines, data.torus.size);
        }
        if super::unexplained(data, &splines) > MOSTLY {
            splines.clear();
        }
        splines.iter().map(|spline| spline.amplified(response)).collect()
    })
}

pub(crate) fn reconstruct(data: &Spectrum, axes: &[Axis; 2], cutoff: f64, edges: Edges) -> Outcome {
    let share = (WORKED * cutoff).min(1.0);
    let (data, trusted, cutoff) = (data.lowest(share), variation::trusted(cutoff), cutoff / share);
    let splines: Vec<Spline> = edges.splines.iter().map(|spline| spline.scaled(share)).collect();
    let (torus, modes) = (&data.torus, sharp::blurred(&data.torus, &splines, 0.0));
    let left = data.minus(&modes);
    let kept =
        (!splines.is_empty()).then(|| remainder::without(&left, &Error::Layers(&modes, cutoff)));
    drop(modes);
    drop(data.modes);
    let noise = left.noise(&left.modes);
    let bounds = Bounds::of(kept.as_ref().unwrap_or(&left), cutoff);
    let (mut field, shares) = variation::blend(kept.as_ref().unwrap_or(&left), cutoff, &bounds);
    drop(kept);
    remainder::restore_spots(&left, cutoff, &bounds, &mut field);
    drop(bounds);
    let own = torus.modes(&field);
    let amplitude = |modes: &[Complex64], from: f64| {
        at_nodes(axes, torus, &tail::upper_amplitude(torus, modes, from))
    };
    let (change, upper) = (amplitude(&left.minus(&own).modes, 0.0), amplitude(&own, 0.6 * cutoff));
    let errors = change
        .iter()
        .zip(upper)
        .map(|(change, upper)| OF_CHANGE * change + OF_UPPER * upper + FLOOR + noise)
        .collect();

    let explanation = match splines.len() {
        0 => format!("Treated the data as solver output: near its fronts, kept the lowest {:.0} % of the modes and chose the others to minimise the total variation. Elsewhere, only filtered the field.", 100.0 * trusted),
        _ => "Treated the data as solver output: placed the edges by the lower modes, and filtered what they leave.".into(),
    };
    let mut surface = Surface::new(axes, torus, field, splines);
    surface.straight = Some(shares);
    Outcome { surface, errors, explanation, trusted, noise: 0.0 }
}
