//! Finding the cells where exact samples stop being smooth.
//!
//! Each value is predicted from a few on its left, and from a few on its right. At a jump or a
//! kink both predictions fail in the same cell, and fail suddenly: they were good a node before.
//! At a steep front that the grid resolves they fail little by little.

use ringless_basis::Sort;

use crate::piecewise::line::Line;
use crate::piecewise::numerics::{difference_weights, dot};

/// The numbers of values that a prediction is made from.
const ORDERS: [usize; 6] = [1, 2, 3, 4, 6, 8];
/// A failure is sudden if it is this many times the two before it.
const CONTRAST: f64 = 10.0;
/// With a node inside the gap, or an end close behind it, a smooth front gets further.
const STRICTER: f64 = 8.0;
/// A failure must also be this many standard deviations of the noise.
const SIGNIFICANCE: f64 = 5.5;

/// The last node of one piece and the first of the next. One node may lie between them.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Gap {
    pub left: usize,
    pub right: usize,
    /// How sudden the failure is, as a multiple of the least that counts.
    pub strength: f64,
}

impl Gap {
    /// No smooth function fails so suddenly, whatever the fits on its two sides say.
    pub fn is_certain(&self) -> bool {
        self.strength > STRICTER
    }
}

/// How far a prediction missed, and how far noise alone would make it miss.
#[derive(Clone, Copy)]
struct Miss {
    by: f64,
    noise: f64,
}

/// How sudden a failure is, as a multiple of what it must be; and its first miss, if that is sudden.
#[derive(Clone, Copy)]
struct Onset {
    strength: f64,
    miss: f64,
}

/// The gaps, from left to right.
pub(crate) fn find(line: &Line) -> Vec<Gap> {
    let last = line.len() - 1;
    let (from_left, from_right): (Vec<_>, Vec<_>) =
        ORDERS.iter().map(|&order| misses(line, order)).unzip();
    let strength = |left: usize, right: usize| {
        let sides = [onset(&from_left, left, right), onset(&from_right, last - right, last - left)];
        let has_inner_node = right - left > 1;
        let strength = match sides {
            // A node that is off to the same side of both pieces is a peak, not a step.
            [Some(a), Some(b)] if has_inner_node && (0.1..10.0).contains(&(a.miss / b.miss)) => 0.0,
            [Some(a), Some(b)] => a.strength.min(b.strength),
            [Some(only), None] | [None, Some(only)] if !has_inner_node => only.strength / STRICTER,
            _ => 0.0,
        };
        if has_inner_node { strength / STRICTER } else { strength }
    };
    let ends = (1..=2).flat_map(|width| (width..=last).map(move |right| (right - width, right)));
    let all = ends.map(|(left, right)| Gap { left, right, strength: strength(left, right) });
    let mut gaps: Vec<Gap> = all.filter(|gap| gap.strength > 1.0).collect();
    gaps.sort_with(|a, b| b.strength.total_cmp(&a.strength));

    let mut taken = vec![false; line.len()];
    gaps.retain(|gap| {
        let nodes = &mut taken[gap.left..=gap.right];
        !nodes.contains(&true) && {
            nodes.fill(true);
            true
        }
    });
    gaps.sort_on(|gap| gap.left);
    gaps
}

/// For each node that has `order` others before it, how far their polynomial misses it.
/// The second list is for the nodes counted from the right.
fn misses(line: &Line, order: usize) -> (Vec<Miss>, Vec<Miss>) {
    let mut weights = vec![0.0; order + 1];
    let stencils = line.x.windows(order + 1).zip(line.u.windows(order + 1));
    let both = stencils.map(|(x, u)| {
        difference_weights(x, &mut weights);
        let miss = |weight: f64| Miss {
            by: dot(&weights, u) / weight,
            noise: line.noise.level / weight.abs(),
        };
        (miss(weights[order]), miss(weights[0]))
    });
    let (from_left, mut from_right): (Vec<_>, Vec<_>) = both.unzip();
    from_right.reverse();
    (from_left, from_right)
}

/// The most sudden failure, of any order, after the node `good` and up to the node `bad`.
/// `None` if the line's end is too close to tell.
fn onset(misses: &[Vec<Miss>], good: usize, bad: usize) -> Option<Onset> {
    let onsets =
        ORDERS.iter().zip(misses).filter(|(order, _)| good > **order).map(|(order, misses)| {
            let at = |node: usize| misses[node - order];
            let before = [at(good - 1), at(good)].map(|miss| miss.by.abs() - 2.5 * miss.noise);
            let before = before[0].max(before[1]).max(0.0);
            let strength = |node: usize| {
                // The inner node's miss comes back `order` times in the next prediction.
                let echo = if node > good + 1 { *order as f64 } else { 1.0 };
                at(node).by.abs() / echo / (CONTRAST * before + SIGNIFICANCE * at(node).noise)
            };
            Onset {
                strength: (good + 1..=bad).map(strength).fold(0.0, f64::max),
                miss: if strength(good + 1) > 1.0 { at(good + 1).by } else { 0.0 },
            }
        });
    onsets.max_by(|a, b| a.strength.total_cmp(&b.strength))
}
