//! Whole two-dimensional fields.
//!
//! Line by line there would be streaks, since a line that grazes a front sees no jump at all. So
//! `auto` finds the edges as [curves], takes out the field that they stand for, treats the smooth
//! remainder as the data's [origin](origins) demands, and puts the edges back, sharp.

mod auto;
mod axis;
mod curves;
mod cut;
mod edge;
mod local;
mod origins;
mod plateau;
mod remainder;
mod spectrum;
mod surface;
mod tail;
mod tiles;
mod torus;
mod values;
mod volume;
mod walls;

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use ringless_basis::{Grid, GridKind, Samples, jobs, range_of};

use crate::expansion::Expansion;
use crate::model::View;
use crate::reconstruction::Curve;
use crate::total_variation::{self, BrokenLine, Filtered};
use crate::{Method, Options, Origin, ReconstructError, elements, filter};
use auto::{Fitted, Report};
pub use edge::Edge;
use tiles::Tiled;
pub use tiles::Tiling;
use values::Plane;
pub use volume::{VolumeReconstruction, reconstruct_volume};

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
    /// Whether `auto` found that the nodes ring.
    rings: bool,
    surface: Surface,
}

#[derive(Debug, Clone)]
enum Surface {
    Raw(Plane),
    Filtered(Plane, Options),
    Bilinear(Plane),
    Auto(Arc<Fitted>),
    Tiled(Box<Tiled>),
    /// Values and their error estimate, on a coarser grid than the data's.
    Overview(Box<[Plane; 2]>),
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
            Surface::Bilinear(plane) => bilinear(plane, x, y),
            Surface::Auto(fitted) => fitted.evaluate(x, y),
            Surface::Tiled(tiled) => tiled.blend(Fitted::evaluate, x, y),
            Surface::Overview(planes) => bilinear(&planes[0], x, y),
        }
    }

    /// How far those values may be off, judged from the data alone. Only `auto` can tell.
    pub fn error_estimate(&self, x: &[f64], y: &[f64]) -> Option<Vec<f64>> {
        match &self.surface {
            Surface::Auto(fitted) => Some(fitted.estimate(x, y)),
            Surface::Tiled(tiled) => Some(tiled.blend(Fitted::estimate, x, y)),
            Surface::Overview(planes) => Some(bilinear(&planes[1], x, y)),
            _ => None,
        }
    }

    fn of_auto(report: Report, surface: Surface, x: &Grid, options: &Options) -> Self {
        let Report { explanation, parameters, warnings, edges, rings, .. } = report;
        let warnings =
            options.unused_warning(Method::Auto, x).into_iter().chain(warnings).collect();
        Self { method: Method::Auto, parameters, explanation, warnings, edges, rings, surface }
    }
}

fn bilinear(plane: &Plane, x: &[f64], y: &[f64]) -> Vec<f64> {
    plane.map_lines([x, y], |line, points| BrokenLine(line.clone()).evaluate(points))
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
    reconstruct_plane_beside([x, y], values, None, options, stop)
}

/// The same, beside the reconstruction of another field of the solution on these grids. If `auto`
/// takes the data for a solver's output, they jump across the curves that it found in that field,
/// unless curves of their own explain them much better.
pub fn reconstruct_plane_beside(
    [x, y]: [&Grid; 2],
    values: &[f64],
    guide: Option<&PlaneReconstruction>,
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
    if let Some(tiling) =
        Tiling::of(x, y, options).filter(|_| values.len() == x.points() * y.points())
    {
        let (tiled, report) = tiling.fit(values, stop)?;
        return Ok(PlaneReconstruction::of_auto(report, Surface::Tiled(tiled.into()), x, options));
    }
    let plane = Plane::new([x.clone(), y.clone()], values)?;
    let (explanation, parameters, surface) = match method {
        Method::Auto => {
            let (fitted, report) = automatic(plane, options.origin, guide, stop)?;
            return Ok(PlaneReconstruction::of_auto(
                report,
                Surface::Auto(fitted.into()),
                x,
                options,
            ));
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
    let warnings = options.unused_warning(method, x).into_iter().collect();
    Ok(PlaneReconstruction {
        method,
        parameters,
        explanation,
        warnings,
        edges: Vec::new(),
        rings: false,
        surface,
    })
}

impl Tiling {
    /// Reconstructs a plane that is not in memory. It holds one tile, and a band of the result.
    ///
    /// `read` gives the data at every pair of some nodes along x and some along y, row by row; it is
    /// asked for each tile twice. `write` gets the result at every pair of the `points`, each row once:
    /// the number of a row, and the values and their error estimate on some rows from it on.
    ///
    /// What is returned has the edges, but its values are only good for a picture: on the grids
    /// `overview`, those at the data's nearest nodes.
    pub fn stream<E: From<ReconstructError>>(
        &self,
        mut read: impl FnMut([&[usize]; 2]) -> Result<Vec<f64>, E>,
        points: [&[f64]; 2],
        overview: [&Grid; 2],
        mut write: impl FnMut(usize, [Vec<f64>; 2]) -> Result<(), E>,
    ) -> Result<PlaneReconstruction, E> {
        let (grids, options) = (self.grids(), &self.options);
        options.check(grids[0])?;
        let nearest = |axis: usize| {
            overview[axis]
                .nodes()
                .iter()
                .map(|&x| grids[axis].nodes()[grids[axis].nearest(x)])
                .collect::<Vec<_>>()
        };
        let (pictures, report) =
            self.pass(&mut read, [points, [&nearest(0), &nearest(1)]], &mut write)?;
        let planes = pictures.map(|values| Plane { grids: overview.map(Grid::clone), values });
        Ok(PlaneReconstruction::of_auto(
            report,
            Surface::Overview(planes.into()),
            grids[0],
            options,
        ))
    }
}

fn automatic(
    mut plane: Plane,
    mut origin: Option<Origin>,
    guide: Option<&PlaneReconstruction>,
    stop: &Arc<AtomicBool>,
) -> Result<(Fitted, Report), ReconstructError> {
    let mut view = View::Own;
    if plane.grids.iter().any(|grid| grid.kind() == GridKind::Elements) {
        let suffers = |line: &Samples| {
            let fit = crate::auto::reconstruct(line, &[], Method::Auto, origin);
            line.grid().kind() == GridKind::Elements && fit.parameter("pieces").is_some()
        };
        if !jobs::map(&plane.steepest_lines(), suffers).contains(&true) {
            return Ok(Fitted::raw(
                plane,
                "Found no jump inside an element, so this is each element's own polynomial.",
            ));
        }
        let grids = plane.grids.each_ref().map(elements::view_grid);
        let values = plane.map_lines(grids.each_ref().map(Grid::nodes), elements::on_view);
        (plane, origin, view) = (Plane { grids, values }, Some(Origin::Computed), View::Evened);
    }
    let range = range_of(&plane.values);
    let curves = match guide.map(|guide| &guide.surface) {
        Some(Surface::Auto(fitted)) if *fitted.grids() == plane.grids => fitted.curves(),
        _ => Vec::new(),
    };
    let fit = auto::fit(plane, range, (origin, view, &curves), stop);
    if stop.load(Relaxed) { Err(ReconstructError::Stopped) } else { Ok(fit) }
}
