//! What a launcher's variables say, and who makes a run.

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
pub(super) struct Launch {
    pub rank: usize,
    pub count: Option<usize>,
}

impl Launch {
    pub fn detect() -> Option<Self> {
        let number = |name: &str| std::env::var(name).ok()?.parse::<usize>().ok();
        let launch = VARIABLES.iter().find_map(|&(rank, count)| {
            let count = if let Some(count) = count { Some(number(count)?) } else { None };
            Some(Self { rank: number(rank)?, count })
        });
        launch.filter(|launch| launch.count.is_none_or(|count| count > 1))
    }

    pub fn alone_because(self, cause: &str) -> Team {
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
    Shared(crate::solvers::World, crate::solvers::Ranks),
}
