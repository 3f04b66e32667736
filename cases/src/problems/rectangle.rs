//! What the problems on a periodic rectangle share: their grids, and their initial data.

use rayon::prelude::*;
use ringless_basis::fourier::FourierSeries;
use ringless_basis::{Grid, GridKind, Samples, range_of};

use super::memory;
use super::solver::domain_of;
use crate::RunError;
use crate::flux::bisect;
use crate::formula::Formula;
use crate::keys::Keys;

const MOST_POINTS: usize = 1 << 24;
/// Data that jump are averaged over cells so many times finer, up to so many of them.
const REFINEMENT: usize = 4;
const MOST_FINE_CELLS: usize = 1 << 24;
/// A cell that an edge crosses is averaged over a Fibonacci lattice, which has no two points in a
/// row or a column: its count of points, and the one before it.
const LATTICE: [usize; 2] = [377, 233];

#[derive(Clone)]
pub(super) struct Rectangle {
    pub x: Grid,
    pub y: Grid,
}

impl Rectangle {
    /// `bytes` gives the memory that a run needs on so many points along x and y.
    pub fn read(keys: &Keys, bytes: impl Fn(usize, usize) -> f64) -> Result<Self, RunError> {
        let is_pair = keys.get("points").is_some_and(toml::Value::is_array);
        let points = if is_pair { keys.pair("points")? } else { [keys.number("points")?; 2] };
        if points.iter().any(|n| n.fract() != 0.0 || !(8.0..=MOST_POINTS as f64).contains(n)) {
            return Err(keys.refuse(
                "points",
                format!("each side must be a whole number from 8 to {MOST_POINTS}"),
            ));
        }
        let [nx, ny] = points.map(|n| n as usize);
        if let Some(shortage) = memory::shortage(bytes(nx, ny)) {
            return Err(keys.refuse("points", shortage));
        }
        let y_key = if keys.get("interval_y").is_some() { "interval_y" } else { "interval" };
        Ok(Self {
            x: Grid::new(GridKind::Fourier, nx, keys.interval("interval")?)?,
            y: Grid::new(GridKind::Fourier, ny, keys.interval(y_key)?)?,
        })
    }

    pub fn text(&self) -> String {
        format!("{}, {}, periodic", domain_of("x", &self.x), domain_of("y", &self.y))
    }

    fn point(&self, j: usize) -> [f64; 2] {
        [self.x.nodes()[j % self.x.points()], self.y.nodes()[j / self.x.points()]]
    }

    /// A formula in x and y, continued periodically.
    pub fn at(&self, formula: &Formula, point: [f64; 2]) -> f64 {
        formula.at(&self.wrap(point))
    }

    fn wrap(&self, [x, y]: [f64; 2]) -> [f64; 2] {
        [self.x.interval().wrap(x), self.y.interval().wrap(y)]
    }

    /// The values of a key's formula at the nodes, row by row.
    pub fn samples(&self, key: &str, formula: &Formula) -> Result<Vec<f64>, RunError> {
        let mut values = vec![0.0; self.x.points() * self.y.points()];
        values.par_chunks_mut(self.x.points()).zip(self.y.nodes()).for_each(|(row, &y)| {
            row.copy_from_slice(&formula.at_each(self.x.nodes().iter().map(|&x| [x, y])));
        });
        match values.iter().position(|value| value.is_nan() || value.abs() > 1e100) {
            Some(j) => {
                let [x, y] = self.point(j);
                Err(RunError::Refused(format!(
                    "`{key}` is {:e} at (x, y) = ({x}, {y}); it must be finite, and below 1e100",
                    values[j]
                )))
            }
            None => Ok(values),
        }
    }

    /// The samples; or, if the formula jumps, its projection onto the grid's modes.
    pub fn initial(&self, key: &str, formula: &Formula) -> Result<Vec<f64>, RunError> {
        let samples = self.samples(key, formula)?;
        let projection = self.jumps(formula, &samples).then(|| self.projection(formula, &samples));
        Ok(projection.flatten().unwrap_or(samples))
    }

    /// Whether the sharpest bend of some row or column keeps its rise as it is narrowed down.
    fn jumps(&self, formula: &Formula, u: &[f64]) -> bool {
        let ((low, high), nx, ny) = (range_of(u), self.x.points(), self.y.points());
        let in_line = |(axis, first, stride, count): (usize, usize, usize, usize)| {
            let value = |k: usize| u[first + (if k < count { k } else { k - count }) * stride];
            let bend =
                |&k: &usize| (value(k) - 3.0 * (value(k + 1) - value(k + 2)) - value(k + 3)).abs();
            let k = ((0..count)
                .fold((0, 0.0), |best, k| if bend(&k) > best.1 { (k, bend(&k)) } else { best })
                .0
                + 1)
                % count;
            let (start, spacing) =
                (self.point(first + k * stride), [&self.x, &self.y][axis].weights()[0]);
            let at = |share: f64| {
                self.at(
                    formula,
                    std::array::from_fn(|i| start[i] + f64::from(i == axis) * share * spacing),
                )
            };
            let (left, right) = (value(k), value(k + 1));
            let place =
                bisect(0.0, 1.0, |share| (at(share) - right).abs() < (at(share) - left).abs());
            (at(place + 1e-9) - at(place - 1e-9)).abs() > 1e-3 * (high - low)
        };
        let rows = (0..ny).step_by(ny.div_ceil(64)).map(|row| (0, row * nx, 1, nx));
        let columns = (0..nx).step_by(nx.div_ceil(64)).map(|column| (1, column, nx, ny));
        high > low && rows.chain(columns).any(in_line)
    }

    /// `None` if the formula is not finite between the nodes.
    fn projection(&self, formula: &Formula, samples: &[f64]) -> Option<Vec<f64>> {
        let factor = (MOST_FINE_CELLS / samples.len()).isqrt().clamp(1, REFINEMENT);
        let [x, y] = [&self.x, &self.y].map(|grid| grid.uniform(Some(factor * grid.points())).ok());
        let (fine, (low, high)) = (Self { x: x?, y: y? }, range_of(samples));
        let (u, nx, count) =
            (fine.samples("", formula).ok()?, fine.x.points(), factor * factor * samples.len());
        let average = |j: usize| {
            let (row, [x, y]) = (j - j % nx, fine.point(j));
            let around = [nx - 1, 0, 1]
                .map(|dx| [count - nx, 0, nx].map(|dy| u[(row + dy) % count + (j + dx) % nx]));
            if (around.as_flattened().iter().sum::<f64>() - 9.0 * u[j]).abs() <= 1e-3 * (high - low)
            {
                return u[j];
            }
            let offset = |k: usize| ((k % LATTICE[0]) as f64 + 0.5) / LATTICE[0] as f64 - 0.5;
            let point = |k: usize| {
                [
                    x + offset(k) * fine.x.weights()[0],
                    y + offset(k * LATTICE[1]) * fine.y.weights()[0],
                ]
            };
            let values = formula.at_each((0..LATTICE[0]).map(|k| self.wrap(point(k))));
            values.iter().sum::<f64>() / LATTICE[0] as f64
        };
        let mut values: Vec<f64> = (0..count).into_par_iter().map(average).collect();
        // Each pass cuts the modes of the rows, and turns them into columns.
        for (from, to) in [(&fine.x, &self.x), (&fine.y, &self.y)] {
            let cut = |row: &[f64]| {
                let series =
                    FourierSeries::from_samples(&Samples::new(from.clone(), row.into()).ok()?);
                let kept = series.coefficients()[..to.points().div_ceil(2)].to_vec();
                Some(FourierSeries::new(to.interval(), kept).evaluate(to.nodes()))
            };
            let rows: Vec<Vec<f64>> =
                values.par_chunks(from.points()).map(cut).collect::<Option<_>>()?;
            values = (0..to.points()).flat_map(|j| rows.iter().map(move |row| row[j])).collect();
        }
        Some(values)
    }
}
