//! The Euler equations.

use std::sync::Arc;

use ringless_analysis::Truth;
use ringless_solvers::euler::{EulerWeno, Gas};
use ringless_solvers::{ConservationLaw, Equation, Scheme, StepSize};
use serde::Deserialize;

use super::data::{DataKeys, DataRules, FieldKeys, FirstField, LineData};
use super::model::{Model, converted, is_physical};
use super::problem;
use super::scheme::{LineKeys, Preset};
use crate::description::{Description, keys_of, refusal};
use crate::exact::riemann;
use crate::problems::solver::{Built, Context, Solver};
use crate::schedule::TimeKeys;
use crate::{Schedule, Simulation, Stepping};

pub(crate) const SOLVER: Solver = Solver {
    name: "euler",
    keys: &[
        keys_of::<GasKeys>,
        keys_of::<LineKeys>,
        keys_of::<DataKeys>,
        keys_of::<FirstField>,
        keys_of::<TimeKeys>,
    ],
    reconstructs: true,
    build: |keys, context| build(keys, context, Preset::ANY),
};

pub(crate) const EULER_LEGENDRE: Solver = Solver {
    name: "euler-legendre",
    build: |keys, context| build(keys, context, Preset::of_paper(Scheme::Legendre, Preset::INFLOW)),
    ..SOLVER
};

#[derive(Deserialize)]
struct GasKeys {
    gamma: f64,
    initial_u: String,
    left_u: Option<String>,
    right_u: Option<String>,
    initial_p: String,
    left_p: Option<String>,
    right_p: Option<String>,
}

fn build(keys: &Description, context: &Context, preset: Preset) -> Built {
    let GasKeys { gamma, initial_u, left_u, right_u, initial_p, left_p, right_p } = keys.read()?;
    let fields = vec![
        (FieldKeys::new("rho", "ρ", "", true), FirstField::read(keys)?),
        (FieldKeys::new("u", "u", "_u", false), (Some(initial_u), [left_u, right_u])),
        (FieldKeys::new("p", "p", "_p", true), (Some(initial_p), [left_p, right_p])),
    ];
    let data = LineData::read(keys, context, DataRules::new(fields, preset.ends))?;
    let gas = Gas::new(gamma).map_err(|_| refusal("gamma", "it must be greater than 1"))?;
    problem::build(keys, preset, data, Arc::new(gas))
}

impl Model for Gas {
    fn equation(&self) -> Equation {
        Equation::of(*self)
    }

    fn text(&self) -> Vec<String> {
        vec![
            "∂(ρ, ρu, E)/∂t + ∂(ρu, ρu² + p, (E + p) u)/∂x = 0".into(),
            format!("E = p/(γ − 1) + ρu²/2, γ = {}", self.gamma()),
        ]
    }

    fn adiabatic_index(&self) -> Option<f64> {
        Some(self.gamma())
    }

    fn conserve(&self, w: &mut [f64]) {
        self.to_state(w);
    }

    fn fields(&self, state: &[f64]) -> Vec<Vec<f64>> {
        converted(state, self.components(), |q| self.to_fields(q))
    }

    fn is_physical(&self, state: &[f64]) -> bool {
        is_physical(self, state)
    }

    fn flows_out(&self, outward: f64, inside: &[f64], outside: &[f64]) -> bool {
        [inside, outside].iter().all(|w| outward * w[1] >= (self.gamma() * w[2] / w[0]).sqrt())
    }

    fn exact(&self, data: &LineData, t: f64) -> Option<Truth> {
        data.riemann(t, |left, right| riemann::gas(self.gamma(), left, right))
    }

    /// The scheme that the paper names. Its ghost cells continue the initial data, which suits a wave that stands at an end.
    fn reference(&self, data: &LineData, cells: usize) -> Option<Box<dyn Simulation>> {
        (data.ends == Preset::INFLOW && data.has_steady_ends()).then_some(())?;
        let initial = |x: f64| std::array::from_fn(|field| data.initial[field].at(&[x]));
        let (gas, (scheme, state)) = (*self, EulerWeno::new(*self, data.domain, cells, initial));
        let schedule =
            Schedule::new(data.schedule.start(), data.schedule.snapshots(), StepSize::Cfl(0.6))
                .ok()?;
        Some(Stepping::start(scheme, state, &schedule, None, move |_, _, state| gas.fields(state)))
    }
}
