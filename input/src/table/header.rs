//! The lines above a table's data: which of them names the columns, and which gives their units.

use super::column::Column;
use super::dialect::{Dialect, number};
use crate::Assumption;

/// Without their prefixes.
const UNITS: [&str; 30] = [
    "m", "s", "g", "K", "Pa", "N", "J", "W", "V", "A", "T", "Hz", "eV", "mol", "rad", "deg", "bar",
    "C", "Ohm", "dB", "min", "h", "sec", "day", "days", "a.u.", "au", "none", "ppm", "l",
];

const UNIT_NAMES: &str = "second minute hour meter metre gram kelvin pascal newton joule watt volt \
    amp ampere tesla hertz ohm degree radian percent count unit";

/// A line above the data.
pub(super) struct Line {
    pub number: usize,
    pub is_comment: bool,
    pub cells: Vec<String>,
}

/// A column's name without a unit, as in `x [m]` or `x/m`.
pub(crate) fn bare(name: &str) -> &str {
    name.split(['[', '(', '/']).next().unwrap_or(name).trim()
}

/// The name and the units of `u [m/s]` or `u (m/s)`. In `u(x)` or `du/dx` there are none.
pub(crate) fn name_and_units(header: &str) -> Option<(&str, &str)> {
    let in_brackets = header.strip_suffix(']').and_then(|rest| rest.split_once('['));
    let (name, units) =
        in_brackets.or(header.strip_suffix(')').and_then(|rest| rest.split_once(" (")))?;
    // `u[0]` is a component.
    let is_index = !name.ends_with(' ') && in_brackets.is_some() && units.parse::<usize>().is_ok();
    Some((name.trim_end(), units.trim()))
        .filter(|(name, units)| !name.is_empty() && !units.is_empty() && !is_index)
}

/// A unit's symbol or its name, with or without a prefix.
fn is_listed_unit(word: &str) -> bool {
    let symbol =
        word.strip_prefix(['k', 'M', 'G', 'c', 'm', 'µ', 'μ', 'u', 'n', 'h']).unwrap_or(word);
    let name = word.to_lowercase();
    let prefixes = ["nano", "micro", "milli", "centi", "kilo", "mega"];
    let name = prefixes.iter().find_map(|prefix| name.strip_prefix(prefix)).unwrap_or(&name);
    UNITS.contains(&word)
        || UNITS.contains(&symbol)
        || UNIT_NAMES.split(' ').any(|unit| unit == name.strip_suffix('s').unwrap_or(name))
}

/// Whether a row could give the units of the columns.
pub(super) fn are_units(cells: &[String]) -> bool {
    let is_unit = |cell: &String| {
        let is_product = cell.contains(['/', '^', '²', '³', '·', '*'])
            || cell.contains("-1")
            || cell.contains(' ') && cell.split([' ', '-']).any(is_listed_unit);
        ["", "-", "1", "%"].contains(&cell.as_str())
            || cell.starts_with(['[', '(', '°'])
            || is_product && number(cell).is_none() && name_and_units(cell).is_none()
            || is_listed_unit(cell)
    };
    // A first row of data with a gap in it must not pass for units.
    let is_gap = |cell: &String| cell.starts_with('#') || cell.eq_ignore_ascii_case("n/a");
    let is_no_value = |cell: &String| {
        (cell.contains(|c: char| c.is_alphabetic() || c == '°') && cell != "none")
            || ["%", "[%]", "[-]", "(-)"].contains(&cell.as_str())
    };
    // No list holds every unit, so a few cells may be other words.
    let (units, others): (Vec<&String>, Vec<_>) = cells.iter().partition(|cell| is_unit(cell));
    !cells.iter().any(is_gap)
        && 2 * others.len() <= units.len()
        && others.iter().all(|cell| number(cell).is_none())
        && units.iter().any(|cell| is_no_value(cell) && number(cell).is_none())
}

/// The count of cells up to the last that is filled.
pub(super) fn width(cells: &[String]) -> usize {
    cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |j| j + 1)
}

/// Whether the upper of two lines of words is the one that names the columns: it has x or the time,
/// and the lower has not; or the lower repeats a word, as units do.
fn are_names_above(upper: &Line, lower: &Line) -> bool {
    let has_axis = |line: &Line| {
        let is_axis = |cell: &String| ["x", "t", "time"].contains(&&*bare(cell).to_lowercase());
        line.cells.iter().any(is_axis)
    };
    let repeats = |line: &Line| line.cells.windows(2).any(|w| w[0] == w[1] && !w[0].is_empty());
    upper.is_comment == lower.is_comment
        && (has_axis(upper) && !has_axis(lower) || repeats(lower) && !repeats(upper))
}

/// The columns under the header: the nearest line above the data that has a cell for each.
pub(super) fn columns(
    above: &[Line],
    first_row: &[String],
    dialect: Dialect,
) -> (Vec<Column>, Option<Assumption>) {
    let fits = |&&Line { is_comment, ref cells, .. }: &&Line| {
        let is_words = !cells.iter().any(|cell| number(cell).is_some());
        // Between spaces no cell can be left empty, so a longer line of words is a title.
        let is_wide_enough = !is_comment && !dialect.is_spaces() && width(cells) > width(first_row);
        is_words && (width(cells) == width(first_row) || is_wide_enough)
    };
    let (above, units) = match above {
        [.., names, units]
            if fits(&names)
                && (are_units(&units.cells) || fits(&units) && are_names_above(names, units))
                && (fits(&units)
                    || units.cells.len() >= width(first_row)
                    || dialect.is_spaces() && width(&units.cells) == width(first_row))
                && width(&units.cells) <= width(&names.cells) =>
        {
            (&above[..above.len() - 1], &units.cells[..])
        }
        _ => (above, &[][..]),
    };
    // A comment is a header only directly above the data, where NumPy writes it.
    let uncommented = above.iter().rev().find(|line| !line.is_comment).filter(|_| units.is_empty());
    let header = uncommented.filter(fits).or(above.last().filter(fits));
    let name = |j: usize| {
        let unit = units.get(j).map_or("", |unit| unit.trim_matches(['[', ']', '(', ')']));
        match header.and_then(|line| line.cells.get(j)) {
            Some(name) if !name.is_empty() && !["", "-"].contains(&unit) => {
                format!("{name} [{unit}]")
            }
            // Athena numbers its names, as in `[2]=rho`.
            Some(name) if !name.is_empty() || first_row.len() > 2 => {
                name.split_once("]=").map_or(name.as_str(), |parts| parts.1).into()
            }
            _ => Column::usual_name(j, width(first_row)),
        }
    };
    let count = header.map_or(0, |line| width(&line.cells)).max(first_row.len());
    let could_name_u =
        |line: &&Line| line.cells.iter().any(|cell| bare(cell).eq_ignore_ascii_case("u"));
    let unused =
        above.last().filter(|_| header.is_none() && width(first_row) > 2).filter(could_name_u);
    let column = |j| Column { name: name(j), ..Column::default() };
    ((0..count).map(column).collect(), unused.map(|line| Assumption::UnusedHeader(line.number)))
}

/// Whether a row is 0, 1, 2, …, as pandas heads columns without names.
pub(super) fn is_numbered(cells: &[String]) -> bool {
    cells[..width(cells)].iter().zip(0..).all(|(cell, j)| *cell == j.to_string())
}

/// Whether such a first row is a header rather than data; and whether that is sure. It is data
/// if it goes on into the rows below as they go on into each other.
pub(super) fn judge_numbered(columns: &[Column]) -> (bool, bool) {
    let breaks = |column: &Column| match column.values[..] {
        [first, ref rest @ ..] if rest.len() >= 3 => {
            let step =
                rest.windows(2).take(3).map(|pair| (pair[1] - pair[0]).abs()).fold(0.0, f64::max);
            (rest[0] - first).abs() > 4.0 * step
        }
        _ => false,
    };
    let is_whole =
        columns.iter().all(|column| column.values.iter().all(|value| value.fract() == 0.0));
    match columns {
        [x, _, ..]
            if x.values.get(1..).is_some_and(crate::variable::is_monotonic)
                && x.values.len() > 3 =>
        {
            let goes_on = (x.values[1] - x.values[0]) * (x.values[2] - x.values[1]) > 0.0;
            (!goes_on || breaks(x), true)
        }
        _ => (!is_whole && columns.iter().any(breaks), is_whole),
    }
}
