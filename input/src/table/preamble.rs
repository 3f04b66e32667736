//! The lines above a table's data: titles, comments, a header, and an instrument's settings.

use super::column::Column;
use super::dialect::{self, Dialect, is_data, number};
use super::header::{self, Line, width};
use super::timebase::Timebase;

/// So many lines may look like data and still be titles.
const MOST_TITLES: usize = 256;
/// The last rows of a table show what its data look like.
const TYPICAL_ROWS: usize = 9;
/// A row with so many numbers is no title, though a label may come before them.
const MOST_NUMBERS: usize = 8;

#[derive(Default)]
pub(super) struct Preamble {
    /// The count of its lines in the file.
    pub length: usize,
    /// The last of them that may be the header or its units.
    pub lines: Vec<Line>,
    /// The number of a line that was taken as a title, but may be a flawed row of data.
    pub doubtful: Option<usize>,
    pub timebase: Timebase,
}

impl Preamble {
    pub fn of(text: &str, dialect: Dialect) -> Self {
        let (body, mut all) = (Body::of(text, dialect), Self::default());
        let (mut rest, mut titles) = (text.lines(), 0);
        while let Some(line) = rest.next() {
            let comment = dialect::comment(line);
            let (mut cells, is_comment) =
                (dialect.words(comment.unwrap_or(line)), comment.is_some());
            if width(&cells) > 1 && cells[0].is_empty() && header::is_numbered(&cells[1..]) {
                // pandas numbers the columns that have no names, after a blank for its index.
                let count = cells.len() - 1;
                cells.splice(1.., (0..count).map(|j| Column::usual_name(j, count)));
                all.lines.clear();
            } else if !is_comment
                && is_data(&cells)
                && (all.lines.is_empty() || !header::are_units(&cells))
            {
                let is_header = |line: &Line| {
                    body.could_be_named_by(&line.cells)
                        || (!line.is_comment
                            && width(&line.cells) == width(&cells)
                            && cells.len() > 1
                            && pattern(&cells)[0])
                };
                let is_headed = all.lines.last().is_some_and(is_header);
                let below = rows(rest.clone(), dialect).take(MOST_TITLES);
                match body.judge(&cells, is_headed, below).filter(|_| titles < MOST_TITLES) {
                    None => break,
                    Some(Title::Doubtful) => all.doubtful = Some(all.length + 1),
                    Some(Title::Sure) => {}
                }
                titles += 1;
            }
            all.length += 1;
            if !is_comment {
                all.timebase.take_from(&mut cells, all.lines.last_mut());
            }
            if width(&cells) > 0 && (is_comment || !is_data(&cells) || header::are_units(&cells)) {
                all.push(Line { number: all.length, is_comment, cells });
            }
        }
        all
    }

    /// Only the last line of each kind can be the header, or the last but its units.
    fn push(&mut self, line: Line) {
        if self.lines.len() > 3 {
            let oldest = self.lines.iter().position(|other| other.is_comment == line.is_comment);
            self.lines.remove(oldest.unwrap_or(0));
        }
        self.lines.push(line);
    }
}

/// The cells of each line that is neither blank nor a comment.
fn rows<'a>(
    lines: impl Iterator<Item = &'a str>,
    dialect: Dialect,
) -> impl Iterator<Item = Vec<String>> {
    let lines = lines.filter(|line| dialect::comment(line).is_none());
    lines.map(move |line| dialect.words(line)).filter(|cells| width(cells) > 0)
}

enum Title {
    Sure,
    Doubtful,
}

/// For each cell of a typical row of data, whether it is a number.
struct Body(Vec<bool>, Dialect);

impl Body {
    fn of(text: &str, dialect: Dialect) -> Self {
        let last = rows(text.lines().rev(), dialect).filter(|cells| is_data(cells));
        let patterns: Vec<_> = last.take(TYPICAL_ROWS).map(|cells| pattern(&cells)).collect();
        let count = |pattern: &&Vec<bool>| patterns.iter().filter(|other| other == pattern).count();
        Self(patterns.iter().rev().max_by_key(count).cloned().unwrap_or_default(), dialect)
    }

    fn could_be_named_by(&self, cells: &[String]) -> bool {
        let is_longer = width(cells) > self.0.len() && !self.1.is_spaces();
        (width(cells) == self.0.len() || is_longer)
            && !is_data(cells)
            && !pattern(cells).contains(&true)
    }

    /// Whether a row with numbers in it is a title. A flawed row under its header is not: it gets
    /// an error that names its line.
    fn judge(
        &self,
        cells: &[String],
        is_headed: bool,
        mut below: impl Iterator<Item = Vec<String>>,
    ) -> Option<Title> {
        let own = pattern(cells);
        if own == self.0 {
            let is_above_header = below.next().is_some_and(|next| self.could_be_named_by(&next));
            return (!is_headed && is_above_header).then_some(Title::Doubtful);
        }
        let is_above_header =
            below.take_while(|row| pattern(row) != self.0).any(|row| self.could_be_named_by(&row));
        let has_label = self.0.first() == Some(&true)
            && !own[0]
            && cells[0].contains(char::is_alphabetic)
            && !dialect::is_missing(&cells[0]);
        let is_as_wide = own.len() == self.0.len();
        match () {
            // A date, or the count of the points.
            () if cells.len() == 1 && self.0.len() > 1 && (!is_headed || self.1.is_spaces()) => {
                Some(Title::Sure)
            }
            () if is_above_header && is_headed && !has_label => Some(Title::Doubtful),
            () if is_above_header || (has_label && !is_as_wide) => Some(Title::Sure),
            () if is_headed || own.len() > MOST_NUMBERS => None,
            () => (has_label || cells.len() < self.0.len()).then_some(Title::Doubtful),
        }
    }
}

fn pattern(cells: &[String]) -> Vec<bool> {
    cells[..width(cells)].iter().map(|cell| number(cell).is_some()).collect()
}
