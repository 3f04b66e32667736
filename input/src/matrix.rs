//! A text table whose cells are the values of a plane, a row for each y.

use std::ops::Range;
use std::rc::Rc;

use crate::arrays::Array;
use crate::arrays::blocks::{offsets, strides};
use crate::table::Table;
use crate::variable::{Content, Spacing, Variable, is_monotonic};
use crate::{Fault, Hints, collection};

/// Whether x runs along the first row and y down the first column, with no number in the corner.
pub(crate) fn has_coordinates(table: &Table) -> bool {
    let first_row: Vec<f64> = (0..table.names().len()).map(|j| table.cells(j)[0]).collect();
    [&first_row[..], table.cells(0)]
        .iter()
        .all(|line| line.len() > 4 && line[0].is_nan() && is_monotonic(&line[1..]))
}

/// The matrix as it is printed, read as an array of a file is.
pub(crate) fn variables(table: &Table, hints: &Hints) -> Result<Vec<Variable>, Fault> {
    let border = usize::from(has_coordinates(table));
    let read = if hints.allows_missing { Table::column_with_gaps } else { Table::column };
    let columns = (border..table.names().len()).map(|j| read(table, j));
    let columns = columns.collect::<Result<Vec<_>, _>>()?;
    let mut shape = vec![table.rows() - border, columns.len()];
    let values: Vec<f64> = if table.is_turned {
        shape.reverse();
        columns.concat()
    } else {
        (border..table.rows()).flat_map(|row| columns.iter().map(move |all| all[row])).collect()
    };
    let steps = strides(&shape);
    let read =
        move |ranges: &[Range<usize>]| Ok(offsets(ranges, &steps).map(|j| values[j]).collect());
    let mut plane = Array::new("u", shape, Content::Values, Rc::new(read));
    let lines = [table.cells(0)[1..].to_vec(), columns.iter().map(|column| column[0]).collect()];
    for ((axis, name), line) in plane.axes.iter_mut().zip(["y", "x"]).zip(lines) {
        axis.name = Some(name.into());
        axis.coordinate = (border > 0).then(|| Array::of_values(name, line).into());
    }
    Ok(collection::variables(vec![plane], hints, Spacing::Any))
}
