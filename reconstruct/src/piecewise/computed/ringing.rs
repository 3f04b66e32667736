//! Whether the nodes beside a front ring.

use crate::piecewise::line::Line;
use crate::piecewise::numerics::{difference_weights, dot, largest};

/// Ringing is looked for in this many third differences on either side of a front.
const NEAR: usize = 16;
const LEAST_TURNS: usize = 3;
/// A side is quiet if it rings less than this share of the other.
const QUIET: f64 = 0.05;

/// What the nodes beside a front show.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Ringing {
    /// Zero if they do not ring.
    pub amplitude: f64,
    /// A dispersive difference scheme rings on one side only.
    pub is_one_sided: bool,
    /// Whether it goes on for longer than the flanks of a smooth bump can.
    pub is_lasting: bool,
}

impl Ringing {
    /// Looks both ways from a cell, as far as the nodes `first` and `last`.
    pub fn beside(line: &Line, cell: usize, first: usize, last: usize) -> Self {
        let difference = |start: usize| {
            let mut weights = [0.0; 4];
            difference_weights(&line.x[start..][..4], &mut weights);
            dot(&weights, &line.u[start..])
        };
        let left = (first..(cell + 1).saturating_sub(3)).rev().take(NEAR).map(difference);
        let right = (cell + 1..(last + 1).saturating_sub(3)).take(NEAR).map(difference);
        let sides: [Vec<f64>; 2] = [left.collect(), right.collect()];
        let [(first, turns), (second, other_turns)] =
            sides.each_ref().map(|side| amplitude(side, line.noise.level));
        // A side that is too short to tell is neither quiet nor ringing.
        let [left, right] = sides.map(|side| match side.len() >= LEAST_TURNS {
            true => largest(side[LEAST_TURNS.min(side.len() / 2)..].iter().copied()),
            false => f64::NAN,
        });
        Self {
            amplitude: first.max(second),
            is_lasting: turns.max(other_turns) > LEAST_TURNS + 1,
            is_one_sided: left < QUIET * right || right < QUIET * left,
        }
    }
}

/// The size of differences that keep changing their sign; zero if they do not. And how often they do.
fn amplitude(differences: &[f64], noise: f64) -> (f64, usize) {
    let clear: Vec<f64> = differences.iter().copied().filter(|y| y.abs() > 3.0 * noise).collect();
    let turns = clear.windows(2).filter(|y| y[0] * y[1] < 0.0).count();
    // Up to the first turn they belong to the front itself.
    let size = largest(clear.iter().copied().skip_while(|y| y * clear[0] > 0.0));
    (if turns >= LEAST_TURNS { size } else { 0.0 }, turns)
}
