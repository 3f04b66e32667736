//! The solvers on planes and in volumes, with the keys of their equations.

use std::sync::Arc;

use ringless_formula::Formula;
use ringless_solvers::euler::Gas;
use ringless_solvers::shallow_water::ShallowWater;
use serde::Deserialize;

use super::VARIABLES;
use super::data::{DomainKeys, Field, FlowData};
use super::problem::{self, Law, SchemeKeys};
use super::sides::SideKeys;
use super::source::Source;
use crate::RunError;
use crate::description::values::{OneOrList, Positive};
use crate::description::{Description, keys_of, refusal};
use crate::problems::line::system::{SystemKeys, Typed};
use crate::problems::solver::{Built, Context, Solver};
use crate::schedule::TimeKeys;

pub(crate) const GAS: Solver = Solver {
    name: "euler-plane",
    keys: &[
        keys_of::<GasKeys>,
        keys_of::<FluidKeys>,
        keys_of::<DomainKeys>,
        keys_of::<SideKeys>,
        keys_of::<SchemeKeys>,
        keys_of::<TimeKeys>,
    ],
    reconstructs: true,
    build: gas,
};

pub(crate) const WATER: Solver = Solver {
    name: "shallow-water-plane",
    keys: &[
        keys_of::<WaterKeys>,
        keys_of::<FluidKeys>,
        keys_of::<DomainKeys>,
        keys_of::<SideKeys>,
        keys_of::<SchemeKeys>,
        keys_of::<TimeKeys>,
    ],
    reconstructs: true,
    build: water,
};

pub(crate) const TYPED: Solver = Solver {
    name: "system-plane",
    keys: &[
        keys_of::<SystemKeys>,
        keys_of::<TypedKeys>,
        keys_of::<DomainKeys>,
        keys_of::<SideKeys>,
        keys_of::<SchemeKeys>,
        keys_of::<TimeKeys>,
    ],
    reconstructs: true,
    build: typed,
};

type List = OneOrList<String>;

#[derive(Deserialize)]
#[allow(dead_code, reason = "the keys of a field are read by their endings")]
struct FluidKeys {
    initial: String,
    initial_u: String,
    initial_v: String,
    inflow: Option<String>,
    inflow_u: Option<String>,
    inflow_v: Option<String>,
    sources: Option<List>,
}

#[derive(Deserialize)]
#[allow(dead_code, reason = "the keys of a field are read by their endings")]
struct GasKeys {
    gamma: f64,
    gravity: Option<OneOrList<f64>>,
    initial_w: Option<String>,
    initial_p: String,
    inflow_w: Option<String>,
    inflow_p: Option<String>,
}

#[derive(Deserialize)]
struct WaterKeys {
    gravity: Positive,
}

#[derive(Deserialize)]
#[allow(dead_code, reason = "the keys of an axis are read by their endings")]
struct TypedKeys {
    fluxes_y: List,
    fluxes_z: Option<List>,
    speed_y: Option<String>,
    speed_z: Option<String>,
    odd_y: Option<List>,
    odd_z: Option<List>,
    inflow: Option<List>,
}

/// The first field has keys with no ending. Neither it nor the pressure may reach zero.
fn fluid_fields(keys: &Description, names: &[&str]) -> Result<Vec<Field>, RunError> {
    let field = |(i, name): (usize, &&str)| {
        let ending = if i == 0 { String::new() } else { format!("_{name}") };
        let [initial, inflow] =
            ["initial", "inflow"].map(|key| keys.get(&format!("{key}{ending}")));
        let (name, initial) = ((*name).to_owned(), initial?.unwrap_or("0".into()));
        Ok(Field { is_positive: i == 0 || name == "p", name, ending, initial, inflow: inflow? })
    };
    names.iter().enumerate().map(field).collect()
}

/// The key `sources`, and further terms, as formulas in the place, the time and the fields.
fn fluid_source(
    keys: &Description,
    data: &FlowData,
    terms: &[String],
) -> Result<Option<Source>, RunError> {
    let mut texts = keys.get::<List>("sources")?.map_or(Vec::new(), |list| list.items().into());
    let count = data.fields.len();
    if keys.has("sources") && texts.len() != count {
        let cause = format!("it needs a formula for each of the {count} conserved quantities");
        return Err(refusal("sources", cause));
    }
    let names = data.fields.iter().map(|field| field.name.as_str());
    let variables: Vec<&str> = VARIABLES.into_iter().chain(names).collect();
    texts.extend_from_slice(terms);
    let parse = |text: &String| {
        Formula::parse(text, &variables)
            .map_err(|cause| refusal("sources", RunError::Syntax(cause)))
    };
    Source::new(texts.iter().map(parse).collect::<Result<_, _>>()?, data)
}

fn sources_text(keys: &Description) -> Option<String> {
    Some(format!("with the sources {}", keys.get::<List>("sources").ok()??.items().join("; ")))
}

fn gas(keys: &Description, context: &Context) -> Built {
    let (GasKeys { gamma, gravity, .. }, rank) = (keys.read()?, DomainKeys::rank(keys)?);
    let gas = Gas::new(gamma).map_err(|_| refusal("gamma", "it must be greater than 1"))?;
    if let Some(key) = ["initial_w", "inflow_w"].into_iter().find(|key| rank < 3 && keys.has(key)) {
        return Err(refusal(key, "it is for a volume, which needs three `points`"));
    }
    let velocities = &["u", "v", "w"][..rank];
    let fields = fluid_fields(keys, &[&["rho"], velocities, &["p"]].concat())?;
    let (data, mut weight) = (FlowData::read(keys, context, fields)?, Vec::new());
    let mut text = vec![
        "∂(ρ, ρu, E)/∂t + ∇·(ρu, ρu ⊗ u + p I, (E + p) u) = 0".to_owned(),
        format!("E = p/(γ − 1) + ρ|u|²/2, γ = {gamma}"),
    ];
    if let Some(g) = gravity.as_ref().map(OneOrList::items) {
        if g.len() != rank {
            return Err(refusal("gravity", format!("it is a vector, and needs {rank} numbers")));
        }
        let work: Vec<String> =
            g.iter().zip(velocities).map(|(g, u)| format!("({g:e})*{u}")).collect();
        weight.push("0".into());
        weight.extend(g.iter().map(|g| format!("rho*({g:e})")));
        weight.push(format!("rho*({})", work.join(" + ")));
        text[0] = text[0].replace("= 0", &format!("= (0, ρg, ρ g·u), g = {g:?}"));
    }
    text.extend(sources_text(keys));
    let source = fluid_source(keys, &data, &weight)?;
    let model = Arc::new(gas.with_rank(rank)?);
    problem::build(keys, data, Law { model, radial: Some(Arc::new(gas)), source, text })
}

fn water(keys: &Description, context: &Context) -> Built {
    let WaterKeys { gravity: Positive(g) } = keys.read()?;
    if DomainKeys::rank(keys)? > 2 {
        return Err(refusal("points", "shallow water lies on a plane, so it takes two"));
    }
    let data = FlowData::read(keys, context, fluid_fields(keys, &["h", "u", "v"])?)?;
    let (water, source) = (ShallowWater::new(g)?, fluid_source(keys, &data, &[])?);
    let equation = format!("∂(h, hu)/∂t + ∇·(hu, hu ⊗ u + (g h²/2) I) = 0, g = {g}");
    let text = [equation].into_iter().chain(sources_text(keys)).collect();
    let model = Arc::new(water.with_rank(2)?);
    problem::build(keys, data, Law { model, radial: Some(Arc::new(water)), source, text })
}

fn typed(keys: &Description, context: &Context) -> Built {
    let (typed, inflow) =
        (Typed::read(keys, DomainKeys::rank(keys)?)?, keys.read::<TypedKeys>()?.inflow);
    let field = |(i, name): (usize, &String)| Field {
        name: name.clone(),
        ending: String::new(),
        is_positive: typed.density == Some(i),
        initial: typed.initial[i].clone(),
        inflow: inflow.as_ref().map(|list| list.items()[i].clone()),
    };
    let data = FlowData::read(keys, context, typed.fields.iter().enumerate().map(field).collect())?;
    typed.check(&data.states(), |axis| data.sides.has_wall(axis))?;
    let (source, text) = (Source::new(typed.sources(&VARIABLES)?, &data)?, typed.text());
    problem::build(keys, data, Law { model: typed.model(None), radial: None, source, text })
}
