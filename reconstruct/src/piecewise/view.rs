//! Other grids to read computed data on. Ringing is best told from the solution where a wave of it
//! spans two or three cells, and on the data's own grid it may span many.

use ringless_basis::fft::Planner;
use ringless_basis::{Complex64, Grid, GridKind, Interval, Samples};

use super::line::Line;
use super::samples;
use crate::bandwidth;
use crate::expansion::Expansion;
use crate::reconstruction::Curve;

/// Fewer cells hold no front with its two sides.
pub(crate) const LEAST_CELLS: usize = 16;
/// A coarser view has this many times the points that the modes need.
const ROOM: f64 = 1.5;
/// The model is fitted to grids with up to three times those points, so a grid that is less than
/// this many times finer than the view is kept.
const FINER_BY: f64 = 1.6;
/// Ends meet if they differ by less than this share of the range.
const SEAM: f64 = 0.01;

/// The points of a view of data that need a share of their grid's modes, if they are clearly fewer.
pub(crate) fn coarser_points(grid: &Grid, needed: f64) -> Option<usize> {
    let points = ((ROOM * needed * grid.points() as f64) as usize).max(LEAST_CELLS);
    (grid.points() as f64 >= FINER_BY * points as f64).then_some(points)
}

/// The data on a grid of the same kind that suits their ringing, if that is clearly coarser.
pub(super) fn coarsened(u: &Samples, line: &Line) -> Option<Samples> {
    let grid = u.grid();
    let needed =
        bandwidth::share(line.u[line.own.clone()].into(), line.is_periodic(), line.noise.level)?;
    let coarse = Grid::new(grid.kind(), coarser_points(grid, needed)?, grid.interval()).ok()?;
    let values = match grid.kind() {
        GridKind::Uniform => {
            let smooth = samples::fit_smooth(line);
            coarse.reference().nodes.iter().map(|&x| smooth.at(x)).collect()
        }
        _ => Expansion::of(u).evaluate(coarse.nodes()),
    };
    Samples::new(coarse, values).ok()
}

pub(super) fn ends_meet(u: &Samples, tolerance: f64) -> bool {
    let (domain, (low, high)) = (u.grid().interval(), u.range());
    let ends = u.interpolate(&[domain.start(), domain.end()]);
    (ends[1] - ends[0]).abs() < SEAM * (high - low) + tolerance
}

/// The interpolant on equal cells, filtered so that no shorter wave folds onto a longer one.
/// If it runs on from one end to the other, but for a `tolerance`, they are joined.
pub(crate) fn evened(u: &Samples, cells: usize, tolerance: f64) -> Option<Samples> {
    const FINER: usize = 16;
    let (cells, domain) = (cells.max(LEAST_CELLS), u.grid().interval());
    let mut fine = u.interpolate(&domain.cell_centres(FINER * cells));
    let ends = u.interpolate(&[domain.start(), domain.end()]);
    let is_periodic = ends_meet(u, tolerance);
    // What is left of any other line beside its chord goes on as an odd function.
    let chord = |xi: f64| {
        if is_periodic { 0.0 } else { 0.5 * ((1.0 - xi) * ends[0] + (1.0 + xi) * ends[1]) }
    };
    fine.iter_mut()
        .zip(Interval::REFERENCE.cell_centres(FINER * cells))
        .for_each(|(u, xi)| *u -= chord(xi));
    if !is_periodic {
        fine.extend(fine.clone().iter().rev().map(|u| -u));
    }
    let (count, planner) = (fine.len(), &mut Planner::default());
    let mut waves: Vec<Complex64> = fine.into_iter().map(Complex64::from).collect();
    planner.forward(count).process(&mut waves);
    let top = (count / FINER / 2) as f64;
    for (j, wave) in waves.iter_mut().enumerate() {
        let k = if 2 * j < count { j as f64 } else { j as f64 - count as f64 };
        let half_step_back = Complex64::cis(-std::f64::consts::PI * k / count as f64);
        *wave *= half_step_back * (-(k / top).powi(16)).exp() / count as f64;
    }
    planner.inverse(count).process(&mut waves);
    let (kind, points) =
        if is_periodic { (GridKind::Fourier, cells) } else { (GridKind::Uniform, cells + 1) };
    let grid = Grid::new(kind, points, domain).ok()?;
    let values = grid.reference().nodes.iter().zip(waves.iter().step_by(FINER));
    let values = values.map(|(&xi, wave)| wave.re + chord(xi)).collect();
    Samples::new(grid, values).ok()
}
