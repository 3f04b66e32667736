//! The derivative of a field along one of its axes.

mod differences;
mod line;
mod method;
mod series;
mod smoothing;

use rayon::prelude::*;
use ringless_basis::{Axis, BasisError, Field, rounded};
use ringless_solvers::healing::Healing;

use crate::AnalysisError;
pub(crate) use line::Nodes;
use line::{Done, Plan};
pub use method::DerivativeMethod;

/// A method that is asked for is compared with `auto` on so many lines, and gets a warning if they
/// differ by this share of the largest slope.
const COMPARED_LINES: usize = 7;
const UNSUITED: f64 = 1e-3;

/// How to differentiate.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct DerivativeOptions {
    /// The axis, as [`Axis::find`] looks it up; for a file, `t` or what `Data::own_name` takes.
    /// By default the last one.
    pub axis: Option<String>,
    /// By default `auto`; or `endpoint`, if an order is given.
    pub method: Option<DerivativeMethod>,
    /// The odd order of the healing series. By default the best for the grid.
    pub order: Option<usize>,
}

/// A derivative, and how it was taken.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Slope {
    /// On the data's grids, under a name such as `du_dx`.
    pub field: Field,
    /// What was done.
    pub report: DerivativeReport,
}

/// How some lines were differentiated.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct DerivativeReport {
    /// The method that was used; `auto` if the lines took several.
    pub method: DerivativeMethod,
    /// The order that was used, if the method has one.
    pub order: Option<usize>,
    /// A sentence or two on why, if the method was chosen.
    pub explanation: String,
    /// What the user should know before trusting the result.
    pub warnings: Vec<String>,
}

/// Differentiates a field of any rank. The slope at a jump is that of one side, without the
/// jump's own.
pub fn derive(field: &Field, options: &DerivativeOptions) -> Result<Slope, AnalysisError> {
    let name = options.axis.as_deref().or(field.axes().last().map(Axis::name)).unwrap_or("x");
    let number = Axis::find(field.axes(), name)?;
    let (axis, mut values) = (&field.axes()[number], field.as_slice().to_vec());
    let stride = field.axes()[number + 1..].iter().map(|axis| axis.grid().points()).product();
    let report = differentiate(
        &mut values,
        stride,
        (axis.name(), Nodes::Grid(axis.grid().clone())),
        options,
    )?;
    Ok(Slope { field: slope_of(field, (axis.name(), axis.units()), values)?, report })
}

/// Replaces some lines, which follow one another in `values`, by their derivatives. Their points `x`
/// must rise, and may be on no known grid.
pub fn derive_lines(
    x: &[f64],
    values: &mut [f64],
    options: &DerivativeOptions,
) -> Result<DerivativeReport, AnalysisError> {
    let axis = options.axis.as_deref().unwrap_or("x");
    if x.len() < 2 || values.is_empty() || !values.len().is_multiple_of(x.len()) {
        return Err(BasisError::Length { values: values.len(), points: x.len() }.into());
    } else if let Some((&x, &value)) =
        x.iter().cycle().zip(&*values).find(|(x, u)| !x.is_finite() || !u.is_finite())
    {
        return Err(BasisError::NotFinite { x, value }.into());
    }
    differentiate(values, 1, (axis, Nodes::of(axis, x)?), options)
}

/// The name and the units of a derivative.
pub(crate) fn labels(
    (name, units): (&str, Option<&str>),
    (axis, axis_units): (&str, Option<&str>),
) -> (String, Option<String>) {
    // The origin of a time is no part of a rate.
    let axis_units = axis_units.and_then(|units| units.split(" since ").next());
    (
        format!("d{name}_d{axis}"),
        units.zip(axis_units).map(|(above, below)| format!("({above})/({below})")),
    )
}

/// The derivative's values, on a field's grids.
pub(crate) fn slope_of(
    field: &Field,
    axis: (&str, Option<&str>),
    values: Vec<f64>,
) -> Result<Field, AnalysisError> {
    let (name, units) = labels((field.name(), field.units()), axis);
    Ok(units.into_iter().fold(Field::from_vec(name, field.axes(), values)?, Field::with_units))
}

/// Replaces an array by its derivative along the axis whose neighbours lie `stride` apart.
pub(crate) fn differentiate(
    values: &mut [f64],
    stride: usize,
    (axis, nodes): (&str, Nodes),
    options: &DerivativeOptions,
) -> Result<DerivativeReport, AnalysisError> {
    let method = options.method.unwrap_or(if options.order.is_some() {
        Healing::Endpoint.into()
    } else {
        DerivativeMethod::Auto
    });
    let (points, plan) = (nodes.count(), Plan::new(axis, nodes.clone(), method, options.order)?);
    let rounding = 8.0 * f64::EPSILON * largest(values.iter().copied());
    let (count, first) =
        (values.len() / points, |line: usize| line / stride * stride * points + line % stride);
    let line = |values: &[f64], line: usize| {
        values[first(line)..].iter().step_by(stride).take(points).copied().collect::<Vec<_>>()
    };

    // From the last line back, since that is the one that a table gets.
    let compared = (0..count)
        .rev()
        .step_by(count.div_ceil(COMPARED_LINES))
        .filter(|_| method != DerivativeMethod::Auto);
    let mut auto = Plan::new(axis, nodes, DerivativeMethod::Auto, None)?;
    let second_opinions: Vec<(usize, Done)> = compared
        .filter_map(|number| Some((number, auto.apply(&line(values, number), rounding).ok()?)))
        .collect();

    let (mut methods, mut jumps, mut is_unchecked) = (Vec::new(), Vec::new(), false);
    // In batches, so that the slopes are not all in memory twice.
    for batch in (0..count).collect::<Vec<_>>().chunks((1 << 22) / points + 2) {
        let each = batch
            .par_iter()
            .map_init(|| plan.clone(), |plan, &number| plan.apply(&line(values, number), rounding));
        for (&number, done) in batch.iter().zip(each.collect::<Result<Vec<Done>, _>>()?) {
            values[first(number)..]
                .iter_mut()
                .step_by(stride)
                .zip(done.slope)
                .for_each(|(value, slope)| *value = slope);
            methods.push(done.method);
            jumps.push(done.jumps);
            is_unchecked |= done.is_unchecked;
        }
    }
    if !values.iter().all(|value| value.is_finite()) {
        return Err(AnalysisError::Overflow);
    }

    let used = if methods.iter().all(|&other| other == methods[0]) {
        methods[0]
    } else {
        DerivativeMethod::Auto
    };
    let healing = plan.healing.as_ref().filter(|_| matches!(used, DerivativeMethod::Healed(_)));
    let mut warnings: Vec<String> =
        healing.and_then(|plan| plan.warning()).map(String::from).into_iter().collect();
    if is_unchecked {
        warnings.push(format!("a line of {points} points is too long to look for jumps or noise in it, and either would spoil its derivative"));
    }
    let size = largest(second_opinions.iter().flat_map(|(_, done)| done.slope.clone()));
    let gaps = second_opinions.iter().map(|(number, done)| {
        (largest(line(values, *number).iter().zip(&done.slope).map(|(a, b)| a - b)), done.method)
    });
    if let Some((gap, better)) = gaps
        .max_by(|a, b| a.0.total_cmp(&b.0))
        .filter(|(gap, _)| *gap > UNSUITED * size + points as f64 * 1e3 * rounding / auto.span())
    {
        warnings.push(format!(
            "the {} method does not suit these data: it is off by up to {} from the {} method, which auto takes, and whose largest slope is {}",
            method.name(),
            rounded(gap, 2),
            better.name(),
            rounded(size, 2)
        ));
    }
    let reasons = if method == DerivativeMethod::Auto && !is_unchecked {
        reasons(&methods)
    } else {
        Vec::new()
    };
    let explanation =
        reasons.into_iter().chain(left_out(axis, &jumps)).collect::<Vec<_>>().join(" ");
    Ok(DerivativeReport {
        method: used,
        order: healing.and_then(|plan| plan.order()),
        explanation,
        warnings,
    })
}

fn largest(values: impl IntoIterator<Item = f64>) -> f64 {
    values.into_iter().fold(0.0, |most, value| value.abs().max(most))
}

/// A sentence for each method that `auto` took.
fn reasons(methods: &[DerivativeMethod]) -> Vec<String> {
    let all = [
        (DerivativeMethod::Spectral, "the spectral derivative, since the series resolves the data"),
        (
            Healing::Endpoint.into(),
            "Bernoulli healing, since the data are smooth and have two ends",
        ),
        (
            DerivativeMethod::Piecewise,
            "the slope of the piecewise fit, since no series resolves the data",
        ),
        (
            DerivativeMethod::Differences,
            "one-sided and central differences of high order, since no series suits the data",
        ),
        (DerivativeMethod::Smoothed, "least squares in a moving window, since the data are noisy"),
    ];
    let sentence = |(method, reason): (DerivativeMethod, &str)| match methods
        .iter()
        .filter(|&&other| other == method)
        .count()
    {
        0 => None,
        count if count == methods.len() => Some(format!("Took {reason}.")),
        count => Some(format!("On {count} of {} lines took {reason}.", methods.len())),
    };
    all.into_iter().filter_map(sentence).collect()
}

fn left_out(axis: &str, jumps: &[Vec<f64>]) -> Option<String> {
    let places = match (jumps, jumps.iter().filter(|line| !line.is_empty()).count()) {
        (_, 0) => return None,
        ([line], _) if line.len() <= 8 => format!(
            "at {axis} = {}",
            line.iter().map(|&x| rounded(x, 5)).collect::<Vec<_>>().join(", ")
        ),
        ([line], _) => format!("at {} places", line.len()),
        (_, count) => format!("on {count} lines"),
    };
    Some(format!("The data jump {places}; the slope is that of each side."))
}
