use std::path::PathBuf;

use ringless_analysis::ErrorKind;
use ringless_cases::RunError;
use ringless_output::OutputError;

/// Why a reproduction was not finished. Each message is one line, fit for a user.
#[derive(Debug, Clone, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message documents its variant")]
pub enum PapersError {
    /// `nearest` is empty if no paper has a similar name.
    #[error("unknown paper `{name}`; {} papers are {}", match *nearest {
        "" => "the".into(),
        guess => format!("did you mean `{guess}`? The"),
    }, papers.join(", "))]
    #[non_exhaustive]
    UnknownPaper { name: String, nearest: &'static str, papers: Vec<&'static str> },
    #[error("a figure needs its paper, one of {}", .0.join(", "))]
    NoPaper(Vec<&'static str>),
    #[error("{paper} has no figure `{figure}`; it has {}", figures.join(", "))]
    #[non_exhaustive]
    UnknownFigure { paper: String, figure: String, figures: Vec<&'static str> },
    #[error("{} holds a `{}` that is not from a reproduction", .0.display(), .1)]
    Foreign(PathBuf, &'static str),
    #[error("{} holds a reproduction by a later version of Ringless", .0.display())]
    LaterVersion(PathBuf),
    #[error("{} holds figures from the full grids, which smaller grids would replace", .0.display())]
    HoldsFullGrids(PathBuf),
    #[error("the runs so far are kept in {}", .0.display())]
    Stopped(PathBuf),
    #[error("{0}")]
    Run(#[from] RunError),
}

impl PapersError {
    /// Whose fault it is.
    pub fn kind(&self) -> ErrorKind {
        match self {
            Self::Run(cause) => cause.kind(),
            Self::Stopped(_) => ErrorKind::Stopped,
            _ => ErrorKind::BadInput,
        }
    }
}

impl From<OutputError> for PapersError {
    fn from(cause: OutputError) -> Self {
        Self::Run(cause.into())
    }
}
