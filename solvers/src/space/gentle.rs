//! The test that spares most lines the [limiter](super::limiter).

use multiversion::multiversion;

use super::bundle::greatest_of_lanes;
use crate::lanes::vectors::Vectors;
use crate::physics::equation::AxisLaw;

/// A change that keeps this share of every density and pressure, and at most doubles the greatest
/// speed, is gentle.
const GENTLE: f64 = 0.5;

pub(super) struct Change {
    /// The state that the scheme would give.
    pub wanted: Vec<f64>,
    /// Scratch for a value at each node: before the change, and after it.
    scalars: [Vec<f64>; 2],
    lanes: usize,
}

impl Change {
    pub fn new(components: usize, points: usize, lanes: usize) -> Self {
        let scalars = [(); 2].map(|()| vec![0.0; points * lanes]);
        Self { wanted: vec![0.0; components * points * lanes], scalars, lanes }
    }

    /// The lines on which an Euler step is not gentle. Without one, the way to the wanted state.
    pub fn harsh_lanes(
        &mut self,
        law: &AxisLaw,
        q: &[f64],
        step: Option<(f64, &[f64])>,
    ) -> impl Iterator<Item = usize> + use<> {
        let is_harsh = judge(self, law, q, step);
        (0..self.lanes).filter(move |&lane| is_harsh[lane])
    }
}

#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
fn judge(
    change: &mut Change,
    law: &AxisLaw,
    q: &[f64],
    step: Option<(f64, &[f64])>,
) -> [bool; Vectors::MOST_LANES] {
    let Change { wanted, scalars: [before, after], lanes } = change;
    if let Some((dt, rate)) = step {
        for ((wanted, q), rate) in wanted.iter_mut().zip(q).zip(rate) {
            *wanted = q + dt * rate;
        }
    }
    law.pressures(q, before);
    law.pressures(wanted, after);
    let first = law.positive_component().unwrap_or(0) * before.len();
    let keeps = |before: f64, after: f64| (after > GENTLE * before) & (after > 0.0);
    let densities = q[first..].iter().zip(&wanted[first..]);
    for ((after, before), (old, new)) in after.iter_mut().zip(&*before).zip(densities) {
        *after = if keeps(*before, *after) & keeps(*old, *new) { 0.0 } else { 1.0 };
    }
    let [mut falls, mut old, mut new] = [[0.0; Vectors::MOST_LANES]; 3];
    greatest_of_lanes(after, &mut falls[..*lanes]);
    for (q, greatest) in [(q, &mut old), (&**wanted, &mut new)] {
        law.speeds(q, after);
        greatest_of_lanes(after, &mut greatest[..*lanes]);
    }
    std::array::from_fn(|lane| falls[lane] > 0.0 || GENTLE * new[lane] > old[lane])
}
