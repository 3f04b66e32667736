//! How a table separates its cells and writes its numbers.

use super::Reading;
use crate::Fault;

/// A separator. A space stands for any run of white space.
#[derive(Debug, Clone, Copy)]
pub(super) struct Dialect(char);

/// Enough rows to tell the separators apart.
const SAMPLE_LINES: usize = 200;

impl Dialect {
    /// The separator that turns the most lines into several numbers.
    pub fn of(text: &str, reading: Reading) -> Result<Self, Fault> {
        let rows = || {
            let lines = text.lines().rev().filter(|line| comment(line).is_none());
            lines.filter(|line| line.contains(|c: char| c.is_ascii_digit()))
        };
        let merit = |dialect: &Self| {
            rows().take(SAMPLE_LINES).fold((0, 0, 0), |(full, ended, any), line| {
                let n = dialect.cells(line).iter().filter_map(|cell| number(cell)).count();
                let is_ended = n > 0 && line.trim_end().ends_with(dialect.0);
                (full + usize::from(n > 1), ended + usize::from(is_ended), any + usize::from(n > 0))
            })
        };
        // The last of equals wins, and a comma may be a decimal mark.
        let is_one_column =
            reading.may_lack_x && is_column_with_decimal_commas(rows().take(SAMPLE_LINES));
        let separators = [',', ' ', '|', ';', '\t']
            .into_iter()
            .skip(usize::from(reading.decimal_comma || is_one_column));
        let dialect = separators.map(Self).max_by_key(merit);
        let dialect = dialect.filter(|dialect| merit(dialect).2 > 0);
        let dialect = dialect.ok_or(Fault::Damaged("the file holds no rows of numbers".into()))?;
        if !reading.decimal_comma && text.contains(if dialect.0 == ',' { '"' } else { ',' }) {
            check_commas(rows().flat_map(|line| dialect.cells(line)))?;
        }
        Ok(dialect)
    }

    pub fn is_spaces(self) -> bool {
        self.0 == ' '
    }

    /// The cells of a line that may be a header, in which a space need not end a cell.
    pub fn words(self, line: &str) -> Vec<String> {
        if self.is_spaces() { with_units_joined(self.cells(line)) } else { self.cells(line) }
    }

    /// The cells of a line, without their quotes, their padding or a comment after them.
    pub fn cells(self, line: &str) -> Vec<String> {
        let (mut cells, mut cell, mut quoted) = (Vec::new(), String::new(), false);
        let mut chars = line.char_indices().peekable();
        while let Some((at, c)) = chars.next() {
            match c {
                '"' if quoted && chars.next_if(|&(_, next)| next == '"').is_some() => {
                    cell.push('"')
                }
                '"' => quoted = !quoted,
                _ if quoted => cell.push(c),
                '#' if (cell.is_empty() || cell.ends_with([' ', '\t']))
                    && starts_comment(&line[at..]) =>
                {
                    break;
                }
                _ if self.0 == ' ' && c.is_whitespace() && cell.is_empty() => {}
                _ if c == self.0 || (self.0 == ' ' && c.is_whitespace()) => {
                    cells.push(std::mem::take(&mut cell));
                }
                _ => cell.push(c),
            }
        }
        cells.push(cell);
        // Between spaces, a comma that ends a cell is a separator too.
        let padding = |c: char| c.is_whitespace() || c == '\'' || (self.0 == ' ' && c == ',');
        cells.iter().map(|cell| cell.trim_matches(padding).to_owned()).collect()
    }
}

/// Between spaces, joins each unit in brackets to the name before it.
fn with_units_joined(cells: Vec<String>) -> Vec<String> {
    let mut joined: Vec<String> = Vec::new();
    let is_bracketed = |cell: &str| cell.starts_with(['[', '(']);
    for cell in cells {
        let is_open =
            |last: &str| last.matches(['[', '(']).count() > last.matches([']', ')']).count();
        match joined.last_mut() {
            Some(last) if is_open(last) || (is_bracketed(&cell) && !is_bracketed(last)) => {
                *last = format!("{last} {cell}")
            }
            _ => joined.push(cell),
        }
    }
    joined
}

/// Whether each line is one number with a comma, whose whole parts could not be a column of x or of
/// mode numbers.
fn is_column_with_decimal_commas<'a>(lines: impl Iterator<Item = &'a str>) -> bool {
    let whole_part = |line: &str| {
        let line = line.trim().trim_matches('"');
        number(line)
            .filter(|_| !line.contains('.'))
            .map(|_| line.split(',').next().and_then(|whole| whole.parse::<i64>().ok()))
    };
    let wholes: Option<Vec<_>> = lines.map(whole_part).collect();
    wholes.is_some_and(|wholes| {
        !wholes.is_sorted_by(|a, b| a < b) && !wholes.is_sorted_by(|a, b| a > b)
    })
}

/// The text of a comment line.
pub(super) fn comment(line: &str) -> Option<&str> {
    let line = line.trim_start();
    let text = line.trim_start_matches(['#', '%']);
    starts_comment(line).then_some(text)
}

/// A spreadsheet's error values look like comments, but stand for missing numbers.
fn starts_comment(text: &str) -> bool {
    const ERRORS: [&str; 7] = ["#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NUM!", "#NAME?", "#NULL!"];
    text.starts_with(['#', '%']) && !ERRORS.iter().any(|error| text.starts_with(error))
}

/// Whether a row is data, sound or not, rather than a title or a header.
pub(super) fn is_data(cells: &[String]) -> bool {
    let filled = cells.iter().filter(|cell| !cell.is_empty()).count();
    let numbers = cells.iter().filter_map(|cell| number(cell)).count();
    let has_digit = |cell: &String| cell.contains(|c: char| c.is_ascii_digit());
    let garbled =
        cells.iter().filter(|cell| has_digit(cell) && !cell.contains(char::is_alphabetic));
    // Alone on its line, a missing or garbled value would pass for the header.
    let is_lone_flaw = |cell: &String| {
        (is_missing(cell) && !cell.is_empty())
            || cell.starts_with('#')
            || (cell.contains(char::is_numeric) && !cell.contains(char::is_alphabetic))
    };
    (numbers > 0 && 2 * numbers >= filled)
        || (filled > 1 && garbled.count() == filled)
        || (cells.len() == 1 && is_lone_flaw(&cells[0]))
}

/// Whether a cell says that there is no value.
pub(super) fn is_missing(cell: &str) -> bool {
    let marks = ["", "nan", "-nan", "n/a", "#n/a", "na", "<na>", "null", "none", "missing", "--"];
    marks.iter().any(|mark| mark.eq_ignore_ascii_case(cell))
}

/// A number with a point or a comma, and an exponent after E or Fortran's D.
pub(crate) fn number(cell: &str) -> Option<f64> {
    let respelled = || cell.replace(',', ".").replace(['d', 'D'], "e").replace('–', "-").parse();
    // Fortran drops the letter of an exponent with three digits.
    let without_letter = || {
        let (mantissa, exponent) = cell.split_at_checked(cell.len().checked_sub(4)?)?;
        (mantissa.contains('.') && exponent.starts_with(['+', '-']))
            .then(|| format!("{mantissa}e{exponent}").parse().ok())?
    };
    cell.parse().or_else(|_| respelled()).ok().or_else(without_letter)
}

/// Commas inside numbers are decimal marks, unless every one of them could group thousands.
fn check_commas(cells: impl Iterator<Item = String>) -> Result<(), Fault> {
    let mut doubtful = None;
    for cell in cells.filter(|cell| number(cell).is_some()) {
        if let Some((whole, rest)) = cell.trim_start_matches(['+', '-']).split_once(',') {
            let groups = (1..=3).contains(&whole.len()) && !whole.starts_with('0');
            if !(groups && rest.len() == 3 && rest.bytes().all(|c| c.is_ascii_digit())) {
                return Ok(());
            }
            doubtful = Some(cell);
        }
    }
    doubtful.map_or(Ok(()), |cell| Err(Fault::AmbiguousComma(cell)))
}
