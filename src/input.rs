//! The INPUT of a command: a snapshot file, a run's folder or a text table.

use std::path::{Path, PathBuf};

use ringless::basis::{Cut, GridKind, Interval, Samples};
use ringless::cases::{CaseError, evaluate};
use ringless::output::snapshots::{Extent, SnapshotFile, is_hdf5};
use ringless::output::table::Table;

/// The arguments that choose data from a file.
#[derive(clap::Args)]
pub struct Selection {
    /// A snapshot file, a run's folder, or a table with the columns x and u
    input: PathBuf,

    /// The field or column [default: the file's first]
    #[arg(long, value_name = "NAME")]
    field: Option<String>,

    /// The time of a snapshot, or `all`
    #[arg(long, value_name = "T|all", allow_hyphen_values = true, value_parser = parse_time)]
    pub time: Option<Time>,
}

#[derive(Clone, Copy)]
pub enum Time {
    Last,
    At(f64),
    All,
}

/// The arguments that say what a table's grid is.
#[derive(clap::Args)]
pub struct GridHints {
    /// A table's grid: fourier, uniform, legendre-gauss, legendre-lobatto, chebyshev-gauss or
    /// chebyshev-lobatto [default: recognised from x]
    #[arg(long, value_name = "KIND")]
    pub grid: Option<GridKind>,

    /// A table's domain, such as 0,2*pi [default: recognised from x]
    #[arg(long, value_name = "A,B", allow_hyphen_values = true, value_parser = parse_interval)]
    interval: Option<Interval>,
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

/// An open input, with its field chosen.
pub struct Input {
    pub path: PathBuf,
    pub field: String,
    pub source: Source,
}

pub enum Source {
    Snapshots(Box<SnapshotFile>),
    Table(Table),
}

impl Selection {
    /// Whether an output's name asks for HDF5 rather than CSV.
    pub fn writes_hdf5(&self, out: &Path) -> Result<bool, CaseError> {
        match out.extension().unwrap_or_default().to_ascii_lowercase().to_str() {
            Some("h5" | "hdf5") => Ok(true),
            Some("csv") if matches!(self.time, Some(Time::All)) => {
                Err(refuse(out, "a CSV file holds one time; for --time all, write FILE.h5"))
            }
            Some("csv") => Ok(false),
            _ => Err(refuse(out, "the output's name must end in .csv or .h5")),
        }
    }

    pub fn open(&self) -> Result<Input, CaseError> {
        let path = match self.input.is_dir() {
            true => self.input.join("snapshots.h5"),
            false => self.input.clone(),
        };
        let source = match is_hdf5(&path) {
            true => Source::Snapshots(SnapshotFile::open(&path)?.into()),
            false => Source::Table(Table::read(&path)?),
        };
        let names: Vec<&str> = match &source {
            Source::Snapshots(file) => {
                file.layout().fields.iter().map(|f| f.name.as_str()).collect()
            }
            Source::Table(_) if matches!(self.time, Some(Time::At(_))) => {
                return Err(refuse(&path, "a table has no times, so leave out --time"));
            }
            Source::Table(table) => table.fields(),
        };
        let field = match &self.field {
            None => names.first(),
            Some(wanted) => (names.iter().find(|&name| name == wanted))
                .or_else(|| names.iter().find(|name| name.eq_ignore_ascii_case(wanted))),
        };
        let field = field.map(|&name| name.to_owned()).ok_or_else(|| {
            let wanted = self.field.as_deref().unwrap_or_default();
            refuse(
                &path,
                format!("there is no field `{wanted}`; the fields are {}", names.join(", ")),
            )
        })?;
        Ok(Input { path, field, source })
    }
}

impl Input {
    /// The chosen snapshots with their times, or the table's one line.
    pub fn lines(
        &self,
        time: Time,
        cut: Option<Cut>,
        hints: &GridHints,
    ) -> Result<Vec<(Option<f64>, Samples)>, CaseError> {
        self.check_cut(cut)?;
        match &self.source {
            Source::Table(table) => {
                let (x, values) = (table.x()?, table.field(&self.field)?);
                let samples = Samples::recognise(x, values, hints.grid, hints.interval);
                Ok(vec![(None, samples.map_err(|cause| refuse(&self.path, cause))?)])
            }
            Source::Snapshots(file) => {
                let grid = &file.layout().x;
                if hints.grid.is_some_and(|kind| kind != grid.kind())
                    || hints.interval.is_some_and(|interval| interval != grid.interval())
                {
                    return Err(refuse(
                        &self.path,
                        format!("it holds {grid}, so leave out --grid and --interval"),
                    ));
                }
                let line = |frame| {
                    Ok((
                        Some(file.times()[frame]),
                        cut.map_or_else(
                            || file.samples(&self.field, frame),
                            |cut| file.cut(&self.field, frame, cut),
                        )?,
                    ))
                };
                frames(file, time)?.map(line).collect()
            }
        }
    }

    /// The coordinate that the field runs along, if it is a line; and `x` on a plane.
    pub fn coordinate(&self) -> &'static str {
        let is_along_y = match &self.source {
            Source::Table(table) => table.x_name().eq_ignore_ascii_case("y"),
            Source::Snapshots(file) => (file.layout().fields.iter())
                .any(|field| field.name == self.field && field.extent == Extent::AlongY),
        };
        if is_along_y { "y" } else { "x" }
    }

    pub fn check_cut(&self, cut: Option<Cut>) -> Result<(), CaseError> {
        match (&self.source, cut) {
            (Source::Table(_), Some(_)) => {
                Err(refuse(&self.path, "a table is a line already, so leave out --cut"))
            }
            _ => Ok(()),
        }
    }

    /// Refuses an output that is the input, or that exists and was not forced.
    pub fn check_output(&self, out: &Path, force: bool) -> Result<(), CaseError> {
        if out.is_file() && same_file::is_same_file(out, &self.path).unwrap_or(false) {
            Err(refuse(out, "this is the input, which is never overwritten"))
        } else if out.exists() && !out.is_file() {
            Err(refuse(out, "this is not a regular file"))
        } else if out.symlink_metadata().is_ok() && !force {
            Err(refuse(out, "it exists; add --force to replace it"))
        } else {
            Ok(())
        }
    }
}

pub fn frames(
    file: &SnapshotFile,
    time: Time,
) -> Result<std::ops::RangeInclusive<usize>, CaseError> {
    let frame = file.frame_at(if let Time::At(t) = time { Some(t) } else { None })?;
    Ok(if let Time::All = time { 0..=frame } else { frame..=frame })
}

pub fn refuse(path: &Path, cause: impl std::fmt::Display) -> CaseError {
    CaseError::Input(format!("{}: {cause}", path.display()))
}
