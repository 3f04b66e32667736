//! Typed boundary-value and eigenvalue problems. They are solved when their case is read.

#[cfg(feature = "files")]
use ringless_analysis::study::{Findings, Judged, Quantity, Study};
use ringless_analysis::{Observer, Truth};
use ringless_basis::layout::Layout;
use ringless_basis::{Complex64, Cut, Grid, rounded};
use ringless_formula::{Algebra, Unknowns};
use ringless_solvers::typed::{Modes, Solution};
use serde::Deserialize;

use super::keys::{self, PlaneKeys, Stated, StatementKeys, Texts, texts};
use crate::description::values::Count;
use crate::description::{Description, keys_of, refusal};
use crate::problems::solver::{Built, Context, Solver};
use crate::simulation::Still;
use crate::{Problem, RunError, Schedule, Simulation, Snapshot};

pub(crate) const BOUNDARY_VALUE: Solver = Solver {
    name: "boundary-value",
    keys: &[keys_of::<StatementKeys>, keys_of::<PlaneKeys>, keys_of::<GuessKeys>],
    reconstructs: true,
    build: boundary_value,
};

pub(crate) const EIGENVALUE: Solver = Solver {
    name: "eigenvalue",
    keys: &[keys_of::<StatementKeys>, keys_of::<PlaneKeys>, keys_of::<EigenvalueKeys>],
    reconstructs: true,
    build: eigenvalue,
};

#[derive(Deserialize)]
struct GuessKeys {
    guess: Texts,
}

#[derive(Deserialize)]
struct EigenvalueKeys {
    count: Option<Count<1, 100>>,
    near: Option<String>,
}

struct Steady {
    stated: Stated,
    grids: Vec<Grid>,
    layout: Layout,
    /// Each field, and then each series.
    values: Vec<Vec<f64>>,
    modes: Option<Modes>,
    /// The estimated error of the first field.
    error: f64,
    warnings: Vec<String>,
    schedule: Schedule,
}

fn boundary_value(keys: &Description, _: &Context) -> Built {
    let (stated, GuessKeys { guess }) = (Stated::read(keys, Unknowns::default())?, keys.read()?);
    let solution = stated
        .statement
        .clone()
        .guess(texts(&guess))
        .solve(&stated.spans)
        .map_err(|cause| stated.explained(cause))?;
    let (series, warnings) =
        (vec![("error".into(), solution.errors()[0])], solution.warnings().into());
    Ok(Box::new(Steady { warnings, ..Steady::new(stated, &[solution], series)? }))
}

fn eigenvalue(keys: &Description, _: &Context) -> Built {
    let stated = Stated::read(keys, Unknowns { has_eigenvalue: true, ..Unknowns::default() })?;
    let EigenvalueKeys { count, near } = keys.read()?;
    let near = near
        .map(|text| complex_number(&text).map_err(|cause| refusal("near", cause)))
        .transpose()?;
    let modes = stated
        .statement
        .eigenvalues(&stated.spans, count.map_or(6, |count| count.0), near.unwrap_or_default())
        .map_err(|cause| stated.explained(cause))?;
    let (mut series, is_complex) = (Vec::new(), modes.values.iter().any(|value| value.im != 0.0));
    for (number, (value, error)) in modes.values.iter().zip(&modes.errors).enumerate() {
        series.extend(
            keys::names(&["eigenvalue".into()], &ending(number), is_complex)
                .into_iter()
                .zip([value.re, value.im]),
        );
        series.push((format!("error{}", ending(number)), *error));
    }
    let problem = Steady::new(stated, &modes.functions, series)?;
    Ok(Box::new(Steady { warnings: modes.warnings.clone(), modes: Some(modes), ..problem }))
}

/// Such as `0.2 + 0.1i`.
fn complex_number(text: &str) -> Result<Complex64, String> {
    let mut algebra = Algebra::new(&["u = i".into()], &[], &[], Unknowns::default())?;
    let parts: Vec<_> =
        algebra.data(text)?.1.into_iter().map(|part| algebra.program(part)).collect();
    match parts.iter().all(|part| part.variables().next().is_none()) {
        true => Ok(Complex64::new(parts[0].at(0.0), parts[1].at(0.0))),
        false => Err("it must be a number".into()),
    }
}

/// What follows the names of the second mode and the later ones.
fn ending(number: usize) -> String {
    if number == 0 { String::new() } else { format!("_{}", number + 1) }
}

impl Steady {
    fn new(
        stated: Stated,
        solutions: &[Solution],
        series: Vec<(String, f64)>,
    ) -> Result<Self, RunError> {
        let (mut names, mut values, is_complex) =
            (Vec::new(), Vec::new(), solutions.iter().any(Solution::is_complex));
        for (number, solution) in solutions.iter().enumerate() {
            names.extend(keys::names(solution.fields(), &ending(number), is_complex));
            for field in 0..solution.fields().len() {
                let (re, im) = solution.values(field).iter().map(|z| (z.re, z.im)).unzip();
                values.extend([re, im].into_iter().take(1 + usize::from(is_complex)));
            }
        }
        values.extend(series.iter().map(|(_, value)| vec![*value]));
        let (grids, series): (_, Vec<String>) =
            (solutions[0].grids().to_vec(), series.into_iter().map(|(name, _)| name).collect());
        let mut layout = Layout::new(grids[0].clone(), keys::datasets(&names, &series)?);
        (layout.y, layout.series) = (grids.get(1).cloned(), series);
        let (error, schedule) = (solutions[0].errors()[0], Schedule::still());
        Ok(Self {
            stated,
            grids,
            layout,
            values,
            modes: None,
            error,
            warnings: Vec::new(),
            schedule,
        })
    }
}

impl Problem for Steady {
    fn layout(&self) -> Layout {
        self.layout.clone()
    }

    fn equations(&self) -> Vec<String> {
        self.stated.text(&self.grids)
    }

    fn schedule(&self) -> &Schedule {
        &self.schedule
    }

    fn start(&self, _: Option<Snapshot>) -> Result<Box<dyn Simulation>, RunError> {
        Ok(Box::new(Still(self.values.clone())))
    }

    fn truths(&self, times: &[f64], _: &dyn Observer) -> Result<Vec<Option<Truth>>, RunError> {
        Ok(vec![
            self.stated.truth(0.0, &self.layout.x).filter(|_| self.layout.y.is_none());
            times.len()
        ])
    }

    fn truth_on_plane(&self, _: f64, x: &[f64], y: &[f64]) -> Option<Vec<f64>> {
        self.stated.truth_on_plane(x, y)
    }

    fn warnings(&self) -> Vec<String> {
        self.warnings.clone()
    }

    fn cuts(&self) -> Vec<(String, Cut)> {
        let middle = self.layout.y.iter().map(|y| y.interval().point(0.0));
        middle.map(|y| (format!("y = {}", rounded(y, 6)), Cut::AtY(y))).collect()
    }

    #[cfg(feature = "files")]
    fn analyse(&self, study: &Study, _: &std::path::Path) -> Result<Findings, RunError> {
        use ringless_analysis::Measure;

        let (field, mut findings) = (&self.layout.fields[0].name, Findings::default());
        let solved = format!("Solved on {}", keys::discretisation(&self.grids));
        findings
            .remarks
            .push(format!("{solved}. The estimated error of {field} is {:.0e}.", self.error));
        findings.record("error_estimate", &self.error);
        if self.layout.y.is_some() {
            let of = Quantity::new(field, field, "solution");
            study.pictures(of, &mut findings)?;
            study.plane_against(
                of,
                &crate::problem::by_name(self.cuts()),
                &|x, y| self.stated.truth_on_plane(x, y),
                &mut findings,
            )?;
        } else {
            let (truth, measures) = (
                self.exact(0.0),
                [Measure::MeanError, Measure::max_error_on(&self.layout.x, None)],
            );
            study.lines(&[Judged::new(field, truth.as_ref())], &measures, &mut findings)?;
        }
        self.modes.iter().for_each(|modes| show_modes(modes, &mut findings));
        Ok(findings)
    }
}

/// The eigenvalues take the place of the table.
#[cfg(feature = "files")]
fn show_modes(Modes { name, values, errors, .. }: &Modes, findings: &mut Findings) {
    use ringless_output::figure::{Figure, Panel, Role, Trace};

    let row = |(number, (z, error)): (usize, (&Complex64, &f64))| {
        // One digit more than is certain.
        let places = (-error.log10()).ceil().clamp(0.0, 16.0) as usize;
        vec![
            (number + 1).to_string(),
            format!("{:.places$}", z.re),
            format!("{:.places$}", z.im),
            format!("{error:.0e}"),
        ]
    };
    let header = vec![String::new(), format!("Re {name}"), format!("Im {name}"), "error".into()];
    findings.table =
        [header].into_iter().chain(values.iter().zip(errors).enumerate().map(row)).collect();
    findings.table_note =
        "The error of an eigenvalue is estimated from its change between two resolutions.".into();
    findings.record("eigenvalues", &values.iter().map(|z| [z.re, z.im]).collect::<Vec<_>>());
    findings.record("eigenvalue_errors", errors);
    let (re, im): (Vec<f64>, Vec<f64>) = values.iter().map(|z| (z.re, z.im)).unzip();
    let (low, high) = ringless_basis::range_of(&re);
    let panel = Panel::new(format!("Re {name}"), format!("Im {name}"))
        .x_range(low - 0.05 * (high - low), high + 0.05 * (high - low));
    let figure =
        Figure::new("Eigenvalues", [panel.with([Trace::points("", Role::Main, &re, &im)])]);
    findings.show(
        "eigenvalues",
        figure,
        "The eigenvalues that are nearest to the target, and that agree between two resolutions.",
    );
    findings.exhibits.rotate_right(1);
}
