//! Which reconstructions a case makes: its main one, and those that it compares with.

use ringless_basis::Grid;
use ringless_reconstruct::Options;

use super::Keys;
use crate::CaseError;

/// One reconstruction.
#[derive(Debug, Clone)]
pub(crate) struct Recipe {
    /// Follows the field's name in `reconstruction.h5`. The main reconstruction has none.
    pub label: Option<String>,
    pub title: String,
    pub options: Options,
}

impl Recipe {
    /// The name of its dataset for a field.
    pub fn dataset(&self, field: &str) -> String {
        self.label.as_ref().map_or(field.into(), |label| format!("{field}_{label}"))
    }
}

#[derive(Debug, Clone)]
pub(crate) struct Plan {
    /// The main reconstruction comes first.
    pub recipes: Vec<Recipe>,
    /// A field that is a truncated series, which takes Galerkin fits.
    pub series_field: Option<&'static str>,
    /// Why a comparison was left out.
    pub warnings: Vec<String>,
}

const OPTION_KEYS: [&str; 7] =
    ["method", "numerator", "denominator", "cutoff", "filter_shape", "order", "degree"];

impl Plan {
    pub const KEYS: &[&str] = &[
        "method",
        "numerator",
        "denominator",
        "cutoff",
        "filter_shape",
        "order",
        "degree",
        "compare",
    ];

    /// A main reconstruction that is impossible on the grid is an error. A comparison is only
    /// left out, so that a paper's degrees do not forbid a coarse grid.
    pub fn read(keys: &Keys, grid: &Grid) -> Result<Self, CaseError> {
        let options = read_options(keys)?;
        options.check(grid)?;
        let main = Recipe { label: None, title: "reconstructed".into(), options };
        let mut plan = Self { recipes: vec![main], series_field: None, warnings: Vec::new() };

        for entry in keys.tables("compare")? {
            let recipe = read_comparison(&entry)?;
            if plan.recipes.iter().any(|other| other.label == recipe.label) {
                return Err(entry.refuse("label", "two comparisons have this label"));
            }
            match recipe.options.check(grid) {
                Ok(()) => plan.recipes.push(recipe),
                Err(cause) => plan.warnings.push(format!("{} is left out: {cause}", recipe.title)),
            }
        }
        Ok(plan)
    }
}

fn read_comparison(entry: &Keys) -> Result<Recipe, CaseError> {
    entry.refuse_unknown(OPTION_KEYS.into_iter().chain(["label", "title"]))?;
    let label = entry.label()?;
    Ok(Recipe {
        title: entry.optional("title", |key| entry.text(key))?.unwrap_or(label.clone()),
        label: Some(label),
        options: read_options(entry)?,
    })
}

pub(crate) fn read_options(keys: &Keys) -> Result<Options, CaseError> {
    let degree = |key| keys.optional(key, |key| keys.count(key, 0..=1 << 24));
    let mut options = Options::default();
    options.method = keys.optional("method", |key| Ok(keys.text(key)?.parse()?))?;
    options.numerator = degree("numerator")?;
    options.denominator = degree("denominator")?;
    options.cutoff = degree("cutoff")?;
    options.filter = keys.optional("filter_shape", |key| Ok(keys.text(key)?.parse()?))?;
    options.order = degree("order")?;
    options.degree = degree("degree")?;
    // Alone, these are more likely a slip for `filter_order` than a wish for another method.
    match ["order", "degree"].into_iter().find(|key| keys.get(key).is_some()) {
        Some(key) if options.method.is_none() => Err(keys.refuse(
            key,
            "it needs the method filter or gegenbauer; a solver's own filter has `filter_order`",
        )),
        _ => Ok(options),
    }
}
