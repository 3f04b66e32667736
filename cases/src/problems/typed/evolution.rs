//! A typed evolution equation on a line.

#[cfg(feature = "files")]
use ringless_analysis::study::{Findings, Judged, Study};
use ringless_analysis::{Observer, Truth};
use ringless_basis::layout::Layout;
use ringless_basis::{Grid, rounded};
use ringless_formula::Unknowns;
use ringless_solvers::typed::{InitialValueProblem, Span, Steps, Transient};
use ringless_solvers::{SolverError, Spectrum, StepSize, TimeLoop};
use serde::Deserialize;

use super::keys::{self, Stated, StatementKeys, Texts, texts};
use crate::description::{Description, keys_of};
use crate::initial::{GIVEN, IMAGINARY};
use crate::problems::solver::{Built, Context, Solver, StepperKey};
use crate::schedule::TimeKeys;
use crate::{History, Problem, RunError, Schedule, Simulation, Snapshot};

pub(crate) const SOLVER: Solver = Solver {
    name: "evolution",
    keys: &[keys_of::<StatementKeys>, keys_of::<EvolutionKeys>, keys_of::<TimeKeys>],
    reconstructs: true,
    build,
};

/// The estimated errors of the series and of the time steps, over the solution's size.
const SERIES: [&str; 2] = ["error_in_space", "error_in_time"];
/// Such an error gets a warning, unless the case has a tolerance of its own.
const POOR: f64 = 1e-4;

#[derive(Deserialize)]
struct EvolutionKeys {
    initial: Texts,
    stepper: Option<StepperKey>,
}

struct EvolutionProblem {
    stated: Stated,
    problem: InitialValueProblem,
    initial: Vec<String>,
    layout: Layout,
    schedule: Schedule,
    steps: Steps,
    /// The errors in space and in time that get a warning.
    limits: [f64; 2],
    /// Whether the boundary conditions were written for other initial data.
    has_old_conditions: bool,
}

fn build(keys: &Description, context: &Context) -> Built {
    let (EvolutionKeys { initial, stepper }, mut schedule) =
        (keys.read()?, Schedule::read(keys, 0.0)?);
    let stated = Stated::read(keys, Unknowns { has_time: true, ..Unknowns::default() })?;
    let initial = texts(&initial.or(keys.get("exact")?)).to_vec();
    let problem = with_data(&stated, &initial, context)?;
    let mut steps = Steps::new(0.0, schedule.end());
    steps.method = stepper.and_then(StepperKey::explicit);
    steps.tolerance = *schedule.tolerance.get_or_insert(steps.tolerance);
    let grid = match &stated.spans[0] {
        Span::Grid(grid) => grid.clone(),
        // The grid serves the equation, whichever method then steps it.
        span => problem.resolving_grid(span, schedule.snapshots(), {
            let mut own = steps;
            own.method = None;
            own
        })?,
    };
    let series = SERIES.map(String::from).to_vec();
    let mut layout = Layout::new(
        grid,
        keys::datasets(&keys::names(problem.fields(), "", problem.is_complex()), &series)?,
    );
    layout.series = series;
    let limits = [keys.get("space_tolerance")?.unwrap_or(POOR), POOR.max(100.0 * steps.tolerance)];
    Ok(Box::new(EvolutionProblem {
        stated,
        problem,
        initial,
        layout,
        schedule,
        steps,
        limits,
        has_old_conditions: keys.has_old_conditions,
    }))
}

/// Each text is a formula, or stands for a function that a program gave.
fn with_data(
    stated: &Stated,
    initial: &[String],
    context: &Context,
) -> Result<InitialValueProblem, RunError> {
    let (mut formulas, mut given) = (Vec::new(), Vec::new());
    for text in initial {
        let is_imaginary =
            text.starts_with(GIVEN) && text.contains(IMAGINARY) && formulas.pop().is_some();
        if text.starts_with(GIVEN) {
            given.push((formulas.len(), is_imaginary, context.formula("initial", text, &["x"])?));
        }
        formulas.push(if text.starts_with(GIVEN) {
            ["0", "0*i"][usize::from(is_imaginary)]
        } else {
            text
        });
    }
    let problem = stated
        .statement
        .with_initial_data(formulas, false)
        .map_err(|cause| stated.explained(cause))?;
    let parts = 1 + usize::from(problem.is_complex());
    Ok(given.into_iter().fold(problem, |problem, (field, is_imaginary, function)| {
        problem.with_sampled(parts * field + usize::from(is_imaginary), function)
    }))
}

impl EvolutionProblem {
    fn start_on(
        &self,
        grid: &Grid,
        steps: Steps,
        step: StepSize,
        saved: Option<Snapshot>,
    ) -> Result<TimeLoop<Transient>, RunError> {
        let (time, values) = match saved {
            Some(saved) => (saved.time, saved.fields),
            None => (0.0, self.problem.initial_values(grid, 0.0)?),
        };
        Ok(TimeLoop::new(self.problem.start(grid, time, &values, steps)?, time, step))
    }

    /// The first field at a time, from a run on half as many points again, with more accurate steps.
    #[cfg(feature = "files")]
    fn finer(&self, t: f64, observer: &dyn Observer) -> Result<ringless_basis::Samples, RunError> {
        let (own, mut steps) = (&self.layout.x, self.steps);
        let grid = Grid::new(own.kind(), (3 * own.points()).div_ceil(2), own.interval())?;
        (steps.method, steps.tolerance) = (None, (steps.tolerance / 30.0).clamp(1e-13, 1e-8));
        let mut run = self.start_on(&grid, steps, StepSize::Cfl(0.7), None)?;
        while run.time() < t {
            observer.report("checking", run.time() / t)?;
            run.step_toward(t)?;
        }
        Ok(ringless_basis::Samples::new(grid, run.stepper().values().swap_remove(0))?)
    }
}

impl Problem for EvolutionProblem {
    fn layout(&self) -> Layout {
        self.layout.clone()
    }

    fn equations(&self) -> Vec<String> {
        let named = |(text, field): (&String, &String)| {
            if text.contains(" = ") { text.clone() } else { format!("{field} = {text}") }
        };
        let initial: Vec<String> = self
            .initial
            .iter()
            .filter(|text| !text.contains(IMAGINARY))
            .zip(self.problem.fields())
            .map(named)
            .collect();
        let initial = (!initial.is_empty()).then(|| format!("{} at t = 0", initial.join(", ")));
        self.stated.text(std::slice::from_ref(&self.layout.x)).into_iter().chain(initial).collect()
    }

    fn schedule(&self) -> &Schedule {
        &self.schedule
    }

    fn start(&self, saved: Option<Snapshot>) -> Result<Box<dyn Simulation>, RunError> {
        // Given data may be a broken line through the nodes, which says nothing of higher modes.
        let is_given = self.initial.iter().any(|text| text.starts_with(GIVEN));
        let first = || {
            [
                if is_given { 0.0 } else { self.problem.unseen_initial_data(&self.layout.x, 0.0) },
                0.0,
            ]
        };
        let earlier =
            saved.as_ref().and_then(|saved| saved.series[..].try_into().ok()).unwrap_or_else(first);
        let time_loop = self.start_on(&self.layout.x, self.steps, self.schedule.step(), saved)?;
        Ok(Box::new(Run {
            step: self.schedule.step(),
            time_loop,
            earlier,
            limits: self.limits,
            points: self.layout.x.points(),
        }))
    }

    fn history(&self) -> Option<History> {
        History::of_line(self.layout(), &self.schedule)
    }

    fn truths(&self, times: &[f64], _: &dyn Observer) -> Result<Vec<Option<Truth>>, RunError> {
        Ok(times.iter().map(|&t| self.stated.truth(t, &self.layout.x)).collect())
    }

    fn warnings(&self) -> Vec<String> {
        let warning = "there are no initial data for this domain and these boundary conditions, so the run starts from the simplest polynomial that satisfies them; give `initial`";
        let broken = self
            .has_old_conditions
            .then(|| self.problem.broken_condition(&self.layout.x, 0.0))
            .flatten();
        let broken = broken.map(|text| format!("the initial data break the boundary condition `{text}`, which is the case's own; to change it, give `left`, `right` or `ends`"));
        self.initial.is_empty().then(|| warning.into()).into_iter().chain(broken).collect()
    }

    fn advice(&self) -> String {
        match self.steps.method {
            Some(_) => "try a shorter step, or stepper=auto",
            None => "the solution itself may blow up or form a shock, or the problem may be ill-posed; if not, try more points",
        }
        .into()
    }

    #[cfg(feature = "files")]
    fn analyse(&self, study: &Study, folder: &std::path::Path) -> Result<Findings, RunError> {
        use ringless_analysis::{ErrorKind, Measure};
        use ringless_basis::range_of;

        let (t, field, mut findings) =
            (study.last_time(), &self.layout.fields[0].name, Findings::default());
        let (grid, method) = (
            &self.layout.x,
            self.start_on(&self.layout.x, self.steps, self.schedule.step(), None)?
                .stepper()
                .method(),
        );
        findings.remarks.push(format!(
            "Solved on {}, with {method}.",
            keys::discretisation(std::slice::from_ref(grid))
        ));
        let mut truth = self.stated.truth(t, grid);
        match self.finer(t, study.observer) {
            Ok(finer) => {
                let data = study.source.data(Some(field))?;
                let own = data
                    .field(data.frame_at(None)?, &[])?
                    .to_samples()?
                    .interpolate(finer.grid().nodes());
                let error = range_of(
                    &own.iter().zip(finer.values()).map(|(a, b)| (a - b).abs()).collect::<Vec<_>>(),
                )
                .1;
                let points = finer.grid().points();
                findings.remarks.push(format!("A run on {points} points, with more accurate steps, differs from {field} by {error:.1e} at the end."));
                findings.record("error_estimate", &error);
                if error
                    > 10.0
                        * POOR
                        * finer.magnitude().max(data.field(0, &[])?.to_samples()?.magnitude())
                {
                    findings.warnings.push(format!("the solution is uncertain by {error:.0e}: use more points or a smaller `step_tolerance`; if the equation is chaotic, only an earlier `t_end` will help"));
                }
                truth = truth.or(Some(
                    Truth::new(move |x| finer.interpolate(&[x])[0], grid.interval(), false)
                        .labelled("finer"),
                ));
            }
            Err(cause) if cause.kind() == ErrorKind::Stopped => return Err(cause),
            Err(cause) => findings.warnings.push(format!(
                "a run on more points, which should confirm this one, failed: {cause}"
            )),
        }
        study.lines(
            &[Judged::new(field, truth.as_ref())],
            &[Measure::MeanError, Measure::max_error_on(grid, None)],
            &mut findings,
        )?;
        crate::problem::show_space_time(study, folder, false, &mut findings)?;
        Ok(findings)
    }
}

struct Run {
    step: StepSize,
    time_loop: TimeLoop<Transient>,
    /// The errors of the state that it began with.
    earlier: [f64; 2],
    limits: [f64; 2],
    points: usize,
}

impl Run {
    fn errors(&mut self) -> [f64; 2] {
        let stepper = self.time_loop.stepper();
        [stepper.error_in_space().max(self.earlier[0]), stepper.error_in_time() + self.earlier[1]]
            .map(|error| error.min(1.0))
    }
}

impl Simulation for Run {
    fn time(&self) -> f64 {
        self.time_loop.time()
    }

    fn steps_to(&mut self, target: f64) -> Result<f64, SolverError> {
        self.time_loop.steps_to(target)
    }

    fn step_toward(&mut self, target: f64) -> Result<(), SolverError> {
        self.time_loop.step_toward(target)
    }

    fn fields(&mut self) -> Vec<Vec<f64>> {
        self.time_loop
            .stepper()
            .values()
            .into_iter()
            .chain(self.errors().map(|error| vec![error]))
            .collect()
    }

    fn history(&mut self) -> Result<Vec<Vec<f64>>, RunError> {
        Ok(vec![self.time_loop.stepper().values().swap_remove(0)])
    }

    fn spectrum(&mut self) -> Result<Spectrum, RunError> {
        Ok(self.time_loop.stepper().spectrum()?)
    }

    fn warnings(&mut self) -> Vec<String> {
        let ([space, time], share) = (self.errors(), |error: f64| rounded(100.0 * error, 1));
        let limit = self.time_loop.stepper().stable_step();
        let is_too_long = matches!(self.step, StepSize::Fixed(dt) if dt > limit)
            || matches!(self.step, StepSize::Cfl(cfl) if cfl > 1.0 && limit.is_finite());
        if is_too_long && space.max(time) > 100.0 * POOR {
            return vec![format!(
                "the step is past the stability limit, and the shortest waves have swamped the solution; try dt={}, or cfl=1",
                rounded(0.9 * limit, 2)
            )];
        }
        let warnings = [
            (space > self.limits[0]).then(|| format!("the solution is not resolved on {} points: its error may be {} % of its size; use more points", self.points, share(space))),
            (time > self.limits[1]).then(|| format!("the error of the time steps may be {} % of the solution's size; take shorter ones, or a smaller `step_tolerance`", share(time))),
        ];
        warnings.into_iter().flatten().collect()
    }
}
