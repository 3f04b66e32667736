//! `solver = "cosine-derivative"`: functions, the parts into which healing splits them, and their derivatives.

use ringless_basis::{Grid, GridKind, Samples};
use ringless_output::snapshots::{Field, Layout};
use ringless_solvers::healing::{CosineDerivative, Healing};

use super::{Problem, Simulation, Snapshot, Solver, Still, domain_of};
use crate::CaseError;
use crate::case::{Keys, Schedule};
use crate::formula::Formula;
use crate::study::derivative::{self, Subject};
use crate::study::{Findings, Study};

pub(super) const SOLVER: Solver =
    Solver { name: "cosine-derivative", other_keys: &[&["initial", "exact"]], build };

struct DerivativeProblem {
    grid: Grid,
    functions: Vec<(Formula, Samples)>,
    subjects: Vec<Subject>,
    /// One for each of `Healing::ALL`.
    plans: Vec<CosineDerivative>,
    schedule: Schedule,
}

/// The datasets of each function, before its suffix. The derivatives follow `Healing::ALL`.
const FIELDS: [&str; 7] = ["f", "s0", "sl", "fq", "df_cosine", "df_collocation", "df_endpoint"];

fn build(keys: &Keys) -> Result<Box<dyn Problem>, CaseError> {
    let grid = keys.grid(GridKind::Uniform, 5..=(1 << 20) + 1)?;
    let order = keys.count("order", 1..=21)?;
    let plan = |&method: &Healing| {
        let order = (method == Healing::Collocation).then_some(order);
        CosineDerivative::new(grid.points(), grid.interval(), method, order)
    };
    let plans = Healing::ALL.iter().map(plan).collect::<Result<_, _>>()?;

    let lone = keys.get("initial").is_some();
    let entries = if lone { vec![keys.clone()] } else { keys.tables("functions")? };
    if entries.is_empty() {
        return Err(keys.refuse("functions", "it needs at least one function"));
    } else if !lone && keys.get("exact").is_some() {
        return Err(keys.refuse("exact", "it is the derivative of `initial`, which is missing"));
    }
    let (mut functions, mut subjects) = (Vec::new(), Vec::<Subject>::new());
    for entry in entries {
        let label = match lone {
            true => None,
            false => Some(
                entry.refuse_unknown(["label", "initial", "exact"]).and_then(|()| entry.label())?,
            ),
        };
        if subjects.iter().any(|other| other.label == label) {
            return Err(entry.refuse("label", "two functions have this label"));
        }
        functions.push(entry.samples("initial", &grid)?);
        let exact = entry.optional("exact", |key| Ok(entry.samples(key, &grid)?.1))?;
        subjects.push(Subject { label, exact });
    }
    Ok(Box::new(DerivativeProblem {
        grid,
        functions,
        subjects,
        plans,
        schedule: Schedule::still(),
    }))
}

impl Problem for DerivativeProblem {
    fn layout(&self) -> Layout {
        let fields = self
            .subjects
            .iter()
            .flat_map(|subject| FIELDS.map(|stem| Field::new(subject.dataset(stem))));
        Layout::new(self.grid.clone(), fields)
    }

    fn equations(&self) -> Vec<String> {
        let split = format!("f = f_Q + S₀ + S_L, {}", domain_of("x", &self.grid));
        let functions = self.functions.iter().map(|(formula, _)| format!("f(x) = {formula}"));
        [split].into_iter().chain(functions).collect()
    }

    fn schedule(&self) -> &Schedule {
        &self.schedule
    }

    fn start(&self, _: Option<Snapshot>) -> Result<Box<dyn Simulation>, CaseError> {
        let (mut plans, mut fields) = (self.plans.clone(), Vec::new());
        for f in self.functions.iter().map(|(_, samples)| samples.values()) {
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
                Err(CaseError::Input("the derivative overflows; scale the function down".into()))
            }
        }
    }

    fn differentiated(&self) -> &[Subject] {
        &self.subjects
    }

    fn analyse(&self, study: &Study) -> Result<Findings, CaseError> {
        derivative::analyse(study, &self.subjects, &self.plans)
    }
}
