//! A run that keeps no file.

use ringless_analysis::Observer;
use ringless_basis::rounded;
use ringless_solvers::{Scheme, SolverError};

use crate::problems::memory;
use crate::{Case, RunError, Snapshot};

/// The first stage, without a file. A snapshot's fields are followed by the layout's series.
pub fn solve_in_memory(case: &Case, observer: &dyn Observer) -> Result<Vec<Snapshot>, RunError> {
    let (problem, schedule) = (case.problem(), case.problem().schedule());
    if case.context.ranks.count() > 1 {
        return Err(RunError::Refused("a run on several ranks needs a folder".into()));
    }
    let values: usize =
        problem.layout().datasets().map(|(_, shape)| shape.iter().product::<usize>()).sum();
    if let Some(shortage) =
        memory::shortage(8.0 * values as f64 * schedule.snapshots().len() as f64)
    {
        return Err(RunError::Refused(format!("with all its snapshots, {shortage}")));
    }
    let mut run = problem.start(None)?;
    run.steps_to(schedule.end()).map_err(RunError::Endless)?;
    let span = schedule.end() - schedule.start();
    let snapshot = |&target: &f64| {
        while run.time() < target {
            observer.report("solving", (run.time() - schedule.start()) / span)?;
            run.step_toward(target)
                .map_err(|source| RunError::Failed { advice: advice(&source, case), source })?;
        }
        let snapshot = Snapshot::new(run.time(), run.fields());
        Ok(Snapshot { warnings: run.warnings(), ..snapshot })
    };
    schedule.snapshots().iter().map(snapshot).collect()
}

/// What to try after a step has failed.
pub(crate) fn advice(error: &SolverError, case: &Case) -> String {
    let shorter = |stable_dt: f64| format!("try dt={} or cfl=0.7", rounded(0.7 * stable_dt, 2));
    let is_fluid = case
        .text("solver")
        .is_some_and(|name| name.starts_with("euler") || name.starts_with("shallow"));
    let is_robust = matches!(case.problem().scheme(), Some(Scheme::Fourier | Scheme::Weno5));
    match *error {
        SolverError::Unstable { stable_dt, .. } => shorter(stable_dt),
        SolverError::BlowUp { dt, stable_dt, .. } if dt > 1.001 * stable_dt => {
            format!(
                "the step {} is past the stability limit, so {}",
                rounded(dt, 2),
                shorter(stable_dt)
            )
        }
        SolverError::Stalled { .. } if is_fluid && !is_robust => {
            "near a vacuum or a dry bed the waves may become very fast; try scheme=fourier or scheme=weno5".into()
        }
        SolverError::Stalled { .. } => "the step's error stays above its tolerance; if the solution does not blow up, try a larger step_tolerance".into(),
        _ => case.problem().advice(),
    }
}
