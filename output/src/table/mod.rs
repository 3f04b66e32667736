//! Text tables of numbers.

mod dialect;
mod rows;

use std::path::{Path, PathBuf};

use crate::{OutputError, read_text, write_whole};
use dialect::{Dialect, number};

/// A row of a million numbers with every digit is a third of this.
const MOST_LINE_BYTES: usize = 1 << 26;
const MOST_COLUMNS: usize = 1 << 16;

/// What settles a table that could be read in two ways.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Reading {
    /// Commas inside numbers are decimal marks.
    pub decimal_comma: bool,
    /// Whether each field is a row or a column.
    pub direction: Option<Direction>,
    /// The grid is known, so there may be no column of coordinates.
    pub may_lack_x: bool,
}

/// How the fields of a table lie.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[allow(missing_docs, reason = "the names say it all")]
pub enum Direction {
    Rows,
    Columns,
}

/// The named columns of a text file.
#[derive(Debug, Clone)]
pub struct Table {
    path: PathBuf,
    columns: Vec<Column>,
}

#[derive(Debug, Clone, Default)]
struct Column {
    name: String,
    values: Vec<f64>,
    /// The first cell that is no finite number. It matters only if the column is used.
    fault: Option<String>,
    filled_cells: usize,
    /// The line that each value is on; kept for the first column only.
    lines: Vec<usize>,
}

impl Table {
    /// Reads a table with any common separator and decimal mark. Titles, comments and blank
    /// rows are passed over. Without a header the columns are `x`, `u`, `u2`, `u3`, ….
    pub fn read(path: &Path) -> Result<Self, OutputError> {
        Self::read_as(path, Reading::default())
    }

    /// The same, with some things settled. A table whose data lie in rows is turned, and one that
    /// may lack x may have a single column.
    pub fn read_as(path: &Path, reading: Reading) -> Result<Self, OutputError> {
        let columns =
            parse(&read_text(path)?, reading).map_err(|cause| OutputError::read(path, cause))?;
        let path = path.to_owned();
        Ok(Self { path, columns })
    }

    pub(crate) fn names(&self) -> Vec<&str> {
        self.columns.iter().map(|column| column.name.as_str()).collect()
    }

    pub(crate) fn column(&self, number: usize) -> Result<&[f64], String> {
        let column = &self.columns[number];
        column.fault.clone().map_or(Ok(&column.values), Err)
    }

    pub(crate) fn rows(&self) -> usize {
        self.columns[0].values.len()
    }

    /// The line of the file that a row's first value is on.
    pub(crate) fn line(&self, row: usize) -> usize {
        self.columns[0].lines[row]
    }

    /// The coordinates: the column called `x`, or else the first.
    pub fn x(&self) -> Result<&[f64], OutputError> {
        self.values(&self.columns[self.x_index()])
    }

    /// The name of the coordinates' column.
    pub fn x_name(&self) -> &str {
        &self.columns[self.x_index()].name
    }

    /// The names of the other columns.
    pub fn fields(&self) -> Vec<&str> {
        self.other_columns().map(|c| c.name.as_str()).collect()
    }

    /// One of the [`fields`](Self::fields).
    pub fn field(&self, name: &str) -> Result<&[f64], OutputError> {
        match self.other_columns().find(|column| column.name == name) {
            Some(column) => self.values(column),
            None => Err(OutputError::read(&self.path, format!("there is no column `{name}`"))),
        }
    }

    fn x_index(&self) -> usize {
        let is_x = |column: &Column| column.name.eq_ignore_ascii_case("x");
        self.columns.iter().position(is_x).unwrap_or(0)
    }

    fn other_columns(&self) -> impl Iterator<Item = &Column> {
        let x = self.x_index();
        let others = self.columns.iter().enumerate().filter(move |&(j, _)| j != x);
        others.map(|(_, column)| column)
    }

    fn values<'a>(&self, column: &'a Column) -> Result<&'a [f64], OutputError> {
        match &column.fault {
            Some(fault) => Err(OutputError::read(&self.path, fault)),
            None => Ok(&column.values),
        }
    }
}

fn parse(text: &str, reading: Reading) -> Result<Vec<Column>, String> {
    if let Some(number) = text.lines().position(|line| line.len() > MOST_LINE_BYTES) {
        return Err(format!(
            "line {} is longer than the limit of {} MB",
            number + 1,
            MOST_LINE_BYTES >> 20
        ));
    }
    let dialect = Dialect::of(text, reading)?;
    let columns = match rows::transposed(text, dialect, reading.direction)? {
        Some(turned) => turned,
        None => columns_of(text, dialect)?,
    };
    match columns.len() {
        0 => Err("the file holds no column of numbers".into()),
        1 if !reading.may_lack_x => Err("the table needs two columns of numbers, x and the values; for values alone, name their grid with --grid".into()),
        _ => Ok(columns),
    }
}

fn columns_of(text: &str, dialect: Dialect) -> Result<Vec<Column>, String> {
    let (mut columns, mut above, mut lines) = (Vec::<Column>::new(), Vec::new(), Vec::new());
    for (line, number_in_file) in text.lines().zip(1..) {
        let comment = dialect::comment(line);
        let mut cells = dialect.cells(comment.unwrap_or(line));
        if cells.iter().all(String::is_empty) {
            continue;
        }
        if let ([_], 1, 2.., None) = (&columns[..], lines.len(), cells.len(), comment) {
            // A lone number above wider rows is a date, or the count of the points.
            (columns, lines) = (Vec::new(), Vec::new());
        }
        if columns.is_empty() {
            // pandas numbers the columns that have no names, after a blank for its index.
            if cells.len() > 2
                && cells[0].is_empty()
                && cells[1..].iter().zip(0..).all(|(cell, j)| *cell == j.to_string())
            {
                let names = (0..cells.len() - 1).map(|j| Column::usual_name(j, cells.len() - 1));
                above = vec![(false, [String::new()].into_iter().chain(names).collect())];
                continue;
            }
            if comment.is_some() || !dialect::is_data(&cells) {
                // Only the last line of each kind can be the header.
                above.retain(|(is_comment, _)| *is_comment != comment.is_some());
                above.push((comment.is_some(), cells));
                continue;
            }
            if cells.len().max(above.iter().map(|(_, cells)| cells.len()).max().unwrap_or(0))
                > MOST_COLUMNS
            {
                return Err(format!("a table may have at most {MOST_COLUMNS} columns"));
            }
            columns = named_columns(&above, &cells, dialect);
        } else if comment.is_some() {
            continue;
        }
        if cells.iter().skip(columns.len()).any(|cell| !cell.is_empty()) {
            let (found, expected) = (cells.len(), columns.len());
            return Err(format!(
                "line {number_in_file} has {found} cells, but the table has {expected} columns"
            ));
        }
        lines.push(number_in_file);
        // Short rows under a wide header would otherwise cost far more than their text.
        if lines.len() * columns.len() > 4 * text.len() + MOST_COLUMNS {
            return Err(format!(
                "up to line {number_in_file} most of the table's cells are missing"
            ));
        }
        cells.resize(columns.len(), String::new());
        for (column, cell) in columns.iter_mut().zip(&cells) {
            column.push(cell, number_in_file);
        }
    }
    // Spreadsheets pad rows with empty cells, and pandas adds a nameless index.
    columns.retain(|column| column.filled_cells > 0 && !column.name.is_empty());
    columns.iter_mut().take(1).for_each(|first| first.lines = std::mem::take(&mut lines));
    Ok(columns)
}

/// The columns under the header: the nearest line above the data that has a cell for each.
fn named_columns(
    above: &[(bool, Vec<String>)],
    first_row: &[String],
    dialect: Dialect,
) -> Vec<Column> {
    let width =
        |cells: &[String]| cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |j| j + 1);
    let fits = |&&(is_comment, ref cells): &&(bool, Vec<String>)| {
        let is_words = !cells.iter().any(|cell| number(cell).is_some());
        // Between spaces no cell can be left empty, so a longer line of words is a title.
        let is_wide_enough = !is_comment && !dialect.is_spaces() && width(cells) > width(first_row);
        is_words && (width(cells) == width(first_row) || is_wide_enough)
    };
    // A comment is a header only directly above the data, where NumPy writes it.
    let uncommented = above.iter().rev().find(|(is_comment, _)| !is_comment);
    let header = uncommented.filter(fits).or(above.last().filter(fits));
    let name = |j: usize| match header.and_then(|(_, cells)| cells.get(j)) {
        Some(name) if !name.is_empty() || first_row.len() > 2 => name.clone(),
        _ => Column::usual_name(j, width(first_row)),
    };
    let count = header.map_or(0, |(_, cells)| width(cells)).max(first_row.len());
    let column = |j| Column { name: name(j), ..Column::default() };
    (0..count).map(column).collect()
}

impl Column {
    fn usual_name(number: usize, count: usize) -> String {
        match (number, count) {
            (0, 2..) => "x".into(),
            (0 | 1, _) => "u".into(),
            _ => format!("u{number}"),
        }
    }

    fn push(&mut self, cell: &str, line: usize) {
        let value = number(cell).filter(|value| value.is_finite());
        if value.is_none() && self.fault.is_none() {
            let shown: String = cell.chars().take(40).collect();
            self.fault = Some(match cell {
                "" => format!("line {line} has no value for `{}`", self.name),
                _ => format!(
                    "line {line} has `{shown}` for `{}`, which is no finite number",
                    self.name
                ),
            });
        }
        self.values.push(value.unwrap_or(f64::NAN));
        self.filled_cells += usize::from(!cell.is_empty());
    }
}

/// Writes columns of equal length as CSV, with a header and every digit.
pub fn write_csv(path: &Path, columns: &[(&str, &[f64])]) -> Result<(), OutputError> {
    let header = columns.iter().map(|(name, _)| as_text(name)).collect();
    let rows = 0..columns.iter().map(|(_, values)| values.len()).min().unwrap_or(0);
    let cells =
        |row: usize| columns.iter().map(|(_, values)| format!("{:?}", values[row])).collect();
    write_records(path, std::iter::once(header).chain(rows.map(cells)))
}

pub(crate) fn write_records(
    path: &Path,
    records: impl Iterator<Item = Vec<String>>,
) -> Result<(), OutputError> {
    let text = || -> Result<Vec<u8>, Box<dyn std::error::Error>> {
        let mut writer = csv::Writer::from_writer(Vec::new());
        for record in records {
            writer.write_record(record)?;
        }
        Ok(writer.into_inner()?)
    };
    write_whole(path, &text().map_err(|cause| OutputError::write(path, cause))?)
}

/// Keeps a spreadsheet from running a name as a formula.
pub(crate) fn as_text(name: &str) -> String {
    let guard = if name.trim_start().starts_with(['=', '+', '-', '@']) { "'" } else { "" };
    format!("{guard}{name}")
}
