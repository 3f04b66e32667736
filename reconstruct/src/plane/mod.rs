//! Whole two-dimensional fields.
//!
//! Reconstructing line by line would leave streaks, since neighbouring lines would decide
//! differently, and a line that grazes a front sees no jump at all. So a few lines only judge
//! whether the field rings. If it does, its high modes are chosen [anew](variation), in both
//! directions at once.

mod axis;
mod torus;
mod variation;

use rayon::prelude::*;
use ringless_basis::{Grid, Samples, range_of};

use crate::expansion::Expansion;
use crate::piecewise::Piecewise;
use crate::reconstruction::Curve;
use crate::{Method, Options, ReconstructError, filter};
use axis::Axis;
use variation::Blend;

/// So many rows, and as many columns, are looked at: the steepest of each stripe.
const PROBES: usize = 8;
/// On the finer grid that the work is done on. That takes some 110 bytes a point.
const MOST_FINE_POINTS: usize = 1 << 26;
/// Samples of a jump alias into the modes above this share of the grid's.
const UNALIASED: f64 = 0.75;

/// A reconstructed field, with an account of how it was made.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct PlaneReconstruction {
    /// The method that was used.
    pub method: Method,
    /// The method's parameters by name, whether given or chosen.
    pub parameters: Vec<(String, f64)>,
    /// A sentence or two on what was done.
    pub explanation: String,
    surface: Surface,
}

#[derive(Debug, Clone)]
enum Surface {
    Raw(Plane),
    Filtered(Plane, Options),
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
            Surface::Blend(blend) => blend.evaluate(x, y),
        }
    }
}

/// Reconstructs a field from its values, stored row by row, by `auto`, `filter` or `none`.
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
            "`{method}` works along a line, so choose one with --cut; auto, filter and none take a whole plane"
        )));
    }
    options.check(x)?;
    let plane = Plane::new([x.clone(), y.clone()], values)?;
    let (explanation, parameters, surface) = match method {
        Method::Auto => automatic(plane)?,
        Method::Filter => {
            let explanation = format!("{}, along x and along y.", filter::description(options));
            (explanation, filter::parameters(options), Surface::Filtered(plane, options.clone()))
        }
        _ => ("The raw interpolant.".into(), Vec::new(), Surface::Raw(plane)),
    };
    Ok(PlaneReconstruction { method, parameters, explanation, surface })
}

type Outcome = (String, Vec<(String, f64)>, Surface);

fn automatic(plane: Plane) -> Result<Outcome, ReconstructError> {
    let axes = plane.grids.each_ref().map(Axis::new);
    if axes[0].points.saturating_mul(axes[1].points) > MOST_FINE_POINTS {
        let [nx, ny] = plane.grids.each_ref().map(Grid::points);
        return Err(ReconstructError::Options(format!(
            "a plane of {nx} by {ny} points is too large to reconstruct whole; the limit is 4096 by 4096 if it is periodic, and half of that along a side that is not"
        )));
    }
    let fits: Vec<Piecewise> = plane.steepest_lines().par_iter().map(Piecewise::fit).collect();
    let (ringing, jumping) =
        (fits.iter().filter(|fit| fit.rings()).count(), fits.iter().any(Piecewise::has_jumps));
    if ringing == 0 && !jumping {
        let explanation = "The field's steepest rows and columns have no jump or ringing front, so this is the raw interpolant.";
        return Ok((explanation.into(), Vec::new(), Surface::Raw(plane)));
    }
    let are_samples = 4 * ringing < fits.iter().filter(|fit| fit.has_jumps()).count();
    let blend = Blend::new(&plane, axes, if are_samples { UNALIASED } else { 1.0 });
    let explanation = format!(
        "The field has fronts that its grid does not resolve, so near them the modes above {:.0} % of the grid's were chosen anew, for the least total variation at the same mass. Elsewhere the field was only filtered.",
        100.0 * blend.trusted
    );
    Ok((explanation, vec![("trusted_share".into(), blend.trusted)], Surface::Blend(blend.into())))
}

/// Finite values on the product of two grids, row by row.
#[derive(Debug, Clone)]
struct Plane {
    grids: [Grid; 2],
    values: Vec<f64>,
}

impl Plane {
    fn new(grids: [Grid; 2], values: &[f64]) -> Result<Self, ReconstructError> {
        let [nx, ny] = grids.each_ref().map(Grid::points);
        // The sums of an interpolant must not overflow either.
        let cause = match values.iter().position(|u| u.is_nan() || u.abs() > 1e300) {
            _ if values.len() != nx * ny => {
                format!("{} values do not fill {nx} by {ny} points", values.len())
            }
            Some(j) => format!(
                "the value at x = {}, y = {} is {:e}",
                grids[0].nodes()[j % nx],
                grids[1].nodes()[j / nx],
                values[j]
            ),
            None => return Ok(Self { grids, values: values.to_vec() }),
        };
        Err(ReconstructError::Options(cause))
    }

    /// The field on new points, from a linear map of each row and then of each column.
    fn map_lines(
        &self,
        points: [&[f64]; 2],
        map: impl Fn(&Samples, &[f64]) -> Vec<f64> + Sync,
    ) -> Vec<f64> {
        let mut values = self.values.clone();
        for (grid, points) in self.grids.iter().zip(points) {
            let line = |values: &[f64]| {
                Samples::new(grid.clone(), values.to_vec()).expect("the values are finite")
            };
            let mapped: Vec<f64> =
                values.par_chunks(grid.points()).flat_map_iter(|u| map(&line(u), points)).collect();
            values = transposed(&mapped, points.len());
        }
        values
    }

    fn steepest_lines(&self) -> Vec<Samples> {
        let columns = transposed(&self.values, self.grids[0].points());
        let steepness = |line: &&[f64]| {
            let (fall, rise) = range_of(&line.windows(2).map(|u| u[1] - u[0]).collect::<Vec<_>>());
            // In a symmetric field, rounding must not be what chooses.
            rise.max(-fall) as f32
        };
        let mut lines = Vec::new();
        for (grid, values) in self.grids.iter().zip([&self.values, &columns]) {
            let all: Vec<&[f64]> = values.chunks(grid.points()).collect();
            for stripe in all.chunks(all.len().div_ceil(PROBES)) {
                let steepest =
                    stripe.iter().copied().max_by(|a, b| steepness(a).total_cmp(&steepness(b)));
                lines.extend(
                    steepest.and_then(|line| Samples::new(grid.clone(), line.to_vec()).ok()),
                );
            }
        }
        // What is far below the field's own range is rounding, whatever shape it has.
        let spread = |(low, high): (f64, f64)| high - low;
        let least = 1e-3 * spread(range_of(&self.values));
        lines.retain(|line| spread(line.range()) > least);
        lines
    }
}

/// The columns of rows of a width, one after the other.
fn transposed<T: Copy + Send + Sync + Default>(rows: &[T], width: usize) -> Vec<T> {
    // A few columns at a time, so that each line of the cache is read once.
    const BATCH: usize = 8;
    let (height, mut columns) = (rows.len() / width.max(1), vec![T::default(); rows.len()]);
    columns.par_chunks_mut(BATCH * height.max(1)).enumerate().for_each(|(batch, columns)| {
        for (j, row) in rows.chunks(width).enumerate() {
            let values = row[batch * BATCH..].iter().take(BATCH);
            values.enumerate().for_each(|(k, &value)| columns[k * height + j] = value);
        }
    });
    columns
}
