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
    /// A problem has too many boundary conditions, or too few.
    #[error(
        "wrong number of boundary conditions{along}: the order is {needed}, so {needed} must be given, not {given}{advice}"
    )]
    #[non_exhaustive]
    Conditions {
        /// The order of the problem.
        needed: usize,
        /// The conditions that were given.
        given: usize,
        /// On a rectangle, the direction in words.
        along: &'static str,
        /// What else is known of the cause.
        advice: &'static str,
    },
    /// A linear problem has no solution, or many.
    #[error(
        "the problem is singular: it has no solution, or many, because a function other than 0 satisfies its homogeneous equation and conditions, at least to rounding"
    )]
    Singular,
    /// A nonlinear problem was not solved.
    #[error(
        "Newton's method failed: {0}; the problem may have no solution, or need a better `guess`"
    )]
    Newton(&'static str),
}
