//! Whether a run is shared with other processes.
//!
//! A launcher's variables are only a hint: shells, scripts and batch jobs inherit them. So they
//! never refuse a command. They make a run look for other ranks, and it runs alone if it finds none.

#[cfg(feature = "mpi")]
mod meeting;

use crate::cli::failure::Failure;
use crate::solvers::Ranks;

/// The variables with the rank and the count: of Open MPI, of MPICH and Intel MPI, of MVAPICH,
/// of Cray's PALS and ALPS, which give no count, and of Slurm's `srun`.
const VARIABLES: [(&str, Option<&str>); 6] = [
    ("OMPI_COMM_WORLD_RANK", Some("OMPI_COMM_WORLD_SIZE")),
    ("PMI_RANK", Some("PMI_SIZE")),
    ("MV2_COMM_WORLD_RANK", Some("MV2_COMM_WORLD_SIZE")),
    ("PALS_RANKID", None),
    ("ALPS_APP_PE", None),
    ("SLURM_PROCID", Some("SLURM_STEP_NUM_TASKS")),
];

/// What the environment says of a launch with several processes.
#[derive(Clone, Copy)]
struct Launch {
    rank: usize,
    count: Option<usize>,
}

impl Launch {
    fn detect() -> Option<Self> {
        let number = |name: &str| std::env::var(name).ok()?.parse::<usize>().ok();
        let launch = VARIABLES.iter().find_map(|&(rank, count)| {
            let count = if let Some(count) = count { Some(number(count)?) } else { None };
            Some(Self { rank: number(rank)?, count })
        });
        launch.filter(|launch| launch.count.is_none_or(|count| count > 1))
    }

    fn alone_because(self, cause: &str) -> Team {
        let count = self.count.map(|count| format!(" of {count}")).unwrap_or_default();
        let rank = self.rank;
        Team::Launched(Some(format!(
            "a launcher calls this process rank {rank}{count}, but {cause}, so it runs alone"
        )))
    }
}

/// Who makes a run.
pub enum Team {
    Alone,
    /// One process, although a launcher may have started others; with a warning, if that is a surprise.
    Launched(Option<String>),
    #[cfg(feature = "mpi")]
    Shared(crate::solvers::World, Ranks),
}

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
