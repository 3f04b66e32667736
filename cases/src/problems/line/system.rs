//! qₜ + f(q)ₓ = s(x, t, q), for any fields, with f and s as formulas.

use std::sync::Arc;

use ringless_analysis::Truth;
use ringless_formula::Formula;
use ringless_solvers::{End, Equation};
use serde::Deserialize;

use super::data::{DataKeys, DataRules, FieldKeys, LineData, MOST_FIELDS};
use super::model::Model;
use super::problem;
use super::scheme::{LineKeys, Preset};
use super::source::Source;
use super::typed_law::TypedLaw;
use crate::RunError;
use crate::description::values::OneOrList;
use crate::description::{Description, keys_of, refusal};
use crate::problems::solver::{Built, Context, Solver};
use crate::schedule::TimeKeys;

pub(crate) const SOLVER: Solver = Solver {
    name: "system",
    keys: &[keys_of::<SystemKeys>, keys_of::<LineKeys>, keys_of::<DataKeys>, keys_of::<TimeKeys>],
    reconstructs: true,
    build,
};

type List = OneOrList<String>;

#[derive(Deserialize)]
struct SystemKeys {
    fields: List,
    /// Each is `name = formula`.
    define: Option<List>,
    fluxes: List,
    sources: Option<List>,
    speed: Option<String>,
    positive: Option<List>,
    /// The fields that change their sign in a mirror.
    odd: Option<List>,
    initial: List,
    left: Option<List>,
    right: Option<List>,
}

struct TypedSystem {
    law: TypedLaw,
    source: Option<Source>,
    text: Vec<String>,
}

fn items(list: &Option<List>) -> &[String] {
    list.as_ref().map_or(&[], OneOrList::items)
}

/// The fields, and then the quantities that are defined from them.
struct Names {
    all: Vec<String>,
    definitions: Vec<Formula>,
}

impl Names {
    fn add(&mut self, key: &str, name: &str) -> Result<(), RunError> {
        let is_word = name.starts_with(|c: char| c.is_ascii_alphabetic())
            && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
        // Formulas ignore the case of letters.
        let plain = name.to_lowercase();
        let is_taken = ["x", "y", "z", "t", "pi"].contains(&&*plain) || self.all.contains(&plain);
        if !is_word || is_taken || Formula::parse(name, &[&plain]).is_err() {
            return Err(refusal(
                key,
                format!(
                    "`{name}` cannot be a name: it must be a word of letters, digits and _ that is new in any letter case"
                ),
            ));
        }
        self.all.push(plain);
        Ok(())
    }

    /// A formula in some variables and then in the fields, with the definitions put in.
    fn formula(&self, key: &str, text: &str, first: &[&str]) -> Result<Formula, RunError> {
        let variables: Vec<&str> =
            first.iter().copied().chain(self.all.iter().map(String::as_str)).collect();
        let formula = Formula::parse(text, &variables)
            .map_err(|cause| refusal(key, RunError::Syntax(cause)))?;
        let formula = formula.with_definitions(
            variables.len() - self.definitions.len(),
            &self.definitions,
            first.len(),
        );
        formula.ok_or_else(|| refusal(key, "with its definitions put in, it is too long"))
    }
}

fn build(keys: &Description, context: &Context) -> Built {
    let own: SystemKeys = keys.read()?;
    let (fields, mut names) =
        (own.fields.items(), Names { all: Vec::new(), definitions: Vec::new() });
    if !(2..=MOST_FIELDS).contains(&fields.len()) {
        return Err(refusal(
            "fields",
            format!("a system has 2 to {MOST_FIELDS}; one field takes solver = \"scalar\""),
        ));
    }
    fields.iter().try_for_each(|name| names.add("fields", name))?;
    for definition in items(&own.define) {
        let (name, text) = definition
            .split_once('=')
            .ok_or_else(|| refusal("define", "write each as \"name = formula\""))?;
        let formula = names.formula("define", text, &[])?;
        names.add("define", name.trim())?;
        names.definitions.push(formula);
    }
    let lists = [
        ("fluxes", Some(&own.fluxes)),
        ("initial", Some(&own.initial)),
        ("sources", own.sources.as_ref()),
        ("left", own.left.as_ref()),
        ("right", own.right.as_ref()),
    ];
    if let Some((key, _)) =
        lists.iter().find(|(_, list)| list.is_some_and(|list| list.items().len() != fields.len()))
    {
        return Err(refusal(
            key,
            format!("it needs a formula for each of the {} fields", fields.len()),
        ));
    }
    let number = |key: &str, name: &String| {
        fields
            .iter()
            .position(|field| field.eq_ignore_ascii_case(name))
            .ok_or_else(|| refusal(key, format!("`{name}` is none of the fields")))
    };
    let formulas =
        |key: &str, texts: &[String], first: &[&str]| -> Result<Vec<Formula>, RunError> {
            texts.iter().map(|text| names.formula(key, text, first)).collect()
        };
    let (density, pressures) = match items(&own.positive) {
        [] => (None, Vec::new()),
        [first, others @ ..] => {
            (Some(number("positive", first)?), formulas("positive", others, &[])?)
        }
    };
    let mut parities = own.odd.as_ref().map(|_| vec![1.0; fields.len()]);
    for name in items(&own.odd) {
        parities.get_or_insert_default()[number("odd", name)?] = -1.0;
    }
    let speed = own.speed.as_ref().map(|text| names.formula("speed", text, &[])).transpose()?;
    let law = TypedLaw::new(
        &formulas("fluxes", own.fluxes.items(), &[])?,
        speed.as_ref(),
        (density, &pressures),
        parities,
    );

    let field = |(i, name): (usize, &String)| {
        let texts = (
            Some(own.initial.items()[i].clone()),
            [&own.left, &own.right].map(|list| items(list).get(i).cloned()),
        );
        (FieldKeys::new(name, name, "", density == Some(i)), texts)
    };
    let rules = DataRules {
        follows_exact: false,
        ..DataRules::new(fields.iter().enumerate().map(field).collect(), None)
    };
    let data = LineData::read(keys, context, rules)?;
    if own.odd.is_none() && data.ends.is_some_and(|ends| ends.contains(&End::Wall)) {
        return Err(refusal(
            "odd",
            "a wall needs the list of the fields that change their sign in a mirror",
        ));
    }
    let states = data.states(&[0, 1]);
    law.check(&states).map_err(|(key, cause, q)| {
        let values: Vec<String> =
            fields.iter().zip(q).map(|(name, q)| format!("{name} = {q}")).collect();
        refusal(key, format!("{cause} at {}, which the data reach", values.join(", ")))
    })?;
    let source = Source::new(
        "sources",
        formulas("sources", items(&own.sources), &["x", "t"])?,
        &data,
        &states,
    )?;
    let line = |(i, name): (usize, &String)| {
        format!(
            "∂{name}/∂t + ∂({})/∂x = {}",
            own.fluxes.items()[i],
            items(&own.sources).get(i).map_or("0", String::as_str)
        )
    };
    let text =
        fields.iter().enumerate().map(line).chain(items(&own.define).iter().cloned()).collect();
    problem::build(keys, Preset::ANY, data, Arc::new(TypedSystem { law, source, text }))
}

impl Model for TypedSystem {
    fn equation(&self) -> Equation {
        self.source
            .iter()
            .fold(Equation::of(self.law.clone()), |equation, source| source.add_to(equation))
    }

    fn text(&self) -> Vec<String> {
        self.text.clone()
    }

    fn fields(&self, state: &[f64]) -> Vec<Vec<f64>> {
        state.chunks(state.len() / self.law.size()).map(Vec::from).collect()
    }

    fn is_physical(&self, state: &[f64]) -> bool {
        super::model::is_physical(&self.law, state)
    }

    fn exact(&self, _: &LineData, _: f64) -> Option<Truth> {
        None
    }

    fn source(&self) -> Option<&Source> {
        self.source.as_ref()
    }
}
