//! `solver = "burgers-fourier"`.

use ringless_basis::GridKind;
use ringless_output::snapshots::Layout;
use ringless_solvers::burgers_fourier::BurgersFourier;

use super::burgers::BurgersSetup;
use super::{Problem, Simulation, Snapshot, Solver, Stepping};
use crate::case::{Keys, Plan, Schedule};
use crate::exact::Truth;
use crate::study::{Findings, Study};
use crate::{CaseError, Observer};

pub(super) const SOLVER: Solver = Solver {
    name: "burgers-fourier",
    other_keys: &[BurgersSetup::KEYS, Schedule::KEYS, Plan::KEYS],
    build,
};

struct FourierProblem {
    setup: BurgersSetup,
    dealias: bool,
}

fn build(keys: &Keys) -> Result<Box<dyn Problem>, CaseError> {
    let setup = BurgersSetup::read(keys, GridKind::Fourier, 1 << 20)?;
    Ok(Box::new(FourierProblem { setup, dealias: keys.flag("dealias")? }))
}

impl Problem for FourierProblem {
    fn layout(&self) -> Layout {
        self.setup.layout()
    }

    fn equations(&self) -> Vec<String> {
        self.setup.equations("periodic")
    }

    fn schedule(&self) -> &Schedule {
        &self.setup.schedule
    }

    fn start(&self, saved: Option<Snapshot>) -> Result<Box<dyn Simulation>, CaseError> {
        let BurgersSetup { equation, initial, filter_order, schedule, .. } = &self.setup;
        let scheme = BurgersFourier::new(*equation, initial, *filter_order)?;
        let scheme = if self.dealias { scheme.dealiased() } else { scheme };
        Ok(Stepping::of_one_field(scheme, initial.values(), schedule, saved))
    }

    fn truths(&self, times: &[f64], _: &dyn Observer) -> Result<Vec<Option<Truth>>, CaseError> {
        Ok(times.iter().map(|&t| self.setup.truth(t, true)).collect())
    }

    fn analyse(&self, study: &Study) -> Result<Findings, CaseError> {
        self.setup.analyse(study, true)
    }
}
