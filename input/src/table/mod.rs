//! Text tables of numbers.

mod column;
mod dialect;
mod header;
mod preamble;
mod reading;
mod rows;
mod timebase;

use std::path::Path;

use crate::{Assumption, Fault, read_text};
use column::Column;
use dialect::Dialect;
pub(crate) use dialect::number;
pub(crate) use header::{bare, name_and_units};
use preamble::Preamble;
pub use reading::{Direction, Reading};

/// A row of a million numbers with every digit is a third of this.
const MOST_LINE_BYTES: usize = 1 << 26;
const MOST_COLUMNS: usize = 1 << 16;

/// The named columns of a text file.
#[derive(Debug, Clone)]
pub struct Table {
    columns: Vec<Column>,
    pub(crate) assumptions: Vec<Assumption>,
    /// Whether its columns are the file's rows.
    pub(crate) is_turned: bool,
}

impl Table {
    /// Reads a table with any common separator and decimal mark. Titles, comments and blank
    /// rows are passed over. Without a header the columns are `x`, `u`, `u2`, `u3`, ….
    /// A table whose data lie in rows is turned.
    pub fn read(path: &Path, reading: Reading) -> Result<Self, Fault> {
        parse(&read_text(path)?, reading)
    }

    /// The names of the columns, of which there is at least one.
    pub fn names(&self) -> Vec<&str> {
        self.columns.iter().map(|column| column.name.as_str()).collect()
    }

    /// The values of a column, if all are finite numbers.
    ///
    /// # Panics
    /// If there is no column of that number.
    pub fn column(&self, number: usize) -> Result<&[f64], Fault> {
        let column = &self.columns[number];
        column.fault.clone().map_or(Ok(&column.values), |cause| Err(Fault::BadValue(cause)))
    }

    /// The same, with NaN where a value is marked as missing.
    pub(crate) fn column_with_gaps(&self, number: usize) -> Result<&[f64], Fault> {
        let column = &self.columns[number];
        column.garbage.clone().map_or(Ok(&column.values), |cause| Err(Fault::BadValue(cause)))
    }

    /// The same, with NaN for every cell that is no number.
    pub(crate) fn cells(&self, number: usize) -> &[f64] {
        &self.columns[number].values
    }

    /// Whether its columns have only the usual names.
    pub(crate) fn is_bare(&self) -> bool {
        let usual = (0..).map(|j| Column::usual_name(j, self.columns.len()));
        self.columns.iter().zip(usual).all(|(column, name)| column.name == name)
    }

    /// Names the first columns. The others become `u`, `u2`, ….
    pub(crate) fn rename(&mut self, first: &[impl AsRef<str>]) {
        let names = first.iter().map(|name| name.as_ref().into());
        let all = names.chain((1..).map(|j| Column::usual_name(j, 2)));
        self.columns.iter_mut().zip(all).for_each(|(column, name)| column.name = name);
    }

    pub(crate) fn rows(&self) -> usize {
        self.columns[0].values.len()
    }

    /// The line of the file that a row's first value is on.
    pub(crate) fn line(&self, row: usize) -> usize {
        self.columns[0].lines[row]
    }
}

pub(crate) fn parse(text: &str, reading: Reading) -> Result<Table, Fault> {
    if text.starts_with("# Created by Octave") && text.matches("\n# name: ").count() > 1 {
        return Err(Fault::Unsupported(
            "this is Octave's text format; save it with the option -v7".into(),
        ));
    }
    if let Some(number) = text.lines().position(|line| line.len() > MOST_LINE_BYTES) {
        return Err(Fault::TooLarge(format!(
            "line {} is longer than the limit of {} MB",
            number + 1,
            MOST_LINE_BYTES >> 20
        )));
    }
    let dialect = Dialect::of(text, reading)?;
    let preamble = Preamble::of(text, dialect);
    let mut table = match rows::transposed(text, &preamble, dialect, reading.direction)? {
        Some(columns) => Table { columns, assumptions: Vec::new(), is_turned: true },
        None => columns_of(text, &preamble, dialect, reading.has_header)?,
    };
    table.assumptions.extend(preamble.doubtful.map(Assumption::Title));
    preamble.timebase.apply(&mut table.columns);
    match table.columns.len() {
        0 => Err(Fault::Damaged("the file holds no column of numbers".into())),
        1 if !reading.may_lack_x => Err(Fault::OneColumn),
        _ => Ok(table),
    }
}

fn columns_of(
    text: &str,
    preamble: &Preamble,
    dialect: Dialect,
    has_header: Option<bool>,
) -> Result<Table, Fault> {
    let (mut assumptions, mut is_numbered) = (Vec::new(), false);
    let (mut columns, above, mut lines) = (Vec::<Column>::new(), &preamble.lines, Vec::new());
    for (line, number_in_file) in text.lines().zip(1..).skip(preamble.length) {
        let mut cells = dialect.cells(line);
        if dialect::comment(line).is_some() || cells.iter().all(String::is_empty) {
            continue;
        }
        if columns.is_empty() {
            if above.iter().map(|line| line.cells.len()).fold(cells.len(), usize::max)
                > MOST_COLUMNS
            {
                return Err(Fault::TooLarge(format!(
                    "a table may have at most {MOST_COLUMNS} columns"
                )));
            }
            let unused;
            (columns, unused) = header::columns(above, &cells, dialect);
            assumptions = Vec::from_iter(unused);
            is_numbered = above.is_empty() && header::is_numbered(&cells);
        }
        if cells.iter().skip(columns.len()).any(|cell| !cell.is_empty()) {
            let (found, expected) = (cells.len(), columns.len());
            return Err(Fault::Damaged(format!(
                "line {number_in_file} has {found} cells, but the table has {expected} columns"
            )));
        }
        lines.push(number_in_file);
        // Short rows under a wide header would otherwise cost far more than their text.
        if lines.len() * columns.len() > 4 * text.len() + MOST_COLUMNS {
            return Err(Fault::Damaged(format!(
                "up to line {number_in_file} most of the table's cells are missing"
            )));
        }
        cells.resize(columns.len(), String::new());
        for (column, cell) in columns.iter_mut().zip(&cells) {
            column.push(cell, number_in_file);
        }
    }
    // Spreadsheets pad rows with empty cells, and pandas adds a nameless index.
    columns.retain(|column| column.filled_cells > 0 && !column.name.is_empty());
    let (is_header, is_sure) = match has_header {
        Some(given) => (given && above.iter().all(|line| line.is_comment), true),
        None if is_numbered => header::judge_numbered(&columns),
        None => (false, true),
    };
    if !is_sure {
        assumptions.push(Assumption::NumberedHeader { line: lines[0], is_header });
    }
    if is_header && lines.len() > 1 {
        lines.remove(0);
        columns.iter_mut().for_each(|column| column.values = column.values.split_off(1));
    }
    columns.iter_mut().take(1).for_each(|first| first.lines = std::mem::take(&mut lines));
    Ok(Table { columns, assumptions, is_turned: false })
}
