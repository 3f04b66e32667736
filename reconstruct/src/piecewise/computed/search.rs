//! Finding the fronts of computed data: the largest first, then those that they hid.

use ringless_basis::GridKind;

use super::front::Front;
use super::{Split, sorted};
use crate::piecewise::line::{Line, largest};
use crate::shocks;

const ROUNDS: usize = 6;
/// In cells. Only the strongest guess within this distance is tried in one round.
const RIVALRY: f64 = 10.0;
/// In cells. Two layers that are closer cannot be told apart.
const LEAST_DISTANCE: f64 = 3.5;
/// A front on a node makes two cells equal but for rounding, which must not be what decides.
const TIE: f64 = 1.0 + 1e-6;
/// Smaller fronts, as a share of the data's half range, are not looked for.
const LEAST_SIZE: f64 = 2e-3;

/// Below this share of a ringing front, a step may be a lobe of its long waves.
const LEAST_SHARE: f64 = 0.01;

/// The fronts that a separation confirms, from left to right, starting from some that are known.
pub(super) fn fronts(line: &Line, known: Vec<Front>) -> Vec<Front> {
    let (mut fronts, mut tried) = (Vec::<Front>::new(), Vec::new());
    let mut guesses = [known, guesses_in(line, &line.u)].concat();
    for _ in 0..ROUNDS {
        let mut new: Vec<Front> = Vec::new();
        let distance = |a: &Front, b: &Front| line.cells_between(a.x, b.x);
        for guess in guesses {
            if new.iter().all(|rival| distance(&guess, rival) > RIVALRY)
                && fronts.iter().all(|front| distance(&guess, front) > LEAST_DISTANCE)
                && tried.iter().all(|front| distance(&guess, front) > 1.5)
            {
                new.push(guess);
            }
        }
        if new.is_empty() {
            break;
        }
        tried.extend(&new);
        let trial = sorted([&fronts[..], &new].concat());
        let split = Split::new(line, &trial, false);
        let measured = split.measure(&trial);
        let (mut kept, mut spoilt) = (Vec::new(), Vec::new());
        for (front, guess) in measured.iter().zip(&trial) {
            let is_new = new.iter().any(|new| new.x == guess.x);
            match front.confirms(guess) {
                true => kept.push((*front, is_new)),
                false if !is_new && new.iter().any(|new| distance(guess, new) < 2.0 * RIVALRY) => {
                    spoilt.push(*guess)
                }
                false => {}
            }
        }
        // A front that stood on its own outlasts the newcomer that spoils it.
        kept.retain(|(front, is_new)| {
            !is_new || spoilt.iter().all(|old| distance(front, old) > RIVALRY)
        });
        fronts = apart(line, kept.into_iter().map(|(front, _)| front).chain(spoilt).collect());
        let loudest = largest(fronts.iter().filter(|front| front.rings()).map(|front| front.size));
        fronts.retain(|front| front.size.abs() > LEAST_SHARE * loudest);
        guesses = guesses_in(line, &split.without_steps());
        guesses.retain(|guess| guess.size.abs() > LEAST_SHARE * loudest);
    }
    // With the others in place each front is measured better, and a false one falls apart.
    for _ in 0..if fronts.is_empty() { 0 } else { 2 } {
        let measured = Split::new(line, &fronts, false).measure(&fronts).into_iter().zip(&fronts);
        fronts = apart(
            line,
            measured
                .filter(|(front, before)| front.holds(before))
                .map(|(front, _)| front)
                .collect(),
        );
    }
    fronts
}

/// In order, inside the domain, and with the weaker of any two that have run together left out.
pub(super) fn apart(line: &Line, mut fronts: Vec<Front>) -> Vec<Front> {
    fronts.retain(|front| {
        front.size.is_normal() && (line.x[0]..line.x[line.len() - 1]).contains(&front.x)
    });
    fronts.sort_by(|a, b| b.size.abs().total_cmp(&a.size.abs()));
    let mut kept: Vec<Front> = Vec::new();
    for mut front in fronts {
        front.x = line.wrap(front.x);
        if kept.iter().all(|other| line.cells_between(front.x, other.x) > 2.0) {
            kept.push(front);
        }
    }
    sorted(kept)
}

/// Where Mexican hats of two widths agree on a jump; first those that a third bears out.
fn guesses_in(line: &Line, u: &[f64]) -> Vec<Front> {
    let ends = if line.is_periodic() { GridKind::Uniform } else { line.kind };
    let [narrow, middle, wide] = shocks::WIDTHS.map(|width| shocks::hats(u, ends, width));
    let net_step = |cell: usize| {
        const WEIGHTS: [f64; 9] = [1.0, 2.0, 3.0, 4.0, 5.0, 4.0, 3.0, 2.0, 1.0];
        let across = |k: usize| u[(cell + 1 + k).min(u.len() - 1)] - u[cell.saturating_sub(k)];
        WEIGHTS.iter().enumerate().map(|(k, weight)| weight * across(k) / 25.0).sum::<f64>()
    };
    // A smooth slope makes a hat grow with the cube of its width. The narrow one sees the ringing.
    let strength = |cell: usize| {
        let ratios = [middle[cell] / narrow[cell], wide[cell] / narrow[cell]];
        let size = narrow[cell].abs().min(middle[cell].abs());
        // A wave fades as the hat widens, and is no net step.
        let is_no_wave =
            || (ratios[1].abs() > 0.2 || ratios[0] > 0.8) && net_step(cell).abs() > 0.4 * size;
        match ((0.45..2.0).contains(&ratios[0]), (0.4..2.5).contains(&ratios[1])) {
            (true, true) => size,
            // On a coarse grid the slope spoils the wide hat. A wave does too.
            (true, false) if size > 0.2 && is_no_wave() => 0.3 * size,
            _ => 0.0,
        }
    };
    let height = |cell: usize| (narrow[cell] + middle[cell]).abs();
    let least = (2.0 * line.noise.level).max(0.3 * LEAST_SIZE);
    let cells = line.own.start.max(1)..line.own.end.min(line.len() - 2);
    let mut peaks: Vec<usize> = cells
        .filter(|&cell| {
            strength(cell) > least
                && height(cell) > TIE * height(cell - 1)
                && TIE * height(cell) >= height(cell + 1)
        })
        .collect();
    // The two sides of a peak a few cells wide are no fronts that a layer could describe.
    let all = peaks.clone();
    let is_other_side = |cell: usize, other: usize| {
        line.cells_between(line.x[cell], line.x[other]) < 4.5
            && (-1.6..-0.62).contains(&(narrow[other] / narrow[cell]))
    };
    let neighbours =
        |number: usize| [number + 1, number + all.len() - 1].map(|other| all[other % all.len()]);
    let mut numbers = 0..;
    peaks.retain(|&cell| {
        !numbers.next().into_iter().flat_map(neighbours).any(|other| is_other_side(cell, other))
    });
    peaks.sort_by(|&a, &b| strength(b).total_cmp(&strength(a)));
    let guess = |cell: usize| {
        let [before, here, after] = [cell - 1, cell, cell + 1].map(height);
        let share = 0.5
            + 0.49 * (after - before) / (2.0 * here - before - after).max((after - before).abs());
        let size = largest([narrow[cell], middle[cell]]).copysign(middle[cell]);
        Front::guessed(line.x[cell] + share * (line.x[cell + 1] - line.x[cell]), size)
    };
    peaks.into_iter().map(guess).collect()
}
