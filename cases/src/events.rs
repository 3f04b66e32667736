//! When the formulas of a problem change, and how exactly its time steps must follow them.

use ringless_formula::{Change, Formula};
use ringless_solvers::{StepSize, System};

use crate::Schedule;

#[derive(Clone, Default)]
pub(crate) struct Events(Vec<Change>);

impl Events {
    /// Adds those of a formula whose variable number `time` is t, at some values of the others.
    pub fn add(&mut self, formula: &Formula, time: usize, others: &[f64], schedule: &Schedule) {
        if formula.compiled().depends_on(time) {
            self.0.extend(formula.changes(time, others, [schedule.start(), schedule.end()]));
        }
    }

    pub fn extend(&mut self, others: &Self) {
        self.0.extend_from_slice(&others.0);
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn has_jumps(&self) -> bool {
        self.0.iter().any(|change| change.width == 0.0)
    }

    /// The greatest value that the formulas reach.
    pub fn size(&self) -> f64 {
        self.values().fold(0.0, |most, value| value.abs().max(most))
    }

    pub fn values(&self) -> impl Iterator<Item = f64> {
        self.0.iter().flat_map(|change| change.values)
    }

    /// So many even steps through a run, and the times around its briefest changes.
    pub fn times(&self, schedule: &Schedule, steps: usize) -> Vec<f64> {
        let (start, span) = (schedule.start(), schedule.end() - schedule.start());
        let brief = self.0.iter().filter(|change| change.width < span / steps as f64).take(steps);
        let around = brief.flat_map(|change| {
            [-1.5, 1.5].map(|widths| change.at + widths * change.width.max(1e-12 * span))
        });
        let even = (0..=steps).map(|k| start + span * k as f64 / steps as f64);
        even.chain(around.map(|t| t.clamp(start, schedule.end()))).collect()
    }

    /// The greatest integral of one change.
    pub fn impulse(&self) -> f64 {
        self.0.iter().fold(0.0, |most, Change { width, values, .. }| {
            most.max(width * (values[1] - values[0]).abs())
        })
    }

    /// Makes a system land on them; with a fixed step, only on the jumps.
    pub fn attach(&self, system: System, schedule: &Schedule, step: StepSize) -> System {
        let own = self
            .0
            .iter()
            .filter(|change| change.width == 0.0 || !matches!(step, StepSize::Fixed(_)));
        system.with_events(
            own.map(|change| (change.at, change.width)).collect(),
            schedule.end() - schedule.start(),
        )
    }

    /// A fixed step that is longer than a change may not even notice it.
    pub fn warning(&self, step: StepSize) -> Option<String> {
        let StepSize::Fixed(dt) = step else { return None };
        let is_missed = |change: &&Change| change.width > 0.0 && change.is_sharper_than(0.5 * dt);
        let Change { at, width, .. } = self.0.iter().find(is_missed)?;
        Some(format!(
            "the data change within a time of {width:.0e} near t = {}, which the fixed step dt = {dt} cannot follow; give `cfl` in its place",
            ringless_basis::rounded(*at, 4)
        ))
    }
}
