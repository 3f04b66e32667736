//! Case files and `KEY=VALUE` settings, read into TOML tables.

use std::path::Path;

use toml::{Table, Value};

use crate::CaseError;

/// A case file, with its keys in lower case.
pub(super) fn read(path: &Path) -> Result<Table, CaseError> {
    let text = ringless_output::read_text(path)?;
    let refuse = |cause: String| CaseError::Input(format!("{}: {cause}", path.display()));
    let table = text.parse().map_err(|error: toml::de::Error| {
        let start = error.span().map_or(0, |span| span.start);
        let line = 1 + text.bytes().take(start).filter(|&byte| byte == b'\n').count();
        refuse(format!("line {line}: {}", error.message().replace('\n', "; ")))
    })?;
    with_plain_keys(table).map_err(refuse)
}

fn plain_key(key: &str) -> String {
    key.trim().to_lowercase().replace('-', "_")
}

fn with_plain_keys(table: Table) -> Result<Table, String> {
    let mut plain = Table::new();
    for (key, mut value) in table {
        for item in value.as_array_mut().into_iter().flatten() {
            if let Value::Table(inner) = item {
                *inner = with_plain_keys(std::mem::take(inner))?;
            }
        }
        if plain.insert(plain_key(&key), value).is_some() {
            return Err(format!("the key `{key}` stands twice"));
        }
    }
    Ok(plain)
}

/// A setting. Its value needs no quotes, and its list no brackets.
pub(super) fn setting(text: &str) -> Result<(String, Value), CaseError> {
    let Some((key, value)) = text.split_once('=') else {
        let cause = format!("`{text}` is no setting: write KEY=VALUE, as in points=129");
        return Err(CaseError::Input(cause));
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

/// The command that runs a case with some settings.
pub(crate) fn command_line(command: &str, case: &str, settings: &[String]) -> String {
    let settings: String =
        settings.iter().map(|setting| format!(" --set {}", quoted(setting))).collect();
    format!("ringless {command} {}{settings}", quoted(case))
}

/// An argument as a POSIX shell needs it.
pub fn quoted(argument: &str) -> String {
    let is_plain = |c: char| c.is_ascii_alphanumeric() || "_-=.,/+:".contains(c);
    match !argument.is_empty() && argument.chars().all(is_plain) {
        true => argument.into(),
        false => format!("'{}'", argument.replace('\'', r"'\''")),
    }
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
pub(super) fn same(a: Option<&Value>, b: Option<&Value>) -> bool {
    match (a, b) {
        (Some(&Value::Integer(a)), Some(&Value::Float(b)))
        | (Some(&Value::Float(b)), Some(&Value::Integer(a))) => a as f64 == b,
        (Some(Value::Array(a)), Some(Value::Array(b))) => {
            a.len() == b.len() && a.iter().zip(b).all(|(a, b)| same(Some(a), Some(b)))
        }
        _ => a == b,
    }
}
