use ringless_basis::BasisError;
use ringless_output::OutputError;
use ringless_reconstruct::ReconstructError;
use ringless_solvers::SolverError;

/// Why a job was not done. Each message is one line, fit for a user.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum CaseError {
    /// The request or its input is wrong.
    #[error("{0}")]
    Input(String),
    /// The request was sound, but the computation or the disk failed.
    #[error("{0}")]
    Failed(String),
    /// The user asked to stop.
    #[error("{0}")]
    Interrupted(String),
}

impl From<BasisError> for CaseError {
    fn from(error: BasisError) -> Self {
        Self::Input(error.to_string())
    }
}

impl From<OutputError> for CaseError {
    fn from(error: OutputError) -> Self {
        match error {
            OutputError::Read { .. } => Self::Input(error.to_string()),
            _ => Self::Failed(error.to_string()),
        }
    }
}

impl From<ReconstructError> for CaseError {
    fn from(error: ReconstructError) -> Self {
        match error {
            ReconstructError::Options(cause) => Self::Input(cause),
            _ => Self::Failed(error.to_string()),
        }
    }
}

impl From<SolverError> for CaseError {
    fn from(error: SolverError) -> Self {
        match error {
            SolverError::Setup(cause) => Self::Input(cause),
            _ => Self::Failed(error.to_string()),
        }
    }
}
