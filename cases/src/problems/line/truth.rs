//! What a run on a line should give: its exact solution, or else a fine WENO5 run.

use ringless_analysis::{Observer, Truth};
use ringless_basis::{Grid, GridKind, Interval, Samples};
use ringless_solvers::Scheme;

use super::run::Setup;
use crate::{RunError, Simulation, exact};

/// The fields of a run at some times.
type Frames = Vec<Vec<Vec<f64>>>;

pub(super) struct Judge {
    /// The scheme of the paper whose measures are taken.
    pub paper: Option<Scheme>,
    pub shock_distance: Option<f64>,
    /// The size of the WENO5 run that stands in for an exact solution.
    pub reference_cells: Option<usize>,
}

impl Judge {
    pub fn exact(&self, Setup { model, data, .. }: &Setup, t: f64) -> Option<Truth> {
        let given = data.exact.as_ref().map(|exact| exact::of_formula(exact, data.domain, t));
        match given {
            Some(truth) if self.paper == Some(Scheme::Fd4) => {
                Some(truth.with_steepest_front(data.domain))
            }
            Some(truth) => Some(truth),
            None if t == data.schedule.start() => Some(data.at_start(0)),
            None => model.exact(data, t),
        }
    }

    pub fn truths(
        &self,
        setup: &Setup,
        times: &[f64],
        observer: &dyn Observer,
    ) -> Result<Vec<Option<Truth>>, RunError> {
        let mut truths: Vec<_> = times.iter().map(|&t| self.exact(setup, t)).collect();
        if let Some(cells) = self.reference_cells.filter(|_| truths.iter().any(Option::is_none)) {
            let (grid, frames) = reference(setup, (cells, self.paper.is_some()), times, observer)?;
            for (truth, fields) in
                truths.iter_mut().zip(frames).filter(|(truth, _)| truth.is_none())
            {
                *truth = Some(truth_from(&grid, &fields[0], setup.data.domain)?);
            }
        }
        Ok(truths)
    }
}

/// The grid of a WENO5 run, and its fields at each time.
pub(super) fn reference(
    setup: &Setup,
    (cells, is_of_paper): (usize, bool),
    times: &[f64],
    observer: &dyn Observer,
) -> Result<(Grid, Frames), RunError> {
    if let Some(mut run) = is_of_paper.then(|| setup.model.reference(&setup.data, cells)).flatten()
    {
        let centres = setup.data.domain.cell_centres(cells);
        let grid =
            Grid::new(GridKind::Uniform, cells, Interval::new(centres[0], centres[cells - 1])?)?;
        return Ok((grid, frames_of(&mut *run, times, observer)?));
    }
    let setup = setup.by_weno(cells)?;
    Ok((setup.on.grid.clone(), frames_of(&mut *setup.start(None)?, times, observer)?))
}

pub(super) fn frames_of(
    run: &mut dyn Simulation,
    times: &[f64],
    observer: &dyn Observer,
) -> Result<Frames, RunError> {
    let frame = |&target: &f64| {
        while run.time() < target {
            observer.report("running WENO5", run.time() / times[times.len() - 1])?;
            run.step_toward(target).map_err(|cause| RunError::Reference("WENO5", cause))?;
        }
        Ok(run.fields())
    };
    times.iter().map(frame).collect()
}

/// The broken line through the values, which does not ring even on a period.
pub(super) fn truth_from(grid: &Grid, values: &[f64], domain: Interval) -> Result<Truth, RunError> {
    let u = match grid.is_periodic() {
        true => Samples::new(
            Grid::new(GridKind::Uniform, values.len() + 1, domain)?,
            [values, &values[..1]].concat(),
        )?,
        false => Samples::new(grid.clone(), values.to_vec())?,
    };
    let truth = Truth::new(move |x| u.interpolate(&[x])[0], domain, false);
    Ok(truth.with_steepest_front(domain).labelled("WENO5"))
}
