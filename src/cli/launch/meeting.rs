//! Meeting the other ranks through MPI.

use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::time::Duration;

use super::team::{Launch, Team};
use crate::cases::ranks::{dismiss, follow};
use crate::cli::failure::Failure;
use crate::cli::terminal::{self, Progress};
use crate::solvers::{Ranks, World};

/// The variable with the seconds that a rank waits for the others.
const WAIT: &str = "RINGLESS_MPI_WAIT";

pub(super) fn meet(
    launch: Launch,
    arguments: &str,
    work: impl FnOnce(Team) -> u8 + Send + 'static,
) -> Team {
    if !World::can_be_joined() {
        return launch.alone_because(
            "it gives Open MPI no way to reach the others (`srun --mpi=pmix` does)",
        );
    }
    // MPI waits for ever for a rank that never comes, and nothing can call it off.
    let given = std::env::var(WAIT).ok().and_then(|text| text.parse::<u64>().ok());
    let seconds = given.unwrap_or(30 + launch.count.unwrap_or(0) as u64 / 10);
    let is_settled = Arc::new(AtomicBool::new(false));
    let settled = Arc::clone(&is_settled);
    let give_up = move || {
        std::thread::sleep(Duration::from_secs(seconds));
        if !settled.swap(true, SeqCst) {
            let cause = format!(
                "the others did not join it in {seconds} s (--alone skips the wait, and {WAIT} sets it)"
            );
            std::process::exit(work(launch.alone_because(&cause)).into());
        }
    };
    drop(std::thread::Builder::new().stack_size(8 << 20).spawn(give_up));
    let joined = World::join();
    if is_settled.swap(true, SeqCst) {
        let cause = format!(
            "the other ranks came after more than {seconds} s; set {WAIT} to a longer wait"
        );
        terminal::tell("error", &cause);
        std::process::exit(1);
    }
    match joined.filter(|(_, ranks)| ranks.count() > 1) {
        None if launch.count.is_none() && launch.rank == 0 => Team::Launched(None),
        None => launch.alone_because(
            "MPI finds no other rank (is it the launcher of this build's MPI library?)",
        ),
        Some((_, ranks)) if ranks.any(differs_from_first(arguments, &ranks)) => {
            launch.alone_because("the ranks' arguments or working folders differ")
        }
        Some((world, ranks)) => Team::Shared(world, ranks),
    }
}

/// A machine that lacks the first rank's working folder may have started in any other.
fn differs_from_first(arguments: &str, ranks: &Ranks) -> bool {
    let folder = std::env::current_dir().unwrap_or_default();
    let own = [arguments, &folder.to_string_lossy()];
    let [arguments, first] = own.map(|own| ranks.first_text(Some(own)).unwrap_or_default());
    arguments != own[0] || Path::new(&first).canonicalize().is_ok_and(|first| first != folder)
}

pub(super) fn lead<T>(
    ranks: &Ranks,
    work: impl FnOnce(&Ranks) -> Result<T, Failure>,
) -> Result<Option<T>, Failure> {
    let (threads, cores) = (rayon::current_num_threads(), std::thread::available_parallelism());
    let cores = cores.map_or(threads, usize::from);
    if ranks.own() > 0 {
        follow(ranks, &Progress::hidden());
        return Ok(None);
    } else if cores < threads {
        terminal::tell(
            "warning",
            &format!(
                "the first rank may use only {cores} of the cores, for {threads} threads; give mpirun `--bind-to none` or `--map-by :PE={threads}`, or srun `--cpus-per-task={threads}`"
            ),
        );
    }
    let result = work(ranks);
    dismiss(ranks);
    result.map(Some)
}
