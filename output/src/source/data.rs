//! One field, with its grids recognised.

use std::fmt::Display;
use std::ops::Range;

use ringless_basis::{Cut, Grid, GridKind, Samples};

use super::sides::Side;
use super::variable::{Content, Coordinates, Variable};
use super::{Source, coefficients};
use crate::OutputError;
use crate::snapshots::nearest_frame;

/// A field on a line or a plane.
pub struct Data<'a> {
    /// The file.
    pub source: &'a Source,
    /// The field as it is stored.
    pub variable: &'a Variable,
    /// x, then y on a plane.
    sides: Vec<Side>,
}

impl<'a> Data<'a> {
    pub(super) fn new(source: &'a Source, variable: &'a Variable) -> Result<Self, OutputError> {
        let mut data = Self { source, variable, sides: Vec::new() };
        if let Some(cause) = variable.refusal(&source.hints) {
            return Err(data.fault(cause));
        }
        if source.hints.coefficients.is_some() {
            let grid = data.series(variable.frames() - 1)?.grid().clone();
            data.sides.push(Side { axis: 0, grid, falls: false });
            return Ok(data);
        }
        // Of two axes with other names than these, the faster is x.
        let rank = |axis: usize| {
            ["x", "x0", "lon", "y", "x1", "lat", "z"]
                .iter()
                .position(|name| variable.axes[axis].name.eq_ignore_ascii_case(name))
        };
        let mut order: Vec<usize> = (0..variable.axes.len()).rev().collect();
        order.sort_by_key(|&axis| rank(axis).unwrap_or(2));
        for (number, axis) in order.into_iter().enumerate() {
            let side = data.side(number, axis)?;
            data.sides.push(side);
        }
        Ok(data)
    }

    /// The grid along x, and along y on a plane.
    pub fn grids(&self) -> Vec<&Grid> {
        self.sides.iter().map(|side| &side.grid).collect()
    }

    /// The file's own names of those axes.
    pub fn names(&self) -> Vec<&str> {
        self.sides.iter().map(|side| self.variable.axes[side.axis].name.as_str()).collect()
    }

    /// The grids in words.
    pub fn description(&self) -> String {
        let side = |(side, name): (&Side, &str)| {
            let stored = &self.variable.axes[side.axis];
            let is_judged =
                matches!(&stored.coordinates, Coordinates::Nodes(nodes) if !nodes.are_spectral);
            let is_bare = matches!(stored.coordinates, Coordinates::Unknown)
                && self.source.hints.coefficients.is_none();
            let remarks = [
                (is_judged && side.grid.is_periodic(), "periodic"),
                (is_judged && side.grid.kind() == GridKind::Uniform, "not periodic"),
                (side.falls, "stored falling"),
                (
                    is_bare && !side.falls && !side.grid.is_periodic(),
                    "taken as rising; see --falling",
                ),
                (is_judged && stored.length > side.grid.points(), "without the repeated end point"),
                (self.source.hints.coefficients.is_some(), "made from its coefficients"),
            ];
            let remarks: Vec<&str> =
                remarks.iter().filter(|(holds, _)| *holds).map(|(_, text)| *text).collect();
            let along = if self.sides.len() > 1 { format!(" in {name}") } else { String::new() };
            let remarks = if remarks.is_empty() {
                String::new()
            } else {
                format!(" ({})", remarks.join(", "))
            };
            format!("{}{along}{remarks}", side.grid)
        };
        self.sides.iter().zip(self.names()).map(side).collect::<Vec<_>>().join(", by ")
    }

    /// The time of a frame, if the file has any.
    pub fn time(&self, frame: usize) -> Option<f64> {
        self.variable.times.as_ref().map(|times| times[frame])
    }

    /// The frame at a time, which may be rounded to three digits; without one, the last.
    pub fn frame_at(&self, time: Option<f64>) -> Result<usize, OutputError> {
        let found = match (&self.variable.times, time) {
            (Some(times), _) => nearest_frame(times, self.variable.clock, time),
            (None, None) => Ok(0),
            (None, Some(_)) => Err("it has no times, so leave out --time".into()),
        };
        found.map_err(|cause| self.fault(cause))
    }

    /// The finite values of a frame, row by row.
    pub fn values(&self, frame: usize) -> Result<Vec<f64>, OutputError> {
        if self.source.hints.coefficients.is_some() {
            return Ok(self.series(frame)?.values().to_vec());
        }
        self.block(frame, &self.sides.iter().map(|side| 0..side.grid.points()).collect::<Vec<_>>())
    }

    /// A frame of a line, or a cut through a frame of a plane.
    pub fn line(&self, frame: usize, cut: Option<Cut>) -> Result<Samples, OutputError> {
        let line = match (&self.grids()[..], cut) {
            ([x], None) => Samples::new((*x).clone(), self.values(frame)?),
            ([x, y], Some(cut)) => {
                let node = |grid: &Grid, at: f64| {
                    grid.nodes().iter().position(|&node| node == at).map(|j| j..j + 1)
                };
                // Along a row of nodes, only that row is read.
                let row = match cut {
                    Cut::AtX(at) => node(x, at).map(|column| (y, [column, 0..y.points()])),
                    Cut::AtY(at) => node(y, at).map(|row| (x, [0..x.points(), row])),
                    _ => None,
                };
                match row {
                    Some((grid, ranges)) => {
                        Samples::new((*grid).clone(), self.block(frame, &ranges)?)
                    }
                    None => cut.through(x, y, &self.values(frame)?),
                }
            }
            (_, Some(_)) => return Err(self.fault("it is a line already, so leave out --cut")),
            (_, None) => {
                return Err(
                    self.fault("it covers a plane, so choose a line with --cut, as in --cut y=pi")
                );
            }
        };
        line.map_err(|cause| self.fault(cause))
    }

    /// An error that names the file and the field.
    pub fn fault(&self, cause: impl Display) -> OutputError {
        OutputError::read(
            &self.source.path,
            format!("{} `{}`: {cause}", self.variable.noun, self.variable.path),
        )
    }

    /// The values at ranges of nodes of the sides.
    fn block(&self, frame: usize, nodes: &[Range<usize>]) -> Result<Vec<f64>, OutputError> {
        let mut ranges = nodes.to_vec();
        for (side, nodes) in self.sides.iter().zip(nodes) {
            let length = self.variable.axes[side.axis].length;
            ranges[side.axis] =
                if side.falls { length - nodes.end..length - nodes.start } else { nodes.clone() };
        }
        let stored = self.stored(frame, &ranges)?;
        let offset = |number: usize, j: usize| {
            let Some(Side { axis, falls, .. }) = self.sides.get(number) else { return 0 };
            let stride: usize = ranges[axis + 1..].iter().map(Range::len).product();
            stride * if *falls { ranges[*axis].len() - 1 - j } else { j }
        };
        let (width, height) = (nodes[0].len(), nodes.get(1).map_or(1, Range::len));
        let columns: Vec<usize> = (0..width).map(|i| offset(0, i)).collect();
        let rows = (0..height).map(|j| &stored[offset(1, j)..]);
        Ok(rows.flat_map(|row| columns.iter().map(|&i| row[i])).collect())
    }

    /// A block as it is stored, once it is known to be finite.
    pub(super) fn stored(
        &self,
        frame: usize,
        ranges: &[Range<usize>],
    ) -> Result<Vec<f64>, OutputError> {
        let values = (self.variable.read)(frame, ranges).map_err(|cause| self.fault(cause))?;
        let per_value = 1 + usize::from(self.variable.content == Content::Complex);
        if values.len() != per_value * ranges.iter().map(Range::len).product::<usize>() {
            return Err(self.fault("it holds fewer values than its shape says"));
        }
        let Some(j) = values.iter().position(|value| !value.is_finite()) else { return Ok(values) };
        let (mut rest, mut index) = (j / per_value, Vec::new());
        for range in ranges.iter().rev() {
            index.insert(0, range.start + rest % range.len());
            rest /= range.len();
        }
        let when = self
            .time(frame)
            .map_or(String::new(), |t| format!(" at {} = {t}", self.variable.clock));
        Err(self.fault(format!(
            "the value at index {index:?}{when} is {}; every value must be finite",
            values[j]
        )))
    }

    fn whole(&self, frame: usize) -> Result<Vec<f64>, OutputError> {
        self.stored(
            frame,
            &self.variable.axes.iter().map(|axis| 0..axis.length).collect::<Vec<_>>(),
        )
    }

    fn series(&self, frame: usize) -> Result<Samples, OutputError> {
        let is_complex = self.variable.content == Content::Complex;
        coefficients::samples(&self.whole(frame)?, is_complex, &self.source.hints)
            .map_err(|cause| self.fault(cause))
    }
}
