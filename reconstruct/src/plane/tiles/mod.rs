//! `auto` on a plane that is too large to take whole, in overlapping tiles.
//!
//! Each tile is faded to its mean by a smooth window, which makes it periodic, and reconstructed
//! as a plane of its own. Only its middle is used, and blended with its neighbours'.

mod canvas;
mod findings;
mod side;

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use ringless_basis::{Grid, GridKind, range_of};

use super::auto::{self, Fitted, Report};
use super::axis::Axis;
use super::values::{Plane, refusal};
use crate::model::View;
use crate::{Method, Options, ReconstructError};
use canvas::{Canvas, Quantity};
use side::Side;

/// On the torus that the work is done on. That takes some 350 bytes a cell.
const MOST_CELLS: usize = 1 << 24;
/// Along each side of a tile's torus.
const TILE: usize = 1024;
/// The result is handed over in pieces of about so many values.
const PIECE: usize = 1 << 21;

/// The tiles of a plane that `auto` cannot take whole. [`stream`](Self::stream) reconstructs one
/// that does not fit in memory.
#[derive(Debug, Clone)]
pub struct Tiling {
    sides: [Side; 2],
    pub(super) options: Options,
}

/// Gives the data at every pair of some nodes along x and some along y, row by row.
type Read<'a, E> = &'a mut dyn FnMut([&[usize]; 2]) -> Result<Vec<f64>, E>;

/// Takes the number of a row, and the values and their error estimate on some rows from it on.
type Write<'a, E> = &'a mut dyn FnMut(usize, [Vec<f64>; 2]) -> Result<(), E>;

/// The tiles' fits, kept for any points.
#[derive(Debug, Clone)]
pub(super) struct Tiled {
    sides: [Side; 2],
    tiles: Vec<([usize; 2], Fitted)>,
}

impl Tiled {
    pub fn blend(&self, quantity: Quantity, x: &[f64], y: &[f64]) -> Vec<f64> {
        let mut canvas = Canvas::new(&self.sides, [x, y], [quantity]);
        self.tiles.iter().for_each(|(spans, fitted)| canvas.add(*spans, fitted));
        let [values] = canvas.whole();
        values
    }
}

impl Tiling {
    /// `None` if the plane is taken whole.
    pub fn of(x: &Grid, y: &Grid, options: &Options) -> Option<Self> {
        let cells = [x, y].map(|grid| Axis(grid.clone()).cells());
        let is_tiled = options.method_for(x) == Method::Auto
            && [x, y].iter().all(|grid| grid.kind() != GridKind::Elements)
            && cells[0].saturating_mul(cells[1]) > MOST_CELLS;
        is_tiled.then(|| Self::with_cells([x, y], options, TILE))
    }

    fn with_cells(grids: [&Grid; 2], options: &Options, cells: usize) -> Self {
        Self { sides: grids.map(|grid| Side::new(grid, cells)), options: options.clone() }
    }

    pub(super) fn grids(&self) -> [&Grid; 2] {
        self.sides.each_ref().map(|side| &side.grid)
    }

    /// How many tiles there are.
    pub fn count(&self) -> usize {
        self.sides[0].spans.len() * self.sides[1].spans.len()
    }

    /// Writes the result at some points, and returns it at some others.
    pub(super) fn pass<E: From<ReconstructError>>(
        &self,
        read: Read<E>,
        [points, pictured]: [[&[f64]; 2]; 2],
        write: Write<E>,
    ) -> Result<([Vec<f64>; 2], Report), E> {
        let [mut result, mut picture] = [points, pictured]
            .map(|points| Canvas::new(&self.sides, points, [Fitted::evaluate, Fitted::estimate]));
        let report = self.each(read, &Arc::default(), &mut |spans, fitted| {
            result.add(spans, &fitted);
            picture.add(spans, &fitted);
            if spans[0] + 1 == self.sides[0].spans.len() {
                while let Some((first, rows)) =
                    result.take(spans[1], PIECE.div_ceil(points[0].len().max(1)))
                {
                    write(first, rows)?;
                }
            }
            Ok(())
        })?;
        Ok((picture.whole(), report))
    }

    /// Of a plane in memory.
    pub(super) fn fit(
        self,
        values: &[f64],
        stop: &Arc<AtomicBool>,
    ) -> Result<(Tiled, Report), ReconstructError> {
        let (width, mut tiles) = (self.sides[0].grid.points(), Vec::new());
        let read = &mut |[x, y]: [&[usize]; 2]| {
            Ok(y.iter().flat_map(|j| x.iter().map(move |i| values[j * width + i])).collect())
        };
        let report = self.each::<ReconstructError>(read, stop, &mut |spans, fitted| {
            tiles.push((spans, fitted));
            Ok(())
        })?;
        Ok((Tiled { sides: self.sides, tiles }, report))
    }

    /// Fits the tiles, row by row.
    fn each<E: From<ReconstructError>>(
        &self,
        read: Read<E>,
        stop: &Arc<AtomicBool>,
        take: &mut dyn FnMut([usize; 2], Fitted) -> Result<(), E>,
    ) -> Result<Report, E> {
        let [across, up] = self.sides.each_ref().map(|side| side.spans.len());
        let all = (0..up).flat_map(|j| (0..across).map(move |i| [i, j]));
        let mut tile = |[i, j]: [usize; 2]| {
            let [x, y] = [&self.sides[0].spans[i], &self.sides[1].spans[j]];
            let values = read([&x.nodes, &y.nodes])?;
            let node = |axis: usize, k: usize| self.sides[axis].grid.nodes()[[x, y][axis].nodes[k]];
            refusal(&values, [x.nodes.len(), y.nodes.len()], node)
                .map_or(Ok::<_, E>(([x, y], values)), |cause| Err(cause.into()))
        };
        // What is small beside the whole plane's range is left alone in every tile.
        let mut range = range_of(&[]);
        for spans in all.clone() {
            let (low, high) = range_of(&tile(spans)?.1);
            range = (low.min(range.0), high.max(range.1));
        }
        let mut reports = Vec::new();
        for spans in all {
            let ([x, y], mut values) = tile(spans)?;
            let mean = values.iter().map(|value| value / values.len() as f64).sum::<f64>();
            for (row, of_row) in values.chunks_mut(x.nodes.len()).zip(&y.window) {
                row.iter_mut()
                    .zip(&x.window)
                    .for_each(|(u, share)| *u -= (1.0 - of_row * share) * (*u - mean));
            }
            let plane = Plane { grids: [x.grid.clone(), y.grid.clone()], values };
            let (fitted, report) =
                auto::fit(plane, range, (self.options.origin, View::Own, &[]), stop);
            if stop.load(Relaxed) {
                return Err(ReconstructError::Stopped.into());
            }
            take(spans, fitted)?;
            reports.push((spans, report));
        }
        Ok(findings::of(&self.sides, &reports))
    }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::PI;

    use ringless_basis::Interval;

    use super::*;

    fn on(f: impl Fn(f64, f64) -> f64, x: &[f64], y: &[f64]) -> Vec<f64> {
        y.iter().flat_map(|&y| x.iter().map(move |&x| (x, y))).map(|(x, y)| f(x, y)).collect()
    }

    /// In small tiles. Returns the errors, their estimates and the report.
    fn tiled(
        kinds: [GridKind; 2],
        points: [usize; 2],
        f: fn(f64, f64) -> f64,
    ) -> (Vec<f64>, Vec<f64>, Report) {
        let [x, y] =
            [0, 1].map(|axis| Grid::new(kinds[axis], points[axis], Interval::REFERENCE).unwrap());
        let tiling = Tiling::with_cells([&x, &y], &Options::default(), 384);
        assert!(tiling.count() > 1);
        let (tiled, report) = tiling.fit(&on(f, x.nodes(), y.nodes()), &Arc::default()).unwrap();
        let places = [&[-1.0], &Interval::REFERENCE.cell_centres(701)[..], &[1.0]].concat();
        let [values, estimates] = [Fitted::evaluate, Fitted::estimate]
            .map(|quantity| tiled.blend(quantity, &places, &places));
        let errors =
            values.iter().zip(on(f, &places, &places)).map(|(own, exact)| (own - exact).abs());
        (errors.collect(), estimates, report)
    }

    #[test]
    fn a_smooth_field_comes_back_on_every_grid_with_no_seam() {
        use GridKind::*;
        for (kinds, points, bound) in [
            ([Fourier, Fourier], [420, 391], 1e-11),
            ([ChebyshevLobatto, ChebyshevGauss], [301, 280], 1e-11),
            ([Uniform, Fourier], [400, 48], 1e-6),
            // Its nodes are only nearly even in the angle.
            ([LegendreLobatto, LegendreGauss], [301, 280], 1e-3),
        ] {
            let (errors, ..) =
                tiled(kinds, points, |x, y| ((PI * x).sin() * (PI * y + 1.0).cos()).exp());
            assert!(range_of(&errors).1 < bound, "{kinds:?}: {}", range_of(&errors).1);
        }
    }

    #[test]
    fn a_tile_of_rounding_errors_is_left_alone() {
        let peak = |x: f64, y: f64| {
            (-400.0 * ((x - 0.5).powi(2) + y * y)).exp()
                + 1e-15 * (1e6 * (x * x + 3.0 * y * y * x)).sin()
        };
        let (errors, _, report) = tiled([GridKind::Fourier; 2], [700, 400], peak);
        assert!(range_of(&errors).1 < 1e-11 && report.explanation.contains("12 kept the raw"));
    }

    #[test]
    #[ignore = "slow"]
    fn an_edge_through_several_tiles_is_one_curve_in_its_place() {
        let disc =
            |x: f64, y: f64| f64::from((x - 0.1).hypot(y + 0.05) < 0.7) + 0.2 * (PI * x).sin();
        for (kinds, points) in [
            ([GridKind::Fourier; 2], [400; 2]),
            ([GridKind::Uniform, GridKind::ChebyshevLobatto], [250; 2]),
        ] {
            let (errors, estimates, report) = tiled(kinds, points, disc);
            assert!(report.edges.len() > 1 && report.edges.iter().all(|edge| edge.curve == 0));
            let points = report.edges.iter().flat_map(|edge| edge.x.iter().zip(&edge.y));
            assert!(
                points.map(|(x, y)| (x - 0.1).hypot(y + 0.05)).all(|r| (r - 0.7).abs() < 0.006)
            );
            let share = |count: usize| count as f64 / errors.len() as f64;
            assert!(share(errors.iter().filter(|&&error| error > 1e-3).count()) < 0.02);
            assert!(
                share(errors.iter().zip(estimates).filter(|(error, own)| *error <= own).count())
                    > 0.9
            );
        }
    }
}
