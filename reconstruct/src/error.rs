/// Why there is no reconstruction.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum ReconstructError {
    /// The options contradict one another, or do not suit the grid.
    #[error("{0}")]
    Options(String),
    /// The options were valid, but no fit came of them.
    #[error("{0}")]
    NoFit(String),
    /// The caller asked to stop.
    #[error("stopped while reconstructing")]
    Stopped,
}
