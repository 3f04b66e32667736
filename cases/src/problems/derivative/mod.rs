//! `solver = "cosine-derivative"`: functions, the parts into which healing splits them, and their derivatives.

#[cfg(feature = "files")]
mod study;

#[cfg(feature = "files")]
use ringless_analysis::study::{Findings, Study};
use ringless_basis::layout::{Dataset, Layout};
use ringless_basis::{Grid, GridKind, Samples};
use ringless_formula::Formula;
use ringless_solvers::healing::{CosineDerivative, Healing};
use serde::Deserialize;

use crate::description::values::{Count, Label, Span};
use crate::description::{Description, keys_of, refusal};
use crate::problems::solver::{Built, Context, Solver, domain_of};
use crate::simulation::Still;
use crate::{Problem, RunError, Schedule, Simulation, Snapshot, TestFunction};

pub(super) const SOLVER: Solver = Solver {
    name: "cosine-derivative",
    keys: &[keys_of::<DerivativeKeys>, keys_of::<FunctionKeys>, || &["functions"]],
    reconstructs: false,
    build,
};

#[derive(Deserialize)]
struct DerivativeKeys {
    points: Count<5, { (1 << 20) + 1 }>,
    interval: Span,
    order: Count<1, 21>,
}

/// Those of the case itself; or, with a label, of each `[[functions]]` table.
#[derive(Deserialize)]
struct FunctionKeys {
    initial: String,
    exact: Option<String>,
}

struct DerivativeProblem {
    grid: Grid,
    formulas: Vec<(Formula, Samples)>,
    functions: Vec<TestFunction>,
    /// One for each of `Healing::ALL`.
    plans: Vec<CosineDerivative>,
    schedule: Schedule,
}

/// The datasets of each function, before its suffix. The derivatives follow `Healing::ALL`.
const FIELDS: [&str; 7] = ["f", "s0", "sl", "fq", "df_cosine", "df_collocation", "df_endpoint"];

fn build(keys: &Description, context: &Context) -> Built {
    let DerivativeKeys { points, interval, order: Count(order) } = keys.read()?;
    let grid = Grid::new(GridKind::Uniform, points.0, interval.0)?;
    let plan = |&method: &Healing| {
        let order = (method == Healing::Collocation).then_some(order);
        CosineDerivative::new(grid.points(), grid.interval(), method, order)
    };
    let plans = Healing::ALL.iter().map(plan).collect::<Result<_, _>>()?;

    let lone = keys.has("initial");
    let entries = if lone { vec![keys.clone()] } else { keys.entries("functions")? };
    if entries.is_empty() {
        return Err(refusal("functions", "it needs at least one function"));
    } else if !lone && keys.has("exact") {
        return Err(refusal("exact", "it is the derivative of `initial`, which is missing"));
    }
    let (mut formulas, mut functions) = (Vec::new(), Vec::<TestFunction>::new());
    for entry in entries {
        let label = entry.get("label")?.map(|Label(label)| label);
        if !lone {
            entry.refuse_unknown(&["label", "initial", "exact"])?;
        }
        if !lone && (label.is_none() || functions.iter().any(|other| other.label == label)) {
            return Err(entry.refuse("label", "each function needs a label of its own"));
        }
        let FunctionKeys { initial, exact } = entry.read()?;
        let samples =
            |key, text| context.samples(key, text, &grid).map_err(|it| entry.with_value(it));
        formulas.push(samples("initial", &initial)?);
        let exact = exact.as_ref().map(|text| samples("exact", text)).transpose()?;
        functions.push(TestFunction { label, exact: exact.map(|(_, samples)| samples) });
    }
    Ok(Box::new(DerivativeProblem {
        grid,
        formulas,
        functions,
        plans,
        schedule: Schedule::still(),
    }))
}

impl Problem for DerivativeProblem {
    fn layout(&self) -> Layout {
        let fields = self
            .functions
            .iter()
            .flat_map(|function| FIELDS.map(|stem| Dataset::new(function.dataset(stem))));
        Layout::new(self.grid.clone(), fields)
    }

    fn equations(&self) -> Vec<String> {
        let split = format!("f = f_Q + S₀ + S_L, {}", domain_of("x", &self.grid));
        let formulas = self.formulas.iter().map(|(formula, _)| format!("f(x) = {formula}"));
        [split].into_iter().chain(formulas).collect()
    }

    fn schedule(&self) -> &Schedule {
        &self.schedule
    }

    fn start(&self, _: Option<Snapshot>) -> Result<Box<dyn Simulation>, RunError> {
        let (mut plans, mut fields) = (self.plans.clone(), Vec::new());
        for f in self.formulas.iter().map(|(_, samples)| samples.values()) {
            let parts = plans[1].parts(f);
            fields.extend([f.to_vec(), parts.left, parts.right, parts.smooth]);
            for plan in &mut plans {
                let mut slope = f.to_vec();
                plan.apply(&mut slope);
                fields.push(slope);
            }
        }
        match fields.iter().flatten().all(|value| value.is_finite()) {
            true => Ok(Box::new(Still(fields))),
            false => {
                Err(RunError::Refused("the derivative overflows; scale the function down".into()))
            }
        }
    }

    fn differentiated(&self) -> &[TestFunction] {
        &self.functions
    }

    #[cfg(feature = "files")]
    fn analyse(&self, study: &Study, _: &std::path::Path) -> Result<Findings, RunError> {
        study::analyse(study, &self.functions, &self.plans)
    }
}
