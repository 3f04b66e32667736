//! The derivative of a field along one of its axes.

mod choice;
mod differences;
mod line;
mod method;
mod noise;
mod outliers;
mod report;
mod series;
mod smoothing;
mod window;

use ringless_basis::{Axis, BasisError, Field, Grid, jobs, rounded};
use ringless_solvers::healing::Healing;

use crate::AnalysisError;
use choice::Done;
use differences::largest;
pub(crate) use line::Nodes;
use line::Plan;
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
    /// Which derivative, from 1 to 8. By default the first.
    pub derivative: Option<usize>,
}

impl DerivativeOptions {
    pub(crate) fn times(&self) -> usize {
        self.derivative.unwrap_or(1)
    }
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
    let (name, units) = labels((field.name(), field.units()), (axis.name(), axis.units()), options);
    let field =
        units.into_iter().fold(Field::from_vec(name, field.axes(), values)?, Field::with_units);
    Ok(Slope { field, report })
}

/// Replaces some lines, which follow one another in `values`, by their derivatives. Their points `x`
/// must rise, and may be on no known grid. A missing value is NaN, and stays so.
pub fn derive_lines(
    x: &[f64],
    values: &mut [f64],
    options: &DerivativeOptions,
) -> Result<DerivativeReport, AnalysisError> {
    let axis = options.axis.as_deref().unwrap_or("x");
    check_lines(x, values)?;
    differentiate(values, 1, (axis, Nodes::of(axis, x)?), options)
}

/// The same on the nodes of a grid.
pub fn derive_lines_on(
    grid: &Grid,
    values: &mut [f64],
    options: &DerivativeOptions,
) -> Result<DerivativeReport, AnalysisError> {
    let axis = options.axis.as_deref().unwrap_or("x");
    check_lines(grid.nodes(), values)?;
    differentiate(values, 1, (axis, Nodes::Grid(grid.clone())), options)
}

fn check_lines(x: &[f64], values: &[f64]) -> Result<(), BasisError> {
    if x.len() < 2 || values.is_empty() || !values.len().is_multiple_of(x.len()) {
        return Err(BasisError::Length { values: values.len(), points: x.len() });
    }
    match x.iter().cycle().zip(values).find(|(x, u)| !x.is_finite() || u.is_infinite()) {
        Some((&x, &value)) => Err(BasisError::NotFinite { x, value }),
        None => Ok(()),
    }
}

/// The name and the units of a derivative, such as `du_dx` or `d2u_dx2`.
pub(crate) fn labels(
    (name, units): (&str, Option<&str>),
    (axis, axis_units): (&str, Option<&str>),
    options: &DerivativeOptions,
) -> (String, Option<String>) {
    // The origin of a time is no part of a rate.
    let axis_units = axis_units.and_then(|units| units.split(" since ").next());
    let (n, power) = match options.times() {
        1 => (String::new(), String::new()),
        n => (n.to_string(), format!("^{n}")),
    };
    (
        format!("d{n}{name}_d{axis}{n}"),
        units.zip(axis_units).map(|(above, below)| format!("({above})/({below}){power}")),
    )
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
    let (points, plan) =
        (nodes.count(), Plan::new(axis, nodes.clone(), method, options.order, options.times())?);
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
    let mut auto = Plan::new(axis, nodes, DerivativeMethod::Auto, None, options.times())?;
    let second_opinions: Vec<(usize, Done)> = compared
        .filter_map(|number| Some((number, auto.apply(&line(values, number), rounding).ok()?)))
        .filter(|(_, done)| !(done.is_resolved && method == DerivativeMethod::Spectral))
        .collect();

    let mut lines = Vec::new();
    // In batches, so that the derivatives are not all in memory twice.
    for batch in (0..count).collect::<Vec<_>>().chunks((1 << 22) / points + 2) {
        let each = jobs::map_with(
            batch,
            || plan.clone(),
            |plan, &number| plan.apply(&line(values, number), rounding),
        );
        for (&number, mut done) in
            batch.iter().zip(each.into_iter().collect::<Result<Vec<Done>, _>>()?)
        {
            let own = values[first(number)..].iter_mut().step_by(stride);
            own.zip(std::mem::take(&mut done.values)).for_each(|(value, new)| *value = new);
            lines.push(done);
        }
    }
    if lines.iter().all(|line| line.gaps == points) {
        return Err(AnalysisError::AllMissing);
    }

    let is_unchecked = lines.iter().any(|line| line.is_unchecked);
    let is_one_method = lines.iter().all(|line| line.method == lines[0].method);
    let used = if is_one_method { lines[0].method } else { DerivativeMethod::Auto };
    let healing = plan.healing.as_ref().filter(|_| matches!(used, DerivativeMethod::Healed(_)));
    let mut warnings: Vec<String> =
        healing.and_then(|plan| plan.warning()).map(String::from).into_iter().collect();
    warnings.extend(report::warnings(axis, &lines));
    if is_unchecked {
        warnings.push(format!("a line of {points} points is too long to look for jumps or noise in it, and either would spoil its derivative"));
    }
    let size = largest(second_opinions.iter().flat_map(|(_, done)| done.values.clone()));
    let gaps = second_opinions.iter().map(|(number, done)| {
        (largest(line(values, *number).iter().zip(&done.values).map(|(a, b)| a - b)), done.method)
    });
    if let Some((gap, better)) = gaps.max_by(|a, b| a.0.total_cmp(&b.0)).filter(|(gap, _)| {
        *gap > UNSUITED * size
            + 1e3 * rounding * (points as f64 / auto.span()).powi(options.times() as i32)
    }) {
        warnings.push(format!(
            "the {} method does not suit these data: it is off by up to {} from the {} method, which auto takes, and whose largest value is {}",
            method.name(),
            rounded(gap, 2),
            better.name(),
            rounded(size, 2)
        ));
    }
    let reasons = if method == DerivativeMethod::Auto && !is_unchecked {
        report::reasons(&lines)
    } else {
        Vec::new()
    };
    let explanation =
        reasons.into_iter().chain(report::jumps(axis, &lines)).collect::<Vec<_>>().join(" ");
    Ok(DerivativeReport {
        method: used,
        order: healing.and_then(|plan| plan.order()),
        explanation,
        warnings,
    })
}
