//! Equations that a case gives as text: `solver = "evolution"`, `"boundary-value"` and `"eigenvalue"`.

mod evolution;
mod keys;
mod steady;

pub(super) use evolution::SOLVER as EVOLUTION;
pub(super) use steady::{BOUNDARY_VALUE, EIGENVALUE};

use super::solver::Solver;
use crate::RunError;
use crate::description::Description;
use crate::description::values::OneOrList;

/// For a file that has an equation, and names no solver.
pub(super) fn solver_for(keys: &Description) -> Result<Solver, RunError> {
    let text = keys
        .get::<OneOrList<String>>("equation")?
        .map(|all| all.items().join(" "))
        .unwrap_or_default();
    let words = || text.split(|c: char| !c.is_alphanumeric() && c != '_');
    let is_rate = |word: &str| {
        word.rsplit_once('_').is_some_and(|(_, axes)| {
            axes.contains('t') && axes.chars().all(|axis| "xyt".contains(axis))
        })
    };
    Ok(if words().any(is_rate) {
        EVOLUTION
    } else if keys.has("count")
        || keys.has("near")
        || (words().any(|word| ["lam", "lambda", "λ"].contains(&word)) && !defines_lambda(keys))
    {
        EIGENVALUE
    } else {
        BOUNDARY_VALUE
    })
}

fn defines_lambda(keys: &Description) -> bool {
    let all = keys.get::<OneOrList<String>>("define").ok().flatten();
    all.is_some_and(|all| {
        all.items()
            .iter()
            .any(|text| text.trim().starts_with("lam") || text.trim().starts_with('λ'))
    })
}
