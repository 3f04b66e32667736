//! Whole two-dimensional fields.
//!
//! Reconstructing line by line would leave streaks, since neighbouring lines would decide
//! differently, and a line that grazes a front sees no jump at all. So a few lines only judge
//! whether the field rings. If it does, its high modes are chosen [anew](variation), in both
//! directions at once.

mod axis;
mod torus;
mod values;
mod variation;

use rayon::prelude::*;
use ringless_basis::{Grid, GridKind, Samples};

use crate::expansion::Expansion;
use crate::piecewise::Piecewise;
use crate::reconstruction::Curve;
use crate::total_variation::{self, BrokenLine, Filtered};
use crate::{Method, Options, Origin, ReconstructError, auto, filter};
use axis::Axis;
use values::Plane;
use variation::Blend;

/// On the finer grid that the work is done on. That takes some 110 bytes a point.
const MOST_FINE_POINTS: usize = 1 << 26;
/// Samples of a jump alias into the modes above this share of the grid's.
const UNALIASED: f64 = 0.75;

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
    surface: Surface,
}

#[derive(Debug, Clone)]
enum Surface {
    Raw(Plane),
    Filtered(Plane, Options),
    Bilinear(Plane),
    Blend(Box<Blend>),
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
            Surface::Blend(blend) => blend.evaluate(x, y),
        }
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
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn reconstruct_plane(
    x: &Grid,
    y: &Grid,
    values: &[f64],
    options: &Options,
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
    let (explanation, parameters, surface) = match method {
        // The least variation on an even grid errs more than the elements' own polynomials do.
        Method::Auto if [x, y].iter().any(|grid| grid.kind() == GridKind::Elements) => {
            let has_jump = |line: &Samples| {
                !auto::reconstruct(line, &[], method, options.origin).jumps.is_empty()
            };
            if plane.steepest_lines().par_iter().any(has_jump) {
                warnings.push(
                    "these elements hold jumps, whose ringing is removed only along a cut".into(),
                );
            }
            ("Each element's own polynomial.".into(), Vec::new(), Surface::Raw(plane))
        }
        Method::Auto => automatic(plane, options.origin)?,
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
    Ok(PlaneReconstruction { method, parameters, explanation, warnings, surface })
}

type Outcome = (String, Vec<(String, f64)>, Surface);

fn automatic(plane: Plane, origin: Option<Origin>) -> Result<Outcome, ReconstructError> {
    let axes = plane.grids.each_ref().map(Axis::new);
    if axes[0].points.saturating_mul(axes[1].points) > MOST_FINE_POINTS {
        let [nx, ny] = plane.grids.each_ref().map(Grid::points);
        return Err(ReconstructError::Options(format!(
            "a plane of {nx} by {ny} points is too large to reconstruct whole; the limit is 4096 by 4096 if it is periodic, and half of that along a side that is not"
        )));
    }
    let fits: Vec<Piecewise> =
        plane.steepest_lines().par_iter().map(|line| Piecewise::fit(line, origin)).collect();
    let (ringing, jumping) =
        (fits.iter().filter(|fit| fit.rings()).count(), fits.iter().any(Piecewise::has_jumps));
    if ringing == 0 && !jumping {
        let explanation = "Found no jump or ringing front in the steepest rows and columns, so this is the raw interpolant.";
        return Ok((explanation.into(), Vec::new(), Surface::Raw(plane)));
    }
    let are_samples = 4 * ringing < fits.iter().filter(|fit| fit.has_jumps()).count();
    let blend = Blend::new(&plane, axes, if are_samples { UNALIASED } else { 1.0 });
    let explanation = format!(
        "Found fronts that the grid does not resolve. Near them, kept the lowest {:.0} % of the modes and chose the others to minimise the total variation, conserving the mass. Elsewhere, only filtered the field.",
        100.0 * blend.trusted
    );
    Ok((explanation, vec![("trusted_share".into(), blend.trusted)], Surface::Blend(blend.into())))
}
