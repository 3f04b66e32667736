use std::sync::Arc;

#[cfg(feature = "files")]
use ringless_analysis::study::{Findings, Study};
use ringless_analysis::{Observer, Truth};
use ringless_basis::layout::{Dataset, Layout};
use ringless_basis::rounded;
use ringless_solvers::Scheme;

use super::data::LineData;
use super::model::Model;
use super::projection::narrow_feature;
use super::run::Setup;
use super::scheme::{self, LineKeys, Preset, Start};
use super::truth::Judge;
use crate::description::Description;
use crate::problems::solver::{Built, StepperKey};
use crate::{History, Problem, RunError, Schedule, Simulation, Snapshot};

struct LineProblem {
    setup: Setup,
    judge: Judge,
}

pub(super) fn build(
    keys: &Description,
    preset: Preset,
    data: LineData,
    model: Arc<dyn Model>,
) -> Built {
    let keys: LineKeys = keys.read()?;
    let on = scheme::read(&keys, preset, &*model, &data)?;
    data.check(&on.grid)?;
    let (stepper, samples) =
        (keys.stepper.unwrap_or(StepperKey::Auto), keys.start == Some(Start::Samples));
    let setup = Setup { step: data.schedule.step(), stepper, samples, model, data, on };
    let judge = Judge {
        paper: preset.is_of_paper.then_some(preset.scheme),
        shock_distance: keys.shock_distance.map(|distance| distance.0),
        reference_cells: keys.reference_cells.map(|cells| cells.0),
    };
    Ok(Box::new(LineProblem { setup, judge }))
}

/// Whether an end has data of its own, but the flow leaves there from every state of the data.
fn is_unfelt(model: &dyn Model, data: &LineData, side: usize) -> bool {
    let (outward, states) = ([-1.0, 1.0][side], data.states(&[1 - side]));
    let is_out =
        |outside: Vec<f64>| states.iter().all(|inside| model.flows_out(outward, inside, &outside));
    data.has_own_data[side]
        && data.times().step_by(64).map(|t| data.outside_at(side, t)).all(is_out)
}

impl Problem for LineProblem {
    fn layout(&self) -> Layout {
        let fields = self.setup.data.fields.iter().map(|field| Dataset::computed(&field.name));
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

    fn history(&self) -> Option<History> {
        History::of_line(self.layout(), self.schedule())
    }

    fn scheme(&self) -> Option<Scheme> {
        Some(self.setup.on.scheme)
    }

    fn warnings(&self) -> Vec<String> {
        let Setup { model, on, data, step, .. } = &self.setup;
        let spacing = on.grid.interval().length() / on.grid.points() as f64;
        let warning = format!(
            "the flux is not convex over the data, so once a shock forms the scheme {} may converge to a weak solution that breaks the entropy condition; scheme=weno5 does not",
            on.scheme
        );
        let entropy =
            (on.scheme != Scheme::Weno5 && model.needs_entropy_fix(spacing)).then_some(warning);
        let narrow = narrow_feature(&on.grid, &data.changes).map(|x| {
            let x = rounded(if x.abs() < 1e-9 * spacing { 0.0 } else { x }, 4);
            format!("the initial data have a feature near x = {x} that is narrower than a cell, so the run cannot resolve its shape")
        });
        let ends = (0..2).filter(|&side| is_unfelt(&**model, data, side)).map(|side| {
            format!("the boundary data at the {} end have no effect, since every wave leaves the domain there", ["left", "right"][side])
        });
        let source = model.source().and_then(|source| source.warning(&on.grid, &data.schedule));
        entropy
            .into_iter()
            .chain(narrow)
            .chain(source)
            .chain(ends)
            .chain(self.setup.events().warning(*step))
            .collect()
    }

    fn advice(&self) -> String {
        if self.setup.stepper == StepperKey::Euler {
            return "forward Euler makes every undamped wave grow, at any step; try stepper=rk4"
                .into();
        }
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

    #[cfg(feature = "files")]
    fn analyse(&self, study: &Study, folder: &std::path::Path) -> Result<Findings, RunError> {
        self.judge.analyse(&self.setup, study, folder)
    }
}
