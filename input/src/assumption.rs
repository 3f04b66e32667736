use std::fmt;

/// A guess about a file that could have gone another way. Each names the hint that settles it.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Assumption {
    /// Axes that the file does not tell apart were given these coordinates. `axes` settles it.
    AxisOrder(Vec<String>),
    /// netCDF's unlimited dimension was taken as the time. `axes` settles it.
    #[non_exhaustive]
    Records {
        /// That dimension.
        axis: String,
        /// All the axes, as the hint that takes it as a side of a plane.
        names: Vec<String>,
    },
    /// The column that was taken as x may only count the rows. `axes` settles it.
    #[non_exhaustive]
    RowCounter {
        /// That column.
        taken: String,
        /// The one that could be x instead.
        other: String,
    },
    /// This blank line in a single column was passed over.
    BlankLine(usize),
    /// This line of a table may be the numbers that pandas gives to columns, or data. The table's
    /// `has_header` settles it.
    #[non_exhaustive]
    NumberedHeader {
        /// Its number.
        line: usize,
        /// Whether it was taken as the header.
        is_header: bool,
    },
    /// This line of a table has not one name for each column, so they got the usual names.
    UnusedHeader(usize),
    /// The last value along this periodic axis equals the first, and was kept. `repeats_end` settles it.
    RepeatedEnd(String),
    /// This dataset was taken as the origin and the length of a domain. `interval` settles it.
    OriginAndLength(String),
    /// This line of a table was passed over as a title, but may be a flawed row of data.
    Title(usize),
    /// The phase of Fourier coefficients was counted from x = 0, where an FFT's is not.
    PhaseFromZero,
    /// Fourier coefficients were taken as c₀, …, c_K, but may be those of a complex function.
    OneSided,
    /// Their last was taken as a mode like the others, but may be the Nyquist mode of an FFT.
    NoNyquistMode,
    /// The transform of real samples was taken as that of so many, and one more or less is possible.
    SampleCount(usize),
    /// The leading zero of a sine series was taken as b₀, but may be b₁.
    SineFromZero,
}

impl fmt::Display for Assumption {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::AxisOrder(names) => write!(
                f,
                "the file does not say which coordinates its axes have, so they were taken as ({})",
                names.join(", ")
            ),
            Self::Records { axis, .. } => {
                write!(f, "its unlimited dimension `{axis}` was taken as the time")
            }
            Self::RowCounter { taken, .. } => {
                write!(f, "`{taken}` was taken as x, but may only count the rows")
            }
            Self::BlankLine(line) => write!(
                f,
                "line {line} holds no value and was passed over; if one is missing there, the grid is wrong"
            ),
            Self::NumberedHeader { line, is_header: true } => {
                write!(
                    f,
                    "line {line} was taken as the header that pandas gives to columns without names"
                )
            }
            Self::NumberedHeader { line, .. } => {
                write!(
                    f,
                    "line {line} was taken as data, but may be the header that pandas gives to columns without names"
                )
            }
            Self::UnusedHeader(line) => write!(
                f,
                "line {line} has not one name for each column, so they are called x, u, u2 and so on"
            ),
            Self::RepeatedEnd(axis) => write!(
                f,
                "the last value along {axis} equals the first, and was taken as a point of its own"
            ),
            Self::OriginAndLength(path) => {
                write!(f, "`{path}` was taken as the origin and the length of the domain")
            }
            Self::Title(line) => {
                write!(f, "line {line} was passed over as a title, but may be a flawed row of data")
            }
            Self::PhaseFromZero => f.write_str(
                "the phase of the coefficients was counted from x = 0, but an FFT counts it from the first sample",
            ),
            Self::OneSided => f.write_str(
                "the coefficients were taken as those of k = 0, 1, 2, …, but they grow again like the FFT of complex data",
            ),
            Self::NoNyquistMode => f.write_str(
                "the last coefficient was counted for k and for −k, but it is real like the Nyquist mode of an FFT, which counts once",
            ),
            Self::SampleCount(count) => write!(
                f,
                "the coefficients were taken as the transform of {count} samples, but they do not show whether that count is even or odd"
            ),
            Self::SineFromZero => f.write_str(
                "the leading zero was taken as b₀; if it is b₁, put another zero before it, or number the modes in a first column",
            ),
        }
    }
}
