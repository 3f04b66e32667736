//! One case on a series of grids, with the orders at which its errors fall.

mod errors;

use std::path::{Path, PathBuf};

use ringless_analysis::{ErrorKind, Observer};
use ringless_basis::{Grid, GridKind, Sort};
use ringless_output::figure::{Figure, Panel, Role, Trace};
use ringless_output::table::write_csv;

use crate::resolution::cells;
use crate::{Case, Existing, FolderFault, RunError, folder};
use errors::{Group, Solution};

const FILES: [&str; 4] =
    ["convergence.png", "convergence.pdf", "convergence.svg", "convergence.csv"];
/// Errors below this share of the solution's size are mostly rounding, and have no order.
const ROUNDING: f64 = 1e-11;

/// Which grids to sweep, and where the result goes.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct SweepOptions {
    /// The counts of points; none for some around the case's own.
    pub points: Vec<usize>,
    /// The folder; by default one under `runs/`.
    pub out: Option<PathBuf>,
    /// Whether an earlier sweep may be replaced.
    pub replace: bool,
}

/// What a sweep has to say.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Sweep {
    /// What the errors are measured against.
    pub remark: String,
    /// For each measure, its name and its rows.
    pub tables: Vec<(String, Vec<Vec<String>>)>,
    /// The grids on which the case failed, and why an order may mislead.
    pub warnings: Vec<String>,
    /// The path of the PNG figure.
    pub figure: PathBuf,
}

/// The p of error ∝ count⁻ᵖ, from two runs.
pub fn order(counts: [f64; 2], errors: [f64; 2]) -> f64 {
    (errors[0] / errors[1]).ln() / (counts[1] / counts[0]).ln()
}

/// Solves on each grid, measures the last snapshot, and writes the figure and its data.
pub fn converge(
    case: &Case,
    request: &SweepOptions,
    observer: &dyn Observer,
) -> Result<Sweep, RunError> {
    let mut counts = match &request.points[..] {
        [] => default_counts(case),
        given => given.to_vec(),
    };
    counts.sort_with(Ord::cmp);
    counts.dedup();
    let (mut cases, mut warnings) = (Vec::new(), Vec::new());
    for points in counts {
        match case.on_points(points) {
            Ok((case, _)) => cases.push(case),
            Err(cause) if request.points.is_empty() && case.has_solver() => {
                warnings.push(format!("{points} points are left out: {cause}"))
            }
            Err(cause) => return Err(cause),
        }
    }
    if cases.len() < 2 {
        return Err(RunError::OneGrid);
    }
    let is_taken = |out: &&Path| FILES.iter().any(|name| out.join(name).symlink_metadata().is_ok());
    if let Some(out) = request.out.as_deref().filter(|out| !request.replace && is_taken(out)) {
        return Err(RunError::Folder(out.into(), FolderFault::TakenBySweep));
    }
    let _lock = request.out.as_deref().map(folder::Lock::of_folder).transpose()?;

    let mut solutions = Vec::new();
    for case in cases {
        let (points, advice) = (case.problem().layout().x.points(), case.problem().advice());
        match Solution::of(case, observer) {
            Ok(solution) => solutions.push(solution),
            Err(cause) if cause.kind() == ErrorKind::Failed => {
                warnings.push(format!("on {points} points {cause}; {advice}"))
            }
            Err(other) => return Err(other),
        }
    }
    if let Some(Solution { layout, warnings: own, .. }) = solutions.last() {
        warnings.extend(
            own.iter().map(|warning| format!("even on {} points {warning}", layout.x.points())),
        );
    }
    let (remark, groups) = errors::measure(&mut solutions, observer)?;
    if solutions.len() < 2 {
        let cause = warnings
            .last()
            .map_or("with no exact solution, the finest grid is the reference", String::as_str);
        return Err(RunError::TooFewGrids(cause.into()));
    }

    warnings.extend(blame_time_steps(case, &solutions[solutions.len() - 1], &groups, observer)?);

    let grids: Vec<&Grid> = solutions.iter().map(|solution| &solution.layout.x).collect();
    let existing = if request.replace { Existing::Replace } else { Existing::Refuse };
    let out = folder::path_for(
        &format!("{}-convergence", case.name()),
        request.out.as_deref(),
        existing,
    )?;
    save(case, &grids, &groups, &out)?;
    let tables = groups.iter().map(|group| (group.title.clone(), table(&grids, group))).collect();
    Ok(Sweep { remark, tables, warnings, figure: out.join(FILES[0]) })
}

/// Solves on the finest grid again with half the step, unless a shock or rounding sets the error.
fn blame_time_steps(
    case: &Case,
    finest: &Solution,
    groups: &[Group],
    observer: &dyn Observer,
) -> Result<Option<String>, RunError> {
    let (schedule, points) = (case.problem().schedule(), finest.layout.x.points());
    let has_shocks = groups.iter().any(|group| group.key == "max_error_away");
    let measure =
        if finest.layout.x.kind() == GridKind::Uniform { groups.last() } else { groups.first() };
    let Some(Group { key, scale, curves, .. }) = measure else { return Ok(None) };
    let error = curves[0].1[curves[0].1.len() - 1];
    if has_shocks
        || !case.has_solver()
        || schedule.end() == schedule.start()
        || error <= ROUNDING * scale
    {
        return Ok(None);
    }
    let change = finest.change_with_half_steps(observer)?[usize::from(key != "mean_error")];
    Ok((change > 0.5 * error).then(|| format!(
        "the time step, not the grid, sets the last order: on {points} points, halving it changes the solution by {change:.1e}, and the error is {error:.1e}; set a smaller `cfl`, `dt` or `step_tolerance`"
    )))
}

/// Doublings around the case's own count, as far up as is cheap for its kind of grid.
fn default_counts(case: &Case) -> Vec<usize> {
    let layout = case.problem().layout();
    let doublings = match layout.x.kind() {
        _ if layout.y.is_some() => -4..=0,
        GridKind::Uniform => -1..=3,
        GridKind::Fourier => -2..=2,
        _ => -3..=1,
    };
    doublings.map(|doublings| case.refined_points(doublings.into())).collect()
}

/// The order from each grid to the next; NaN for the first, and where rounding has taken over.
fn orders(grids: &[&Grid], errors: &[f64], scale: f64) -> Vec<f64> {
    let step = |j: usize| match errors[j - 1].min(errors[j]) > ROUNDING * scale {
        true => order([j - 1, j].map(|j| cells(grids[j]) as f64), [errors[j - 1], errors[j]]),
        false => f64::NAN,
    };
    [f64::NAN].into_iter().chain((1..grids.len()).map(step)).collect()
}

fn order_text(order: f64) -> String {
    format!("{order:.1}").replace("-0.0", "0.0")
}

fn table(grids: &[&Grid], group: &Group) -> Vec<Vec<String>> {
    let counts = grids.iter().map(|grid| vec![grid.points().to_string()]);
    let mut rows: Vec<Vec<String>> = [vec!["points".into()]].into_iter().chain(counts).collect();
    for (label, errors) in &group.curves {
        rows[0].extend([label.clone(), "order".into()]);
        for ((row, error), order) in
            rows[1..].iter_mut().zip(errors).zip(orders(grids, errors, group.scale))
        {
            row.push(if error.is_nan() { "-".into() } else { format!("{error:.2e}") });
            row.push(if order.is_nan() { "-".into() } else { order_text(order) });
        }
    }
    rows
}

fn save(case: &Case, grids: &[&Grid], groups: &[Group], out: &Path) -> Result<(), RunError> {
    let points: Vec<f64> = grids.iter().map(|grid| grid.points() as f64).collect();
    let (mut columns, mut panels) = (vec![("points".to_owned(), points.clone())], Vec::new());
    for Group { key, title, scale, curves } in groups {
        let mut panel = Panel::new("points", "error").titled(title).log_x().log_y();
        for (number, (label, errors)) in curves.iter().enumerate() {
            let (role, orders) =
                (Role::in_series(number, curves.len()), orders(grids, errors, *scale));
            let last = orders.last().filter(|order| !order.is_nan());
            let legend = last
                .map_or(label.clone(), |&order| format!("{label}: order {}", order_text(order)));
            panel = panel.with([
                Trace::line(legend, role, &points, errors),
                Trace::points("", role, &points, errors),
            ]);
            columns.extend([
                (format!("{key}_{label}"), errors.clone()),
                (format!("{key}_{label}_order"), orders),
            ]);
        }
        panels.push(panel);
    }
    let figure = Figure::new(format!("Convergence of {}", case.name()), panels);
    FILES[..3].iter().try_for_each(|name| figure.save(&out.join(name)).map(drop))?;
    let columns: Vec<_> = columns.iter().map(|(name, values)| (&name[..], &values[..])).collect();
    Ok(write_csv(&out.join(FILES[3]), &columns)?)
}
