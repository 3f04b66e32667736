//! The INPUT of a command, and the options that say how to read it.

use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use clap::ValueEnum;
use ringless::basis::{Cut, GridKind, Interval};
use ringless::cases::{CaseError, evaluate};
use ringless::output::source::{Data, Family, Hints, Source};
use ringless::output::table::Direction;

use crate::terminal::tell;

/// A file, and what the user says about it.
#[derive(clap::Args)]
pub struct Input {
    /// An HDF5, netCDF-4, MATLAB or NumPy file, a text table, a run's folder, or - for standard input
    pub input: PathBuf,

    /// The grid: fourier, uniform, legendre-gauss, legendre-lobatto, chebyshev-gauss or
    /// chebyshev-lobatto [default: recognised from the coordinates]
    #[arg(long, value_name = "KIND", help_heading = READING)]
    grid: Option<GridKind>,

    /// The domain, such as 0,2*pi [default: recognised from the coordinates]
    #[arg(long, value_name = "A,B", allow_hyphen_values = true, value_parser = parse_interval, help_heading = READING)]
    interval: Option<Interval>,

    /// The grid along the second side of a plane
    #[arg(long, value_name = "KIND", help_heading = READING)]
    grid_y: Option<GridKind>,

    /// The domain along the second side of a plane
    #[arg(long, value_name = "A,B", allow_hyphen_values = true, value_parser = parse_interval, help_heading = READING)]
    interval_y: Option<Interval>,

    /// Values without coordinates run from the right end to the left, as those at cos(πj/N) do
    #[arg(long, help_heading = READING)]
    falling: bool,

    /// The names of an array's axes or of their coordinates, in its own order, such as t,y,x;
    /// in a table, the column of x
    #[arg(long, value_name = "NAMES", value_delimiter = ',', help_heading = READING)]
    axes: Vec<String>,

    /// The numbers are the coefficients of a series: fourier, legendre or chebyshev
    #[arg(long, value_name = "KIND", conflicts_with = "grid", help_heading = READING)]
    coefficients: Option<Family>,

    /// Whether each field of a table is a row or a column [default: judged from its shape]
    #[arg(long, value_name = "WAY", ignore_case = true, help_heading = READING)]
    layout: Option<Layout>,

    /// Commas inside a table's numbers are decimal marks [default: judged from the table]
    #[arg(long, help_heading = READING)]
    decimal_comma: bool,
}

const READING: &str = "Reading the input";

#[derive(Clone, Copy, ValueEnum)]
enum Layout {
    Rows,
    Columns,
}

/// The arguments that choose data from a file.
#[derive(clap::Args)]
pub struct Selection {
    /// The field, column or dataset's path [default: the file's first]
    #[arg(long, value_name = "NAME")]
    pub field: Option<String>,

    /// The time of a snapshot, or `all`
    #[arg(long, value_name = "T|all", allow_hyphen_values = true, value_parser = parse_time)]
    pub time: Option<Time>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Time {
    Last,
    At(f64),
    All,
}

/// A cut, by the name that the user has for its axis.
#[derive(Clone)]
pub struct NamedCut {
    axis: String,
    position: f64,
}

fn parse_time(text: &str) -> Result<Time, CaseError> {
    match text.to_lowercase().as_str() {
        "all" => Ok(Time::All),
        "last" => Ok(Time::Last),
        _ => evaluate(text).map(Time::At),
    }
}

fn parse_interval(text: &str) -> Result<Interval, CaseError> {
    let ends = text.trim_matches(['[', ']']).split_once(',');
    let (start, end) = ends.ok_or_else(|| CaseError::Input("write the two ends as A,B".into()))?;
    Ok(Interval::new(evaluate(start)?, evaluate(end)?)?)
}

pub fn parse_cut(text: &str) -> Result<NamedCut, CaseError> {
    let (axis, position) = text.split_once('=').ok_or_else(|| {
        CaseError::Input(format!("`{text}` is no cut: write x=POSITION or y=POSITION"))
    })?;
    Ok(NamedCut { axis: axis.trim().into(), position: evaluate(position)? })
}

impl Input {
    pub fn hints(&self) -> Hints {
        let mut hints = Hints::default();
        (hints.grids, hints.intervals) =
            ([self.grid, self.grid_y], [self.interval, self.interval_y]);
        hints.falling = self.falling;
        hints.axes = self.axes.iter().map(|name| name.trim().into()).collect();
        (hints.coefficients, hints.table.decimal_comma) = (self.coefficients, self.decimal_comma);
        hints.table.direction = self.layout.map(|layout| match layout {
            Layout::Rows => Direction::Rows,
            Layout::Columns => Direction::Columns,
        });
        hints
    }

    pub fn open(&self, hints: &Hints) -> Result<Source, CaseError> {
        Ok(Source::open(&self.input, hints)?)
    }
}

impl Selection {
    /// The chosen field, with its grids recognised.
    pub fn data<'a>(&self, source: &'a Source) -> Result<Data<'a>, CaseError> {
        select(source, self.field.as_deref())
    }
}

/// A field or else the first, after a warning for each thing that was assumed about it.
pub fn select<'a>(source: &'a Source, field: Option<&str>) -> Result<Data<'a>, CaseError> {
    let data = source.select(source.find(field)?)?;
    for assumption in &data.variable.assumptions {
        tell("warning", &data.fault(assumption).to_string());
    }
    Ok(data)
}

impl Time {
    pub fn frames(self, data: &Data) -> Result<RangeInclusive<usize>, CaseError> {
        let frame = data.frame_at(if let Self::At(t) = self { Some(t) } else { None })?;
        Ok(if self == Self::All { 0..=frame } else { frame..=frame })
    }
}

/// The number of a side of a plane, by its own name or as x and y.
pub fn side_named(data: &Data, name: &str) -> Option<usize> {
    let position = |names: &[&str]| names.iter().position(|own| own.eq_ignore_ascii_case(name));
    position(&data.names()).or(position(&["x", "y"][..data.names().len()]))
}

impl NamedCut {
    pub fn through(&self, data: &Data) -> Result<Cut, CaseError> {
        let domain = |side: usize| data.grids()[side].interval();
        match side_named(data, &self.axis) {
            _ if data.names().len() < 2 => {
                Err(data.fault("it is a line already, so leave out --cut").into())
            }
            Some(side) if !domain(side).contains(self.position) => Err(data
                .fault(format!(
                    "{} = {} lies outside the domain {}",
                    self.axis,
                    self.position,
                    domain(side)
                ))
                .into()),
            Some(0) => Ok(Cut::AtX(self.position)),
            Some(_) => Ok(Cut::AtY(self.position)),
            None => Err(data
                .fault(format!(
                    "`{}` is no axis of it; they are {}",
                    self.axis,
                    data.names().join(" and ")
                ))
                .into()),
        }
    }
}

pub fn refuse(path: &Path, cause: impl std::fmt::Display) -> CaseError {
    CaseError::Input(format!("{}: {cause}", path.display()))
}
