/// Why a scheme cannot be set up, or cannot go on.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum SolverError {
    /// A parameter or a grid does not suit the scheme.
    #[error("{0}")]
    Setup(String),
    /// The solution left the range that the equation allows.
    #[error("the solution blew up at t = {time:.6}")]
    #[non_exhaustive]
    BlowUp {
        /// When it was noticed.
        time: f64,
        /// The number of steps taken.
        step: u64,
        /// The size of the last step.
        dt: f64,
        /// The scheme's stable step, for the state that the run started from.
        stable_dt: f64,
    },
    /// The step is too long for the scheme ever to be stable.
    #[error("the step {dt:.1e} is past the stability limit {stable_dt:.1e} at t = {time:.6}")]
    #[non_exhaustive]
    Unstable {
        /// The time reached.
        time: f64,
        /// The step that was not taken.
        dt: f64,
        /// The scheme's stable step.
        stable_dt: f64,
    },
    /// The step is too short ever to reach the end.
    #[error("the time step {dt:.1e} is too short to get from t = {time} to {target}")]
    #[non_exhaustive]
    Stalled {
        /// The time reached.
        time: f64,
        /// The time asked for.
        target: f64,
        /// The size of a step.
        dt: f64,
    },
}
