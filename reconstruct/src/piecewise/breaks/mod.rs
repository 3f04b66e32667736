//! The edges of computed data, from their modes.
//!
//! The low modes are right, and the error grows toward some bandwidth. Jumps and kinks are fitted
//! to the modes, each mode counting as much as it can be trusted, and one is kept only if it makes
//! the data likelier by more than its price.

mod break_point;
mod circle;
mod likelihood;
mod search;

use std::f64::consts::{PI, TAU};

use ringless_basis::{Complex64, Samples, Sort};

use break_point::{Break, Shape};
use circle::Circle;
use likelihood::Equations;
use search::search;

/// The search begins on so many modes, and goes on with four times as many.
const FIRST_MODES: usize = 512;
const LEAST_BANDWIDTH: usize = 8;
/// The bandwidth ends where the yₖ have fallen to this share of those in its middle,
const DROP: f64 = 0.15;
/// or to those of a jump this small, in data of range 2.
const LEAST_SIZE: f64 = 6e-3;
/// A scheme's error in yₖ, over the size of those: its parts in √(k/K) and in (k/K)².
const LOW_ERROR: f64 = 0.02;
const TOP_ERROR: f64 = 1.0;
/// In cells. Two kinks that are closer are the corners of a smeared step.
const SHORTEST_RAMP: f64 = 4.5;

/// The edges of some data, as their modes show them.
pub(crate) struct Breaks {
    circle: Circle,
    /// K.
    pub bandwidth: usize,
    breaks: Vec<Break>,
}

impl Breaks {
    /// `noise` is the deviation of the values. `None` if they have no edge.
    pub fn find(u: &Samples, noise: f64) -> Option<Self> {
        let (circle, modes) = Circle::of(u);
        let noise = noise / (2.0 * modes.len() as f64).sqrt();
        let (bandwidth, size) = bandwidth(circle, &modes, noise)?;
        let error = |k: f64| {
            let share = k / bandwidth as f64;
            size * (LOW_ERROR * share.sqrt()).hypot(TOP_ERROR * share * share)
        };
        let ends = [0.0, PI].map(|angle| Break::new(Shape::End, angle));
        let mut breaks: Vec<Break> =
            ends.into_iter().filter(|_| circle == Circle::Folded).collect();
        let more = |&last: &usize| (last < bandwidth).then(|| bandwidth.min(4 * last));
        for last in std::iter::successors(Some(bandwidth.min(FIRST_MODES)), more) {
            breaks = search(&Equations::new(circle, &modes, last, error), breaks).breaks;
        }
        breaks.iter().find(|own| own.shape != Shape::End)?;
        breaks.sort_with(|a, b| a.angle.total_cmp(&b.angle));
        Some(Self { circle, bandwidth, breaks })
    }

    /// The edges inside the line.
    pub fn sightings(&self) -> Vec<Sighting> {
        let cell = PI / self.bandwidth as f64;
        let sighting = |own: &Break| {
            let angle = (own.angle + own.shift().clamp(-0.5 * cell, 0.5 * cell)).rem_euclid(TAU);
            let (is_kink, variance) = (own.shape == Shape::Kink, own.measured_variance());
            Sighting {
                is_kink,
                x: self.circle.place(angle),
                size: own.size() / if is_kink { self.circle.stretch(angle) } else { 1.0 },
                deviation: own.deviation / cell,
                blur: variance.abs().sqrt().copysign(variance) / cell,
            }
        };
        let mut inner: Vec<Break> = Vec::new();
        for own in self.breaks.iter().filter(|own| own.shape != Shape::End) {
            match inner.last().and_then(|last| last.ramp_to(own, SHORTEST_RAMP * cell)) {
                Some(step) => *inner.last_mut().expect("it has a start") = step,
                None => inner.push(*own),
            }
        }
        let all = inner.iter().map(sighting);
        all.filter(|seen| seen.size.is_normal() && seen.x.abs() < 1.0).collect()
    }
}

/// An edge as the modes show it. Its cells are those of their bandwidth.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Sighting {
    pub is_kink: bool,
    pub x: f64,
    /// The jump in the value; at a kink, in the slope.
    pub size: f64,
    /// The standard deviation of its place, in cells.
    pub deviation: f64,
    /// That of the Gaussian that smears it, in cells. It is negative where a shock steepens.
    pub blur: f64,
}

/// The last mode K up to which the yₖ stay level, as those of an edge do; and their size there.
fn bandwidth(circle: Circle, modes: &[Complex64], noise: f64) -> Option<(usize, f64)> {
    // A fold makes a kink of each end, whose modes are ±a/sin²(πk/2n). They say nothing of K.
    let top = modes.len() - 1;
    let fold = |k: usize| {
        (0.5 * PI * k.max(1) as f64 / top as f64).sin().powi(-2) * if k == top { 0.5 } else { 1.0 }
    };
    let slopes = [0, 1].map(|parity| {
        let last = (3 * top / 4..top).filter(|k| k % 2 == parity && circle == Circle::Folded);
        last.clone().map(|k| modes[k].re / fold(k)).sum::<f64>() / last.count().max(1) as f64
    });
    let squares = modes.iter().enumerate().map(|(k, c)| {
        (c - slopes[k % 2] * fold(k)).norm_sqr() * (k * k) as f64 * circle.span() * PI
    });
    let sums: Vec<f64> = squares
        .scan(0.0, |sum, square| {
            *sum += square;
            Some(*sum)
        })
        .collect();
    let size = |from: f64, to: f64| {
        let [from, to] = [from, to].map(|k| k as usize);
        ((sums[to] - sums[from]) / (to - from) as f64).sqrt()
    };
    (LEAST_BANDWIDTH..modes.len()).rev().find_map(|last| {
        let k = last as f64;
        let (middle, end) = (size(0.3 * k, 0.7 * k), size(0.88 * k - 1.0, k));
        let least = LEAST_SIZE.max(1.5 * k * noise * (circle.span() * PI).sqrt());
        (end > least.max(DROP * middle)).then(|| (last, size(0.2 * k, 0.7 * k).max(least)))
    })
}
