//! Whether equally spaced values are one period, judged from where their ends would meet.

use std::cmp::Ordering;

use super::printed::{PRINTING_ERROR, simplest};

/// Whether the last value is the first again. Symmetry can make them equal too, so dropping it
/// must make the seam smoother or, where ringing hides that, the period a rounder number.
pub(super) fn end_repeats(x: &[f64], values: &[f64]) -> bool {
    let last = values.len() - 1;
    let noise = PRINTING_ERROR * values.iter().fold(0.0, |most, u| u.abs().max(most));
    let (without, with) = (seam_roughness(&values[..last]), seam_roughness(values));
    let digits = |period: f64| {
        simplest(period, PRINTING_ERROR * period).map_or(usize::MAX, |(digits, _)| digits)
    };
    let span = x[last] - x[0];
    let is_better_without = match digits(span).cmp(&digits(span + span / last as f64)) {
        _ if without < 0.25 * with && with > noise => true,
        Ordering::Equal => without <= with.max(noise),
        rounder => rounder.is_lt(),
    };
    last > 2 && (values[last] - values[0]).abs() <= noise && is_better_without
}

/// Whether the seam is no rougher than the points on either side of it.
pub(super) fn runs_on_across_the_seam(values: &[f64]) -> bool {
    let count = values.len();
    if count < 2 * ORDER + 2 {
        return false;
    }
    // A jump near one end must not excuse another on the seam.
    let rises = (0..3)
        .flat_map(|j| [values[j + 1] - values[j], values[count - 1 - j] - values[count - 2 - j]]);
    let steepest = rises.fold(0.0, |most, rise| rise.abs().max(most));
    let noise = PRINTING_ERROR * values.iter().fold(0.0, |most, u| u.abs().max(most));
    if (values[0] - values[count - 1]).abs() > 5.0 * steepest + noise {
        return false;
    }
    // Ends that only happen to meet: what is smooth up to one of them is suddenly not beyond it.
    let breaks_off = |side: isize| {
        let before = (3..6).fold(0.0, |most, cell| roughness(values, side * cell).max(most));
        roughness(values, 2 * side) > 300.0 * before + 30.0 * noise
    };
    if count > 4 * ORDER && (breaks_off(1) || breaks_off(-1)) {
        return false;
    }
    // The stencils from here on do not reach across the seam.
    let cells = 3..(2 * ORDER).min(count / 2 + 1) as isize;
    let beside = cells
        .flat_map(|cell| [cell, -cell])
        .fold(0.0, |most, cell| roughness(values, cell).max(most));
    seam_roughness(values) <= 4.0 * beside
}

/// Towards how many ends the values alternate ever more strongly, as a series does around a
/// jump on its seam.
pub(super) fn ringing_ends(values: &[f64]) -> usize {
    const TURNS: usize = 5;
    let bends: Vec<f64> = values.windows(3).map(|u| u[0] - 2.0 * u[1] + u[2]).collect();
    let rings = |bends: &mut dyn Iterator<Item = &f64>| {
        // Second differences of those, so that the function's own curvature drops out.
        let bends: Vec<f64> = bends.skip(1).take(TURNS + 3).copied().collect();
        let waves: Vec<f64> = bends.windows(3).map(|b| b[0] - 2.0 * b[1] + b[2]).collect();
        waves.len() > TURNS
            && waves.windows(2).all(|w| w[0] * w[1] < 0.0 && w[1].abs() < w[0].abs())
    };
    usize::from(rings(&mut bends.iter())) + usize::from(rings(&mut bends.iter().rev()))
}

/// Three stencils, since symmetry can hide a kink from the centred one.
fn seam_roughness(values: &[f64]) -> f64 {
    (-1..=1).fold(0.0, |most, cell| roughness(values, cell).max(most))
}

/// The order of the differences that measure roughness.
const ORDER: usize = 5;

/// The size of the fifth difference centred on the cell that ends at node `cell`, periodically.
fn roughness(values: &[f64], cell: isize) -> f64 {
    const STENCIL: [f64; ORDER + 1] = [1.0, -5.0, 10.0, -10.0, 5.0, -1.0];
    let value = |j: isize| values[j.rem_euclid(values.len() as isize) as usize];
    let terms = STENCIL.iter().zip(cell - 3..).map(|(c, j)| c * value(j));
    terms.sum::<f64>().abs()
}
