//! A constant that much of a field rests on, such as a background density of 0. Ringing passes it,
//! and the result must not.

use ringless_basis::{Samples, range_of};

use super::values::beside;

/// A plateau holds this share of the plane, within this share of the data's range.
const AREA: f64 = 0.15;
const LEVEL: f64 = 5e-3;
/// Blurred data may pass it by so much without a true dip.
const FLAT: f64 = 1e-3;
/// A dip of one cell is 2πσ² times deeper than it is in the blurred data.
const DEPTH: f64 = 3.0 * std::f64::consts::TAU;

/// Limits a field of range 1, without ringing, to the floor and the ceiling that it has, if any. Blurring keeps a
/// field above any floor, so where the blurred data sink below one, the dip is true and stays.
pub(super) fn limit(field: &mut [f64], blurred_data: impl FnOnce() -> Vec<f64>) {
    let mut sorted: Vec<f64> = field.iter().copied().step_by(11).collect();
    sorted.sort_by(f64::total_cmp);
    let at = |share: f64| sorted[(share * (sorted.len() - 1) as f64) as usize];
    let level = |from: f64| (at(from + AREA) - at(from) < LEVEL).then(|| at(from + 0.5 * AREA));
    let (low, high) = range_of(&*field);
    let (floor, ceiling) = match (level(0.05), level(0.95 - AREA)) {
        (None, None) => return,
        // One level cannot be both: it bounds the side to which the field strays less.
        (Some(a), Some(b)) if b - a < LEVEL && a - low < high - b => (a, f64::INFINITY),
        (Some(a), Some(b)) if b - a < LEVEL => (f64::NEG_INFINITY, b),
        (a, b) => (a.unwrap_or(f64::NEG_INFINITY), b.unwrap_or(f64::INFINITY)),
    };
    for (value, blurred) in field.iter_mut().zip(blurred_data()) {
        let room = DEPTH * (blurred - blurred.clamp(floor - FLAT, ceiling + FLAT));
        *value = value.clamp(floor + room.min(0.0), ceiling + room.max(0.0));
    }
}

/// By binomial weights, whose standard deviation is √3 cells.
pub(super) fn blurred(line: &Samples, _: &[f64]) -> Vec<f64> {
    (0..6).fold(line.values().to_vec(), |u, _| {
        let [before, after] = [beside(line.grid(), 0)[0], beside(line.grid(), u.len() - 1)[1]];
        let u = [&[u[before]], &u[..], &[u[after]]].concat();
        u.windows(3).map(|u| 0.5 * u[1] + 0.25 * (u[0] + u[2])).collect()
    })
}
