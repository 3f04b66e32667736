//! Which reconstructions a case makes: its main one, and those that it compares with.

use ringless_basis::Grid;
use ringless_reconstruct::{OptionKind, Options};
use serde::Deserialize;
use toml::{Table, Value};

use super::deserialize::keys_of;
use super::table::Description;
use super::values::{Count, Label};
use crate::RunError;

/// Another spelling of the option `filter`, which cannot be taken for `filter_order`.
pub(super) const FILTER_SHAPE: &str = "filter_shape";

/// The keys of a `[[compare]]` table, beside those of its options.
#[derive(Deserialize)]
struct Comparison {
    label: Label,
    title: Option<String>,
    note: Option<String>,
}

#[derive(Debug, Clone, Default)]
pub(crate) struct Plan {
    pub main: Options,
    /// Each with its label and its title.
    pub comparisons: Vec<(String, String, Options)>,
    /// What to know about the comparisons, for under the table.
    pub notes: Vec<String>,
    /// Why a comparison was left out.
    pub warnings: Vec<String>,
}

impl Plan {
    pub fn keys<'a>() -> impl Iterator<Item = &'a str> {
        option_keys().chain(["compare"])
    }

    /// A main reconstruction that is impossible on the grid is an error. A comparison is only
    /// left out, so that a paper's degrees do not forbid a coarse grid.
    pub fn read(keys: &Description, grid: &Grid) -> Result<Self, RunError> {
        let mut plan = Self { main: read_options(keys)?, ..Self::default() };
        plan.main.check(grid)?;
        for entry in keys.entries("compare")? {
            entry.refuse_unknown(
                &[&option_keys().collect::<Vec<_>>(), keys_of::<Comparison>()].concat(),
            )?;
            let Comparison { label: Label(label), title, note } = entry.read()?;
            let (title, options) = (title.unwrap_or(label.clone()), read_options(&entry)?);
            if plan.comparisons.iter().any(|(other, ..)| *other == label) {
                return Err(entry.refuse("label", "two comparisons have this label"));
            }
            match options.check(grid) {
                Ok(()) => {
                    plan.comparisons.push((label, title, options));
                    plan.notes.extend(note);
                }
                Err(cause) => plan.warnings.push(format!("{title} is left out: {cause}")),
            }
        }
        Ok(plan)
    }
}

fn option_keys<'a>() -> impl Iterator<Item = &'a str> {
    Options::SPECS.iter().map(|spec| spec.name).chain([FILTER_SHAPE])
}

/// Works out the formulas, and leaves the rest to serde.
fn read_options(keys: &Description) -> Result<Options, RunError> {
    let has = |key: &str| keys.has(key);
    if has("filter") && has(FILTER_SHAPE) {
        return Err(keys.refuse(FILTER_SHAPE, "it is another name for `filter`; give only one"));
    }
    // Alone, these are more likely a slip for `filter_order` than a wish for another method.
    if let Some(key) = ["order", "degree", "filter"].into_iter().find(|key| has(key))
        && !has("method")
    {
        let methods = match key {
            "filter" => "filter",
            _ => "filter, gegenbauer, freud or aaa",
        };
        let advice = "a solver's own filter has `filter_order`";
        return Err(keys.refuse(key, format!("it needs the method {methods}; {advice}")));
    }
    let (mut table, mut options) = (Table::new(), Options::default());
    for spec in Options::SPECS {
        let key = if spec.name == "filter" && has(FILTER_SHAPE) { FILTER_SHAPE } else { spec.name };
        let value: Option<Value> = match spec.kind {
            OptionKind::Count => keys.get(key)?.map(|Count::<0, { 1 << 24 }>(n)| (n as i64).into()),
            OptionKind::Number => keys.get::<f64>(key)?.map(Into::into),
            OptionKind::Switch => keys.get::<bool>(key)?.map(Into::into),
            _ => keys.get::<String>(key)?.map(Into::into),
        };
        let Some(value) = value else { continue };
        // One at a time, so that a refusal names its key.
        table.insert(spec.name.into(), value);
        options = table.clone().try_into().map_err(|cause| keys.refuse(key, cause.message()))?;
    }
    Ok(options)
}
