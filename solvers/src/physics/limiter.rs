//! Keeps a state physical, on any grid, and conserves every quantity.
//!
//! Where ringing has nearly emptied a node, or made its state unphysical, the states around it are
//! drawn toward their mean, just far enough. It is the scaling limiter of Zhang and Shu, on a window
//! of nodes along x that grows until its mean is physical.

use std::ops::Range;

use multiversion::multiversion;

use super::law::ConservationLaw;

/// A node's density may fall to this share of the mean around it.
const LEAST_SHARE: f64 = 0.1;
/// The nodes on each side in the smallest window.
const REACH: usize = 2;
/// The distances from the mean shrink by this factor, as often as is needed.
const SHRINKING: f64 = 0.8;

pub(crate) struct Limiter {
    /// The number of the quantity that must stay positive.
    density: usize,
    /// Scratch: whether each node is physical; a window's mean; and the state at a node.
    marks: Vec<bool>,
    centre: Vec<f64>,
    node: Vec<f64>,
}

impl Limiter {
    /// `None` if the law needs none.
    pub fn of(law: &dyn ConservationLaw, points: usize) -> Option<Self> {
        let [centre, node] = [(); 2].map(|()| vec![0.0; law.components()]);
        Some(Self { density: law.positive_component()?, marks: vec![true; points], centre, node })
    }

    /// Takes the weights along x. Returns whether it acted.
    pub fn apply(&mut self, law: &dyn ConservationLaw, q: &mut [f64], weights: &[f64]) -> bool {
        let Self { density, ref mut marks, ref mut centre, ref mut node } = *self;
        let (points, width) = (marks.len(), weights.len());
        let mean = |q: &[f64], i: usize, window: &Range<usize>| {
            let w = &weights[window.start % width..][..window.len()];
            let q = &q[i * points..][window.clone()];
            q.iter().zip(w).map(|(q, w)| q * w).sum::<f64>() / w.iter().sum::<f64>()
        };
        let is_safe = |q: &[f64], around: f64| {
            let mut is_physical = [false];
            law.mark_physical(q, &mut is_physical);
            q[density] > LEAST_SHARE * around.max(0.0) && is_physical[0]
        };
        let mut has_acted = false;
        law.mark_physical(q, marks);
        for j in suspects(&q[density * points..][..points], marks) {
            let first = j - j % width;
            let window =
                |reach| j.saturating_sub(reach).max(first)..(j + reach + 1).min(first + width);
            node.iter_mut().enumerate().for_each(|(i, node)| *node = q[i * points + j]);
            if is_safe(node, mean(q, density, &window(REACH))) {
                continue;
            }
            let has_safe_mean = |window: &Range<usize>| {
                centre.iter_mut().enumerate().for_each(|(i, centre)| *centre = mean(q, i, window));
                is_safe(centre, 0.0)
            };
            let Some(window) = (REACH..width).map(window).find(has_safe_mean) else { break };
            let drawn = |q: &[f64], i: usize, k: usize, theta: f64| {
                centre[i] + theta * (q[i * points + k] - centre[i])
            };
            let suffices = |&theta: &f64| {
                window.clone().all(|k| {
                    node.iter_mut().enumerate().for_each(|(i, node)| *node = drawn(q, i, k, theta));
                    is_safe(node, centre[density])
                })
            };
            let theta = (1..32).map(|n| SHRINKING.powi(n)).find(suffices).unwrap_or(0.0);
            for k in window {
                (0..centre.len()).for_each(|i| q[i * points + k] = drawn(q, i, k, theta));
            }
            has_acted = true;
        }
        has_acted
    }
}

/// The nodes from the first to the last that would not be safe beside the highest density.
#[multiversion(targets("x86_64+avx2"))]
fn suspects(density: &[f64], is_physical: &[bool]) -> Range<usize> {
    // The bits of positive numbers are in their order, and whole numbers compare on vectors.
    let highest = density.iter().map(|u| u.to_bits() as i64).fold(0, i64::max);
    let least = LEAST_SHARE * f64::from_bits(highest as u64);
    let (mut first, mut end) = (density.len() as u32, 0);
    for ((&density, &is_physical), j) in density.iter().zip(is_physical).zip(0u32..) {
        let is_safe = (density > least) & is_physical;
        first = first.min(if is_safe { u32::MAX } else { j });
        end = end.max(if is_safe { 0 } else { j + 1 });
    }
    first as usize..end as usize
}
