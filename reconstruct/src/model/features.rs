//! The local shape of a line, in numbers that do not depend on its units.

use super::{Context, View};
use crate::Origin;

/// Whether each feature changes its sign with that of the data, and with their direction.
pub(super) fn parity(feature: usize) -> [bool; 2] {
    [feature < 8, matches!(feature, 0 | 2 | 3 | 5 | 6)]
}

pub(super) const FEATURES: usize = 18;

/// On each face between two nodes, of data whose range is 1.
pub(super) struct Faces {
    widths: Vec<f64>,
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

    pub fn features(&self, roughness: [f64; 2], context: Context) -> Vec<[f64; FEATURES]> {
        let [first, third] = [&self.first, &self.third].map(|d| Vec::from_iter(extended(d, 1)));
        let widest = self.widths.iter().copied().fold(0.0, f64::max);
        let of_face = |j: usize| {
            let (d1, d2) = (first[j + 1], 0.5 * (first[j + 2] - first[j]));
            let (d3, d4) = (third[j + 1], 0.5 * (third[j + 2] - third[j]));
            let d5 = third[j] - 2.0 * d3 + third[j + 2];
            let (slope, rough) = (self.slope[j], (self.near[j].powi(2) + 1e-16).sqrt());
            let asinh = |z: f64| (z.abs() + (1.0 + z * z).sqrt()).ln().copysign(z);
            [
                d1 / slope,
                2.0 * d2 / slope,
                d3 / slope / 2.0,
                d3 / rough,
                d4 / rough,
                d5 / rough / 3.0,
                asinh(20.0 * d1 / slope) / 3.0,
                asinh(40.0 * d2 / slope) / 3.0,
                (rough / slope).ln() / 3.0,
                slope.ln() / 3.0 + 1.0,
                self.widths[j] / widest - 1.0,
                roughness[0],
                roughness[1],
                (context.origin == Some(Origin::Series)).into(),
                (context.origin == Some(Origin::Computed)).into(),
                (context.view == View::Coarsened).into(),
                (context.view == View::Evened).into(),
                // The network reads zeros beyond an end, and sees by this where that is.
                1.0,
            ]
        };
        (0..self.widths.len()).map(of_face).collect()
    }
}

/// How the differences of a whole line grow with their order, which tells of its scheme.
pub(super) fn roughness(u: &[f64], is_periodic: bool) -> [f64; 2] {
    let mut d = u.to_vec();
    let sizes = [(); 5].map(|()| {
        d.extend(is_periodic.then(|| d[0]));
        d = d.windows(2).map(|d| d[1] - d[0]).collect();
        (d.iter().map(|d| d * d).sum::<f64>() + 1e-16).ln() / 4.0
    });
    [sizes[2] - sizes[0], sizes[4] - sizes[2]]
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
