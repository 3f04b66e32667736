use std::path::Path;

use ringless_input::Source;

use crate::{Fit, Observer, Options};

/// One reconstruction that a study makes.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Recipe {
    /// Follows the field's name in the output. The main reconstruction has none.
    pub label: Option<String>,
    /// What tables and figures call it.
    pub title: String,
    /// Its method and parameters.
    pub options: Options,
}

impl Recipe {
    /// One that the main reconstruction is compared with.
    pub fn comparison(label: &str, title: &str, options: Options) -> Self {
        Self { label: Some(label.into()), title: title.into(), options }
    }

    /// The name of its dataset for a field.
    pub(super) fn dataset(&self, field: &str) -> String {
        self.label.as_ref().map_or(field.into(), |label| format!("{field}_{label}"))
    }
}

/// A file of snapshots, and the reconstructions to make of them.
#[non_exhaustive]
pub struct Study<'a> {
    /// The snapshots.
    pub source: &'a Source,
    /// The HDF5 file that gets the reconstructions.
    pub output: &'a Path,
    /// Follows the work.
    pub observer: &'a dyn Observer,
    /// The main one first.
    pub(super) recipes: Vec<Recipe>,
}

impl<'a> Study<'a> {
    /// A study with a main reconstruction, and others to compare it with.
    pub fn new(
        source: &'a Source,
        output: &'a Path,
        main: &Options,
        comparisons: &[Recipe],
        observer: &'a dyn Observer,
    ) -> Self {
        let main = Recipe { label: None, title: "reconstructed".into(), options: main.clone() };
        Self { source, output, observer, recipes: [&[main], comparisons].concat() }
    }

    /// The time of the last snapshot, which is the one that is judged.
    pub fn last_time(&self) -> f64 {
        let times = self.source.variables().first().and_then(|variable| variable.times());
        times.and_then(|times| times.last().copied()).unwrap_or(0.0)
    }

    /// Each fit with the title of its recipe.
    pub(super) fn titled<'b>(&'b self, fits: &'b [Fit]) -> Vec<(&'b str, &'b Fit)> {
        self.recipes.iter().map(|recipe| recipe.title.as_str()).zip(fits).collect()
    }
}
