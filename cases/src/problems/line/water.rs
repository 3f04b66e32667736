//! The shallow-water equations.

use std::sync::Arc;

use ringless_analysis::Truth;
use ringless_solvers::shallow_water::ShallowWater;
use ringless_solvers::{ConservationLaw, Equation};
use serde::Deserialize;

use super::data::{DataKeys, DataRules, FieldKeys, FirstField, LineData};
use super::model::{Model, converted, is_physical};
use super::problem;
use super::scheme::{LineKeys, Preset};
use crate::description::values::Positive;
use crate::description::{Description, keys_of};
use crate::exact::riemann;
use crate::problems::solver::{Built, Context, Solver};
use crate::schedule::TimeKeys;

pub(crate) const SOLVER: Solver = Solver {
    name: "shallow-water",
    keys: &[
        keys_of::<WaterKeys>,
        keys_of::<LineKeys>,
        keys_of::<DataKeys>,
        keys_of::<FirstField>,
        keys_of::<TimeKeys>,
    ],
    reconstructs: true,
    build,
};

#[derive(Deserialize)]
struct WaterKeys {
    gravity: Positive,
    initial_u: String,
    left_u: Option<String>,
    right_u: Option<String>,
}

fn build(keys: &Description, context: &Context) -> Built {
    let WaterKeys { gravity, initial_u, left_u, right_u } = keys.read()?;
    let fields = vec![
        (FieldKeys::new("h", "h", "", true), FirstField::read(keys)?),
        (FieldKeys::new("u", "u", "_u", false), (Some(initial_u), [left_u, right_u])),
    ];
    let data = LineData::read(keys, context, DataRules::new(fields, None))?;
    problem::build(keys, Preset::ANY, data, Arc::new(ShallowWater::new(gravity.0)?))
}

impl Model for ShallowWater {
    fn equation(&self) -> Equation {
        Equation::of(*self)
    }

    fn text(&self) -> Vec<String> {
        vec![format!("∂(h, hu)/∂t + ∂(hu, hu² + g h²/2)/∂x = 0, g = {}", self.gravity())]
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
        [inside, outside].iter().all(|w| outward * w[1] >= (self.gravity() * w[0]).sqrt())
    }

    fn exact(&self, data: &LineData, t: f64) -> Option<Truth> {
        data.riemann(t, |left, right| riemann::water(self.gravity(), left, right))
    }
}
