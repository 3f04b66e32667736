//! The choice of a grid for an evolution equation, by trial runs.

use ringless_basis::{Complex64, Grid};

use super::problem::InitialValueProblem;
use super::transient::{Steps, Transient};
use crate::linear::dense::largest;
use crate::typed::resolution::Resolution;
use crate::typed::span::Span;
use crate::{SolverError, StepSize, Stepper, TimeLoop};

/// The relative error in space at which refinement stops.
const TOLERANCE: f64 = 1e-8;
/// Refinement ends at so many unknowns: of a full matrix, and of Fourier modes that need none.
const MOST_UNKNOWNS: [usize; 2] = [768, 8192];

/// A trial on so many points goes on to its end, to see whether the solution blows up.
const PROBE: usize = 48;

/// The rates of growth on so many points are compared, to see whether the problem is well-posed.
const GROWTH_PROBES: [usize; 2] = [64, 128];

impl InitialValueProblem {
    /// The first of some ever finer grids on which a trial run is resolved at the times of its
    /// `snapshots`, or else the finest that is affordable. A trial ends as soon as it is not.
    pub fn resolving_grid(
        &self,
        span: &Span,
        snapshots: &[f64],
        steps: Steps,
    ) -> Result<Grid, SolverError> {
        let (mut resolution, span) =
            (Resolution::new(std::slice::from_ref(span))?, steps.end - steps.start);
        let (tolerance, mut blow_ups) =
            (self.tolerance.unwrap_or(TOLERANCE.max(0.1 * steps.tolerance)), Vec::new());
        let mut last_growth = None;
        loop {
            let grid = resolution.grids()?.remove(0);
            let start =
                self.start(&grid, steps.start, &self.initial_values(&grid, steps.start)?, steps)?;
            let most = MOST_UNKNOWNS[usize::from(!start.has_matrix())] / self.model.components();
            let Some(finer) = resolution.refined([true; 2], most.max(128)) else { return Ok(grid) };
            if GROWTH_PROBES.contains(&grid.points()) {
                let rate = growth(&start);
                if let (Some(last), Some(rate)) = (std::mem::replace(&mut last_growth, rate), rate)
                    && rate > 1.9 * last
                    && rate * span > 30.0
                {
                    return Err(SolverError::Setup("the problem is ill-posed: the finer the grid, the faster its modes grow; check the signs, and that a condition stands where the waves enter".into()));
                }
            }
            if self.unseen_initial_data(&grid, steps.start) > tolerance {
                resolution.bases = finer;
                continue;
            }
            // A solution that starts from nothing has no size yet to judge its errors by.
            let (has_matrix, has_size) = (start.has_matrix(), largest(start.state()) > 0.0);
            let mut run = TimeLoop::new(start, steps.start, StepSize::Cfl(1.0));
            // It fails with whether the solution has blown up.
            let trial = snapshots.iter().filter(|&&t| t > steps.start).try_for_each(|&target| {
                while run.time() < target {
                    run.step_toward(target).map_err(|_| true)?;
                    // The mean over the time up to the snapshot can only grow from here.
                    (!has_size
                        || run.stepper().lost_in_space() <= tolerance * (target - steps.start))
                        .then_some(())
                        .ok_or(false)?;
                }
                (run.stepper().error_in_space() <= tolerance).then_some(()).ok_or(false)
            });
            let Err(mut has_blown_up) = trial else { return Ok(grid) };
            // No grid resolves a blow-up, and with a matrix the finest takes minutes to reach one.
            if !has_blown_up && has_matrix && (grid.points() == PROBE || !blow_ups.is_empty()) {
                let rough = self.start(
                    &grid,
                    run.time(),
                    &run.stepper().values(),
                    Steps { tolerance: 1e-4, ..steps },
                )?;
                run = TimeLoop::new(rough, run.time(), StepSize::Cfl(1.0));
                has_blown_up = run.advance_to(steps.end).is_err();
            }
            if has_blown_up {
                blow_ups.push(run.time())
            } else {
                blow_ups.clear()
            }
            // One that finer grids do not put off is the equation's own.
            if matches!(blow_ups[..], [.., a, b, c] if b.max(c) < a + 1e-3 * span) {
                return Ok(grid);
            }
            resolution.bases = finer;
        }
    }
}

/// The greatest real part of its eigenvalues, if those are few enough to find quickly.
fn growth(state: &Transient) -> Option<f64> {
    let spectrum =
        (state.has_matrix() && state.state().len() <= 512).then(|| state.spectrum().ok())??;
    let [growth, radius] = [|z: &Complex64| z.re, |z: &Complex64| z.norm()]
        .map(|part| spectrum.eigenvalues().iter().map(part).fold(0.0, f64::max));
    Some(growth).filter(|growth| *growth > 1e-3 * radius)
}
