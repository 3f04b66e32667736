use std::path::PathBuf;

use ringless_basis::BasisError;
#[cfg(feature = "files")]
use ringless_input::InputError;
#[cfg(feature = "files")]
use ringless_output::OutputError;
use ringless_reconstruct::{Method, ReconstructError};
use ringless_solvers::SolverError;

/// Why the second stage gave no result. Each message is one line, fit for a user.
#[derive(Debug, Clone, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message documents its variant")]
pub enum AnalysisError {
    #[error("{0}")]
    Basis(#[from] BasisError),
    #[error("{0}")]
    Reconstruct(#[from] ReconstructError),
    #[error("{0}")]
    Solver(#[from] SolverError),
    #[cfg(feature = "files")]
    #[error("{0}")]
    Input(#[from] InputError),
    #[cfg(feature = "files")]
    #[error("{0}")]
    Output(#[from] OutputError),
    /// The cause lies in this file and dataset.
    #[error("{location}: {cause}")]
    #[non_exhaustive]
    InField {
        location: String,
        #[source]
        cause: Box<AnalysisError>,
    },
    #[error(
        "a field with {0} axes must be cut to a plane or a line; only auto and none take a whole volume, and draw no figure of it"
    )]
    Rank(usize),
    #[error("only a volume is taken plane by plane, and this field has {0} axes")]
    NotAVolume(usize),
    /// Never returned: a volume is reconstructed at any of its times.
    #[error("a volume is reconstructed at one time")]
    VolumeAtAllTimes,
    #[error("a plane is needed here, and this field has {0} axes")]
    NotAPlane(usize),
    #[error("`{0}` works along a line; auto, filter, total-variation and none take a whole plane")]
    NeedsLine(Method),
    #[error("`{0}` has no error estimate; auto and piecewise have one")]
    NoErrorEstimate(Method),
    #[error(
        "`{0}` cannot help to reconstruct `{1}`: both must have the same points and times, and be lines unless they go to one HDF5 file"
    )]
    NotBeside(String, String),
    /// Never returned: `auto` estimates its error on a plane too.
    #[error("only a line has an error estimate")]
    NoErrorEstimateOnPlane,
    #[error("a plane or a volume is evaluated on at most {0} points")]
    TooManyPoints(usize),
    #[error("the result needs {0}")]
    Memory(String),
    #[error("the reconstruction of `{0}` failed: {1}")]
    NotFinite(String, #[source] BasisError),
    #[error(
        "the derivative of a whole volume is written as .npy or .h5; cut it to a plane or a line for .csv"
    )]
    VolumeInTable,
    #[error(
        "the healed cosine transform needs even spacing along {0}, but its values are off by {1:.1e}; the method auto takes any"
    )]
    Uneven(String, f64),
    #[error("a derivative needs {0} to rise")]
    Falling(String),
    #[error("at most {0} values are differentiated at once")]
    TooManyValues(usize),
    #[error("too many values are missing: no line has enough for a derivative")]
    AllMissing,
    #[error("the derivative overflows; scale the data down")]
    Overflow,
    #[error("{}: this is the input, which is never overwritten", .0.display())]
    IsInput(PathBuf),
    #[error("{}: this is not a regular file", .0.display())]
    NotAFile(PathBuf),
    #[error("{}: it exists", .0.display())]
    Exists(PathBuf),
    #[error("{}: its name must end in {}", .0.display(), .1)]
    Extension(PathBuf, &'static str),
    #[error("{}: a CSV or NumPy file holds one time, and an .h5 file all", .0.display())]
    HoldsOneTime(PathBuf),
    /// The [`Observer`](crate::Observer) asked to stop.
    #[error("stopped while {0}")]
    Stopped(&'static str),
}

/// Whose fault an error is.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The request or its input is wrong.
    BadInput,
    /// The request was sound, but the computation or the disk failed.
    Failed,
    /// The user asked to stop.
    Stopped,
}

impl AnalysisError {
    /// Whose fault it is.
    pub fn kind(&self) -> ErrorKind {
        match self {
            Self::Reconstruct(ReconstructError::Stopped) => ErrorKind::Stopped,
            Self::Reconstruct(ReconstructError::Options(_))
            | Self::Solver(
                SolverError::Setup(_) | SolverError::Conditions { .. } | SolverError::Singular,
            ) => ErrorKind::BadInput,
            #[cfg(feature = "files")]
            Self::Output(OutputError::Write { .. }) => ErrorKind::Failed,
            Self::Reconstruct(_) | Self::Solver(_) | Self::NotFinite(..) | Self::Overflow => {
                ErrorKind::Failed
            }
            Self::Stopped(_) => ErrorKind::Stopped,
            Self::InField { cause, .. } => cause.kind(),
            _ => ErrorKind::BadInput,
        }
    }
}
