//! How much of the data is noise or rounding.

use std::f64::consts::PI;

use ringless_basis::fft::Planner;
use ringless_basis::{Complex64, Samples};

use super::numerics::{difference_weights, dot, quantile};

/// A high difference of smooth data is mostly noise, and a low quantile of it passes over the jumps.
const ORDERS: [usize; 4] = [2, 4, 7, 10];
/// That quantile, and its value for |z| with a standard normal z.
const QUANTILE: (f64, f64) = (0.35, 0.4538);
/// What looks like more noise than this is more likely a short wave, and must not be smoothed away.
const MOST_NOISE: f64 = 0.02;
/// So many places tell it well enough.
const MOST_PLACES: usize = 1024;
const LEAST_PLACES: usize = 8;

/// Standard deviations of white noise, in the units of a [`Line`](super::line::Line).
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Noise {
    /// What the data show, and no less than `rounding`.
    pub level: f64,
    /// What the digits that the values were stored with imply.
    pub rounding: f64,
    /// Whether the error changes sign from node to node all along the line, as a series' does.
    pub alternates: bool,
}

impl Noise {
    /// From a line's nodes and values, and the samples that were divided by `radius` to give them.
    pub fn of(line: [&[f64]; 2], u: &Samples, radius: f64) -> Self {
        let rounding = (rounding(u) / radius).clamp(0.5 * f64::EPSILON, 1.0);
        // Differences over every second node do not see an error that alternates.
        let [adjacent, skipping] = [1, 2].map(|stride| {
            let levels = ORDERS.iter().filter_map(|&order| level(line, order, stride));
            levels.fold(f64::INFINITY, f64::min)
        });
        // On fewer nodes only second differences can be taken, and those are mostly curvature.
        let is_long = line[0].len() >= ORDERS[1] + LEAST_PLACES;
        let level = Some(adjacent.min(skipping)).filter(|level| level.is_finite() && is_long);
        let level = level
            .unwrap_or(0.0)
            .min(MOST_NOISE)
            .min(quietest_band(u.values()) / radius)
            .max(rounding);
        Self { level, rounding, alternates: adjacent.is_finite() && adjacent > 3.0 * level }
    }
}

/// White noise fills every band of the spectrum, and a short wave only its own.
fn quietest_band(values: &[f64]) -> f64 {
    let (count, mean) = (values.len(), values.iter().map(|u| u / values.len() as f64).sum::<f64>());
    let window = |j: usize| (PI * (j as f64 + 0.5) / count as f64).sin().powi(4);
    let mut waves: Vec<Complex64> =
        (0..count).map(|j| (window(j) * (values[j] - mean)).into()).collect();
    Planner::default().forward(count).process(&mut waves);
    let band = (count / 16).max(4);
    let bands = waves[..=count / 2].windows(band).rev().step_by(band / 2);
    let sizes = bands.map(|band| band.iter().fold(0.0, |most, wave| wave.norm().max(most)));
    // The window keeps 35/128 of the power.
    2.0 * sizes.fold(f64::INFINITY, f64::min) / (35.0 / 128.0 * count as f64).sqrt()
}

fn level([nodes, values]: [&[f64]; 2], order: usize, stride: usize) -> Option<f64> {
    let places =
        nodes.len().checked_sub(order * stride).filter(|&places| places >= LEAST_PLACES)?;
    let [mut x, mut u, mut weights] = [(); 3].map(|()| vec![0.0; order + 1]);
    let sizes = (0..places).step_by(places.div_ceil(MOST_PLACES)).map(|first| {
        for k in 0..=order {
            (x[k], u[k]) = (nodes[first + k * stride], values[first + k * stride]);
        }
        difference_weights(&x, &mut weights);
        dot(&weights, &u).abs()
    });
    Some(quantile(sizes.collect(), QUANTILE.0) / QUANTILE.1)
}

/// The rounding error of the largest values. A flat stretch of printed data is a staircase,
/// whose steps must not pass for jumps.
fn rounding(u: &Samples) -> f64 {
    let magnitude = u.magnitude();
    let mut distinct: Vec<f64> = u.values().to_vec();
    distinct.sort_by(f64::total_cmp);
    distinct.dedup();
    let mut step = 2.0 * f64::EPSILON * magnitude;
    // A few round values are levels that were meant, not rounded ones.
    if distinct.len() >= 8 {
        let some = || distinct.iter().step_by(distinct.len().div_ceil(64));
        if some().all(|&u| f64::from(u as f32) == u) {
            step = f64::from(f32::EPSILON) * magnitude;
        }
        let digits = some().map(|u| significant_digits(*u)).max().unwrap_or(0);
        if (4..16).contains(&digits) {
            step = step.max(10f64.powi(magnitude.log10().floor() as i32 + 1 - digits));
        }
    }
    // The deviation of a uniform error is 1/√12 of the step.
    0.3 * step
}

fn significant_digits(value: f64) -> i32 {
    let shortest = format!("{value:e}");
    shortest.chars().take_while(|&c| c != 'e').filter(char::is_ascii_digit).count() as i32
}
