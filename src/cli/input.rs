//! The INPUT of a command, and the options that say how to read it.

use std::collections::HashSet;
use std::path::PathBuf;

use crate::analysis::files::{self, Time};
use crate::basis::{GridKind, Interval, NamedCut};
use crate::cases::{RunError, words};
use crate::input::table::Direction;
use crate::input::{Assumption, Data, Family, Hints, Part, Source};
use clap::ValueEnum;
use clap::builder::BoolishValueParser;

use crate::cli::failure::{Failure, assumption_with_advice};
use crate::cli::terminal::tell;

/// A file, and what the user says about it.
#[derive(clap::Args)]
pub struct Input {
    /// An HDF5, netCDF, MATLAB, NumPy or Clawpack file, a text table, any of them in gzip, a run's
    /// folder, or - for standard input
    pub input: PathBuf,

    /// The grid: fourier, uniform, legendre-gauss, legendre-lobatto, chebyshev-gauss,
    /// chebyshev-lobatto or elements [default: recognised from the coordinates]
    #[arg(long, value_name = "KIND", help_heading = READING)]
    grid: Option<GridKind>,

    /// The domain, such as 0,2*pi [default: recognised from the coordinates]
    #[arg(long, value_name = "A,B", allow_hyphen_values = true, value_parser = words::interval, help_heading = READING)]
    interval: Option<Interval>,

    /// The grid along the second side of a plane
    #[arg(long, value_name = "KIND", help_heading = READING)]
    grid_y: Option<GridKind>,

    /// The domain along the second side of a plane
    #[arg(long, value_name = "A,B", allow_hyphen_values = true, value_parser = words::interval, help_heading = READING)]
    interval_y: Option<Interval>,

    /// The grid along the third side of a volume
    #[arg(long, value_name = "KIND", help_heading = READING)]
    grid_z: Option<GridKind>,

    /// The domain along the third side of a volume
    #[arg(long, value_name = "A,B", allow_hyphen_values = true, value_parser = words::interval, help_heading = READING)]
    interval_z: Option<Interval>,

    /// An index along a further axis, by that axis's name or number, such as member=3 or 0=3. Both
    /// count from 0, and -1 is the last index. Repeatable
    #[arg(long, value_name = "AXIS=INDEX", value_parser = parse_index, help_heading = READING)]
    select: Vec<(String, isize)>,

    /// What to take of complex values: real, imag or abs [default: real, if the rest is rounding]
    #[arg(long, value_name = "PART", help_heading = READING)]
    part: Option<Part>,

    /// Whether periodic values without coordinates end with their first one again [default: judged from them]
    #[arg(long, value_name = "yes|no", value_parser = BoolishValueParser::new(), hide_possible_values = true, help_heading = READING)]
    repeated_end: Option<bool>,

    /// Whether a table's first row of numbers is a header [default: judged from the table]
    #[arg(long, value_name = "yes|no", value_parser = BoolishValueParser::new(), hide_possible_values = true, help_heading = READING)]
    header: Option<bool>,

    /// Values without coordinates run from the right end to the left, as those at cos(πj/N) do
    #[arg(long, help_heading = READING)]
    falling: bool,

    /// The names of an array's axes or of their coordinates, in its own order, such as t,y,x;
    /// in a table, the column of x
    #[arg(long, value_name = "NAMES", value_delimiter = ',', help_heading = READING)]
    axes: Vec<String>,

    /// The numbers are the coefficients of a series: fourier, cosine, sine, legendre or chebyshev; or
    /// fft or rfft, for exactly what NumPy's functions of those names return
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
    /// The field, column or dataset's path [default: the file's first]. `reconstruct` also takes
    /// several lines of one solution, as `rho,u,p` or `all`, and gives them the same jumps
    #[arg(long, value_name = "NAME")]
    pub field: Option<String>,

    /// The time of a snapshot, or `all`
    #[arg(long, value_name = "T|all", allow_hyphen_values = true, value_parser = parse_time)]
    pub time: Option<Time>,
}

impl Input {
    pub fn hints(&self) -> Hints {
        let mut hints = Hints::default();
        (hints.grid, hints.grid_y) = (self.grid, self.grid_y);
        (hints.interval, hints.interval_y) = (self.interval, self.interval_y);
        (hints.grid_z, hints.interval_z) = (self.grid_z, self.interval_z);
        (hints.falling, hints.repeats_end) = (self.falling, self.repeated_end);
        (hints.select, hints.part, hints.table.has_header) =
            (self.select.clone(), self.part, self.header);
        hints.axes = self.axes.iter().map(|name| name.trim().into()).collect();
        (hints.coefficients, hints.table.decimal_comma) = (self.coefficients, self.decimal_comma);
        hints.table.direction = self.layout.map(|layout| match layout {
            Layout::Rows => Direction::Rows,
            Layout::Columns => Direction::Columns,
        });
        hints
    }

    pub fn open(&self) -> Result<Source, Failure> {
        Ok(Source::open(&self.input, &self.hints())?)
    }
}

impl Selection {
    pub fn with_cuts(&self, cuts: &[NamedCut]) -> files::Selection {
        let mut selection = files::Selection::default();
        (selection.time, selection.cuts) = (self.time, cuts.into());
        selection
    }
}

/// A field or else the first, after a warning for each thing that was assumed about it.
pub fn select<'a>(source: &'a Source, field: &Option<String>) -> Result<Data<'a>, Failure> {
    let data = source.data(field.as_deref())?;
    warn_of(&data.location(), data.assumptions());
    Ok(data)
}

/// The same for a list of names, or for `all`, unless the file has a field that is so called.
pub fn select_several<'a>(
    source: &'a Source,
    field: &Option<String>,
) -> Result<Vec<Data<'a>>, Failure> {
    let mut names: Vec<&str> =
        match field.as_deref().filter(|name| source.find(Some(name)).is_err()) {
            Some("all") => source.variables().iter().map(|variable| variable.name()).collect(),
            Some(list) if list.contains(',') => list.split(',').map(str::trim).collect(),
            _ => return Ok(vec![select(source, field)?]),
        };
    let mut seen = HashSet::new();
    names.retain(|name| seen.insert(*name));
    let first = select(source, &names.first().map(|&name| name.into()))?;
    let others = names.iter().skip(1).map(|name| Ok(source.data(Some(name))?));
    [Ok(first)].into_iter().chain(others).collect()
}

pub fn warn_of<'a>(location: &str, assumptions: impl IntoIterator<Item = &'a Assumption>) {
    for assumption in assumptions {
        tell("warning", &format!("{location}: {}", assumption_with_advice(assumption)));
    }
}

pub fn description(data: &Data) -> String {
    data.description() + if data.is_taken_as_rising() { "; see --falling" } else { "" }
}

fn parse_time(text: &str) -> Result<Time, RunError> {
    match text.to_lowercase().as_str() {
        "all" => Ok(Time::All),
        "last" => Ok(Time::Last),
        _ => words::number(text).map(Time::At),
    }
}

fn parse_index(text: &str) -> Result<(String, isize), RunError> {
    let parts = text
        .rsplit_once('=')
        .and_then(|(axis, index)| Some((axis.trim().into(), index.trim().parse().ok()?)));
    parts.ok_or_else(|| RunError::Syntax("write an axis and a whole number, as in member=3".into()))
}
