//! `solver = "burgers-legendre"`.

use ringless_basis::GridKind;
use ringless_output::snapshots::Layout;
use ringless_solvers::burgers_legendre::{Boundary, BurgersLegendre};

use super::burgers::BurgersSetup;
use super::{Problem, Simulation, Snapshot, Solver, Stepping};
use crate::CaseError;
use crate::case::{Keys, Plan, Schedule};
use crate::formula::Formula;
use crate::study::{Findings, Study};

pub(super) const SOLVER: Solver = Solver {
    name: "burgers-legendre",
    other_keys: &[
        &["left", "right"],
        BurgersSetup::KEYS,
        Schedule::KEYS,
        Plan::KEYS,
    ],
    build,
};

struct LegendreProblem {
    setup: BurgersSetup,
    /// `None` on a periodic domain.
    inflow: Option<[Formula; 2]>,
    /// The largest |u| that will flow in.
    inflow_size: f64,
}

fn build(keys: &Keys) -> Result<Box<dyn Problem>, CaseError> {
    let setup = BurgersSetup::read(keys, GridKind::LegendreLobatto, 4097)?;
    let (mut inflow, mut inflow_size) = (None, 0.0f64);
    if keys.choice("boundary", &[("periodic", false), ("inflow", true)])? {
        let u0 = setup.initial.values();
        let mut end = |key: &str, initial: f64| {
            let data = match keys.get(key) {
                Some(_) => keys.formula(key, &["t"])?,
                None => Formula::parse(&format!("{initial:?}"), &[]).map_err(CaseError::Input)?,
            };
            for t in (0..=4096).map(|k| setup.schedule.end() * f64::from(k) / 4096.0) {
                match data.at(&[t]) {
                    u if u.is_finite() => inflow_size = inflow_size.max(u.abs()),
                    u => return Err(keys.refuse(key, format!("it is {u} at t = {t}"))),
                }
            }
            Ok(data)
        };
        inflow = Some([end("left", u0[0])?, end("right", u0[u0.len() - 1])?]);
    } else if let Some(key) = ["left", "right"]
        .into_iter()
        .find(|key| keys.get(key).is_some())
    {
        return Err(keys.refuse(key, "boundary data need boundary = \"inflow\""));
    }
    Ok(Box::new(LegendreProblem {
        setup,
        inflow,
        inflow_size,
    }))
}

impl Problem for LegendreProblem {
    fn layout(&self) -> Layout {
        self.setup.layout()
    }

    fn equations(&self) -> Vec<String> {
        self.setup.equations(&match &self.inflow {
            None => "periodic".into(),
            Some([left, right]) => {
                format!("with the inflow data {left} on the left and {right} on the right")
            }
        })
    }

    fn schedule(&self) -> &Schedule {
        &self.setup.schedule
    }

    fn start(&self, saved: Option<Snapshot>) -> Result<Box<dyn Simulation>, CaseError> {
        let setup = &self.setup;
        let boundary = match self.inflow.clone() {
            None => Boundary::Periodic,
            Some([left, right]) => {
                Boundary::Inflow(Box::new(move |t| (left.at(&[t]), right.at(&[t]))))
            }
        };
        let scheme =
            BurgersLegendre::new(setup.equation, &setup.initial, boundary, setup.filter_order)?
                .with_data_up_to(self.inflow_size);
        Ok(Stepping::of_one_field(
            scheme,
            setup.initial.values(),
            &setup.schedule,
            saved,
        ))
    }

    fn analyse(&self, study: &Study) -> Result<Findings, CaseError> {
        self.setup.analyse(study, self.inflow.is_none())
    }
}
