//! Whole two-dimensional fields.
//!
//! Line by line there would be streaks, since a line that grazes a front sees no jump at all. So
//! `auto` finds the edges as [curves], takes out the field that they stand for, treats the smooth
//! remainder as the data's [origin](origins) demands, and puts the edges back, sharp.

mod auto;
mod axis;
mod curves;
mod edge;
mod local;
mod origins;
mod plateau;
mod remainder;
mod spectrum;
mod surface;
mod tail;
mod torus;
mod values;
mod variation;

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use rayon::prelude::*;
use ringless_basis::{Grid, GridKind, Samples};

use crate::expansion::Expansion;
use crate::reconstruction::Curve;
use crate::total_variation::{self, BrokenLine, Filtered};
use crate::{Method, Options, Origin, ReconstructError, filter};
use auto::{Fitted, Report};
use axis::Axis;
pub use edge::Edge;
use values::Plane;

/// On the torus that the work is done on. That takes some 350 bytes a cell.
const MOST_CELLS: usize = 1 << 24;

/// A reconstructed field, and how it was made.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct PlaneReconstruction {
    /// The method that was used.
    pub method: Method,
    /// The method's parameters by name, whether given or chosen.
    pub parameters: Vec<(String, f64)>,
    /// A sentence or two on what was done.
    pub explanation: String,
    /// What the user should know before trusting the result.
    pub warnings: Vec<String>,
    /// The curves across which the field jumps. Only `auto` finds any.
    pub edges: Vec<Edge>,
    surface: Surface,
}

#[derive(Debug, Clone)]
enum Surface {
    Raw(Plane),
    Filtered(Plane, Options),
    Bilinear(Plane),
    Auto(Box<Fitted>),
}

impl PlaneReconstruction {
    /// The values at every pair of an x and a y, row by row: x varies fastest.
    pub fn evaluate(&self, x: &[f64], y: &[f64]) -> Vec<f64> {
        match &self.surface {
            Surface::Raw(plane) => plane.map_lines([x, y], Samples::interpolate),
            Surface::Filtered(plane, options) => plane.map_lines([x, y], |line, points| {
                let top = line.grid().points() / (1 + usize::from(line.grid().is_periodic()));
                filter::apply(line, &Expansion::of(line), top, options).evaluate(points)
            }),
            Surface::Bilinear(plane) => {
                plane.map_lines([x, y], |line, points| BrokenLine(line.clone()).evaluate(points))
            }
            Surface::Auto(fitted) => fitted.evaluate(x, y),
        }
    }

    /// How far those values may be off, judged from the data alone. Only `auto` can tell.
    pub fn error_estimate(&self, x: &[f64], y: &[f64]) -> Option<Vec<f64>> {
        let Surface::Auto(fitted) = &self.surface else { return None };
        Some(fitted.estimate(x, y))
    }
}

/// Reconstructs a field from its values, stored row by row, by a method that
/// [takes planes](Method::takes_planes).
///
/// ```
/// use ringless_basis::{Grid, GridKind, Interval};
/// use ringless_reconstruct::{Options, reconstruct_plane};
///
/// let side = Grid::new(GridKind::Fourier, 64, Interval::REFERENCE)?;
/// let points = side.nodes().iter().flat_map(|y| side.nodes().iter().map(move |x| x.hypot(*y)));
/// let disc: Vec<f64> = points.map(|r| f64::from(r < 0.6)).collect();
/// let field = reconstruct_plane(&side, &side, &disc, &Options::default())?;
/// assert!((field.evaluate(&[0.51], &[0.0])[0] - 1.0).abs() < 0.03);
/// assert!(field.edges.len() == 1 && field.edges[0].closed);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn reconstruct_plane(
    x: &Grid,
    y: &Grid,
    values: &[f64],
    options: &Options,
) -> Result<PlaneReconstruction, ReconstructError> {
    reconstruct_plane_until(x, y, values, options, &Arc::default())
}

/// The same, unless another thread raises the flag `stop`: then it soon gives up, with an error.
pub fn reconstruct_plane_until(
    x: &Grid,
    y: &Grid,
    values: &[f64],
    options: &Options,
    stop: &Arc<AtomicBool>,
) -> Result<PlaneReconstruction, ReconstructError> {
    let method = options.method_for(x);
    if !method.takes_planes() {
        return Err(ReconstructError::Options(format!(
            "`{method}` works along a line, so it needs a cut; auto, filter, total-variation and none take a whole plane"
        )));
    }
    options.check(x)?;
    let plane = Plane::new([x.clone(), y.clone()], values)?;
    let mut warnings: Vec<String> = options.unused_warning(method, x).into_iter().collect();
    let mut edges = Vec::new();
    let (explanation, parameters, surface) = match method {
        Method::Auto => {
            let (fitted, report) = automatic(plane, options.origin, stop)?;
            warnings.extend(report.warnings);
            edges = report.edges;
            (report.explanation, report.parameters, Surface::Auto(fitted.into()))
        }
        Method::Filter => {
            let explanation = format!("{}, along x and along y.", filter::description(options));
            (explanation, filter::parameters(options), Surface::Filtered(plane, options.clone()))
        }
        Method::TotalVariation => {
            let Filtered { values, explanation, parameters } = total_variation::filter(
                &plane.grids,
                &plane.values,
                &plane.steepest_lines(),
                options,
            );
            let surface = match values {
                Some(values) => Surface::Bilinear(Plane { values, ..plane }),
                None => Surface::Raw(plane),
            };
            (explanation, parameters, surface)
        }
        _ => ("The raw interpolant.".into(), Vec::new(), Surface::Raw(plane)),
    };
    Ok(PlaneReconstruction { method, parameters, explanation, warnings, edges, surface })
}

fn automatic(
    plane: Plane,
    origin: Option<Origin>,
    stop: &Arc<AtomicBool>,
) -> Result<(Fitted, Report), ReconstructError> {
    if plane.grids.iter().any(|grid| grid.kind() == GridKind::Elements) {
        let has_jump = |line: &Samples| {
            !crate::auto::reconstruct(line, &[], Method::Auto, origin).jumps.is_empty()
        };
        let has_jumps = plane.steepest_lines().par_iter().any(has_jump);
        let (fitted, mut report) = Fitted::raw(plane, "Each element's own polynomial.");
        report.warnings.extend(has_jumps.then(|| {
            "these elements hold jumps, whose ringing is removed only along a cut".into()
        }));
        return Ok((fitted, report));
    }
    let [across, up] = plane.grids.clone().map(|grid| Axis(grid).cells());
    if across.saturating_mul(up) > MOST_CELLS {
        let [nx, ny] = plane.grids.each_ref().map(Grid::points);
        return Err(ReconstructError::Options(format!(
            "a plane of {nx} by {ny} points is too large to reconstruct whole; the limit is 4096 by 4096 if it is periodic, and half of that along a side that is not"
        )));
    }
    let fit = auto::fit(plane, origin, stop);
    if stop.load(Relaxed) { Err(ReconstructError::Stopped) } else { Ok(fit) }
}
