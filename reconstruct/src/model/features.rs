//! The local shape of a line, in numbers that do not depend on its units.

use super::network::Groups;
use super::{Context, View};
use crate::Origin;
use crate::piecewise::numerics::{dot, largest};

/// On each face between two nodes, of data whose range is 1.
pub(super) struct Faces {
    pub widths: Vec<f64>,
    first: Vec<f64>,
    /// The third derivative of the cubic through the nearest four nodes, times the width cubed.
    pub third: Vec<f64>,
    /// The root mean squares of `third` nearby and further around, and of `first`.
    pub near: Vec<f64>,
    pub far: Vec<f64>,
    pub slope: Vec<f64>,
}

impl Faces {
    pub fn new(x: &[f64], u: &[f64]) -> Self {
        let differences = |u: &[f64]| u.windows(2).map(|u| u[1] - u[0]).collect::<Vec<_>>();
        let (widths, first) = (differences(x), differences(u));
        let derivative = (1..=3).fold(u.to_vec(), |lower, order| {
            let rises = lower.windows(2).zip(x.windows(order + 1));
            rises.map(|(u, x)| order as f64 * (u[1] - u[0]) / (x[order] - x[0])).collect()
        });
        let third = extended(&derivative, 1).zip(&widths).map(|(d, h)| d * h.powi(3));
        let third: Vec<f64> = third.collect();
        let [near, far] = [3, 10].map(|reach| root_mean_squares(&third, reach, 0.0));
        Self { slope: root_mean_squares(&first, 8, 1e-12), widths, first, third, near, far }
    }

    /// In the groups of their parities.
    pub fn features(&self, summary: [f64; 6], context: Context) -> Groups<f64> {
        let [first, third] = [&self.first, &self.third].map(|d| Vec::from_iter(extended(d, 1)));
        let (count, widest) = (self.widths.len(), largest(self.widths.iter().copied()));
        let rough = row(count, |j| (self.near[j].powi(2) + 1e-16).sqrt());
        let d1 = row(count, |j| self.first[j] / self.slope[j]);
        let d2 = row(count, |j| (first[j + 2] - first[j]) / self.slope[j]);
        let root = |d: &[f64]| row(count, |j| d[j] / (d[j].abs() + 0.01).sqrt());
        let (root1, root2) = (root(&d1), root(&d2));

        let origin = match context.origin {
            Some(Origin::Series) => -1.0,
            origin => f64::from(origin == Some(Origin::Computed)),
        };
        let view = match context.view {
            View::Coarsened => -1.0,
            view => f64::from(view == View::Evened),
        };
        let mut even = vec![
            row(count, |j| (rough[j] / self.slope[j]).ln() / 3.0),
            row(count, |j| self.slope[j].ln() / 3.0 + 1.0),
            row(count, |j| self.widths[j] / widest - 1.0),
        ];
        // The network reads zeros beyond an end, and sees by the 1 where that is.
        even.extend(summary.into_iter().chain([origin, view, 1.0]).map(|z| vec![z; count]));
        let d4 = row(count, |j| 0.5 * (third[j + 2] - third[j]) / rough[j]);
        let odd = vec![
            d1,
            root1,
            row(count, |j| self.third[j] / self.slope[j] / 2.0),
            row(count, |j| self.third[j] / rough[j]),
            row(count, |j| (third[j] - 2.0 * third[j + 1] + third[j + 2]) / rough[j] / 3.0),
        ];
        [even, vec![d2, root2, d4], Vec::new(), odd]
    }
}

fn row(count: usize, value: impl Fn(usize) -> f64) -> Vec<f64> {
    (0..count).map(value).collect()
}

/// What a whole line tells of its scheme: how its differences grow with their order, its steepest
/// step, its variation, and how quiet most of it is.
pub(super) fn summary(u: &[f64], is_periodic: bool) -> [f64; 6] {
    let mut d = u.to_vec();
    let [first, _, third, _, fifth, _, _, _, ninth] = [(); 9].map(|()| {
        d.extend(is_periodic.then(|| d[0]));
        d = d.windows(2).map(|d| d[1] - d[0]).collect();
        d.clone()
    });
    let sizes = [&first, &third, &fifth, &ninth].map(|d| (dot(d, d) + 1e-16).ln() / 4.0);
    let [a, b, c] = [0, 1, 2].map(|k| (sizes[k + 1] - sizes[k]).max(-4.0));
    let variation: f64 = first.iter().map(|d| d.abs()).sum();
    let roots = row(third.len(), |j| (third[j].powi(2) + 1e-16).sqrt().sqrt().sqrt());
    let quiet = roots.iter().sum::<f64>() / roots.len() as f64;
    let steepest = (largest(first) + 1e-8).ln() / 2.0 + 1.0;
    [a, b, c, steepest, 3.0 / (1.0 + variation) - 1.0, quiet.ln() + 2.0]
}

/// The values, with the first and the last repeated so many more times.
fn extended(values: &[f64], more: usize) -> impl Iterator<Item = f64> {
    (0..values.len() + 2 * more).map(move |j| values[j.saturating_sub(more).min(values.len() - 1)])
}

/// With weights that fall linearly, and a floor under the mean square.
fn root_mean_squares(values: &[f64], reach: usize, floor: f64) -> Vec<f64> {
    let squares: Vec<f64> = extended(values, reach).map(|value| value * value).collect();
    let mut means = vec![floor; values.len()];
    for k in 0..=2 * reach {
        let weight = (reach + 1 - k.abs_diff(reach)) as f64 / (reach + 1).pow(2) as f64;
        means.iter_mut().zip(&squares[k..]).for_each(|(mean, square)| *mean += weight * square);
    }
    means.into_iter().map(f64::sqrt).collect()
}
