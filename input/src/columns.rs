//! The columns of a text table as fields.

use std::ops::Range;

use ringless_basis::{GridKind, Sort};

use crate::roles::Role;
use crate::stored::Stored;
use crate::table::{Direction, Reading, Table, bare, name_and_units, parse};
use crate::text::text_of;
use crate::variable::Contents;
use crate::variable::{Coordinates, Nodes, StoredAxis, Variable, is_monotonic};
use crate::{Assumption, Family, Fault, Hints, coefficients, matrix};

/// A table with this many rows and columns may be a matrix of values.
const LEAST_MATRIX_SIDE: usize = 16;
/// The names of a first column that only numbers the rows.
const COUNTERS: [&str; 12] =
    ["i", "j", "n", "index", "idx", "row", "id", "no", "nr", "node", "cell", "unnamed: 0"];

pub(crate) fn read(file: &Stored, hints: &Hints) -> Result<Contents, Fault> {
    if let Some((wanted, _)) = hints.select.first() {
        return Err(Fault::Unsupported(format!(
            "a table has no further axis, such as `{wanted}`, to take an index along"
        )));
    }
    let may_lack_x = hints.grid.is_some() || hints.coefficients.is_some();
    let mut reading = Reading { may_lack_x, ..hints.table };
    let has_second_side = hints.grid_y.is_some() || hints.interval_y.is_some();
    let mut table = match parse(&text_of(file)?, reading) {
        Err(Fault::AmbiguousDirection) if has_second_side || hints.axes.len() == 2 => {
            reading.direction = Some(Direction::Columns);
            parse(&text_of(file)?, reading)?
        }
        table => table?,
    };
    let is_new = |name: &String| !table.names().iter().any(|own| own.eq_ignore_ascii_case(name));
    let names_axes = hints.axes.len() == 2 && hints.axes.iter().any(is_new);
    let is_bare = table.is_bare() && table.names().len() > 2;
    let variables = match hints.coefficients {
        Some(family) => series(&table, family)?,
        None if is_bare && lists_a_plane(&table) && (names_axes || hints.axes.is_empty()) => {
            let names = if names_axes { hints.axes.clone() } else { vec!["x".into(), "y".into()] };
            table.rename(&names);
            table.assumptions.extend((!names_axes).then_some(Assumption::AxisOrder(names)));
            fields(&table, hints)?
        }
        None if is_bare
            && (names_axes
                || (has_second_side && hints.axes.is_empty())
                || (hints.grid.is_some() && hints.axes.is_empty() && seems_matrix(&table, 0))
                || matrix::has_coordinates(&table)) =>
        {
            let mut planes = matrix::variables(&table, hints)?;
            planes.iter_mut().for_each(|plane| plane.assumptions.extend(table.assumptions.clone()));
            planes
        }
        None => fields(&table, hints)?,
    };
    Ok(Contents::new("a text table", variables))
}

/// Whether the first two of three or more columns run through the points of a plane.
fn lists_a_plane(table: &Table) -> bool {
    let is_side = |axis: &StoredAxis| matches!(&axis.coordinates, Coordinates::Nodes(nodes) if nodes().is_ok_and(|nodes| is_monotonic(&nodes.x)));
    table.names().len() > 2 && axes(table, &[0, 1]).is_ok_and(|axes| axes.iter().all(is_side))
}

/// Every column that is no coordinate; the constant ones last, since they are seldom what is meant.
fn fields(table: &Table, hints: &Hints) -> Result<Vec<Variable>, Fault> {
    let (names, coordinates) = (table.names(), coordinate_columns(table, hints)?);
    if hints.axes.is_empty() && matches!(coordinates[..], [x] if seems_matrix(table, x)) {
        return Err(Fault::SeemsMatrix);
    }
    let axes = axes(table, &coordinates)?;
    let mut columns: Vec<usize> =
        (0..names.len()).filter(|column| !coordinates.contains(column)).collect();
    let is_constant =
        |column: usize| table.column(column).is_ok_and(|u| u.iter().all(|&value| value == u[0]));
    let counts = |column: usize| counts(table, column);
    columns.sort_on(|&column| (is_constant(column), counts(column)));

    let mut assumptions = table.assumptions.clone();
    if let ([x], [next, _, ..]) = (&coordinates[..], &columns[..])
        && hints.axes.is_empty()
        && counts(*x)
        && table.column(*next).is_ok_and(is_monotonic)
    {
        assumptions
            .push(Assumption::RowCounter { taken: names[*x].into(), other: names[*next].into() });
    }
    let skipped = (1..table.rows()).find(|&row| table.line(row) > table.line(row - 1) + 1);
    if let (Some(row), 1) = (skipped, names.len()) {
        assumptions.push(Assumption::BlankLine(table.line(row) - 1));
    }
    let read = if hints.allows_missing { Table::column_with_gaps } else { Table::column };
    let field = |column: usize| {
        let plain = variable(names[column], axes.clone(), read(table, column).map(<[f64]>::to_vec));
        Variable { assumptions: assumptions.clone(), ..with_time_as_frames(plain) }
    };
    Ok(columns.into_iter().map(field).collect())
}

fn counts(table: &Table, column: usize) -> bool {
    table.column(column).is_ok_and(|u| u.windows(2).all(|u| u[1] == u[0] + 1.0))
}

/// Whether a table is wide, and its column of x is far from rising or falling: not just flawed in a
/// few rows.
fn seems_matrix(table: &Table, x: usize) -> bool {
    let Ok(column) = table.column(x) else { return false };
    let steps = |goes: fn(&[f64]) -> bool| column.windows(2).filter(|pair| goes(pair)).count();
    table.names().len().min(table.rows()) >= LEAST_MATRIX_SIDE
        && 4 * steps(|x| x[1] > x[0]).max(steps(|x| x[1] < x[0])) < 3 * column.len()
}

/// A table of t, x and u holds lines, not a plane.
fn with_time_as_frames(mut plane: Variable) -> Variable {
    let time = plane
        .axes
        .iter()
        .position(|axis| axis.role == Some(Role::Time))
        .filter(|_| plane.axes.len() == 2);
    let Some(time) = time else { return plane };
    let axis = plane.axes.remove(time);
    if let Coordinates::Nodes(times) = &axis.coordinates {
        plane.times = times().ok().map(|times| times.x);
    }
    plane.time_axis = Some(axis);
    let read = plane.read;
    plane.read = Box::new(move |frame, ranges| {
        let mut block = ranges.to_vec();
        block.insert(time, frame..frame + 1);
        read(0, &block)
    });
    plane
}

/// The column of x, and a second if the table lists a plane or several times; or none.
fn coordinate_columns(table: &Table, hints: &Hints) -> Result<Vec<usize>, Fault> {
    let names = table.names();
    let named = |wanted: &str| {
        names
            .iter()
            .position(|name| name.eq_ignore_ascii_case(wanted))
            .or(names.iter().position(|name| bare(name).eq_ignore_ascii_case(wanted)))
    };
    let missing = |wanted: &String| {
        let columns = names.iter().map(|&name| name.into()).collect();
        Fault::NoSuchColumn { wanted: wanted.clone(), columns }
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
        table.column(column).is_ok_and(|x| x.iter().filter(|&&other| other == x[0]).count() > 1)
    };
    let is_counter =
        COUNTERS.contains(&names[0].to_lowercase().trim_end_matches('.')) && counts(table, 0);
    // The user's grid and domain count for more than a column that only numbers the rows.
    let is_overruled = hints.grid.is_some_and(|kind| {
        hints.interval.is_some() || ![GridKind::Uniform, GridKind::Fourier].contains(&kind)
    });
    Ok(
        match (
            named("x"),
            ["y", "z", "t", "time"].into_iter().filter_map(named).find(|&other| repeats(other)),
        ) {
            _ if names.len() == 1 => Vec::new(),
            _ if names.len() == 2 && is_overruled && counts(table, 0) => Vec::new(),
            (Some(x), Some(y)) if names.len() > 2 && repeats(x) => vec![x, y],
            _ if lists_a_plane(table) => vec![0, 1],
            (Some(x), _) => vec![x],
            _ if is_counter && names.len() > 2 && is_in_order(1) => vec![1],
            _ if hints.grid.is_some() && !is_in_order(0) => Vec::new(),
            _ => vec![0],
        },
    )
}

fn axes(table: &Table, columns: &[usize]) -> Result<Vec<StoredAxis>, Fault> {
    let axis = |column: usize, rows: &mut dyn Iterator<Item = usize>| {
        let (name, values) = (table.names()[column], table.column(column)?);
        let (x, lines): (Vec<f64>, _) = rows.map(|row| (values[row], table.line(row))).unzip();
        let (length, origin) = (x.len(), format!("`{name}`"));
        let axis =
            StoredAxis::new(bare(name), length, Nodes { lines, ..Nodes::new(x, origin) }.into());
        // Whatever follows the name of a coordinate is its unit.
        let rest = name[name.find(['[', '(', '/']).unwrap_or(name.len())..]
            .trim_matches(['[', ']', '(', ')', '/', ' ']);
        let units = name_and_units(name).map_or(rest, |(_, units)| units);
        Ok::<_, Fault>(StoredAxis { units: (!units.is_empty()).then(|| units.into()), ..axis })
    };
    let rows = table.rows();
    match *columns {
        [] => Ok(vec![StoredAxis::new("x", rows, Coordinates::Unknown)]),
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
            match (0..rows)
                .find(|&row| !fits(row))
                .or((!rows.is_multiple_of(width)).then_some(rows - 1))
            {
                Some(row) => Err(Fault::Damaged(format!(
                    "the points do not fill a plane row by row: see line {}",
                    table.line(row)
                ))),
                None => Ok(vec![
                    axis(slow, &mut (0..rows).step_by(width))?,
                    axis(fast, &mut (0..width))?,
                ]),
            }
        }
        _ => Err(Fault::Unsupported(
            "a table has one or two columns of coordinates, and no more".into(),
        )),
    }
}

/// Each column is a series; for a Fourier series, two are its real and imaginary parts.
/// A first column of whole numbers in sequence holds the modes' numbers.
fn series(table: &Table, family: Family) -> Result<Vec<Variable>, Fault> {
    let names = table.names();
    let is_numbered = names.len() > 1 && coefficients::are_mode_numbers(table.column(0)?, family)?;
    let columns = usize::from(is_numbered)..names.len();
    let numbers = is_numbered.then(|| table.cells(0).to_vec());
    let axes = vec![coefficients::axis(table.rows(), numbers)];
    if family.is_complex() && columns.len() == 2 {
        let (re, im) = (table.column(columns.start)?, table.column(columns.start + 1)?);
        return Ok(vec![coefficients::complex("u", axes, re, im)]);
    }
    Ok(columns
        .map(|column| {
            variable(names[column], axes.clone(), table.column(column).map(<[f64]>::to_vec))
        })
        .collect())
}

fn variable(name: &str, axes: Vec<StoredAxis>, values: Result<Vec<f64>, Fault>) -> Variable {
    let width = axes[axes.len() - 1].length;
    let read = move |_: usize, ranges: &[Range<usize>]| {
        let (values, columns) = (values.as_ref().map_err(Fault::clone)?, &ranges[ranges.len() - 1]);
        let rows = if ranges.len() > 1 { ranges[0].clone() } else { 0..1 };
        Ok(rows.flat_map(|row| &values[row * width..][columns.clone()]).copied().collect())
    };
    let (name_end, units) =
        name_and_units(name).map(|(name, units)| (name.len(), units.into())).unzip();
    Variable { noun: "column", name_end, units, ..Variable::new(name, axes, Box::new(read)) }
}
