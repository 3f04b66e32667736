//! qₜ + f(q)ₓ + … = s(x, t, q), for any fields, with the fluxes and s as formulas.

use std::sync::Arc;

use ringless_analysis::Truth;
use ringless_formula::Formula;
use ringless_solvers::{ConservationLaw, End, Equation};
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
    keys: &[
        keys_of::<SystemKeys>,
        keys_of::<EndKeys>,
        keys_of::<LineKeys>,
        keys_of::<DataKeys>,
        keys_of::<TimeKeys>,
    ],
    reconstructs: true,
    build,
};

type List = OneOrList<String>;

/// Those of a further axis end in `_y` or `_z`.
#[derive(Deserialize)]
#[allow(dead_code, reason = "the keys of an axis are read by their endings")]
pub(crate) struct SystemKeys {
    fields: List,
    /// Each is `name = formula`.
    define: Option<List>,
    fluxes: List,
    sources: Option<List>,
    speed: Option<String>,
    positive: Option<List>,
    /// The fields that change their sign under reflection.
    odd: Option<List>,
    initial: List,
}

#[derive(Deserialize)]
struct EndKeys {
    left: Option<List>,
    right: Option<List>,
}

const ENDINGS: [&str; 3] = ["", "_y", "_z"];

/// A system as its keys state it, on a domain of any rank.
pub(crate) struct Typed {
    pub fields: Vec<String>,
    pub initial: Vec<String>,
    /// The number of the field that must stay positive.
    pub density: Option<usize>,
    names: Names,
    sources: Vec<String>,
    /// Along each axis.
    laws: Vec<TypedLaw>,
    text: Vec<String>,
}

struct TypedSystem {
    laws: Vec<TypedLaw>,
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

    fn formulas(
        &self,
        key: &str,
        texts: &[String],
        first: &[&str],
    ) -> Result<Vec<Formula>, RunError> {
        texts.iter().map(|text| self.formula(key, text, first)).collect()
    }
}

impl Typed {
    pub fn read(keys: &Description, rank: usize) -> Result<Self, RunError> {
        let own: SystemKeys = keys.read()?;
        let (fields, mut names) =
            (own.fields.items(), Names { all: Vec::new(), definitions: Vec::new() });
        if !(2..=MOST_FIELDS).contains(&fields.len()) {
            let solver = if rank == 1 { "scalar" } else { "scalar-plane" };
            let cause =
                format!("a system has 2 to {MOST_FIELDS}; one field takes solver = \"{solver}\"");
            return Err(refusal("fields", cause));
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
        let of_data: &[&str] = if rank == 1 { &["left", "right"] } else { &["inflow"] };
        let required = &["initial", "fluxes", "fluxes_y", "fluxes_z"][..=rank];
        for key in [required, &["sources"], of_data].concat() {
            let count = keys.get::<List>(key)?.map(|list| list.items().len());
            if count.map_or(required.contains(&key), |count| count != fields.len()) {
                return Err(refusal(
                    key,
                    format!("it needs a formula for each of the {} fields", fields.len()),
                ));
            }
        }
        if let Some(key) =
            ["fluxes_z", "speed_z", "odd_z"].into_iter().find(|key| rank < 3 && keys.has(key))
        {
            return Err(refusal(key, "it is for a volume, which needs three `points`"));
        }
        let number = |key: &str, name: &String| {
            let found = fields.iter().position(|field| field.eq_ignore_ascii_case(name));
            found.ok_or_else(|| refusal(key, format!("`{name}` is none of the fields")))
        };
        let (density, pressures) = match items(&own.positive) {
            [] => (None, Vec::new()),
            [first, others @ ..] => {
                (Some(number("positive", first)?), names.formulas("positive", others, &[])?)
            }
        };
        let (mut laws, mut text) =
            (Vec::new(), Vec::from_iter(fields.iter().map(|name| format!("∂{name}/∂t"))));
        for (ending, coordinate) in ENDINGS[..rank].iter().zip(["x", "y", "z"]) {
            let [fluxes, speed, odd] =
                ["fluxes", "speed", "odd"].map(|key| format!("{key}{ending}"));
            let (texts, odd_fields) = (keys.get::<List>(&fluxes)?, keys.get::<List>(&odd)?);
            let mut parities = odd_fields.as_ref().map(|_| vec![1.0; fields.len()]);
            for name in items(&odd_fields) {
                parities.get_or_insert_default()[number(&odd, name)?] = -1.0;
            }
            let speed = keys
                .get::<String>(&speed)?
                .map(|text| names.formula(&speed, &text, &[]))
                .transpose()?;
            let formulas = names.formulas(&fluxes, items(&texts), &[])?;
            laws.push(TypedLaw::new(&formulas, speed.as_ref(), (density, &pressures), parities));
            text.iter_mut()
                .zip(items(&texts))
                .for_each(|(line, f)| *line += &format!(" + ∂({f})/∂{coordinate}"));
        }
        let sources = items(&own.sources).to_vec();
        for (i, line) in text.iter_mut().enumerate() {
            *line += &format!(" = {}", sources.get(i).map_or("0", String::as_str));
        }
        text.extend_from_slice(items(&own.define));
        Ok(Self {
            fields: fields.into(),
            initial: own.initial.items().into(),
            density,
            names,
            sources,
            laws,
            text,
        })
    }

    /// Refuses a law that fails at one of some states, or that has no mirror for a wall.
    pub fn check(
        &self,
        states: &[Vec<f64>],
        has_wall: impl Fn(usize) -> bool,
    ) -> Result<(), RunError> {
        for (axis, (law, ending)) in self.laws.iter().zip(ENDINGS).enumerate() {
            if has_wall(axis) && law.parities_along(0).is_none() {
                let cause =
                    "a wall needs the list of the fields that change their sign under reflection";
                return Err(refusal(&format!("odd{ending}"), cause));
            }
            law.check(states).map_err(|(key, cause, q)| {
                let values: Vec<String> =
                    self.fields.iter().zip(q).map(|(name, q)| format!("{name} = {q}")).collect();
                let key = format!("{key}{}", if key == "positive" { "" } else { ending });
                refusal(&key, format!("{cause} at {}, which the data reach", values.join(", ")))
            })?;
        }
        Ok(())
    }

    /// As formulas in some variables, and then in the fields.
    pub fn sources(&self, first: &[&str]) -> Result<Vec<Formula>, RunError> {
        self.names.formulas("sources", &self.sources, first)
    }

    pub fn text(&self) -> Vec<String> {
        self.text.clone()
    }

    pub fn model(self, source: Option<Source>) -> Arc<dyn Model> {
        Arc::new(TypedSystem { laws: self.laws, source, text: self.text })
    }
}

fn build(keys: &Description, context: &Context) -> Built {
    let (typed, EndKeys { left, right }) = (Typed::read(keys, 1)?, keys.read()?);
    let field = |(i, name): (usize, &String)| {
        let outside = [&left, &right].map(|list| items(list).get(i).cloned());
        (
            FieldKeys::new(name, name, "", typed.density == Some(i)),
            (Some(typed.initial[i].clone()), outside),
        )
    };
    let rules = DataRules {
        follows_exact: false,
        ..DataRules::new(typed.fields.iter().enumerate().map(field).collect(), None)
    };
    let data = LineData::read(keys, context, rules)?;
    let states = data.states(&[0, 1]);
    typed.check(&states, |_| data.ends.is_some_and(|ends| ends.contains(&End::Wall)))?;
    let source = Source::new("sources", typed.sources(&["x", "t"])?, &data, &states)?;
    problem::build(keys, Preset::ANY, data, typed.model(source))
}

impl Model for TypedSystem {
    fn equation(&self) -> Equation {
        let laws = self.laws.iter().map(|law| Box::new(law.clone()) as _).collect();
        self.source.iter().fold(Equation::of_axes(laws), |equation, source| source.add_to(equation))
    }

    fn text(&self) -> Vec<String> {
        self.text.clone()
    }

    fn fields(&self, state: &[f64]) -> Vec<Vec<f64>> {
        state.chunks(state.len() / self.laws[0].size()).map(Vec::from).collect()
    }

    fn is_physical(&self, state: &[f64]) -> bool {
        super::model::is_physical(&self.laws[0], state)
    }

    fn exact(&self, _: &LineData, _: f64) -> Option<Truth> {
        None
    }

    fn source(&self) -> Option<&Source> {
        self.source.as_ref()
    }
}
