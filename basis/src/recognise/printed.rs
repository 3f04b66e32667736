//! Coordinates as they come from a file: rounded, but meant to be simple.

use std::f64::consts::PI;

use crate::{BasisError, Interval};

/// Coordinates printed to six digits are off by up to this share of their size.
pub(super) const PRINTING_ERROR: f64 = 1e-5;

/// How far coordinates may be from their nodes. If they have every digit, being far from
/// zero is no excuse.
pub(super) fn printing_error(x: &[f64]) -> f64 {
    let (first, last) = (x[0], x[x.len() - 1]);
    let size = first.abs().max(last.abs());
    let is_rounded = |&x: &f64| f64::from(x as f32) == x || format!("{x:.9e}").parse() == Ok(x);
    match x.iter().step_by(x.len().div_ceil(16)).all(is_rounded) {
        true => PRINTING_ERROR * size,
        false => PRINTING_ERROR * size.min((last - first).abs()) + 1e-12 * size,
    }
}

/// The interval that maps the reference nodes onto x in the least-squares sense.
pub(super) fn fitted_interval(reference: &[f64], x: &[f64]) -> Result<Interval, BasisError> {
    let mean = |values: &[f64]| {
        let offsets = values.iter().map(|value| value - values[0]);
        values[0] + offsets.sum::<f64>() / values.len() as f64
    };
    let (xi_mean, x_mean) = (mean(reference), mean(x));
    let centred = || reference.iter().map(|xi| xi - xi_mean);
    let covariance: f64 = centred().zip(x).map(|(xi, x)| xi * (x - x_mean)).sum();
    let slope = covariance / centred().map(|xi| xi * xi).sum::<f64>();
    let line = |xi: f64| x_mean + slope * (xi - xi_mean);
    let scatter = largest_gap(x, reference.iter().map(|&xi| line(xi)));
    let size = line(-1.0).abs().max(line(1.0).abs());
    let tolerance = scatter.min(PRINTING_ERROR * size) + 8.0 * f64::EPSILON * size;
    Interval::new(tidy(line(-1.0), tolerance), tidy(line(1.0), tolerance))
}

/// The simplest number within `tolerance` of the value, or else the value.
fn tidy(value: f64, tolerance: f64) -> f64 {
    simplest(value, tolerance).map_or(value, |(_, simple)| simple)
}

/// A short decimal, or such a multiple of π, within `tolerance` of the value; and its count of digits.
pub(super) fn simplest(value: f64, tolerance: f64) -> Option<(usize, f64)> {
    let rounded =
        |value: f64, digits: usize| format!("{value:.0$e}", digits - 1).parse().unwrap_or(value);
    let with_digits =
        |digits| [(digits, rounded(value, digits)), (digits, PI * rounded(value / PI, digits))];
    let mut numbers = [(0, 0.0)].into_iter().chain((1..=4).flat_map(with_digits));
    numbers.find(|(_, simple)| (simple - value).abs() <= tolerance)
}

pub(super) fn largest_gap(x: &[f64], nodes: impl Iterator<Item = f64>) -> f64 {
    (x.iter().zip(nodes)).fold(0.0, |most, (x, node)| (x - node).abs().max(most))
}
