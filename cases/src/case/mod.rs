//! A case: a file's keys over its solver's defaults, with the user's settings on top.

pub(crate) mod cuts;
mod keys;
mod plan;
pub(crate) mod resolution;
mod schedule;
mod source;

pub(crate) use keys::Keys;
pub(crate) use plan::{Plan, Recipe, read_options};
pub(crate) use schedule::Schedule;
pub(crate) use source::command_line;
#[doc(hidden)]
pub use source::quoted;

use std::path::Path;

use toml::{Table, Value};

use crate::problems::{self, Problem};
use crate::{CaseError, built_in, built_ins};

/// The first line of every resolved case file, by which a run's folder is known.
pub(crate) const MARK: &str = "# Resolved by Ringless.";

/// A case whose every value has been checked.
pub struct Case {
    name: String,
    title: String,
    resolved: Table,
    pub(crate) problem: Box<dyn Problem>,
}

impl Case {
    /// Loads a built-in case by name, or a TOML file by path, and applies `KEY=VALUE` settings.
    pub fn load(source: &str, settings: &[impl AsRef<str>]) -> Result<Self, CaseError> {
        let path = Path::new(source);
        let looks_like_file = path.extension().is_some() || path.components().count() > 1;
        let (name, mut file) = match built_in(source) {
            Ok(case) => (case.name.into(), case.table()),
            Err(unknown) if !looks_like_file && !path.is_file() => return Err(unknown),
            Err(_) => (path.file_stem().unwrap_or_default().to_string_lossy(), source::read(path)?),
        };
        let name = file.remove("name").unwrap_or(name.as_ref().into());
        let settings = settings.iter().map(|setting| source::setting(setting.as_ref()));
        let settings: Table = settings.collect::<Result<_, _>>()?;

        let chosen = Keys::layered([file.clone(), settings.clone()]);
        let solver = problems::solver(&chosen)?;
        let template = built_ins().iter().find(|case| case.text_of("solver") == solver.name);
        let mut defaults = Table::from_iter([("name".into(), name)]);
        defaults.extend(template.expect("each solver has a built-in case").table());
        defaults.remove("compare");

        let keys = Keys::layered([defaults.clone(), file, settings]);
        let known = defaults.keys().map(String::as_str);
        keys.refuse_unknown(known.chain(solver.other_keys.iter().copied().flatten().copied()))?;
        let mut keys = Schedule::without_overruled(keys)?;
        drop_outdated_data(&mut keys);
        keys.set("solver", solver.name.into());
        Self::build(keys)
    }

    fn build(keys: Keys) -> Result<Self, CaseError> {
        Ok(Self {
            name: keys.text("name")?,
            title: keys.text("title")?,
            problem: (problems::solver(&keys)?.build)(&keys)?,
            resolved: keys.into_table(),
        })
    }

    /// The name, which names the run's folder by default.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// What the case solves, in a line.
    pub fn title(&self) -> &str {
        &self.title
    }

    /// The case with every key written out. Running this file repeats the run.
    pub fn to_toml(&self) -> String {
        format!("{MARK} Running this file repeats the run.\n{}", self.resolved)
    }

    pub(crate) fn keys(&self) -> Keys {
        Keys::layered([self.resolved.clone()])
    }

    /// Where "away from a shock" begins, if the case says.
    pub(crate) fn shock_distance(&self) -> Option<f64> {
        self.keys().number("shock_distance").ok()
    }

    /// The same case with some settings that outdate no other key.
    pub(crate) fn with(&self, settings: &[String]) -> Result<Self, CaseError> {
        let mut resolved = self.resolved.clone();
        resolved.extend(
            settings
                .iter()
                .map(|setting| source::setting(setting))
                .collect::<Result<Table, _>>()?,
        );
        Self::build(Keys::layered([resolved]))
    }

    /// A key that changes the solution, and that an earlier run's case file sets otherwise.
    pub(crate) fn conflict_with(&self, earlier: &str) -> Option<String> {
        let earlier: Table = earlier.parse().unwrap_or_default();
        let harmless = [
            &["name", "title", "t_end", "snapshots", "shock_distance", "reference_cells"],
            Plan::KEYS,
        ]
        .concat();
        let shown = |value: Option<&Value>| value.map_or("unset".into(), Value::to_string);
        let mut keys = self.resolved.keys().chain(earlier.keys());
        let key = keys.find(|&key| {
            !harmless.contains(&key.as_str())
                && !source::same(self.resolved.get(key), earlier.get(key))
        })?;
        let (then, now) = (shown(earlier.get(key)), shown(self.resolved.get(key)));
        Some(format!("`{key}` was {then} and is now {now}"))
    }
}

/// A solution that was worked out for some data, or some flux, does not hold for others; and one
/// function replaces a list of them, or the reverse.
fn drop_outdated_data(keys: &mut Keys) {
    let changes = |key: &&str| keys.get(key) != keys.get_beside(key, "exact");
    if keys.get("exact").is_some() && ["initial", "left", "right", "flux"].iter().any(changes) {
        match keys.get("initial") {
            Some(_) => keys.remove("exact"),
            // It still gives the initial data.
            None => keys.rename("exact", "initial"),
        }
    }
    match keys.layer_of("functions") {
        Some(layer) if Some(layer) >= keys.layer_of("initial") => keys.remove("initial"),
        _ => keys.remove("functions"),
    }
}
