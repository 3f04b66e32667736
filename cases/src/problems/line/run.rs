//! A problem on a line, set going.

use std::sync::Arc;

use ringless_basis::range_of;
use ringless_solvers::{Discretisation, Ends, Scheme, StepSize, System};

use super::data::LineData;
use super::initial::projected;
use super::model::Model;
use crate::events::Events;
use crate::problems::solver::StepperKey;
use crate::schedule::TOLERANCE;
use crate::simulation::{Smoothness, SystemRun};
use crate::{RunError, Simulation, Snapshot};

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

    /// `None` where samples will do, or the data are not finite everywhere.
    fn projection(&self) -> Option<Vec<f64>> {
        let LineData { initial, changes, .. } = &self.data;
        // The advective form conserves nothing, and its paper samples a steep front.
        let has_jumps = changes.iter().any(|change| change.width == 0.0);
        (!self.samples && (has_jumps || self.on.boundary_order.is_none())).then_some(())?;
        projected(&self.on, &*self.model, initial, changes)
    }

    /// When its source and its boundary data change.
    pub fn events(&self) -> Events {
        let mut events = self.data.events.clone();
        self.model.source().inspect(|source| events.extend(&source.events));
        events
    }

    /// The system, which knows its data from their samples.
    pub fn system(&self) -> Result<System, RunError> {
        let (data, source, samples) = (&self.data, self.model.source(), self.samples());
        let mut system =
            System::new(self.model.equation(), [(self.on.clone(), self.ends())], &samples)?;
        let count = if data.events.is_empty() { 1 } else { usize::MAX };
        for (side, t) in (0..2)
            .flat_map(|side| data.times().take(count).map(move |t| (side, t)))
            .filter(|_| !data.outside.is_empty())
        {
            let mut q = data.outside_at(side, t);
            self.model.conserve(&mut q);
            system.expect(&q);
        }
        if data.fields.len() == 1 {
            // Samples may miss a brief or a narrow peak.
            data.events.values().for_each(|u| system.expect(&[u]));
            let (sampled, (low, high)) =
                (range_of(&samples), range_of(self.projection().iter().flatten()));
            if high - low > 1.5 * (sampled.1 - sampled.0) {
                [low, high].into_iter().for_each(|u| system.expect(&[u]));
            }
        }
        if let Some(method) = self.stepper.explicit() {
            system = system.with_runge_kutta(method);
        }
        let is_stiff = self.stepper == StepperKey::Stiff
            || (self.stepper == StepperKey::Auto && system.is_stiff(self.step));
        if is_stiff || source.is_some() {
            // Where nothing moves, the steps must still shrink with the cells.
            let longest = data.span() / self.on.grid.points() as f64;
            system = system.with_longest_step(
                source.map_or(longest, |source| source.longest_step.min(longest)),
            );
        }
        if is_stiff
            || source.is_some()
            || !data.events.is_empty()
            || data.schedule.tolerance.is_some()
        {
            // A solution that starts from nothing need not be followed through its first digits.
            let least_size = source
                .map_or(0.0, |source| 1e-6 * source.events.impulse())
                .max(1e-2 * data.events.size());
            system =
                system.with_tolerance(data.schedule.tolerance.unwrap_or(TOLERANCE), least_size);
        }
        let system = self.events().attach(system, &data.schedule, self.step);
        Ok(if is_stiff { system.with_stiff_steps() } else { system })
    }

    pub fn start(&self, saved: Option<Snapshot>) -> Result<Box<dyn Simulation>, RunError> {
        let (time, state) = match saved {
            Some(saved) => (saved.time, self.state(|i, j| saved.fields[i][j])),
            None => {
                (self.data.schedule.start(), self.projection().unwrap_or_else(|| self.samples()))
            }
        };
        let spacing = self.data.domain.length() / self.on.grid.points() as f64;
        let smoothness = match self.data.jumps().is_empty() && !self.events().has_jumps() {
            false => Smoothness::Jumps,
            true if self.model.stays_smooth(spacing) => Smoothness::StaysSmooth,
            true => Smoothness::MayFormShocks,
        };
        let model = Arc::clone(&self.model);
        Ok(SystemRun::start(self.system()?, state, time, (self.step, smoothness), move |q| {
            (model.fields(&q), None)
        }))
    }
}
