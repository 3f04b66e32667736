//! Stored planes that are too large to hold.

use ringless_basis::{Axis, Field, Grid, NamedCut, range_of};
use ringless_input::Data;
use ringless_reconstruct::{Options, Tiling};

use crate::fit::{MOST_PLANE_POINTS, grids_up_to};
use crate::{AnalysisError, Fit};

/// The points a side that a picture is drawn from.
pub(crate) const PICTURED: usize = 512;
/// A plane with more is thinned for its picture as it is read.
const MOST_DRAWN: usize = 1 << 24;

/// Takes the number of a row, and the values and their error estimate on some rows from it on.
type Rows<'a> = &'a mut dyn FnMut(usize, &[Vec<f64>; 2]) -> Result<(), AnalysisError>;

/// A plane of a file that is reconstructed tile by tile.
pub(crate) struct LargePlane<'a> {
    data: &'a Data<'a>,
    cuts: &'a [NamedCut],
    tiling: Tiling,
}

/// What is known of it once its rows are written.
#[derive(Clone, Copy)]
pub(crate) struct Measured {
    /// The least and the greatest value: of the data, and of the result.
    pub ranges: [[f64; 2]; 2],
    pub mean: f64,
}

impl<'a> LargePlane<'a> {
    /// `None` if the axes that the cuts leave are taken whole.
    pub fn of(
        data: &'a Data<'a>,
        cuts: &'a [NamedCut],
        axes: &[Axis],
        options: &Options,
    ) -> Option<Self> {
        let [y, x] = axes else { return None };
        Tiling::of(x.grid(), y.grid(), options).map(|tiling| Self { data, cuts, tiling })
    }

    /// The grids of its result, for a file that takes them row by row.
    pub fn grids(axes: &[Axis], points: Option<usize>) -> Result<Vec<Grid>, AnalysisError> {
        let own: usize = axes.iter().map(|axis| axis.grid().points()).product();
        grids_up_to(axes, points, MOST_PLANE_POINTS.max(4 * own))
    }

    /// Writes a frame's reconstruction on two grids, y first. `progress` gets the share that is done.
    /// The fit has its edges and its explanation, with values that are only good for a picture.
    pub fn stream(
        &self,
        frame: usize,
        grids: &[Grid],
        progress: &dyn Fn(f64) -> Result<(), AnalysisError>,
        write: Rows,
    ) -> Result<(Fit, Measured), AnalysisError> {
        let (raw, [y, x]) = (thinned(self.data, frame, self.cuts)?, [&grids[0], &grids[1]]);
        let [mut before, mut after] = [range_of(&[]); 2];
        let widen = |range: &mut (f64, f64), values: &[f64]| {
            let (low, high) = range_of(values);
            *range = (low.min(range.0), high.max(range.1));
        };
        let (tiles, mut reads, mut integral) = (self.tiling.count(), 0usize, 0.0);
        let read = |nodes: [&[usize]; 2]| {
            progress(reads.saturating_sub(tiles) as f64 / tiles as f64)?;
            reads += 1;
            let values = self.data.at_nodes(frame, self.cuts, &nodes)?;
            widen(&mut before, &values);
            Ok(values)
        };
        let overview = [raw.axes()[1].grid(), raw.axes()[0].grid()];
        let plane = self.tiling.stream(read, [x.nodes(), y.nodes()], overview, |first, rows| {
            widen(&mut after, &rows[0]);
            let along_x = rows[0].chunks(x.points()).map(|row| x.integrate(row));
            integral +=
                along_x.zip(&y.weights()[first..]).map(|(row, weight)| row * weight).sum::<f64>();
            write(first, &rows)
        })?;
        let mean = integral / (x.interval().length() * y.interval().length());
        Ok((Fit::of_plane(raw, plane), Measured { ranges: [before.into(), after.into()], mean }))
    }
}

/// A frame, with enough of its points for a figure.
pub(crate) fn drawable(
    data: &Data,
    frame: usize,
    cuts: &[NamedCut],
) -> Result<Field, AnalysisError> {
    match &data.axes_after(cuts)?[..] {
        [y, x] if x.grid().points() * y.grid().points() > MOST_DRAWN => thinned(data, frame, cuts),
        _ => Ok(data.field(frame, cuts)?),
    }
}

/// A plane on uniform points, each with the value of its nearest node.
fn thinned(data: &Data, frame: usize, cuts: &[NamedCut]) -> Result<Field, AnalysisError> {
    let (mut axes, mut nodes) = (Vec::<Axis>::new(), Vec::<Vec<usize>>::new());
    for axis in data.axes_after(cuts)? {
        let grid = axis.grid().uniform(Some(PICTURED))?;
        nodes.push(grid.nodes().iter().map(|&x| axis.grid().nearest(x)).collect());
        axes.push(axis.with_grid(grid));
    }
    let (variable, values) =
        (data.variable(), data.at_nodes(frame, cuts, &[&nodes[1], &nodes[0]])?);
    let field = Field::from_vec(variable.name(), axes, values)?;
    Ok(variable.units().into_iter().fold(field, Field::with_units))
}
