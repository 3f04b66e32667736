//! What the built-in solvers have in common.

use ringless_basis::{Grid, Samples, rounded};
use ringless_formula::Formula;
use ringless_solvers::{Ranks, RungeKutta};
use serde::Deserialize;

use crate::description::{Description, refusal};
use crate::flux::Flux;
use crate::initial::GIVEN;
use crate::{InitialData, Problem, RunError};

pub(super) type Built = Result<Box<dyn Problem>, RunError>;

/// A value of the key `solver`. Its first built-in case holds its defaults.
#[derive(Clone, Copy)]
pub(crate) struct Solver {
    pub name: &'static str,
    /// `keys_of` each struct that it reads.
    pub keys: &'static [fn() -> &'static [&'static str]],
    /// Whether it takes the keys of a reconstruction.
    pub reconstructs: bool,
    pub build: fn(&Description, &Context) -> Built,
}

/// What a problem is built with, beside its description.
#[derive(Clone, Default)]
pub(crate) struct Context {
    /// The functions that some keys stand for.
    pub given: Vec<InitialData>,
    /// The ranks that share the run.
    pub ranks: Ranks,
}

impl Context {
    pub fn new(given: &[InitialData], ranks: &Ranks) -> Self {
        Self { given: given.into(), ranks: ranks.clone() }
    }

    /// The formula that is the text of a key.
    pub fn formula(&self, key: &str, text: &str, variables: &[&str]) -> Result<Formula, RunError> {
        self.formula_on(1 + usize::from(variables.contains(&"y")), key, text, variables)
    }

    /// The same where so many of the variables are coordinates.
    pub fn formula_on(
        &self,
        coordinates: usize,
        key: &str,
        text: &str,
        variables: &[&str],
    ) -> Result<Formula, RunError> {
        if !text.starts_with(GIVEN) {
            let formula = Formula::parse(text, variables);
            return formula.map_err(|cause| refusal(key, RunError::Syntax(cause)));
        }
        let given = self
            .given
            .iter()
            .find(|data| data.key.trim_end_matches("[]") == key && data.text == text);
        given.map(|data| Formula::of_function(text, coordinates, data.function.clone())).ok_or_else(
            || refusal(key, "a program gave these data, and no case file holds them; set it again"),
        )
    }

    /// A formula in u, which must be finite and continuous over the range of the data. A source may
    /// carry u beyond that.
    pub fn flux(
        &self,
        key: &str,
        text: &str,
        range: (f64, f64),
        has_source: bool,
    ) -> Result<Flux, RunError> {
        let formula = self.formula(key, text, &["u"])?;
        let margin = if has_source { 100.0 } else { 0.1 }
            * (range.1 - range.0).max(if has_source { 1.0 } else { 1e-9 });
        let changes = formula.changes(0, &[0.0], [range.0 - margin, range.1 + margin]);
        if let Some(jump) = changes.iter().find(|change| change.width == 0.0) {
            let u = rounded(if jump.at.abs() < 1e-9 * margin { 0.0 } else { jump.at }, 6);
            return Err(refusal(
                key,
                format!(
                    "it jumps at u = {u}, where a wave would be infinitely fast; write a steep ramp in place of the jump"
                ),
            ));
        }
        Flux::new(formula, range).map_err(|u| {
            refusal(
                key,
                format!("it or its slope is not finite at u = {u:e}, which the data reach"),
            )
        })
    }

    /// A formula in x, sampled on a grid.
    pub fn samples(
        &self,
        key: &str,
        text: &str,
        grid: &Grid,
    ) -> Result<(Formula, Samples), RunError> {
        let formula = self.formula(key, text, &["x"])?;
        let samples = Samples::from_fn(grid.clone(), |x| formula.at(&[x]));
        Ok((formula, samples.map_err(|cause| refusal(key, cause))?))
    }
}

/// A value of the key `stepper`.
#[derive(Clone, Copy, PartialEq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum StepperKey {
    Auto,
    Euler,
    Ssprk3,
    Rk4,
    Stiff,
}

impl StepperKey {
    pub fn explicit(self) -> Option<RungeKutta> {
        match self {
            Self::Euler => Some(RungeKutta::Euler),
            Self::Ssprk3 => Some(RungeKutta::Ssprk3),
            Self::Rk4 => Some(RungeKutta::Rk4),
            Self::Auto | Self::Stiff => None,
        }
    }
}

pub(super) const FILTER_ADVICE: &str =
    "try a stronger filter (a lower, positive filter_order), or else a smaller cfl";

/// "a ≤ x ≤ b".
pub(super) fn domain_of(name: &str, grid: &Grid) -> String {
    let [start, end] = [grid.interval().start(), grid.interval().end()].map(|x| rounded(x, 6));
    format!("{start} ≤ {name} ≤ {end}")
}
