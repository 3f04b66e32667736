use std::error::Error;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::{fmt, io};

use ringless_basis::{BasisError, Grid, rounded};

/// Why a file, or one of its fields, cannot be read.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct InputError {
    /// The file.
    pub path: PathBuf,
    /// The dataset or column in it, in words.
    pub place: Option<String>,
    /// What is wrong.
    pub fault: Box<Fault>,
}

impl InputError {
    pub(crate) fn new(path: &Path, fault: impl Into<Fault>) -> Self {
        Self { path: path.into(), place: None, fault: Box::new(fault.into()) }
    }
}

impl fmt::Display for InputError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let place = self.place.as_ref().map_or(String::new(), |place| format!("{place}: "));
        write!(f, "{}: {place}{}", self.path.display(), self.fault)
    }
}

impl Error for InputError {
    fn source(&self) -> Option<&(dyn Error + 'static)> {
        Some(&*self.fault)
    }
}

/// What is wrong with a file, or with what was asked of it. A `side` is 0 for x, 1 for y and 2 for z.
#[derive(Debug, Clone, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message documents its variant")]
pub enum Fault {
    /// The system could not read it.
    #[error("{0}")]
    Io(#[source] Arc<io::Error>),
    /// The library for its format could not decode it.
    #[error("{what} ({})", cause.to_string().lines().next().unwrap_or_default())]
    #[non_exhaustive]
    Undecodable {
        what: String,
        #[source]
        cause: Arc<dyn Error + Send + Sync>,
    },
    /// Its coordinates or values make no grid, field or cut.
    #[error("{0}")]
    Basis(#[from] BasisError),
    /// It breaks the rules of its format, or lacks a part.
    #[error("{0}")]
    Damaged(String),
    /// It is sound, but of a kind that is not read.
    #[error("{0}")]
    Unsupported(String),
    /// It is past a limit on sizes.
    #[error("{0}")]
    TooLarge(String),
    /// A value is missing, or no finite number.
    #[error("{0}")]
    BadValue(String),
    /// The fault lies in another dataset or file that it draws on.
    #[error("{part}: {fault}")]
    #[non_exhaustive]
    InPart {
        part: String,
        #[source]
        fault: Box<Fault>,
    },
    #[error("there is no field `{wanted}`; the fields are {}", listed(fields))]
    #[non_exhaustive]
    NoSuchField { wanted: String, fields: Vec<String> },
    #[error("`{wanted}` may be any of {}", listed(fields))]
    #[non_exhaustive]
    AmbiguousField { wanted: String, fields: Vec<String> },
    #[error("there is no column `{wanted}`; the columns are {}", listed(columns))]
    #[non_exhaustive]
    NoSuchColumn { wanted: String, columns: Vec<String> },
    #[error("there is no snapshot at {clock} = {time}; the times are {}", listed_times(times))]
    #[non_exhaustive]
    NoSuchTime { clock: &'static str, time: f64, times: Vec<f64> },
    #[error("there is no frame {0}")]
    NoSuchFrame(usize),
    #[error("it has no times")]
    NoTimes,
    #[error("its {length} values along {axis} have no coordinates")]
    #[non_exhaustive]
    NoCoordinates { axis: String, length: usize, side: usize, axes: usize },
    #[error("it holds {grid}, not the grid that was given")]
    #[non_exhaustive]
    OtherGrid { grid: Grid, side: usize },
    #[error("it has {axes} axes, and {names} are named")]
    #[non_exhaustive]
    AxisNames { axes: usize, names: usize },
    #[error("it has {shape} values; only lines, planes and volumes are read")]
    #[non_exhaustive]
    TooManyAxes { shape: String },
    #[error("`{axis}` is a further axis, with {length} entries")]
    #[non_exhaustive]
    FurtherAxis { axis: String, length: usize },
    #[error("it has no axis `{wanted}`; its axes are {}", listed(axes))]
    #[non_exhaustive]
    NoSuchAxis { wanted: String, axes: Vec<String> },
    #[error("its axis `{axis}` has {length} entries, counted from 0, and none at {index}")]
    #[non_exhaustive]
    NoSuchIndex { axis: String, index: isize, length: usize },
    #[error("its file says that these are values, not coefficients")]
    StatedValues,
    #[error("it is complex")]
    Complex,
    #[error("these are the coefficients of a complex function")]
    ComplexSeries,
    #[error("its first column is no coordinate, so it may be a matrix of values")]
    SeemsMatrix,
    #[error("it seems to hold coefficients, not values")]
    SeemsCoefficients,
    #[error("the table needs two columns of numbers, x and the values")]
    OneColumn,
    #[error("x may be its first row or its first column")]
    AmbiguousDirection,
    #[error("the comma in `{0}` may be a decimal mark or group thousands")]
    AmbiguousComma(String),
}

impl Fault {
    pub(crate) fn undecodable(what: &str, cause: impl Error + Send + Sync + 'static) -> Self {
        Self::Undecodable { what: what.into(), cause: Arc::new(cause) }
    }

    pub(crate) fn unread(format: &str, advice: &str) -> Self {
        Self::Unsupported(format!("this is {format}, which is not read; {advice}"))
    }

    pub(crate) fn in_part(self, part: String) -> Self {
        Self::InPart { part, fault: self.into() }
    }
}

impl From<io::Error> for Fault {
    fn from(cause: io::Error) -> Self {
        Self::Io(cause.into())
    }
}

impl From<rust_hdf5::Hdf5Error> for Fault {
    fn from(cause: rust_hdf5::Hdf5Error) -> Self {
        Self::undecodable("it cannot be read", cause)
    }
}

/// Names between commas; of very many, the first few.
pub(crate) fn listed(names: &[String]) -> String {
    const MOST: usize = 40;
    match names.len() {
        ..=MOST => names.join(", "),
        count => format!("{} and {} more", names[..MOST].join(", "), count - MOST),
    }
}

/// Times between commas; of many, the first and the last few.
pub fn listed_times(times: &[f64]) -> String {
    let shown = |times: &[f64]| times.iter().map(|&t| rounded(t, 6)).collect::<Vec<_>>().join(", ");
    match times.len() {
        0 => "none".into(),
        1..=12 => shown(times),
        count => {
            format!("{}, …, {} ({count} in all)", shown(&times[..6]), shown(&times[count - 3..]))
        }
    }
}
