//! Whether a launcher such as `mpirun` started this process, as one of several.

/// The variables with the rank and the count: of Open MPI, of MPICH and Intel MPI, of MVAPICH,
/// and of Slurm's `srun`.
const VARIABLES: [[&str; 2]; 4] = [
    ["OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE"],
    ["PMI_RANK", "PMI_SIZE"],
    ["MV2_COMM_WORLD_RANK", "MV2_COMM_WORLD_SIZE"],
    ["SLURM_PROCID", "SLURM_STEP_NUM_TASKS"],
];

#[derive(Clone, Copy)]
pub struct Launch {
    pub rank: usize,
    pub count: usize,
    /// Whether the rank is another program, such as a script, which started this one.
    pub is_by_a_rank: bool,
}

impl Launch {
    /// `None` for a process that is alone.
    pub fn detect() -> Option<Self> {
        let number = |name: &str| std::env::var(name).ok()?.parse::<usize>().ok();
        let (name, rank, count) = VARIABLES
            .iter()
            .find_map(|&[rank, count]| Some((rank, number(rank)?, number(count)?)))?;
        (count > 1).then(|| Self { rank, count, is_by_a_rank: parent_has(name) })
    }

    /// Whether another copy says all that this one would.
    pub fn is_silent(self) -> bool {
        self.rank > 0 && !self.is_by_a_rank
    }
}

/// Only Linux can tell.
fn parent_has(_variable: &str) -> bool {
    #[cfg(target_os = "linux")]
    if let Ok(all) = std::fs::read(format!("/proc/{}/environ", std::os::unix::process::parent_id()))
    {
        return all
            .split(|&byte| byte == 0)
            .any(|entry| entry.starts_with(format!("{_variable}=").as_bytes()));
    }
    false
}
