//! What people type: numbers, cuts, mistyped names, and commands for a shell.

use ringless_basis::NamedCut;

use crate::RunError;
use crate::formula::Formula;
pub use crate::suggest::{nearest, plausible};

/// The value of a number or of a formula with no variables, such as `pi/2`. It is finite.
pub fn number(text: &str) -> Result<f64, RunError> {
    let as_formula = |_| Formula::parse(text, &[]).map(|formula| formula.at(&[]));
    let number = text.trim().parse().or_else(as_formula)?;
    let finite = number.is_finite().then_some(number);
    finite.ok_or_else(|| RunError::Syntax("it must be a finite number".into()))
}

/// Reads `AXIS=POSITION`, where the position may be a formula.
pub fn cut(text: &str) -> Result<NamedCut, RunError> {
    let (axis, position) = text.split_once('=').ok_or_else(|| no_cut(text))?;
    Ok(NamedCut::new(axis.trim(), number(position)?))
}

pub(crate) fn no_cut(text: &str) -> RunError {
    RunError::Syntax(format!("`{text}` is no cut: write x=POSITION or y=POSITION"))
}

/// The command that runs a case with some settings.
pub fn command_line(command: &str, case: &str, settings: &[String]) -> String {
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
