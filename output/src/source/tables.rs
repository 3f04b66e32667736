//! The columns of a text table as fields.

use std::ops::Range;
use std::path::Path;
use std::rc::Rc;

use super::variable::{Axis, Content, Coordinates, Nodes, Variable, is_monotonic};
use super::{Contents, Family, Hints, cause_of, listed};
use crate::table::{Reading, Table};

pub(super) fn read(path: &Path, hints: &Hints) -> Result<Contents, String> {
    let may_lack_x = hints.grids[0].is_some() || hints.coefficients.is_some();
    let table = Table::read_as(path, Reading { may_lack_x, ..hints.table }).map_err(cause_of)?;
    let variables = match hints.coefficients {
        Some(family) => series(&table, family)?,
        None => {
            let coordinates = coordinate_columns(&table, hints)?;
            let axes = axes(&table, &coordinates)?;
            let fields = (0..table.names().len()).filter(|column| !coordinates.contains(column));
            fields
                .map(|column| {
                    variable(
                        table.names()[column],
                        axes.clone(),
                        table.column(column).map(<[f64]>::to_vec),
                    )
                })
                .collect()
        }
    };
    Ok(Contents::new("a text table", variables))
}

/// The column of x, and that of y if the table lists the points of a plane; or none.
fn coordinate_columns(table: &Table, hints: &Hints) -> Result<Vec<usize>, String> {
    let names = table.names();
    let named = |wanted: &str| names.iter().position(|name| name.eq_ignore_ascii_case(wanted));
    let missing = |wanted: &String| {
        format!("there is no column `{wanted}`; the columns are {}", listed(names.iter().copied()))
    };
    if !hints.axes.is_empty() {
        return hints
            .axes
            .iter()
            .map(|wanted| named(wanted).ok_or_else(|| missing(wanted)))
            .collect();
    }
    let is_in_order = |column: usize| table.column(column).map_or(true, is_monotonic);
    let repeats = |column: usize| {
        table.column(column).is_ok_and(|x| x.iter().filter(|&&other| other == x[0]).count() > 2)
    };
    Ok(match (named("x"), named("y")) {
        _ if names.len() == 1 => Vec::new(),
        (Some(x), Some(y)) if names.len() > 2 && repeats(x) && repeats(y) => vec![x, y],
        (Some(x), _) => vec![x],
        _ if hints.grids[0].is_some() && !is_in_order(0) => Vec::new(),
        _ => vec![0],
    })
}

fn axes(table: &Table, columns: &[usize]) -> Result<Vec<Axis>, String> {
    let axis = |column: usize, rows: &mut dyn Iterator<Item = usize>| {
        let (name, values) = (table.names()[column], table.column(column)?);
        let (x, lines): (Vec<f64>, _) = rows.map(|row| (values[row], table.line(row))).unzip();
        let (length, origin) = (x.len(), format!("`{name}`"));
        let coordinates =
            Coordinates::Nodes(Rc::new(Nodes { x, origin, lines, are_spectral: false }));
        Ok::<_, String>(Axis { name: name.to_lowercase(), length, coordinates })
    };
    let rows = table.rows();
    match *columns {
        [] => Ok(vec![Axis { name: "x".into(), length: rows, coordinates: Coordinates::Unknown }]),
        [x] => Ok(vec![axis(x, &mut (0..rows))?]),
        [a, b] => {
            let (slow, fast) =
                if table.column(a)?.get(1) == table.column(a)?.first() { (a, b) } else { (b, a) };
            let (slow_values, fast_values) = (table.column(slow)?, table.column(fast)?);
            let width = slow_values.iter().take_while(|&&value| value == slow_values[0]).count();
            let fits = |row: usize| {
                slow_values[row] == slow_values[row - row % width]
                    && fast_values[row] == fast_values[row % width]
            };
            match (0..rows).find(|&row| !fits(row)).or((rows % width != 0).then_some(rows - 1)) {
                Some(row) => Err(format!(
                    "the points do not fill a plane row by row: see line {}",
                    table.line(row)
                )),
                None => Ok(vec![
                    axis(slow, &mut (0..rows).step_by(width))?,
                    axis(fast, &mut (0..width))?,
                ]),
            }
        }
        _ => Err("a table has one or two columns of coordinates, so --axes takes no more".into()),
    }
}

/// Each column is a series; for a Fourier series, two are its real and imaginary parts.
/// A first column of whole numbers in sequence holds the modes' numbers.
fn series(table: &Table, family: Family) -> Result<Vec<Variable>, String> {
    let (names, first) = (table.names(), table.column(0)?);
    let steps = first.windows(2).filter(|pair| pair[1] != pair[0] + 1.0).count();
    let is_numbered =
        names.len() > 1 && first.iter().all(|k| k.fract() == 0.0) && steps <= 1 && first.len() > 2;
    let is_two_sided = family == Family::Fourier && first.iter().any(|&k| k < 0.0);
    if is_numbered && !is_two_sided && (first[0] != 0.0 || steps > 0) {
        return Err(format!(
            "the modes in `{}` must be numbered 0, 1, 2 and so on, without a gap",
            names[0]
        ));
    }
    let columns = usize::from(is_numbered)..names.len();
    let axes =
        vec![Axis { name: "x".into(), length: table.rows(), coordinates: Coordinates::Unknown }];
    if family == Family::Fourier && columns.len() == 2 {
        let parts = table.column(columns.start)?.iter().zip(table.column(columns.start + 1)?);
        let values: Vec<f64> = parts.flat_map(|(&re, &im)| [re, im]).collect();
        let complex = Variable::new("u", axes, Box::new(move |_, _| Ok(values.clone())));
        return Ok(vec![Variable { content: Content::Complex, noun: "column", ..complex }]);
    }
    Ok(columns
        .map(|column| {
            variable(names[column], axes.clone(), table.column(column).map(<[f64]>::to_vec))
        })
        .collect())
}

fn variable(name: &str, axes: Vec<Axis>, values: Result<Vec<f64>, String>) -> Variable {
    let width = axes[axes.len() - 1].length;
    let read = move |_: usize, ranges: &[Range<usize>]| {
        let (values, (columns, rows)) =
            (values.as_ref().map_err(String::clone)?, ranges.split_last().ok_or("it has no axis")?);
        let rows = rows.first().cloned().unwrap_or(0..1);
        Ok(rows.flat_map(|row| &values[row * width..][columns.clone()]).copied().collect())
    };
    Variable { noun: "column", ..Variable::new(name, axes, Box::new(read)) }
}
