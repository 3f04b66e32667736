//! A typed evolution equation in progress: the choice of its time step, and the account of its errors.

use std::sync::Arc;

use ringless_basis::Grid;

use super::collocated::Collocated;
use super::periodic::Periodic;
use crate::linear::dense::{add_multiple, largest};
use crate::time::control::Control;
use crate::time::events::Events;
use crate::time::radau;
use crate::time::spectrum::TimeMethod;
use crate::typed::basis::Basis;
use crate::typed::model::Model;
use crate::typed::series::{Series, relative};
use crate::{Attempt, RungeKutta, SolverError, Spectrum, StepLimit, Stepper};

/// A run takes at least so many steps, so that its estimates see all of it.
const LEAST_STEPS: f64 = 128.0;
/// For each unknown, so many explicit steps cost as much as a run with a full matrix.
const STEPS_OF_A_MATRIX: f64 = 300.0;
/// After so many steps in a row that are as short as rounding allows, the solution has blown up.
const MOST_FORCED: u32 = 40;

/// Of the highest modes at earlier times, about this share stays in the solution as an error.
const LASTING: f64 = 0.03;

/// How a typed equation is stepped.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Steps {
    /// The first time of the whole run.
    pub start: f64,
    /// Its last time.
    pub end: f64,
    /// The estimated error that a step may make, over the solution's size.
    pub tolerance: f64,
    /// An explicit method, in place of the one that is chosen for the equation.
    pub method: Option<RungeKutta>,
}

impl Steps {
    /// Those of a run between two times, with a tolerance of 1e-8.
    pub fn new(start: f64, end: f64) -> Self {
        Self { start, end, tolerance: 1e-8, method: None }
    }
}

enum Method {
    Periodic(Box<Periodic>),
    Collocated(Box<Collocated>),
}

/// The state of a typed equation, for a [`TimeLoop`](crate::TimeLoop).
///
/// On a period, terms with constant coefficients are taken exactly and the others explicitly, by
/// ETDRK4. If those others are stiff, or the domain has ends, all terms are implicit, by Radau IIA.
pub struct Transient {
    model: Arc<Model>,
    grid: Grid,
    series: Series,
    method: Method,
    steps: Steps,
    control: Control,
    events: Events,
    /// The times at which this stepper began, and of its state.
    times: [f64; 2],
    stable_step: f64,
    taken: u64,
    forced: u32,
    /// The greatest root mean square of each field so far, roughly.
    sizes: Vec<f64>,
    /// The integral over time of each field's highest modes.
    lost: Vec<f64>,
}

impl Transient {
    pub(super) fn new(
        model: &Arc<Model>,
        (grid, mut series): (&Grid, Series),
        t: f64,
        steps: Steps,
        events: Vec<(f64, f64)>,
    ) -> Result<Self, SolverError> {
        let span = steps.end - steps.start;
        if !(span > 0.0 && span.is_finite() && steps.tolerance > 0.0) {
            return Err(SolverError::Setup(
                "a run needs an end after its start, and a positive tolerance".into(),
            ));
        }
        let mut periodic = Periodic::new(model, &series, t).filter(|_| steps.method.is_none());
        let mut stable_step =
            periodic.as_mut().map_or(0.0, |method| method.stable_step(t, &series));
        let unknowns = series.coefficients.len();
        let method = match periodic.filter(|_| {
            span < stable_step * STEPS_OF_A_MATRIX * unknowns as f64
                || (unknowns > 2048 && stable_step > 0.0)
        }) {
            Some(periodic) => Method::Periodic(periodic.into()),
            None => {
                let collocated = Collocated::new(model, &mut series, t, steps.method)?;
                stable_step = collocated.stable_step(t, &series);
                Method::Collocated(collocated.into())
            }
        };
        // The methods give relative errors.
        let mut control = Control::new((0.0, 1.0));
        (control.tolerance, control.step) = (Some(steps.tolerance), 1e-3 * span);
        if let Method::Collocated(_) = method {
            control.powers = steps.method.map_or(radau::POWERS, RungeKutta::powers);
            // The estimate of Radau IIA is two orders below the method, and far above its error.
            control.tolerance =
                Some(steps.tolerance * if steps.method.is_none() { 16.0 } else { 1.0 });
        }
        let (model, grid, events, times) =
            (Arc::clone(model), grid.clone(), Events::new(events, span), [t; 2]);
        let model_fields = model.fields.len();
        let sizes = vec![0.0; model_fields];
        let mut new = Self {
            model,
            grid,
            series,
            method,
            steps,
            control,
            events,
            times,
            stable_step,
            taken: 0,
            forced: 0,
            sizes,
            lost: vec![0.0; model_fields],
        };
        new.tail();
        Ok(new)
    }

    pub(super) fn has_matrix(&self) -> bool {
        matches!(self.method, Method::Collocated(_))
    }

    fn time_method(&self) -> TimeMethod {
        let implicit = if self.has_matrix() { TimeMethod::Radau } else { TimeMethod::Etdrk4 };
        self.steps.method.map_or(implicit, TimeMethod::Explicit)
    }

    /// The name of its time step.
    pub fn method(&self) -> &'static str {
        self.time_method().name()
    }

    /// Each component at the nodes.
    pub fn values(&self) -> Vec<Vec<f64>> {
        self.series.values(std::slice::from_ref(&self.grid))
    }

    /// The eigenvalues of the equation, linearised about the present state.
    pub fn spectrum(&self) -> Result<Spectrum, SolverError> {
        Spectrum::check_size(self.series.coefficients.len())?;
        Collocated::new(&self.model, &mut self.series.clone(), self.times[1], None)?.spectrum(
            self.times[1],
            &self.series,
            self.time_method(),
        )
    }

    /// The longest step that is surely stable; infinite for an implicit method.
    pub fn stable_step(&self) -> f64 {
        self.stable_step
    }

    /// The estimated error of all time steps so far, over the solution's size.
    pub fn error_in_time(&self) -> f64 {
        self.control.total()
    }

    /// The estimated error of the series, over the solution's size: that of its highest modes, now
    /// or in the mean over the run so far, or what the grid misses of the equation's data.
    pub fn error_in_space(&mut self) -> f64 {
        let elapsed = (self.times[1] - self.steps.start).max(f64::MIN_POSITIVE);
        self.tail().max(self.lost_in_space() / elapsed).max(self.unseen_data(elapsed))
    }

    /// The error that the highest modes have left behind, times the time so far.
    pub(super) fn lost_in_space(&self) -> f64 {
        LASTING * self.relative(&self.lost)
    }

    /// Velocities are left out: rounding and kinks show in them first, and do no harm there.
    fn relative(&self, errors: &[f64]) -> f64 {
        let typed = self.model.fields.iter().filter(|name| !name.ends_with("_t")).count();
        relative(&errors[..typed], &self.sizes[..typed])
    }

    fn tail(&mut self) -> f64 {
        let field = self.model.parts * self.series.bases[0].modes;
        for (size, a) in self.sizes.iter_mut().zip(self.series.coefficients.chunks(field)) {
            *size = size.max(a.iter().map(|a| a * a).sum::<f64>().sqrt());
        }
        self.relative(&self.series.tails(0, self.model.parts))
    }

    /// The modes that the grid lacks, of the terms without derivatives: a narrow source or potential.
    fn unseen_data(&self, elapsed: f64) -> f64 {
        let (basis, points) =
            (self.series.bases[0], (4 * self.series.bases[0].modes).next_power_of_two().max(4096));
        let own: Vec<_> =
            self.model.equations().filter(|block| block.residual.depends_on(0)).collect();
        let fine = basis.grid(points + usize::from(!basis.is_periodic)).filter(|_| !own.is_empty());
        let Some(fine) = fine.map(|grid| [grid]) else { return 0.0 };
        let (values, time, x) = (self.series.values(&fine), [self.times[1]], fine[0].nodes());
        let jets = self
            .model
            .jets
            .iter()
            .map(|jet| if jet.orders == [0; 3] { &values[jet.component][..] } else { &[0.0] });
        let variables: Vec<&[f64]> = [x, &[0.0], &time, &[0.0]].into_iter().chain(jets).collect();
        let of_block = |block: &&crate::typed::model::Block| {
            let mut terms = vec![0.0; x.len()];
            block.residual.write(&variables, &mut terms);
            // The weight leaves out a coefficient that is singular at an end.
            for (term, &x) in terms.iter_mut().zip(x).filter(|_| !basis.is_periodic) {
                let weight = (1.0 - basis.interval.reference(x).powi(2)).powi(2);
                *term = if weight > 0.0 { *term * weight } else { 0.0 };
            }
            let a = Series::of_values([basis.with(points), Basis::CONSTANT], &fine, &[terms])
                .coefficients;
            largest(&a[basis.modes + if basis.is_periodic { 0 } else { 4 }..])
                / largest(&a).max(largest(&self.sizes) / elapsed)
        };
        own.iter().map(of_block).fold(0.0, f64::max)
    }
}

impl Stepper for Transient {
    fn state(&self) -> &[f64] {
        &self.series.coefficients
    }

    fn step_limit(&mut self) -> StepLimit {
        let stable_step = self.stable_step.min((self.steps.end - self.steps.start) / LEAST_STEPS);
        // Error control would hold a first-order method to steps that teach nothing.
        let accurate_step = if self.steps.method == Some(RungeKutta::Euler) {
            f64::INFINITY
        } else {
            self.control.step
        };
        StepLimit { accurate_step, ..StepLimit::new(stable_step, f64::INFINITY) }
    }

    fn step(&mut self, t: f64, dt: f64) -> bool {
        self.attempt(t, dt, true) == Attempt::Taken
    }

    fn attempt(&mut self, t: f64, dt: f64, is_fixed: bool) -> Attempt {
        let (times, tolerance) = (self.events.between_jumps(t + 0.5 * dt), self.steps.tolerance);
        let stepped = match &mut self.method {
            Method::Periodic(method) => {
                Some(method.step((t, dt), times, &self.series, &self.sizes))
            }
            Method::Collocated(method) => method.step((t, dt), times, &self.series, tolerance),
        };
        let stepped = stepped.filter(|(next, error)| error.is_finite() && largest(next) < 1e150);
        let error = stepped.as_ref().map_or(f64::INFINITY, |(_, error)| *error);
        // A solution that starts from nothing need not be followed through its first digits.
        if let Some((next, _)) = stepped.as_ref().filter(|_| largest(&self.sizes) == 0.0) {
            let first = Series { bases: self.series.bases, coefficients: next.clone() };
            self.sizes = first.sizes(self.model.parts);
            if let Method::Collocated(method) = &mut self.method {
                method.accept(&first);
            }
        }
        // Data that break a boundary condition make a jump, which no step is short enough to follow.
        let least = 1e-12 * (self.steps.end - self.steps.start).max(0.1 * t.abs());
        let is_forced = dt <= least && Some(error) > self.control.tolerance;
        if is_forced {
            self.control.step = least;
        } else if !is_fixed
            && self.steps.method != Some(RungeKutta::Euler)
            && !self.control.accepts(dt, error, 0.0)
        {
            return Attempt::Rejected;
        }
        self.forced = if is_forced { self.forced + 1 } else { 0 };
        let Some((next, _)) = stepped.filter(|_| self.forced < MOST_FORCED) else {
            return Attempt::BlownUp;
        };
        (self.series.coefficients, self.times[1], self.taken) = (next, t + dt, self.taken + 1);
        self.control.record(if is_forced { 0.0 } else { error }, 0.0);
        self.tail();
        add_multiple(&mut self.lost, dt, &self.series.tails(0, self.model.parts));
        match &mut self.method {
            Method::Periodic(method) if self.taken.is_multiple_of(32) => {
                // A new step has new factors, so a slight change is not worth following.
                let step = method.stable_step(t + dt, &self.series);
                if !(1.0..1.5).contains(&(step / self.stable_step)) {
                    self.stable_step = 0.85 * step;
                }
            }
            Method::Collocated(method) => method.accept(&self.series),
            Method::Periodic(_) => {}
        }
        Attempt::Taken
    }

    fn next_stop(&self, t: f64, dt: f64) -> Option<f64> {
        self.events.next(t, dt)
    }
}
