//! Case files and `KEY=VALUE` settings, read into TOML tables.

use std::path::Path;
use std::sync::Arc;

use toml::{Table, Value};

use crate::RunError;

/// A case file, with its keys in lower case.
#[cfg(feature = "files")]
pub(crate) fn read(path: &Path) -> Result<Table, RunError> {
    let text = ringless_input::read_text(path)
        .map_err(|fault| RunError::Unreadable(path.into(), fault.into()))?;
    parse(&text, path)
}

/// The same from its text. Errors name the path.
pub(crate) fn parse(text: &str, path: &Path) -> Result<Table, RunError> {
    let table = toml::from_str(text).map_err(|error| {
        let start = error.span().map_or(0, |span| span.start);
        let line = 1 + text.bytes().take(start).filter(|&byte| byte == b'\n').count();
        let message = error.message().replace('\n', "; ");
        RunError::Toml { path: path.into(), line, message, source: Arc::new(error) }
    })?;
    with_plain_keys(table)
}

fn plain_key(key: &str) -> String {
    key.trim().to_lowercase().replace('-', "_")
}

pub(crate) fn with_plain_keys(table: Table) -> Result<Table, RunError> {
    let mut plain = Table::new();
    for (key, mut value) in table {
        for item in value.as_array_mut().into_iter().flatten() {
            if let Value::Table(inner) = item {
                *inner = with_plain_keys(std::mem::take(inner))?;
            }
        }
        if plain.insert(plain_key(&key), value).is_some() {
            return Err(RunError::RepeatedKey(key));
        }
    }
    Ok(plain)
}

/// A setting. Its value needs no quotes, and its list no brackets.
pub(crate) fn setting(text: &str) -> Result<(String, Value), RunError> {
    let Some((key, value)) = text.split_once('=') else {
        let cause = format!("`{text}` is no setting: write KEY=VALUE, as in points=129");
        return Err(RunError::Syntax(cause));
    };
    let (key, value) = (plain_key(key), value.trim());
    let bracketed = value.strip_prefix('[').and_then(|inner| inner.strip_suffix(']'));
    let items = split_list(bracketed.unwrap_or(value));
    let is_list =
        (bracketed.is_some() || items.len() > 1) && !["name", "title"].contains(&key.as_str());
    let value = match literal(value) {
        Value::String(text) if is_list && text == value => {
            Value::Array(items.into_iter().map(literal).collect())
        }
        value => value,
    };
    Ok((key, value))
}

/// A TOML value, or else the text as it is.
fn literal(text: &str) -> Value {
    let value = text.trim().parse::<Value>().ok();
    value.filter(|value| !value.is_datetime()).unwrap_or(text.trim().into())
}

/// Splits at the commas that no parenthesis encloses.
fn split_list(text: &str) -> Vec<&str> {
    let mut depth = 0;
    let is_separator = |c| {
        depth += i32::from(c == '(') - i32::from(c == ')');
        c == ',' && depth == 0
    };
    text.split(is_separator).collect()
}

/// Whether two values are equal, with 1 and 1.0 counted as one number.
pub(crate) fn same(a: Option<&Value>, b: Option<&Value>) -> bool {
    match (a, b) {
        (Some(&Value::Integer(a)), Some(&Value::Float(b)))
        | (Some(&Value::Float(b)), Some(&Value::Integer(a))) => a as f64 == b,
        (Some(Value::Array(a)), Some(Value::Array(b))) => {
            a.len() == b.len() && a.iter().zip(b).all(|(a, b)| same(Some(a), Some(b)))
        }
        _ => a == b,
    }
}
