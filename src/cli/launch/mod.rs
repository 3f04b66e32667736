//! Whether a run is shared with other processes.
//!
//! A launcher's variables are only a hint: shells, scripts and batch jobs inherit them. So they
//! never refuse a command. They make a run look for other ranks, and it runs alone if it finds none.

#[cfg(feature = "mpi")]
mod meeting;
mod team;

use crate::cli::failure::Failure;
use crate::solvers::Ranks;
use team::Launch;
pub use team::Team;

impl Team {
    /// For a run with some arguments. `can_be_split` gives `None` if the case cannot be read.
    /// If the other ranks never come, another thread calls `work` and ends the process with its result.
    pub fn find(
        _arguments: &str,
        can_be_split: impl FnOnce() -> Option<bool>,
        _work: impl FnOnce(Self) -> u8 + Send + 'static,
    ) -> Self {
        let Some(launch) = Launch::detect() else { return Self::Alone };
        // Only the first rank needs to see the case file.
        match can_be_split().unwrap_or(launch.rank > 0 && cfg!(feature = "mpi")) {
            false if launch.rank == 0 => Self::Launched(None),
            false => launch.alone_because("this case cannot be split"),
            #[cfg(feature = "mpi")]
            true => meeting::meet(launch, _arguments, _work),
            #[cfg(not(feature = "mpi"))]
            true => launch.alone_because("this build has no MPI (`--features mpi`)"),
        }
    }

    pub fn is_shared(&self) -> bool {
        !matches!(self, Self::Alone | Self::Launched(_))
    }

    /// The first rank does the work, with the help of the others. They get `None`.
    pub fn lead<T>(
        self,
        work: impl FnOnce(&Ranks) -> Result<T, Failure>,
    ) -> Result<Option<T>, Failure> {
        #[cfg(feature = "mpi")]
        if let Self::Shared(_world, ranks) = self {
            return meeting::lead(&ranks, work);
        }
        work(&Ranks::default()).map(Some)
    }
}
