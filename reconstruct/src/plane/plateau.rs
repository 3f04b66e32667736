//! A level that much of a field rests on, and that only its ringing passes: clear fluid, or a vacuum.

use ringless_basis::range_of;

use super::spectrum::Spectrum;
use super::torus::gaussian;

/// A plateau holds this share of the plane, within this share of the data's range.
const AREA: f64 = 0.15;
const FLAT: f64 = 1e-3;
/// A Gaussian so many cells of the cut-off wide leaves no ringing.
const CALM: f64 = 1.0;
/// A true dip is at most so many times deeper than it is under that Gaussian.
const DEPTH: f64 = 4.0;
/// The force of a bound grows by so many times the excess in a step. More would be unstable.
const RATE: f64 = 25.0;

/// The floor and the ceiling of a field, where it has them.
pub(super) struct Bounds {
    levels: [f64; 2],
    /// For each point, how far the blurred data pass a level: negative below the floor.
    beyond: Vec<f32>,
}

impl Bounds {
    /// A Gaussian keeps a field above any floor. So where the blurred data sink below a plateau, the dip is true.
    pub fn of(data: &Spectrum, cutoff: f64) -> Self {
        let blurred =
            data.torus.filtered(&data.modes, &data.torus.separable(|k| gaussian(k, CALM / cutoff)));
        let mut sorted: Vec<f64> = blurred.iter().copied().step_by(11).collect();
        sorted.sort_by(f64::total_cmp);
        let (low, high) = range_of(&sorted);
        let at = |share: f64| sorted[(share * (sorted.len() - 1) as f64) as usize];
        let level = |from: f64, none: f64| {
            let is_flat = at(from + AREA) - at(from) < FLAT && high - low > 100.0 * FLAT;
            if is_flat { at(from + 0.5 * AREA) } else { none }
        };
        let levels = [level(0.05, f64::NEG_INFINITY), level(0.95 - AREA, f64::INFINITY)];
        // One level cannot be both: then the field has true features on either side of it.
        let is_floor = levels[0] - low < high - levels[1];
        let levels = match levels[1] - levels[0] < FLAT {
            true if is_floor => [levels[0], f64::INFINITY],
            true => [f64::NEG_INFINITY, levels[1]],
            false => levels,
        };
        let beyond = |value: &f64| value - value.max(levels[0] - FLAT).min(levels[1] + FLAT);
        Self { levels, beyond: blurred.iter().map(|value| beyond(value) as f32).collect() }
    }

    /// The next multiplier of the bounds at a point: positive if it pushes the value up.
    #[inline]
    pub fn push(&self, point: usize, value: f64, push: f64) -> f64 {
        let room = DEPTH * f64::from(self.beyond[point]);
        let bounds = [self.levels[0] + room.min(0.0), self.levels[1] + room.max(0.0)];
        let [up, down] = bounds.map(|bound| push + RATE * (bound - value));
        up.max(0.0) + down.min(0.0)
    }

    /// A changed value, which passes a level no further than before, unless the blurred data do.
    pub fn limit(&self, point: usize, before: f64, after: f64) -> f64 {
        match self.beyond[point] {
            0.0 => after.max(self.levels[0].min(before)).min(self.levels[1].max(before)),
            _ => after,
        }
    }
}
