//! Tables whose data lie in rows.

use super::Direction;
use super::column::Column;
use super::dialect::{self, Dialect, number};
use super::header::width as filled;
use super::preamble::Preamble;
use crate::Fault;

/// A table with more rows than this has its data in columns, unless the user says otherwise.
const MOST_ROWS: usize = 64;

/// The rows as columns, each with the line that it is on; `None` if the data lie in columns.
pub(super) fn transposed(
    text: &str,
    preamble: &Preamble,
    dialect: Dialect,
    direction: Option<Direction>,
) -> Result<Option<Vec<Column>>, Fault> {
    if direction == Some(Direction::Columns) {
        return Ok(None);
    }
    let lines = text.lines().zip(1..).skip(preamble.length);
    let rows = lines
        .filter(|(line, _)| dialect::comment(line).is_none())
        .map(|(line, number)| (dialect.cells(line), number))
        .filter(|(cells, _)| cells.iter().any(|cell| !cell.is_empty()));
    let rows: Vec<(Vec<String>, usize)> =
        rows.take(if direction.is_some() { usize::MAX } else { MOST_ROWS + 1 }).collect();
    let is_named =
        rows.iter().all(|(cells, _)| !cells[0].is_empty() && number(&cells[0]).is_none());
    let width = rows.iter().map(|(cells, _)| filled(cells)).max().unwrap_or(0);
    if direction.is_none() {
        let is_in_order = |cells: &mut dyn Iterator<Item = &String>| {
            let values: Vec<f64> = cells.filter_map(|cell| number(cell)).collect();
            values.is_sorted() || values.iter().rev().is_sorted()
        };
        let above = preamble.lines.iter().rfind(|line| !line.is_comment);
        let has_header = !is_named && above.is_some_and(|line| filled(&line.cells) >= width);
        // A matrix has its coordinates around an empty or labelled corner.
        let has_corner = !is_named && rows.first().is_some_and(|row| number(&row.0[0]).is_none());
        if rows.is_empty()
            || rows.len() > MOST_ROWS
            || width < 4
            || width <= rows.len()
            || has_header
            || has_corner
        {
            return Ok(None);
        }
        let (across, down) = (
            is_in_order(&mut rows[0].0.iter()),
            is_in_order(&mut rows.iter().map(|(cells, _)| &cells[0])),
        );
        match (is_named || rows.len() < 4, across, down) {
            (true, ..) | (_, true, false) => {}
            (_, true, true) => return Err(Fault::AmbiguousDirection),
            (_, false, _) => return Ok(None),
        }
    }
    if rows.len() * width > 4 * text.len() {
        return Err(Fault::Damaged("most of the table's cells are missing".into()));
    }
    let column = |(number, (cells, line)): (usize, &(Vec<String>, usize))| {
        let name = if is_named {
            cells[0].trim_end_matches([':', '=']).to_owned()
        } else {
            Column::usual_name(number, rows.len())
        };
        let mut column = Column {
            name,
            lines: vec![*line; if number == 0 { width } else { 0 }],
            ..Column::default()
        };
        (usize::from(is_named)..width)
            .for_each(|j| column.push(cells.get(j).map_or("", String::as_str), *line));
        column
    };
    Ok(Some(rows.iter().enumerate().map(column).collect()))
}
