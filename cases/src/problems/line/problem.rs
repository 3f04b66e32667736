use std::path::Path;
use std::sync::Arc;

use ringless_analysis::study::{Findings, Study};
use ringless_analysis::{Observer, Truth};
use ringless_output::snapshots::{Dataset, Layout};
use ringless_solvers::Scheme;

use super::data::LineData;
use super::model::Model;
use super::report::Judge;
use super::run::{Setup, Stepper};
use super::scheme::{self, Preset};
use crate::keys::Keys;
use crate::{Problem, RunError, Schedule, Simulation, Snapshot};

struct LineProblem {
    setup: Setup,
    judge: Judge,
}

pub(super) fn build(
    keys: &Keys,
    preset: Preset,
    data: LineData,
    model: impl Model + 'static,
) -> Result<Box<dyn Problem>, RunError> {
    let on = scheme::read(keys, preset, &model, &data)?;
    data.check(keys, &on.grid)?;
    let steppers =
        [("auto", Stepper::Auto), ("ssprk3", Stepper::Ssprk3), ("stiff", Stepper::Stiff)];
    let starts = [("projection", false), ("samples", true)];
    let setup = Setup {
        step: data.schedule.step(),
        stepper: keys
            .optional("stepper", |key| keys.choice(key, &steppers))?
            .unwrap_or(Stepper::Auto),
        samples: keys.optional("start", |key| keys.choice(key, &starts))?.unwrap_or(false),
        model: Arc::new(model),
        data,
        on,
    };
    Ok(Box::new(LineProblem { setup, judge: Judge::read(keys, preset)? }))
}

impl Problem for LineProblem {
    fn layout(&self) -> Layout {
        let fields = self.setup.data.fields.iter().map(|field| Dataset::computed(field.name));
        Layout::new(self.setup.on.grid.clone(), fields)
    }

    fn equations(&self) -> Vec<String> {
        [self.setup.model.text(), self.setup.data.text()].concat()
    }

    fn schedule(&self) -> &Schedule {
        &self.setup.data.schedule
    }

    fn start(&self, saved: Option<Snapshot>) -> Result<Box<dyn Simulation>, RunError> {
        self.setup.start(saved)
    }

    fn scheme(&self) -> Option<Scheme> {
        Some(self.setup.on.scheme)
    }

    fn warnings(&self) -> Vec<String> {
        let Setup { model, on, .. } = &self.setup;
        let spacing = on.grid.interval().length() / on.grid.points() as f64;
        let warning = format!(
            "the flux is not convex over the data, so once a shock forms the scheme {} may converge to a weak solution that breaks the entropy condition; scheme=weno5 does not",
            on.scheme
        );
        (on.scheme != Scheme::Weno5 && model.needs_entropy_fix(spacing))
            .then_some(warning)
            .into_iter()
            .collect()
    }

    fn advice(&self) -> String {
        self.setup.model.advice(&self.setup.data, &self.setup.on)
    }

    fn exact(&self, t: f64) -> Option<Truth> {
        self.judge.exact(&self.setup, t)
    }

    fn truths(
        &self,
        times: &[f64],
        observer: &dyn Observer,
    ) -> Result<Vec<Option<Truth>>, RunError> {
        self.judge.truths(&self.setup, times, observer)
    }

    fn analyse(&self, study: &Study, folder: &Path) -> Result<Findings, RunError> {
        self.judge.analyse(&self.setup, study, folder)
    }
}
