//! Measures of raw and reconstructed data.

use std::ops::Range;

use ringless_basis::{Grid, GridKind, Samples, rounded};
use ringless_reconstruct::Reconstruction;

use crate::Truth;

/// One number that says how good a curve is. The errors are against a [`Truth`].
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Measure {
    /// The mean size of the error.
    MeanError,
    /// The median size of the error.
    MedianError,
    /// The largest error at this distance from every shock, or more.
    MaxErrorAway(f64),
    /// How far a result leaves the truth's range next to a shock, over the largest jump.
    Overshoot,
    /// The mean error to the right of this point.
    MeanErrorBeyond(f64),
    /// The mean error to the left of this point.
    MeanErrorBefore(f64),
    /// The largest error at the data's own nodes.
    MaxErrorAtNodes,
    /// The total variation.
    Variation,
    /// The least value.
    Least,
    /// The greatest value.
    Greatest,
}

/// "Near a shock" means within this share of the domain.
const NEAR: f64 = 0.05;

/// The points on which results are judged, with the truth there.
#[derive(Clone)]
pub struct TestPoints {
    x: Vec<f64>,
    exact: Option<(Truth, Vec<f64>)>,
    nodes: Vec<f64>,
    /// "Next to a shock" means within this distance.
    reach: f64,
}

impl TestPoints {
    /// Cell centres, so that no point falls on a shock that stands at a round number.
    pub fn new(grid: &Grid, truth: Option<&Truth>) -> Self {
        Self::at(grid.interval().cell_centres((4 * grid.points()).max(4000)), grid, truth)
    }

    /// Some rising points. A truth that is not finite at all of them is dropped.
    pub fn at(x: Vec<f64>, grid: &Grid, truth: Option<&Truth>) -> Self {
        let exact = truth.map(|truth| (truth.clone(), truth.evaluate(&x)));
        let exact = exact.filter(|(_, values)| values.iter().all(|u| u.is_finite()));
        Self { x, exact, nodes: grid.nodes().to_vec(), reach: NEAR * grid.interval().length() }
    }

    /// The same points and truth, for results on another grid.
    #[must_use]
    pub fn with_nodes_of(self, grid: &Grid) -> Self {
        Self { nodes: grid.nodes().to_vec(), ..self }
    }

    /// The points.
    pub fn x(&self) -> &[f64] {
        &self.x
    }

    /// The truth, with its values at the points.
    pub fn exact(&self) -> Option<(&Truth, &[f64])> {
        self.exact.as_ref().map(|(truth, values)| (truth, &values[..]))
    }

    /// Those of the wanted measures that can be taken, or some that need no truth.
    pub fn available(&self, wanted: &[Measure]) -> Vec<Measure> {
        match &self.exact {
            None => vec![Measure::Least, Measure::Greatest, Measure::Variation],
            Some((truth, _)) if truth.shocks().is_empty() => (wanted.iter())
                .filter_map(|&measure| match measure {
                    Measure::Overshoot => None,
                    Measure::MaxErrorAway(_) => Some(Measure::MaxErrorAway(0.0)),
                    other => Some(other),
                })
                .collect(),
            Some(_) => wanted.to_vec(),
        }
    }

    /// Each [available](Self::available) measure, with its values for the raw data and the result.
    pub fn compare(
        &self,
        wanted: &[Measure],
        raw: &Samples,
        result: &Reconstruction,
    ) -> Vec<(Measure, [f64; 2])> {
        let measures = self.available(wanted);
        let values = self.judge_raw(&measures, raw).into_iter().zip(self.judge(&measures, result));
        measures.iter().copied().zip(values.map(Into::into)).collect()
    }

    /// Measures of a reconstruction. Some have no bound if it has a real pole.
    pub fn judge(&self, measures: &[Measure], result: &Reconstruction) -> Vec<f64> {
        let values = result.evaluate(&self.x);
        let take = |&measure: &Measure| match measure {
            Measure::Overshoot | Measure::Variation if !result.real_poles.is_empty() => {
                f64::INFINITY
            }
            _ => self.take(measure, &values, &|x| result.evaluate(x)),
        };
        measures.iter().map(take).collect()
    }

    /// Measures of the raw interpolant.
    pub fn judge_raw(&self, measures: &[Measure], raw: &Samples) -> Vec<f64> {
        let values = raw.interpolate(&self.x);
        measures
            .iter()
            .map(|&measure| self.take(measure, &values, &|x| raw.interpolate(x)))
            .collect()
    }

    /// A measure of a curve, whose values at the points are u. NaN if no point qualifies, or if u
    /// has not one value for each.
    pub fn take(&self, measure: Measure, u: &[f64], curve: &dyn Fn(&[f64]) -> Vec<f64>) -> f64 {
        let greatest = |values: &mut dyn Iterator<Item = f64>| values.fold(f64::NAN, f64::max);
        let (truth, exact) = match (measure, &self.exact) {
            _ if u.is_empty() || u.len() != self.x.len() => return f64::NAN,
            (Measure::Variation, _) => return u.windows(2).map(|u| (u[1] - u[0]).abs()).sum(),
            (Measure::Least, _) => return -greatest(&mut u.iter().map(|u| -u)),
            (Measure::Greatest, _) => return greatest(&mut u.iter().copied()),
            (_, Some((truth, exact))) => (truth, exact),
            (_, None) => return f64::NAN,
        };
        let error = |j: usize| (u[j] - exact[j]).abs();
        let mean =
            |points: Range<usize>| points.clone().map(error).sum::<f64>() / points.len() as f64;
        let count_to = |place: f64| self.x.partition_point(|&x| x <= place);
        let points = 0..self.x.len();
        match measure {
            Measure::MaxErrorAway(distance) => {
                let away = |&j: &usize| {
                    truth.shocks().iter().all(|s| truth.distance(self.x[j], s) >= distance)
                };
                greatest(&mut points.filter(away).map(error))
            }
            Measure::Overshoot => {
                let mut excesses = truth.shocks().iter().map(|shock| {
                    let near = || {
                        points.clone().filter(|&j| truth.distance(self.x[j], shock) < self.reach)
                    };
                    let top = |u: &[f64], sign: f64| greatest(&mut near().map(|j| sign * u[j]));
                    (top(u, 1.0) - top(exact, 1.0)).max(top(u, -1.0) - top(exact, -1.0))
                });
                greatest(&mut excesses).max(0.0)
                    / greatest(&mut truth.shocks().iter().map(|s| s.size))
            }
            Measure::MedianError => {
                let mut errors: Vec<f64> = points.map(error).collect();
                *errors.select_nth_unstable_by(self.x.len() / 2, f64::total_cmp).1
            }
            Measure::MaxErrorAtNodes => {
                let pairs = curve(&self.nodes).into_iter().zip(truth.evaluate(&self.nodes));
                greatest(&mut pairs.map(|(u, exact)| (u - exact).abs()))
            }
            Measure::MeanErrorBeyond(start) => mean(count_to(start)..self.x.len()),
            Measure::MeanErrorBefore(end) => mean(0..count_to(end)),
            _ => mean(points),
        }
    }
}

impl Measure {
    /// The errors of a line that mean the same on every grid, so that schemes can be compared.
    pub fn of_any_line(grid: &Grid, shock_distance: Option<f64>) -> [Self; 3] {
        [Self::MeanError, Self::max_error_away(grid, shock_distance), Self::Overshoot]
    }

    /// The max error that tells most: away from the shocks; but at
    /// the nodes of a uniform grid, whose broken line is only second order whatever the scheme.
    pub fn max_error_on(grid: &Grid, shock_distance: Option<f64>) -> Self {
        match grid.kind() {
            GridKind::Uniform => Self::MaxErrorAtNodes,
            _ => Self::max_error_away(grid, shock_distance),
        }
    }

    /// The max error at a distance from the shocks, by default 5 % of the domain.
    pub fn max_error_away(grid: &Grid, shock_distance: Option<f64>) -> Self {
        Self::MaxErrorAway(shock_distance.unwrap_or(NEAR * grid.interval().length()))
    }

    /// Its key in `summary.json`.
    pub fn key(self) -> &'static str {
        match self {
            Self::MeanError => "mean_error",
            Self::MedianError => "median_error",
            Self::MaxErrorAway(0.0) => "max_error",
            Self::MaxErrorAway(_) => "max_error_away",
            Self::Overshoot => "overshoot",
            Self::MeanErrorBeyond(_) => "mean_error_beyond",
            Self::MeanErrorBefore(_) => "mean_error_before",
            Self::MaxErrorAtNodes => "max_error_at_nodes",
            Self::Variation => "total_variation",
            Self::Least => "min",
            Self::Greatest => "max",
        }
    }

    /// Its name in a table.
    pub fn heading(self) -> String {
        match self {
            Self::MaxErrorAway(distance) if distance > 0.0 => {
                format!("max error, farther than {} from any shock", rounded(distance, 3))
            }
            Self::MeanErrorBeyond(start) => format!("mean error for x > {}", rounded(start, 4)),
            Self::MeanErrorBefore(end) => format!("mean error for x < {}", rounded(end, 4)),
            Self::Overshoot => "overshoot / jump".into(),
            _ => self.key().replace('_', " "),
        }
    }

    /// One of its values, as a table has it.
    pub fn show(self, value: f64) -> String {
        match self {
            _ if value.is_nan() => "-".into(),
            _ if value.is_infinite() => "unbounded".into(),
            Self::Overshoot => format!("{:.1} %", 100.0 * value),
            Self::Variation | Self::Least | Self::Greatest => rounded(value, 5),
            Self::MaxErrorAtNodes => rounded(value, 4),
            _ => format!("{value:.1e}"),
        }
    }
}

/// The errors of a derivative, over the greatest size of the exact one.
pub fn relative_errors(slope: &[f64], exact: &[f64]) -> Vec<f64> {
    let size = exact.iter().fold(0.0, |most, value| value.abs().max(most));
    let scale = if size > 0.0 { size } else { 1.0 };
    slope.iter().zip(exact).map(|(a, b)| (a - b).abs() / scale).collect()
}
