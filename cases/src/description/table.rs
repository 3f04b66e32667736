//! A case's keys, once each has its final value. Every refusal names the key, its value and the cause.

use std::error::Error;

use serde::de::DeserializeOwned;
use toml::{Table, Value};

use super::deserialize::{Entry, Keys};
use crate::RunError;
use crate::words::plausible;

#[derive(Debug, Clone, Default)]
pub(crate) struct Description {
    pub table: Table,
    /// Whether `cuts` was written for an earlier domain, so that a cut may miss this one.
    pub has_old_cuts: bool,
    /// Whether the boundary conditions were written for other initial data.
    pub has_old_conditions: bool,
    /// Whether `points` was left to the solver.
    pub has_chosen_points: bool,
}

/// The error of a key, to which [`Description::with_value`] adds its value.
pub(crate) fn refusal(key: &str, cause: impl Into<Box<dyn Error + Send + Sync>>) -> RunError {
    RunError::MissingKey { key: key.into(), source: cause.into().into() }
}

impl From<Table> for Description {
    fn from(table: Table) -> Self {
        Self { table, ..Self::default() }
    }
}

impl Description {
    /// The keys that are the fields of a struct.
    pub fn read<T: DeserializeOwned>(&self) -> Result<T, RunError> {
        T::deserialize(Keys(&self.table, true)).map_err(|it| self.refuse(&it.key, it.cause))
    }

    /// One key, if it is there.
    pub fn get<T: DeserializeOwned>(&self, key: &str) -> Result<Option<T>, RunError> {
        let value = self.table.get(key).map(|value| T::deserialize(Entry(value)));
        value.transpose().map_err(|refused| self.refuse(key, refused.cause))
    }

    pub fn has(&self, key: &str) -> bool {
        self.table.contains_key(key)
    }

    /// The tables of a list, such as `[[compare]]`; none if the key is missing.
    pub fn entries(&self, key: &str) -> Result<Vec<Self>, RunError> {
        let Some(list) = self.table.get(key) else { return Ok(Vec::new()) };
        let entry = |item: &Value| Some(item.as_table()?.clone().into());
        let entries = list.as_array().and_then(|items| items.iter().map(entry).collect());
        entries.ok_or_else(|| self.refuse(key, format!("write each entry as a [[{key}]] table")))
    }

    pub fn refuse_unknown(&self, known: &[&str]) -> Result<(), RunError> {
        self.table.keys().find(|key| !known.contains(&key.as_str())).map_or(Ok(()), |key| {
            let nearest = plausible(key, known.iter().copied()).unwrap_or_default().into();
            let known = known.iter().map(|&key| key.into()).collect();
            Err(RunError::UnknownKey { key: key.clone(), nearest, known })
        })
    }

    /// The error `key = value: cause`.
    pub fn refuse(&self, key: &str, cause: impl Into<Box<dyn Error + Send + Sync>>) -> RunError {
        self.with_value(refusal(key, cause))
    }

    /// Completes a [`refusal`] of a key that is there.
    pub fn with_value(&self, error: RunError) -> RunError {
        let RunError::MissingKey { key, source } = &error else { return error };
        let Some(value) = self.table.get(key) else { return error };
        let mut shown =
            value.as_str().map_or_else(|| value.to_string(), |text| format!("{text:?}"));
        if let Some((cut, _)) = shown.char_indices().nth(80) {
            shown.replace_range(cut.., "…");
        }
        RunError::Key { key: key.clone(), value: shown, source: source.clone() }
    }
}
