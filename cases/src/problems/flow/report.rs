//! The report of a flow: its fields, and its error beside that of WENO5.

use ringless_analysis::study::{Findings, Quantity, Study};
use ringless_analysis::{Fit, Observer, reconstruct};
use ringless_basis::{Axis, Field, Grid, GridKind, jobs, range_of, rounded};
use ringless_reconstruct::{Method, Options, Origin};
use ringless_solvers::Scheme;
use serde_json::json;

use super::VARIABLES;
use super::run::Setup;
use super::truth::{self, Judge};
use crate::RunError;
use crate::problem::by_name;
use crate::problems::line::baseline::seconds;

/// Errors are taken on so many points a side, of a plane and of a volume.
const TEST_POINTS: [usize; 2] = [601, 83];
/// On more nodes the baseline runs only on request, since it takes several times as long.
const MOST_NODES: usize = 150_000;

pub(super) fn analyse(setup: &Setup, keys: &Judge, study: &Study) -> Result<Findings, RunError> {
    let (end, mut findings) = (study.last_time(), Findings::default());
    let quantities: Vec<Quantity> = setup
        .data
        .fields
        .iter()
        .map(|field| match field.name.as_str() {
            "rho" => Quantity::new("rho", "ρ", "density"),
            name => Quantity::new(name, name, if name == "h" { "depth" } else { "field" }),
        })
        .collect();
    findings.remarks.push(format!("Solved by {}.", setup.text()));
    findings.record("scheme", &setup.on[0].scheme.name());

    let reference = match keys.truth(setup, end, &[&[0.0][..]; 3][..setup.on.len()]) {
        None => reference(setup, keys, study, &mut findings)?,
        Some(_) => None,
    };
    let truth = |places: &[&[f64]]| match &reference {
        Some((fit, _)) => fit.at(&places.iter().rev().copied().collect::<Vec<_>>()).ok(),
        None => keys.truth(setup, end, places),
    };
    let Some(fit) =
        study.together(&quantities, &by_name(keys.cuts.clone()), &truth, &mut findings)?
    else {
        return Ok(findings);
    };
    let places: Vec<Vec<f64>> = setup
        .data
        .domain
        .iter()
        .map(|side| side.cell_centres(TEST_POINTS[setup.on.len() - 2]))
        .collect();
    let mut places: Vec<&[f64]> = places.iter().map(Vec::as_slice).collect();
    let Some(exact) = truth(&places) else { return Ok(findings) };
    places.reverse();

    let name = reference.as_ref().map_or(truth::name(setup), |(_, name)| name);
    let header =
        ["", "points along x", "mean error", "at the nodes", "least value", "greatest value"];
    findings.table = vec![header.map(Into::into).into()];
    findings.table_note = format!(
        "The {} at the last time, on {} points a side, against {name}. Between the nodes, the row `raw` has the raw interpolant, which on a side that is not periodic is a broken line. WENO5 has the better of that and a broken line on every side.",
        quantities[0].noun,
        places[0].len()
    );
    let mut judge = |title: &str, key: &str, fit: &Fit, between: Option<Fit>| {
        let grids: Vec<&Grid> = fit.raw().axes().iter().map(Axis::grid).collect();
        let mut nodes: Vec<&[f64]> = grids.iter().map(|grid| grid.nodes()).collect();
        let (values, at_nodes, points) = (
            between.as_ref().unwrap_or(fit).at(&places)?,
            fit.at(&nodes)?,
            nodes[nodes.len() - 1].len(),
        );
        nodes.reverse();
        let errors = [
            mean_error(&values, &exact),
            mean_error(&at_nodes, &truth(&nodes).unwrap_or_default()),
        ];
        let range = <[f64; 2]>::from(range_of(&values)).map(|value| rounded(value, 5));
        let cells = [title.into(), points.to_string()]
            .into_iter()
            .chain(errors.map(|error| format!("{error:.2e}")));
        findings.table.push(cells.chain(range).collect());
        findings.record(
            key,
            &json!({"mean_error": errors[0], "mean_error_at_nodes": errors[1], "points": points}),
        );
        Ok::<_, RunError>(errors)
    };
    let as_it_is = |field: &Field| reconstruct(field, &Options::new(Method::None));
    let (raw, own) = (
        judge("raw", "raw", &as_it_is(fit.raw())?, None)?,
        judge("reconstructed", "reconstruction", &fit, None)?,
    );
    // On smooth flow a broken line errs far more than any scheme, so only the nodes are compared.
    let column = usize::from(raw[1] < 0.3 * raw[0]);
    let (raw, own, place) = (raw[column], own[column], ["", " at the nodes"][column]);
    let mut remarks = vec![format!(
        "Against {name}, the mean error{place} is {raw:.1e} raw and {own:.1e} reconstructed."
    )];

    let is_small = fit.raw().as_slice().len() <= MOST_NODES;
    // A ratio of rounding errors means nothing.
    let errs = raw > 1e-12 * exact.iter().fold(0.0, |most, u| u.abs().max(most));
    if setup.on[0].scheme != Scheme::Weno5 && errs && keys.baseline.unwrap_or(is_small) {
        let mut compare = || {
            let rival = setup.by(Scheme::Weno5, 1.0)?;
            // A Fourier series would ring through periodic values that do not.
            let at_its_best = |field: Field| {
                let error = |fit: &Fit| Ok::<_, RunError>(mean_error(&fit.at(&places)?, &exact));
                let (series, line) = (as_it_is(&field)?, as_it_is(&with_ends(&field)?)?);
                let between = (error(&line)? < error(&series)?).then_some(line);
                Ok::<_, RunError>((series, between))
            };
            let (fit, between) = at_its_best(solved(&rival, end, study.observer)?)?;
            let alike = judge("WENO5", "weno5", &fit, between)?;
            let budget = on_one_thread(&setup.alone(), end, study.observer)?
                + study.seconds_to_reconstruct(quantities[0].field)?;
            // Its time grows as its points and its steps do.
            let factor = (budget / on_one_thread(&rival, end, study.observer)?)
                .powf(1.0 / (1 + places.len()) as f64);
            let affordable = setup.by(Scheme::Weno5, factor.min(2.0))?;
            let (fit, between) = at_its_best(solved(&affordable, end, study.observer)?)?;
            let as_quick = judge("WENO5 in equal time", "weno5_equal_time", &fit, between)?;
            Ok([alike, as_quick].map(|error| rounded(own / error[column], 2)))
        };
        match compare() {
            Ok([alike, as_quick]) => remarks.push(format!(
                "That is {alike} times the error of WENO5 on as many points, and {as_quick} times its error in equal processor time, with the reconstruction of this field included. The second varies from machine to machine."
            )),
            Err(failed @ RunError::Reference(..)) => findings.warnings.push(failed.to_string()),
            Err(other) => return Err(other),
        }
    }
    findings.remarks.extend(remarks);
    Ok(findings)
}

/// The same values on uniform grids, with each periodic side closed by its first node.
fn with_ends(field: &Field) -> Result<Field, RunError> {
    let (mut values, mut axes) = (field.values().to_owned(), field.axes().to_vec());
    for (number, axis) in axes.iter_mut().enumerate().filter(|(_, axis)| axis.grid().is_periodic())
    {
        let nodes: Vec<usize> = (0..axis.grid().points()).chain([0]).collect();
        values = values.select(ringless_basis::ndarray::Axis(number), &nodes);
        *axis = Axis::new(
            axis.name(),
            Grid::new(GridKind::Uniform, nodes.len(), axis.grid().interval())?,
        );
    }
    Ok(Field::from_vec(field.name(), axes, values.iter().copied().collect())?)
}

fn mean_error(values: &[f64], exact: &[f64]) -> f64 {
    values.iter().zip(exact).map(|(u, exact)| (u - exact).abs()).sum::<f64>() / exact.len() as f64
}

/// A finer Fourier run, reconstructed, with its name; if the case asks for one that is fine enough.
fn reference(
    setup: &Setup,
    keys: &Judge,
    study: &Study,
    findings: &mut Findings,
) -> Result<Option<(Fit, String)>, RunError> {
    let Some(cells) = keys.reference_cells else { return Ok(None) };
    let factor = cells as f64 / setup.on[0].grid.points() as f64;
    let values = setup.on.iter().fold(1.0, |values, on| values * factor * on.grid.points() as f64);
    let obstacle = match factor < 2.0 {
        true => Some("`reference_cells` must be at least twice the points".into()),
        false => crate::problems::memory::shortage(500.0 * values),
    };
    if let Some(obstacle) = obstacle {
        findings.footnotes.push(format!("No error is measured: {obstacle}."));
        return Ok(None);
    }
    let (field, mut options) = (
        solved(&setup.by(Scheme::Fourier, factor)?, study.last_time(), study.observer)?,
        Options::default(),
    );
    options.origin = Some(Origin::Computed);
    findings.footnotes.push(
        "The reference has errors of its own, which resemble those of the Fourier scheme.".into(),
    );
    Ok(Some((
        reconstruct(&field, &options)?,
        format!("a reconstructed Fourier run on {cells} points along x"),
    )))
}

/// The first field of a run at a time.
fn solved(setup: &Setup, end: f64, observer: &dyn Observer) -> Result<Field, RunError> {
    let mut run = setup.start(None)?;
    let name = if setup.on[0].scheme == Scheme::Weno5 { "WENO5" } else { "the reference" };
    while run.time() < end {
        observer.report("solving for comparison", run.time() / end)?;
        run.step_toward(end).map_err(|cause| RunError::Reference(name, cause))?;
    }
    let axes: Vec<Axis> = setup
        .grids()
        .into_iter()
        .zip(VARIABLES)
        .map(|(grid, name)| Axis::new(name, grid))
        .rev()
        .collect();
    Ok(Field::from_vec(&setup.data.fields[0].name, axes, run.fields().swap_remove(0))?)
}

fn on_one_thread(setup: &Setup, end: f64, observer: &dyn Observer) -> Result<f64, RunError> {
    let mut result = Ok(0.0);
    jobs::on_one_thread(&mut || {
        result = setup.start(None).and_then(|run| seconds(run, end, observer))
    });
    result
}
