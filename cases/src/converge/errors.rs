//! The errors of a case's last snapshot on each grid.

use ringless_analysis::{Measure, Observer, TestPoints, Truth, reconstruct, relative_errors};
use ringless_basis::layout::Layout;
use ringless_basis::{Axis, Complex64, Field, Grid, range_of, rounded};
use ringless_reconstruct::{Method, Options};
use ringless_solvers::healing::Healing;
use ringless_solvers::{Scheme, StepSize};

use crate::schedule::TOLERANCE;
use crate::{Case, RunError, TestFunction};

/// A case's fields at its last time.
pub(super) struct Solution {
    pub layout: Layout,
    case: Case,
    fields: Vec<Vec<f64>>,
    pub warnings: Vec<String>,
}

/// One measure: a label and an error on each grid, for each of several results.
pub(super) struct Group {
    /// Begins the names of its columns.
    pub key: String,
    pub title: String,
    /// The size of what the errors are of.
    pub scale: f64,
    pub curves: Vec<(String, Vec<f64>)>,
}

impl Group {
    fn of(measure: Measure, scale: f64, curves: Vec<(String, Vec<f64>)>) -> Self {
        Self { key: measure.key().into(), title: measure.heading(), scale, curves }
    }
}

impl Solution {
    pub fn of(case: Case, observer: &dyn Observer) -> Result<Self, RunError> {
        let (mut run, end) = (case.problem().start(None)?, case.problem().schedule().end());
        run.steps_to(end)?;
        // Landing on the same snapshots makes these the very steps of `ringless case`.
        for &target in case.problem().schedule().snapshots() {
            run.advance(target, observer)?;
        }
        let (layout, fields) = (case.problem().layout(), run.fields());
        let [given, wanted] = [fields.len(), layout.fields.len()];
        if given < wanted {
            let fault = format!("the simulation gives {given} fields, and its layout has {wanted}");
            return Err(RunError::Refused(fault));
        }
        Ok(Self { layout, fields, case, warnings: run.warnings() })
    }

    /// The mean and the greatest change of the first field, when the time steps are halved.
    pub fn change_with_half_steps(&self, observer: &dyn Observer) -> Result<[f64; 2], RunError> {
        let schedule = self.case.problem().schedule();
        let step = match schedule.step() {
            StepSize::Fixed(dt) => format!("dt={}", 0.5 * dt),
            StepSize::Cfl(cfl) => format!("cfl={}", 0.5 * cfl),
            _ => return Ok([0.0; 2]),
        };
        let tolerance = format!(
            "step_tolerance={}",
            (schedule.tolerance.unwrap_or(TOLERANCE) / 8.0).max(1e-13)
        );
        // Not every solver takes a tolerance.
        let case = self.case.with(&[&step, &tolerance]).or_else(|_| self.case.with(&[&step]))?;
        let finer = Self::of(case, observer)?;
        let changes: Vec<f64> =
            finer.fields[0].iter().zip(&self.fields[0]).map(|(a, b)| (a - b).abs()).collect();
        Ok([changes.iter().sum::<f64>() / changes.len() as f64, range_of(&changes).1])
    }

    fn first(&self) -> Result<Field, RunError> {
        let (first, grids) = (&self.layout.fields[0], self.grids());
        let axes = ["y", "x"][2 - grids.len()..]
            .iter()
            .zip(grids)
            .map(|(&name, grid)| Axis::new(name, grid));
        Ok(Field::from_vec(&first.name, axes.collect::<Vec<_>>(), self.fields[0].clone())?)
    }

    fn grids(&self) -> Vec<Grid> {
        self.layout.grids(self.layout.fields[0].extent).into_iter().cloned().collect()
    }

    fn eigenvalue(&self) -> Option<Complex64> {
        let series = |name: &str| {
            let position = self.layout.series.iter().position(|own| own == name)?;
            self.fields.get(self.layout.fields.len() + position)?.first().copied()
        };
        Some(Complex64::new(series("eigenvalue")?, series("eigenvalue_imag").unwrap_or(0.0)))
    }

    fn field(&self, name: &str) -> &[f64] {
        let position = self.layout.fields.iter().position(|field| field.name == name);
        position.map_or(&[], |position| &self.fields[position])
    }
}

/// A sentence on the reference, and the errors. A solution that has to serve as the reference
/// leaves the list.
pub(super) fn measure(
    solutions: &mut Vec<Solution>,
    observer: &dyn Observer,
) -> Result<(String, Vec<Group>), RunError> {
    let Some(finest) = solutions.last() else { return Ok(Default::default()) };
    let (problem, field) = (finest.case.problem(), finest.layout.fields[0].name.clone());
    if !problem.differentiated().is_empty() {
        return Ok((
            "Max errors over max |f′|, against the exact derivative.".into(),
            of_derivatives(solutions)?,
        ));
    }
    let end = problem.schedule().end();
    let when = if end == 0.0 { String::new() } else { format!(" at t = {}", rounded(end, 5)) };
    if finest.layout.y.is_none()
        && let Some(truth) = problem.truths(&[end], observer)?.pop().flatten()
    {
        let remark = format!("Errors of {field}{when}, against the {} solution.", truth.label());
        return Ok((remark, of_lines(solutions, &truth)?));
    }
    let on_plane = |solution: &Solution| {
        problem.truth_on_plane(end, solution.layout.x.nodes(), solution.layout.y.as_ref()?.nodes())
    };
    if let Some(truths) = solutions.iter().map(on_plane).collect::<Option<Vec<_>>>() {
        let remark = format!("Errors of {field}{when}, against {}.", problem.truth_name());
        return Ok((remark, of_planes(solutions, &truths)));
    }
    let finest = solutions.remove(solutions.len() - 1);
    let points = finest.layout.x.points();
    if let Some(best) = finest.eigenvalue() {
        let errors = solutions
            .iter()
            .map(|own| own.eigenvalue().map_or(f64::NAN, |own| (own - best).norm()));
        let curves = vec![("error".into(), errors.collect())];
        let group = Group {
            key: "eigenvalue".into(),
            title: "first eigenvalue".into(),
            scale: best.norm(),
            curves,
        };
        return Ok((
            format!("Errors of the first eigenvalue, against the run on {points} points."),
            vec![group],
        ));
    }
    let groups = match finest.layout.y {
        Some(_) => {
            let reference = reconstruct(&finest.first()?, &Options::new(Method::None))?;
            let on = |solution: &Solution| Ok(reference.on(&solution.grids())?.as_slice().to_vec());
            of_planes(solutions, &solutions.iter().map(on).collect::<Result<Vec<_>, RunError>>()?)
        }
        None => {
            let (fit, grid) = (
                reconstruct(&finest.first()?, &Options::default())?.line()?.clone(),
                &finest.layout.x,
            );
            of_lines(
                solutions,
                &Truth::new(move |x| fit.evaluate(&[x])[0], grid.interval(), grid.is_periodic()),
            )?
        }
    };
    Ok((
        format!(
            "No exact solution is known, so these are the errors of {field}{when} against the run on {points} points."
        ),
        groups,
    ))
}

fn of_lines(solutions: &[Solution], truth: &Truth) -> Result<Vec<Group>, RunError> {
    let Some(finest) = solutions.last() else { return Ok(Vec::new()) };
    let (mut options, grid) = (finest.case.options().clone(), &finest.layout.x);
    // As for a stored run, which says what its data are.
    let stated = finest.layout.fields[0].attribute("origin").and_then(|name| name.parse().ok());
    options.origin = options.origin.or(stated.filter(|_| options.method_for(grid).finds_edges()));
    let (distance, scheme) = (finest.case.shock_distance(), finest.case.problem().scheme());
    // The FD4 paper measures its viscous fronts at the nodes. But mere samples have no error there.
    let schedule = finest.case.problem().schedule();
    let is_computed = schedule.end() > schedule.start();
    let max = match is_computed
        && (truth.shocks().is_empty() || scheme.is_none_or(|own| own == Scheme::Fd4))
    {
        true => Measure::max_error_on(grid, distance),
        false => Measure::max_error_away(grid, distance),
    };
    let test_points = TestPoints::new(grid, Some(truth));
    if test_points.exact().is_none() {
        return Err(RunError::Refused(
            "the exact solution is not finite over the whole domain".into(),
        ));
    }
    let (measures, mut errors) =
        (test_points.available(&[Measure::MeanError, max]), <[[Vec<f64>; 2]; 2]>::default());
    for solution in solutions {
        let field = solution.first()?;
        let line = field.to_samples()?;
        let test_points = test_points.clone().with_nodes_of(line.grid());
        let fit = reconstruct(&field, &options)?;
        let stages = test_points
            .judge_raw(&measures, &line)
            .into_iter()
            .zip(test_points.judge(&measures, fit.line()?));
        for ([raw, reconstructed], (before, after)) in errors.iter_mut().zip(stages) {
            raw.push(before);
            reconstructed.push(after);
        }
    }
    let (method, scale) = (options.method_for(grid), finest.first()?.to_samples()?.magnitude());
    let labels = ["raw"].into_iter().chain((method != Method::None).then(|| method.name()));
    let group = |(measure, errors): (Measure, [Vec<f64>; 2])| {
        Group::of(measure, scale, labels.clone().map(String::from).zip(errors).collect())
    };
    Ok(measures.into_iter().zip(errors).map(group).collect())
}

/// At each grid's own nodes.
fn of_planes(solutions: &[Solution], truths: &[Vec<f64>]) -> Vec<Group> {
    let (mut mean, mut max) = (Vec::new(), Vec::new());
    for (solution, truth) in solutions.iter().zip(truths) {
        let pairs = truth.iter().zip(&solution.fields[0]);
        let errors: Vec<f64> = pairs.map(|(a, b)| (a - b).abs()).collect();
        mean.push(errors.iter().sum::<f64>() / errors.len() as f64);
        max.push(range_of(&errors).1);
    }
    let (low, high) = range_of(truths.iter().flatten());
    let group =
        |(measure, errors)| Group::of(measure, high.max(-low), vec![("raw".into(), errors)]);
    [(Measure::MeanError, mean), (Measure::MaxErrorAtNodes, max)].map(group).into()
}

fn of_derivatives(solutions: &[Solution]) -> Result<Vec<Group>, RunError> {
    let group = |(number, function): (usize, &TestFunction)| {
        let curve = |method: &Healing| {
            let error = |solution: &Solution| {
                let exact = solution.case.problem().differentiated()[number].exact.as_ref()?;
                let slope = solution.field(&function.dataset(&format!("df_{}", method.name())));
                Some(range_of(&relative_errors(slope, exact.values())).1)
            };
            Some((method.name().into(), solutions.iter().map(error).collect::<Option<_>>()?))
        };
        let curves = Healing::ALL.iter().map(curve).collect::<Option<_>>()?;
        Some(Group {
            key: function.title().into(),
            title: function.title().into(),
            scale: 1.0,
            curves,
        })
    };
    let groups: Vec<Group> =
        solutions[0].case.problem().differentiated().iter().enumerate().filter_map(group).collect();
    match groups.is_empty() {
        true => Err(RunError::Refused(
            "the errors need the derivative; give it with the key `exact`".into(),
        )),
        false => Ok(groups),
    }
}
