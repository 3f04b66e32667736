//! Arrays, and what the user says about them or about a file.

use std::fmt::Display;
use std::str::FromStr;

use numpy::PyReadonlyArray1;
use pyo3::prelude::*;
use ringless::basis::{Interval, NamedCut};
use ringless::input::table::Direction;
use ringless::input::{Arrays, Dimension, Hints};

use crate::failure::refusal;
use crate::grid::Grid;

/// A copy of an array, which Python may change while the work goes on.
pub struct Numbers(pub Vec<f64>);

impl<'py> FromPyObject<'_, 'py> for Numbers {
    type Error = PyErr;

    fn extract(array: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
        Ok(Self(array.extract::<PyReadonlyArray1<f64>>()?.as_array().to_vec()))
    }
}

/// The package's `Arrays`. A side has its name, its length, and its grid or its nodes.
#[derive(FromPyObject)]
pub struct GivenArrays {
    fields: Vec<(String, Numbers)>,
    sides: Vec<(String, usize, Option<Grid>, Option<Numbers>)>,
    is_complex: bool,
    origin: Option<String>,
}

impl From<GivenArrays> for Arrays {
    fn from(given: GivenArrays) -> Self {
        let mut arrays = Self::default();
        for (name, length, grid, nodes) in given.sides {
            let mut side = Dimension::default();
            (side.name, side.length) = (name, length);
            (side.grid, side.nodes) = (grid.map(|grid| grid.0), nodes.map(|nodes| nodes.0));
            arrays.sides.push(side);
        }
        arrays.fields = given.fields.into_iter().map(|(name, values)| (name, values.0)).collect();
        (arrays.is_complex, arrays.origin) = (given.is_complex, given.origin);
        arrays
    }
}

/// The package's `Hints`.
#[derive(FromPyObject)]
pub struct GivenHints {
    grid: Option<String>,
    grid_y: Option<String>,
    grid_z: Option<String>,
    interval: Option<[f64; 2]>,
    interval_y: Option<[f64; 2]>,
    interval_z: Option<[f64; 2]>,
    coefficients: Option<String>,
    part: Option<String>,
    falling: bool,
    repeated_end: Option<bool>,
    cut: Vec<(String, f64)>,
    axes: Vec<String>,
    select: Vec<(String, isize)>,
    header: Option<bool>,
    layout: Option<String>,
    decimal_comma: bool,
}

impl GivenHints {
    pub fn into_parts(self) -> PyResult<(Hints, Vec<NamedCut>)> {
        let interval = |ends: Option<[f64; 2]>| {
            ends.map(|[start, end]| Interval::new(start, end).map_err(refusal)).transpose()
        };
        let mut hints = Hints::default();
        (hints.grid, hints.interval) = (parsed("grid", self.grid)?, interval(self.interval)?);
        (hints.grid_y, hints.interval_y) =
            (parsed("grid_y", self.grid_y)?, interval(self.interval_y)?);
        (hints.grid_z, hints.interval_z) =
            (parsed("grid_z", self.grid_z)?, interval(self.interval_z)?);
        hints.coefficients = parsed("coefficients", self.coefficients)?;
        hints.part = parsed("part", self.part)?;
        (hints.falling, hints.repeats_end) = (self.falling, self.repeated_end);
        (hints.axes, hints.select) = (self.axes, self.select);
        (hints.table.has_header, hints.table.decimal_comma) = (self.header, self.decimal_comma);
        hints.table.direction = match self.layout.as_deref() {
            None => None,
            Some("rows") => Some(Direction::Rows),
            Some("columns") => Some(Direction::Columns),
            Some(other) => {
                return Err(refusal(format!("layout={other:?}: it must be rows or columns")));
            }
        };
        let cuts = self.cut.into_iter().map(|(axis, position)| NamedCut::new(axis, position));
        Ok((hints, cuts.collect()))
    }
}

pub fn parsed<T: FromStr<Err: Display>>(
    keyword: &str,
    text: Option<String>,
) -> PyResult<Option<T>> {
    let parse = |text: String| {
        text.parse().map_err(|cause| refusal(format!("{keyword}={text:?}: {cause}")))
    };
    text.map(parse).transpose()
}
