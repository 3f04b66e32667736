//! What people type: numbers, cuts, mistyped names, and commands for a shell.

use ringless_basis::{Cut, Interval, NamedCut};
use ringless_formula::Formula;
use ringless_formula::names::is_slip;
pub use ringless_formula::names::nearest;

use crate::RunError;

/// What other programs and papers call some of the keys.
const SYNONYMS: [(&str, &str); 8] = [
    ("viscosity", "nu mu diffusion diffusivity"),
    ("points", "n nx cells nodes modes resolution"),
    ("t_end", "t time tf tmax t_max tfinal t_final end_time final_time stop_time"),
    ("dt", "step timestep time_step"),
    ("interval", "domain"),
    ("initial", "u0 ic"),
    ("boundary", "bc"),
    ("gravity", "g"),
];

/// The valid name that was probably meant, if there is one: the typed one has a slip or two in it,
/// begins it or begins with it, or is a usual synonym.
pub fn plausible<'a>(typed: &str, valid: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let is_plausible = |name: &&str| {
        let mut synonyms =
            SYNONYMS.iter().filter(|(key, _)| key == name).flat_map(|it| it.1.split(' '));
        is_slip(typed, name) || synonyms.any(|other| other.eq_ignore_ascii_case(typed))
    };
    Some(nearest(typed, valid.into_iter().filter(is_plausible))).filter(|name| !name.is_empty())
}

/// The value of a number or of a formula with no variables, such as `pi/2`. It is finite.
pub fn number(text: &str) -> Result<f64, RunError> {
    let as_formula = |_| Formula::parse(text, &[]).map(|formula| formula.at(&[]));
    let number = text.trim().parse().or_else(as_formula).map_err(RunError::Syntax)?;
    let finite = number.is_finite().then_some(number);
    finite.ok_or_else(|| RunError::Syntax("it must be a finite number".into()))
}

/// Reads `A,B`, where each end may be a formula.
pub fn interval(text: &str) -> Result<Interval, RunError> {
    let ends = text.trim_matches(['[', ']']).split_once(',');
    let (start, end) = ends.ok_or_else(|| RunError::Syntax("write the two ends as A,B".into()))?;
    Ok(Interval::new(number(start)?, number(end)?)?)
}

/// Reads `AXIS=POSITION`, where the position may be a formula.
pub fn cut(text: &str) -> Result<NamedCut, RunError> {
    let (axis, position) = text.split_once('=').ok_or_else(|| no_cut(text))?;
    Ok(NamedCut::new(axis.trim(), number(position)?))
}

/// Reads `x=POSITION` or `y=POSITION`.
pub(crate) fn cut_of_plane(text: &str) -> Result<Cut, RunError> {
    let cut = cut(text)?;
    match cut.axis.as_str() {
        "x" | "X" => Ok(Cut::AtX(cut.position)),
        "y" | "Y" => Ok(Cut::AtY(cut.position)),
        _ => Err(no_cut(text)),
    }
}

fn no_cut(text: &str) -> RunError {
    RunError::Syntax(format!("`{text}` is no cut: write x=POSITION or y=POSITION"))
}

/// The command that runs a case with some settings.
pub fn command_line(command: &str, case: &str, settings: &[String]) -> String {
    let settings: String =
        settings.iter().map(|setting| format!(" --set {}", quoted(setting))).collect();
    format!("ringless {command} {}{settings}", quoted(case))
}

/// An argument as a shell needs it. Double quotes serve in bash, PowerShell and cmd.exe alike, unless
/// the argument has a character that is special within them.
pub fn quoted(argument: &str) -> String {
    let is_plain = |c: char| c.is_ascii_alphanumeric() || "_-=.,/+:".contains(c);
    if !argument.is_empty() && argument.chars().all(is_plain) {
        argument.into()
    } else if cfg!(windows) || !argument.contains(['"', '$', '`', '\\', '!']) {
        format!("\"{}\"", argument.replace('"', "\"\""))
    } else {
        format!("'{}'", argument.replace('\'', r"'\''"))
    }
}
