//! Typed access to a case's keys. Every refusal names the key, its value and what is allowed.

use std::error::Error;
use std::ops::RangeInclusive;

use ringless_basis::{Grid, GridKind, Interval, Samples, rounded};
use ringless_solvers::Ranks;
use toml::{Table, Value};

use crate::flux::Flux;
use crate::formula::Formula;
use crate::initial::GIVEN;
use crate::words::{self, plausible};
use crate::{InitialData, RunError};

/// Tables laid over one another. A later one overrules an earlier one.
#[derive(Debug, Clone)]
pub(crate) struct Keys {
    layers: Vec<Table>,
    /// The functions that some of their values stand for.
    pub given: Vec<InitialData>,
    /// The ranks that share the run.
    pub ranks: Ranks,
}

impl Keys {
    pub fn layered(layers: impl IntoIterator<Item = Table>) -> Self {
        let layers = layers.into_iter().collect();
        Self { layers, given: Vec::new(), ranks: Ranks::default() }
    }

    pub fn get(&self, key: &str) -> Option<&Value> {
        self.layers.iter().rev().find_map(|layer| layer.get(key))
    }

    /// The topmost layer that has the key. `None`, for no layer, orders below them all.
    pub fn layer_of(&self, key: &str) -> Option<usize> {
        self.layers.iter().rposition(|layer| layer.contains_key(key))
    }

    /// The value that a key had when another key was last set.
    pub fn get_beside(&self, key: &str, other: &str) -> Option<&Value> {
        let layers = &self.layers[..=self.layer_of(other)?];
        layers.iter().rev().find_map(|layer| layer.get(key))
    }

    pub fn rename(&mut self, old: &str, new: &str) {
        if let (Some(layer), Some(value)) = (self.layer_of(old), self.get(old).cloned()) {
            self.remove(old);
            self.layers[layer].insert(new.into(), value);
        }
    }

    /// Changes the value of a key that is there.
    pub fn set(&mut self, key: &str, value: Value) {
        if let Some(layer) = self.layer_of(key) {
            self.layers[layer].insert(key.into(), value);
        }
    }

    pub fn remove(&mut self, key: &str) {
        for layer in &mut self.layers {
            layer.retain(|name, _| name != key);
        }
    }

    pub fn into_table(self) -> Table {
        self.layers.into_iter().flatten().collect()
    }

    pub fn refuse_unknown<'a>(
        &self,
        known: impl IntoIterator<Item = &'a str>,
    ) -> Result<(), RunError> {
        let known: Vec<&str> = known.into_iter().collect();
        let mut keys = self.layers.iter().flat_map(Table::keys);
        keys.find(|key| !known.contains(&key.as_str())).map_or(Ok(()), |key| {
            let nearest = plausible(key, known.clone()).unwrap_or_default().into();
            let known = known.iter().map(|&key| key.into()).collect();
            Err(RunError::UnknownKey { key: key.clone(), nearest, known })
        })
    }

    /// The error `key = value: cause`.
    pub fn refuse(&self, key: &str, cause: impl Into<Box<dyn Error + Send + Sync>>) -> RunError {
        let source = cause.into().into();
        let Some(value) = self.get(key) else {
            return RunError::MissingKey { key: key.into(), source };
        };
        let mut shown =
            value.as_str().map_or_else(|| value.to_string(), |text| format!("{text:?}"));
        if let Some((cut, _)) = shown.char_indices().nth(80) {
            shown.replace_range(cut.., "…");
        }
        RunError::Key { key: key.into(), value: shown, source }
    }

    /// Reads a key only if it is there.
    pub fn optional<T>(
        &self,
        key: &str,
        read: impl FnOnce(&str) -> Result<T, RunError>,
    ) -> Result<Option<T>, RunError> {
        self.get(key).map(|_| read(key)).transpose()
    }

    pub fn text(&self, key: &str) -> Result<String, RunError> {
        let text = self.get(key).and_then(as_text);
        text.ok_or_else(|| self.refuse(key, "one value is needed here; a decimal mark is a point"))
    }

    /// One of a few words, in any letter case and with any spacing.
    pub fn choice<T: Clone>(&self, key: &str, choices: &[(&str, T)]) -> Result<T, RunError> {
        self.choice_of(key, self.get(key), choices)
    }

    /// One such word, or a list of them.
    pub fn choices<T: Clone>(&self, key: &str, choices: &[(&str, T)]) -> Result<Vec<T>, RunError> {
        match self.get(key) {
            Some(Value::Array(items)) => {
                items.iter().map(|item| self.choice_of(key, Some(item), choices)).collect()
            }
            _ => Ok(vec![self.choice(key, choices)?]),
        }
    }

    fn choice_of<T: Clone>(
        &self,
        key: &str,
        value: Option<&Value>,
        choices: &[(&str, T)],
    ) -> Result<T, RunError> {
        let word = value.and_then(as_text).unwrap_or_default();
        let word = word.to_lowercase().replace(' ', "").replace('_', "-");
        let found = choices.iter().find(|(name, _)| *name == word);
        found.map(|(_, choice)| choice.clone()).ok_or_else(|| {
            let names: Vec<&str> = choices.iter().map(|&(name, _)| name).collect();
            self.refuse(key, format!("it must be one of {}", names.join(", ")))
        })
    }

    pub fn formula(&self, key: &str, variables: &[&str]) -> Result<Formula, RunError> {
        let text = self.text(key)?;
        if !text.starts_with(GIVEN) {
            return Formula::parse(&text, variables).map_err(|cause| self.refuse(key, cause));
        }
        let given = self.given.iter().find(|data| data.key == key && data.text == text);
        given.map(|data| Formula::given(data, variables)).ok_or_else(|| {
            self.refuse(key, "a program gave these data, and no case file holds them; set it again")
        })
    }

    /// A formula in u, which must be finite over the range of the data.
    pub fn flux(&self, key: &str, range: (f64, f64)) -> Result<Flux, RunError> {
        let refuse = |u| {
            self.refuse(
                key,
                format!("it or its slope is not finite at u = {u:e}, which the data reach"),
            )
        };
        Flux::new(self.formula(key, &["u"])?, range).map_err(refuse)
    }

    /// A formula in x, sampled on a grid.
    pub fn samples(&self, key: &str, grid: &Grid) -> Result<(Formula, Samples), RunError> {
        let formula = self.formula(key, &["x"])?;
        let samples = Samples::from_fn(grid.clone(), |x| formula.at(&[x]));
        Ok((formula, samples.map_err(|cause| self.refuse(key, cause))?))
    }

    /// A finite number, which may be written as a formula.
    pub fn number(&self, key: &str) -> Result<f64, RunError> {
        words::number(&self.text(key)?).map_err(|cause| self.refuse(key, cause))
    }

    pub fn above(&self, key: &str, bound: f64) -> Result<f64, RunError> {
        let number = Some(self.number(key)?).filter(|&number| number > bound);
        number.ok_or_else(|| {
            self.refuse(key, format!("it must be greater than {}", rounded(bound, 6)))
        })
    }

    pub fn not_negative(&self, key: &str) -> Result<f64, RunError> {
        let number = Some(self.number(key)?).filter(|&number| number >= 0.0);
        number.ok_or_else(|| self.refuse(key, "it must be zero or positive"))
    }

    pub fn count(&self, key: &str, allowed: RangeInclusive<usize>) -> Result<usize, RunError> {
        let (number, least, most) = (self.number(key)?, allowed.start(), allowed.end());
        let count = Some(number as usize)
            .filter(|&count| count as f64 == number && allowed.contains(&count));
        count.ok_or_else(|| {
            self.refuse(key, format!("it must be a whole number from {least} to {most}"))
        })
    }

    pub fn numbers(&self, key: &str) -> Result<Vec<f64>, RunError> {
        let items = self.get(key).and_then(Value::as_array);
        let texts: Option<Vec<String>> =
            items.and_then(|items| items.iter().map(as_text).collect());
        let texts = texts.ok_or_else(|| self.refuse(key, "it must be a list of numbers"))?;
        let numbers = texts.iter().map(|text| words::number(text));
        numbers.collect::<Result<_, _>>().map_err(|cause| self.refuse(key, cause))
    }

    pub fn pair(&self, key: &str) -> Result<[f64; 2], RunError> {
        (self.numbers(key)?.try_into())
            .map_err(|_| self.refuse(key, "it must be a list of two numbers"))
    }

    pub fn interval(&self, key: &str) -> Result<Interval, RunError> {
        let [start, end] = self.pair(key)?;
        Interval::new(start, end).map_err(|_| self.refuse(key, "the left end must come first"))
    }

    /// The tables of a list, such as `[[compare]]`; none if the key is missing.
    pub fn tables(&self, key: &str) -> Result<Vec<Self>, RunError> {
        let items =
            self.get(key).map_or(Some(&[][..]), |value| value.as_array().map(Vec::as_slice));
        let table = |item: &Value| Some(Self::layered([item.as_table()?.clone()]));
        let tables = items.and_then(|items| items.iter().map(table).collect());
        tables.ok_or_else(|| self.refuse(key, format!("write each entry as a [[{key}]] table")))
    }

    /// The key `label`, which becomes part of a dataset's name.
    pub fn label(&self) -> Result<String, RunError> {
        let label = self.text("label")?;
        match !label.is_empty() && label.chars().all(|c| c.is_ascii_alphanumeric() || c == '_') {
            true => Ok(label),
            false => Err(self.refuse("label", "it must be made of letters, digits and _")),
        }
    }

    pub fn flag(&self, key: &str) -> Result<bool, RunError> {
        self.choice(key, &[("true", true), ("false", false)])
    }

    /// The grid of `points` nodes on `interval`.
    pub fn grid(&self, kind: GridKind, points: RangeInclusive<usize>) -> Result<Grid, RunError> {
        Ok(Grid::new(kind, self.count("points", points)?, self.interval("interval")?)?)
    }

    pub fn filter_order(&self) -> Result<u32, RunError> {
        Ok(self.count("filter_order", 0..=1000)? as u32)
    }
}

fn as_text(value: &Value) -> Option<String> {
    match value {
        Value::String(text) => Some(text.clone()),
        Value::Float(number) => Some(format!("{number:?}")),
        Value::Array(_) | Value::Table(_) => None,
        other => Some(other.to_string()),
    }
}
