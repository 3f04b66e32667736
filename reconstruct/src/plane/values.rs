use ringless_basis::{Grid, Samples, jobs, range_of};

use crate::model::{self, Context, View};
use crate::piecewise::{FEW_WAVES, Piecewise};
use crate::{Origin, ReconstructError, Resolution};

/// So many rows, and as many columns, are looked at: the steepest of each stripe.
const PROBES: usize = 8;

/// Finite values on the product of two grids, row by row.
#[derive(Debug, Clone)]
pub(super) struct Plane {
    pub grids: [Grid; 2],
    pub values: Vec<f64>,
}

impl Plane {
    pub fn new(grids: [Grid; 2], values: &[f64]) -> Result<Self, ReconstructError> {
        let node = |axis: usize, j: usize| grids[axis].nodes()[j];
        match refusal(values, grids.each_ref().map(Grid::points), node) {
            Some(cause) => Err(cause),
            None => Ok(Self { grids, values: values.to_vec() }),
        }
    }

    /// The field on new points, from a linear map of each row and then of each column.
    pub fn map_lines(
        &self,
        points: [&[f64]; 2],
        map: impl Fn(&Samples, &[f64]) -> Vec<f64> + Sync,
    ) -> Vec<f64> {
        let rows =
            Self::lines(&self.values, &self.grids[0], points[0].len(), |line| map(line, points[0]));
        Self::lines(&rows, &self.grids[1], points[1].len(), |line| map(line, points[1]))
    }

    /// Maps each row, which lies on a grid, to so many values, and turns the rows into columns.
    pub fn lines(
        rows: &[f64],
        grid: &Grid,
        count: usize,
        map: impl Fn(&Samples) -> Vec<f64> + Sync,
    ) -> Vec<f64> {
        let mut mapped = vec![0.0; rows.len() / grid.points() * count];
        jobs::map(mapped.chunks_mut(count.max(1)).zip(rows.chunks(grid.points())), |(new, row)| {
            new.copy_from_slice(&map(
                &Samples::new(grid.clone(), row.to_vec()).expect("the values are finite")
            ));
        });
        transposed(&mapped, count)
    }

    pub fn mean(&self) -> f64 {
        let [x, y] = &self.grids;
        let rows: Vec<f64> = self
            .values
            .chunks(x.points())
            .map(|row| x.integrate(row) / x.interval().length())
            .collect();
        y.integrate(&rows) / y.interval().length()
    }

    /// The sum of some errors along the rows and along the columns, each the largest of the nodes nearby.
    pub fn errors(&self, of_line: impl Fn(&Samples) -> Vec<f64> + Sync) -> Self {
        let along = |grid: &Grid, values: &[f64]| {
            let line = |values: &[f64]| {
                let errors = of_line(
                    &Samples::new(grid.clone(), values.to_vec()).expect("the values are finite"),
                );
                let mut most = errors.clone();
                for by in 1..errors.len().min(3) {
                    most.iter_mut().zip(&errors[by..]).for_each(|(a, &b)| *a = a.max(b));
                    most[by..].iter_mut().zip(&errors).for_each(|(a, &b)| *a = a.max(b));
                }
                most
            };
            jobs::map(values.chunks(grid.points()), line).concat()
        };
        let ([x, y], (low, high)) = (&self.grids, range_of(&self.values));
        let columns = transposed(&along(y, &transposed(&self.values, x.points())), y.points());
        let rounding = 1e-14 * high.max(-low);
        let values = along(x, &self.values)
            .iter()
            .zip(columns)
            .map(|(a, b)| (a + b + rounding).min(1e300))
            .collect();
        Self { grids: self.grids.clone(), values }
    }

    /// Makes each marked value the mean of its neighbours.
    pub fn fill(&mut self, marks: &[bool]) {
        let (width, marked) =
            (self.grids[0].points(), (0..marks.len()).filter(|&j| marks[j]).collect::<Vec<_>>());
        for &node in marked.iter().cycle().take(30 * marked.len()) {
            let (i, j) = (node % width, node / width);
            let around = [
                beside(&self.grids[0], i).map(|i| j * width + i),
                beside(&self.grids[1], j).map(|j| j * width + i),
            ];
            self.values[node] =
                around.as_flattened().iter().map(|&other| self.values[other]).sum::<f64>() / 4.0;
        }
    }

    /// Whether neighbouring values are unrelated, along x and along y. Their difference then has
    /// twice the variance of either. A wave of four cells has that too, but not two cells apart.
    pub fn is_noise(&self) -> bool {
        let (u, count) = (&self.values, self.values.len() as f64);
        let mean = u.iter().sum::<f64>() / count;
        let variance = u.iter().map(|u| (u - mean).powi(2)).sum::<f64>() / count;
        [1, 2, self.grids[0].points(), 2 * self.grids[0].points()].into_iter().all(|stride| {
            let squares = u.iter().zip(&u[stride..]).map(|(a, b)| (a - b).powi(2));
            (squares.sum::<f64>() / (count - stride as f64) / variance - 2.0).abs() < 0.3
        })
    }

    /// Whether each row and each column that varies by more than `least` is resolved.
    pub fn is_resolved(&self, least: f64, origin: Option<Origin>) -> bool {
        // Only short lines are worth a whole fit each.
        let is_resolved = |u: &Samples| {
            let fits = || {
                u.grid().points() <= FEW_WAVES && Piecewise::fit(u, origin).resolved_to().is_some()
            };
            Resolution::of(u).is_some_and(|found| found.is_geometric || fits())
        };
        let all = |values: &[f64], grid: &Grid| {
            let passes = |line: &[f64]| {
                let (low, high) = range_of(line);
                high - low <= least
                    || Samples::new(grid.clone(), line.into()).is_ok_and(|u| is_resolved(&u))
            };
            let mut batches = values.chunks(16 * grid.points());
            batches.all(|lines| !jobs::map(lines.chunks(grid.points()), passes).contains(&false))
        };
        all(&self.values, &self.grids[0])
            && all(&transposed(&self.values, self.grids[0].points()), &self.grids[1])
    }

    /// Whether the model takes the steepest lines to ring, or to have smeared jumps.
    pub fn rings(&self, origin: Option<Origin>) -> bool {
        let (low, high) = range_of(&self.values);
        model::ring(&self.steepest_lines(), Context { origin, view: View::Own, range: high - low })
    }

    pub fn steepest_lines(&self) -> Vec<Samples> {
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

/// What is wrong with the values on so many points. `node` places those along an axis.
pub(super) fn refusal(
    values: &[f64],
    [nx, ny]: [usize; 2],
    node: impl Fn(usize, usize) -> f64,
) -> Option<ReconstructError> {
    if values.len() != nx * ny {
        return Some(ReconstructError::Options(format!(
            "{} values do not fill {nx} by {ny} points",
            values.len()
        )));
    }
    // The sums of an interpolant must not overflow either.
    let j = values.iter().position(|u| u.is_nan() || u.abs() > 1e300)?;
    let (x, y) = (node(0, j % nx), node(1, j / nx));
    Some(ReconstructError::Options(format!("the value at x = {x}, y = {y} is {:e}", values[j])))
}

/// The columns of rows of a width, one after the other.
pub(super) fn transposed<T: Copy + Send + Sync + Default>(rows: &[T], width: usize) -> Vec<T> {
    // A few columns at a time, so that each line of the cache is read once.
    const BATCH: usize = 8;
    let (height, mut columns) = (rows.len() / width.max(1), vec![T::default(); rows.len()]);
    jobs::map(columns.chunks_mut(BATCH * height.max(1)).enumerate(), |(batch, columns)| {
        for (j, row) in rows.chunks(width).enumerate() {
            let values = row[batch * BATCH..].iter().take(BATCH);
            values.enumerate().for_each(|(k, &value)| columns[k * height + j] = value);
        }
    });
    columns
}

/// Zero if there are none.
pub(super) fn median(values: impl IntoIterator<Item = f64>) -> f64 {
    let mut values: Vec<f64> = values.into_iter().collect();
    let middle = values.len() / 2;
    if values.is_empty() { 0.0 } else { *values.select_nth_unstable_by(middle, f64::total_cmp).1 }
}

/// The nodes before and after one. An end is its own neighbour.
pub(super) fn beside(grid: &Grid, j: usize) -> [usize; 2] {
    match grid.points() {
        count if grid.is_periodic() => [(j + count - 1) % count, (j + 1) % count],
        count => [j.saturating_sub(1), (j + 1).min(count - 1)],
    }
}
