//! A problem on a line, set going.

use std::sync::Arc;

use ringless_solvers::{Discretisation, Ends, Scheme, StepSize, System};

use super::data::LineData;
use super::model::Model;
use super::scheme::StepperKey;
use crate::exact::{Antiderivative, CELLS};
use crate::simulation::SystemRun;
use crate::{RunError, Simulation, Snapshot};

/// Room for the fields at a point.
const MOST_FIELDS: usize = 8;

type Projection = fn(&Discretisation, &dyn Fn(f64) -> f64, &[f64]) -> Vec<f64>;

/// An equation with its data, on a scheme.
#[derive(Clone)]
pub(super) struct Setup {
    pub model: Arc<dyn Model>,
    pub data: LineData,
    pub on: Discretisation,
    pub step: StepSize,
    pub stepper: StepperKey,
    /// Whether even data that jump are only sampled.
    pub samples: bool,
}

impl Setup {
    /// The same problem by WENO5.
    pub fn by_weno(&self, points: usize) -> Result<Self, RunError> {
        let on = Discretisation::new(Scheme::Weno5, points, self.data.domain, &self.ends())?;
        Ok(Self {
            on,
            step: StepSize::Cfl(1.0),
            stepper: StepperKey::Auto,
            samples: false,
            ..self.clone()
        })
    }

    fn ends(&self) -> Ends {
        let Some([left, right]) = self.data.ends else { return Ends::periodic() };
        if self.on.scheme == Scheme::Fourier {
            return Ends::new(left, right);
        }
        let (model, outside) = (Arc::clone(&self.model), Arc::clone(&self.data.outside));
        Ends::new(left, right).with_data(move |t, left, right| {
            for (side, state) in [left, right].into_iter().enumerate() {
                state.iter_mut().zip(&*outside).for_each(|(q, data)| *q = data[side].at(&[t]));
                model.conserve(state);
            }
        })
    }

    /// The state whose fields at node j are `field(number, j)`.
    fn state(&self, field: impl Fn(usize, usize) -> f64) -> Vec<f64> {
        let (points, count) = (self.on.grid.points(), self.data.fields.len());
        let (mut state, mut q) = (vec![0.0; count * points], vec![0.0; count]);
        for j in 0..points {
            q.iter_mut().enumerate().for_each(|(i, q)| *q = field(i, j));
            self.model.conserve(&mut q);
            state[j..].iter_mut().step_by(points).zip(&q).for_each(|(state, q)| *state = *q);
        }
        state
    }

    fn samples(&self) -> Vec<f64> {
        self.state(|i, j| self.data.initial[i].at(&[self.on.grid.nodes()[j]]))
    }

    /// `None` unless the data jump, and are finite everywhere.
    fn projection(&self) -> Option<Vec<f64>> {
        let places = Some(self.data.jumps()).filter(|places| !places.is_empty())?;
        let stays_positive = |state: &Vec<f64>| {
            let mut fields = self.data.fields.iter().zip(self.model.fields(state));
            fields.all(|(field, values)| !field.is_positive || values.iter().all(|&u| u > 0.0))
        };
        let by =
            |project: Projection| self.projected(|quantity| project(&self.on, quantity, &places));
        by(Discretisation::project)
            .filter(stays_positive)
            .or_else(|| by(Discretisation::project_onto_cells))
    }

    fn projected(&self, project: impl Fn(&dyn Fn(f64) -> f64) -> Vec<f64>) -> Option<Vec<f64>> {
        let (grid, mut state) = (&self.on.grid, Vec::new());
        for i in 0..self.data.fields.len() {
            let (model, initial) = (Arc::clone(&self.model), Arc::clone(&self.data.initial));
            let quantity = move |x: f64| {
                let mut q = [0.0; MOST_FIELDS];
                q.iter_mut().zip(&*initial).for_each(|(q, formula)| *q = formula.at(&[x]));
                model.conserve(&mut q[..initial.len()]);
                q[i]
            };
            let values = project(&quantity);
            // What the quadrature misses of the continuous rest.
            let missing = Antiderivative::new(Arc::new(quantity), grid.interval(), CELLS / 4)?
                .total
                - grid.integrate(&values);
            state.extend(values.iter().map(|q| q + missing / grid.interval().length()));
        }
        state.iter().all(|q| q.is_finite()).then_some(state)
    }

    /// The system, which knows its data from their samples.
    pub fn system(&self) -> Result<System, RunError> {
        let (data, ends) = (&self.data, self.ends());
        let mut system =
            System::new(self.model.equation(), [(self.on.clone(), ends)], &self.samples())?;
        for (side, t) in (0..2)
            .flat_map(|side| data.times().map(move |t| (side, t)))
            .filter(|_| !data.outside.is_empty())
        {
            let mut q = [0.0; MOST_FIELDS];
            q.iter_mut().zip(&*data.outside).for_each(|(q, data)| *q = data[side].at(&[t]));
            self.model.conserve(&mut q[..data.outside.len()]);
            system.expect(&q[..data.outside.len()]);
        }
        let is_stiff = self.stepper == StepperKey::Stiff
            || (self.stepper == StepperKey::Auto && system.is_stiff(self.step));
        let source_step = self.model.source_step();
        if is_stiff || source_step.is_some() {
            // Where nothing moves, the steps must still shrink with the cells.
            let longest = data.span() / self.on.grid.points() as f64;
            system =
                system.with_longest_step(source_step.map_or(longest, |step| step.min(longest)));
        }
        Ok(if is_stiff { system.with_stiff_steps() } else { system })
    }

    pub fn start(&self, saved: Option<Snapshot>) -> Result<Box<dyn Simulation>, RunError> {
        let (time, state) = match saved {
            Some(saved) => (saved.time, self.state(|i, j| saved.fields[i][j])),
            None if self.samples => (self.data.schedule.start(), self.samples()),
            None => {
                (self.data.schedule.start(), self.projection().unwrap_or_else(|| self.samples()))
            }
        };
        let model = Arc::clone(&self.model);
        Ok(SystemRun::start(self.system()?, state, time, self.step, move |q| model.fields(&q)))
    }
}
