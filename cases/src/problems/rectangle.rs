//! What the problems on a periodic rectangle share: their grids, their cuts and their initial data.

use ringless_basis::fourier::FourierSeries;
use ringless_basis::{Cut, Grid, GridKind, Samples, jobs, rounded};
use ringless_solvers::Ranks;
use serde::Deserialize;

use super::memory;
use super::solver::domain_of;
use crate::description::values::{OneOrList, Span};
use crate::description::{Description, refusal};
use crate::flux::bisect;
use crate::simulation::agreed;
use crate::{RunError, words};
use ringless_formula::Formula;

const MOST_POINTS: usize = 1 << 24;
/// Data that jump are averaged over cells so many times finer, up to so many of them.
const REFINEMENT: usize = 4;
const MOST_FINE_CELLS: usize = 1 << 24;
/// A cell that an edge crosses is averaged over a Fibonacci lattice, which has no two points in a
/// row or a column: its count of points, and the one before it.
const LATTICE: [usize; 2] = [377, 233];

#[derive(Deserialize)]
pub(super) struct RectangleKeys {
    /// For both sides, or for x and y.
    points: OneOrList<f64>,
    interval: Span,
    interval_y: Option<Span>,
    cuts: OneOrList<String>,
}

/// A field on it is this rank's share of the rows.
#[derive(Clone)]
pub(super) struct Rectangle {
    pub x: Grid,
    pub y: Grid,
    pub ranks: Ranks,
    /// The lines that are reconstructed too, each as it was written.
    pub cuts: Vec<(String, Cut)>,
}

impl Rectangle {
    /// `bytes` gives the memory that a run needs on so many points along x and y.
    pub fn read(
        keys: &Description,
        ranks: &Ranks,
        bytes: impl Fn(usize, usize) -> f64,
    ) -> Result<Self, RunError> {
        let RectangleKeys { points, interval, interval_y, cuts: written } = keys.read()?;
        let [nx, ny] = sides_of("points", points)?;
        if let Some(shortage) = memory::shortage_on(bytes(nx, ny), ranks) {
            return Err(refusal("points", shortage));
        }
        let x = Grid::new(GridKind::Fourier, nx, interval.0)?;
        let y = Grid::new(GridKind::Fourier, ny, interval_y.unwrap_or(interval).0)?;
        Ok(Self { cuts: cuts(keys, written.items(), [&x, &y])?, x, y, ranks: ranks.clone() })
    }

    pub fn text(&self) -> String {
        format!("{}, {}, periodic", domain_of("x", &self.x), domain_of("y", &self.y))
    }

    /// The y of this rank's rows.
    fn rows(&self) -> &[f64] {
        &self.y.nodes()[self.ranks.share(self.y.points())]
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
        let (values, x) = (self.on_rows(formula, self.rows()), self.x.nodes());
        let refusal = values.iter().position(|value| !is_sound(value)).map(|j| {
            let (x, y) = (x[j % x.len()], self.rows()[j / x.len()]);
            RunError::Refused(format!(
                "`{key}` is {:e} at (x, y) = ({x}, {y}); it must be finite, and below 1e100",
                values[j]
            ))
        });
        agreed(&self.ranks, refusal.map_or(Ok(values), Err))
    }

    fn on_rows(&self, formula: &Formula, rows: &[f64]) -> Vec<f64> {
        let mut values = vec![0.0; self.x.points() * rows.len()];
        jobs::map(values.chunks_mut(self.x.points()).zip(rows), |(row, &y)| {
            row.copy_from_slice(&formula.at_each(self.x.nodes().iter().map(|&x| [x, y])));
        });
        values
    }

    /// The samples; or, if the formula jumps, its projection onto the grid's modes.
    pub fn initial(&self, key: &str, formula: &Formula) -> Result<Vec<f64>, RunError> {
        let samples = self.samples(key, formula)?;
        let (low, high) = self.ranks.range_of(&samples);
        let jumps = high > low && self.jumps(formula, high - low);
        Ok(jumps.then(|| self.projection(formula, high - low)).flatten().unwrap_or(samples))
    }

    /// Whether the sharpest bend of some row or column keeps its rise as it is narrowed down.
    fn jumps(&self, formula: &Formula, range: f64) -> bool {
        let sides = [&self.x, &self.y];
        let in_line = |&(axis, across): &(usize, f64)| {
            let (nodes, count) = (sides[axis].nodes(), sides[axis].points());
            let point = |along: f64| if axis == 0 { [along, across] } else { [across, along] };
            let u = formula.at_each(nodes.iter().map(|&along| point(along)));
            let value = |k: usize| u[if k < count { k } else { k - count }];
            let bend =
                |&k: &usize| (value(k) - 3.0 * (value(k + 1) - value(k + 2)) - value(k + 3)).abs();
            let k = ((0..count)
                .fold((0, 0.0), |best, k| if bend(&k) > best.1 { (k, bend(&k)) } else { best })
                .0
                + 1)
                % count;
            let at =
                |share: f64| self.at(formula, point(nodes[k] + share * sides[axis].weights()[0]));
            let (left, right) = (value(k), value(k + 1));
            let place =
                bisect(0.0, 1.0, |share| (at(share) - right).abs() < (at(share) - left).abs());
            (at(place + 1e-9) - at(place - 1e-9)).abs() > 1e-3 * range
        };
        let lines = |axis: usize| {
            let across = sides[1 - axis].nodes();
            across.iter().step_by(across.len().div_ceil(64)).map(move |&across| (axis, across))
        };
        let lines: Vec<(usize, f64)> = lines(0).chain(lines(1)).collect();
        self.ranks.any(lines[self.ranks.share(lines.len())].iter().any(in_line))
    }

    /// `None` if the formula is not finite between the nodes.
    fn projection(&self, formula: &Formula, range: f64) -> Option<Vec<f64>> {
        let factor =
            (MOST_FINE_CELLS / (self.x.points() * self.y.points())).isqrt().clamp(1, REFINEMENT);
        let [x, y] = [&self.x, &self.y].map(|grid| grid.uniform(Some(factor * grid.points())).ok());
        let fine = Self { x: x?, y: y?, ..self.clone() };
        let (nx, ny, own) = (fine.x.points(), fine.y.points(), self.ranks.share(fine.y.points()));
        // With one more row on each side.
        let rows: Vec<f64> =
            (own.start..own.end + 2).map(|row| fine.y.nodes()[(row + ny - 1) % ny]).collect();
        let u = fine.on_rows(formula, &rows);
        let average = |j: usize| {
            let (row, x, y) = (j - j % nx, fine.x.nodes()[j % nx], rows[j / nx]);
            let around = [nx - 1, 0, 1]
                .map(|dx| [row - nx, row, row + nx].map(|row| u[row + (j + dx) % nx]));
            if (around.as_flattened().iter().sum::<f64>() - 9.0 * u[j]).abs() <= 1e-3 * range {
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
        let mut values = vec![0.0; u.len() - 2 * nx];
        jobs::update(&mut values, |j, value| *value = average(nx + j));
        if self.ranks.any(!u.iter().chain(&values).all(is_sound)) {
            return None;
        }
        // Each pass cuts the modes of the rows, and turns them into columns.
        for (from, to, height) in [(&fine.x, &self.x, ny), (&fine.y, &self.y, self.x.points())] {
            let cut = |row: &[f64]| {
                let row = Samples::new(from.clone(), row.into()).expect("the values are finite");
                let kept = FourierSeries::from_samples(&row).coefficients()
                    [..to.points().div_ceil(2)]
                    .to_vec();
                FourierSeries::new(to.interval(), kept).evaluate(to.nodes())
            };
            let rows: Vec<f64> = jobs::map(values.chunks(from.points()), cut).concat();
            let share_of = |count: usize| move |rank: usize| self.ranks.share_of(rank, count);
            values = vec![0.0; self.ranks.share(to.points()).len() * height];
            let columns = values.as_chunks_mut::<1>().0;
            self.ranks.transpose(
                rows.as_chunks().0,
                share_of(height),
                columns,
                share_of(to.points()),
            );
        }
        Some(values)
    }
}

/// A key's counts of points along x and y.
pub(super) fn sides_of(key: &str, points: OneOrList<f64>) -> Result<[usize; 2], RunError> {
    let points = match points {
        OneOrList::One(side) => [side; 2],
        OneOrList::List(sides) => {
            sides.try_into().map_err(|_| refusal(key, "it must be a list of two numbers"))?
        }
    };
    if points.iter().any(|n| n.fract() != 0.0 || !(8.0..=MOST_POINTS as f64).contains(n)) {
        let cause = format!("each side must be a whole number from 8 to {MOST_POINTS}");
        return Err(refusal(key, cause));
    }
    Ok(points.map(|n| n as usize))
}

/// The written cuts of a plane, each with its name; or else the line through its middle.
pub(super) fn cuts(
    keys: &Description,
    written: &[String],
    [x, y]: [&Grid; 2],
) -> Result<Vec<(String, Cut)>, RunError> {
    let mut cuts = Vec::new();
    for name in written {
        let cut = words::cut_of_plane(name).map_err(|cause| refusal("cuts", cause))?;
        match cut.grid(x, y) {
            Ok(_) => cuts.push((name.replace(' ', "").replacen('=', " = ", 1), cut)),
            Err(_) if keys.has_old_cuts => {}
            Err(cause) => return Err(refusal("cuts", cause)),
        }
    }
    if cuts.is_empty() {
        let middle = y.interval().point(0.0);
        cuts.push((format!("y = {}", rounded(middle, 6)), Cut::AtY(middle)));
    }
    Ok(cuts)
}

fn is_sound(value: &f64) -> bool {
    value.abs() <= 1e100
}
