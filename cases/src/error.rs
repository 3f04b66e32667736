use std::error::Error;
use std::io;
use std::path::PathBuf;
use std::sync::Arc;

use ringless_analysis::{AnalysisError, ErrorKind};
use ringless_basis::{BasisError, rounded};
use ringless_formula::names::advice;
#[cfg(feature = "files")]
use ringless_input::{Fault, InputError};
#[cfg(feature = "files")]
use ringless_output::OutputError;
use ringless_reconstruct::ReconstructError;
use ringless_solvers::SolverError;

type Cause = Arc<dyn Error + Send + Sync>;

/// Why a case cannot be read or run. Each message is one line, fit for a user.
#[derive(Debug, Clone, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message documents its variant")]
pub enum RunError {
    /// `nearest` is empty if no case has a similar name.
    #[error("unknown case `{name}`; {}", advice(nearest, "cases", known))]
    #[non_exhaustive]
    UnknownCase { name: String, nearest: String, known: Vec<&'static str> },
    #[cfg(feature = "files")]
    #[error("{}: {}", .0.display(), .1)]
    Unreadable(PathBuf, #[source] Box<Fault>),
    #[error("{}: line {line}: {message}", path.display())]
    #[non_exhaustive]
    Toml { path: PathBuf, line: usize, message: String, source: Cause },
    /// A formula, a cut or a setting is miswritten.
    #[error("{0}")]
    Syntax(String),
    #[error("the key `{0}` stands twice")]
    RepeatedKey(String),
    /// `nearest` is empty if no key has a similar name.
    #[error("unknown key `{key}`; {}", advice(nearest, "keys here", known))]
    #[non_exhaustive]
    UnknownKey { key: String, nearest: String, known: Vec<String> },
    #[error("`{key}` is missing: {source}")]
    #[non_exhaustive]
    MissingKey { key: String, source: Cause },
    #[error("{key} = {value}: {source}")]
    #[non_exhaustive]
    Key { key: String, value: String, source: Cause },
    /// A [`Problem`](crate::Problem) refuses its data, or what was asked of it.
    #[error("{0}")]
    Refused(String),
    #[error(
        "the solver `{solver}` cannot be split among {ranks} ranks; only `boussinesq` and the systems on planes can"
    )]
    #[non_exhaustive]
    CannotBeSplit { solver: &'static str, ranks: usize },
    #[error("{0}; change `dt`, `cfl`, `t_end` or `points`")]
    Endless(#[source] SolverError),
    #[error("{} {}", .0.display(), .1)]
    Folder(PathBuf, #[source] FolderFault),
    #[error("{source}: {advice}; the snapshots so far are in {}", snapshots.display())]
    #[non_exhaustive]
    Diverged { source: SolverError, advice: String, snapshots: PathBuf },
    /// The same of a run that keeps no file.
    #[error("{source}: {advice}")]
    #[non_exhaustive]
    Failed { source: SolverError, advice: String },
    #[error("the {0} reference failed: {1}")]
    Reference(&'static str, #[source] SolverError),
    #[error("stopped at t = {}, with a last snapshot in {}", rounded(*time, 6), snapshots.display())]
    #[non_exhaustive]
    Stopped { time: f64, snapshots: PathBuf },
    #[error("an order takes two grids or more")]
    OneGrid,
    #[error("too few grids are left for an order: {0}")]
    TooFewGrids(String),
    /// An error of the grids, the solvers, the methods or the files.
    #[error("{0}")]
    Analysis(#[from] AnalysisError),
}

/// Why a folder cannot take a run.
#[derive(Debug, Clone, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message documents its variant")]
pub enum FolderFault {
    #[error("cannot be used as a folder: {0}")]
    Io(#[source] Arc<io::Error>),
    #[error("is in use: another run is writing to it")]
    Busy,
    #[error("holds a `{0}` that is not from a Ringless run, and is never replaced")]
    Foreign(&'static str),
    #[error("already holds results")]
    Taken,
    #[error("already holds a sweep")]
    TakenBySweep,
    #[cfg(feature = "files")]
    #[error("cannot be resumed: {0}")]
    Unreadable(#[source] OutputError),
    #[error("cannot be resumed: {0}; its own settings are in its case.toml")]
    OtherCase(String),
    #[error("cannot be resumed: it has reached t = {}, which is past t_end", rounded(*.0, 6))]
    PastEnd(f64),
}

impl RunError {
    /// Whose fault it is.
    pub fn kind(&self) -> ErrorKind {
        match self {
            Self::Analysis(cause) => cause.kind(),
            Self::Diverged { .. }
            | Self::Failed { .. }
            | Self::Reference(..)
            | Self::TooFewGrids(_) => ErrorKind::Failed,
            Self::Stopped { .. } => ErrorKind::Stopped,
            _ => ErrorKind::BadInput,
        }
    }
}

macro_rules! through_analysis {
    ($($cause:ty),*) => {$(
        impl From<$cause> for RunError {
            fn from(cause: $cause) -> Self {
                Self::Analysis(cause.into())
            }
        }
    )*};
}
through_analysis!(BasisError, ReconstructError, SolverError);
#[cfg(feature = "files")]
through_analysis!(InputError, OutputError);
