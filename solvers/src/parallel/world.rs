//! The ranks of MPI.

use mpi::collective::SystemOperation;
use mpi::environment::Universe;
use mpi::topology::SimpleCommunicator;
use mpi::traits::{Communicator, CommunicatorCollectives, Destination, Source};

use crate::{Messenger, Ranks};

/// MPI, until this is dropped. A panic then ends every rank, since the others would wait for ever.
pub struct World {
    _universe: Universe,
}

impl World {
    /// Whether the launcher gives MPI a way to find the other ranks. Without one, Open MPI ends the
    /// process in [`join`](Self::join).
    pub fn can_be_joined() -> bool {
        let variable = |name: &str| std::env::var(name).ok();
        // A Slurm job inherits the PMIx variables of the step that it was submitted from.
        let is_live = |name: String| match name.strip_prefix("slurm.pmix.") {
            Some(step) => step.split('.').next() == variable("SLURM_JOB_ID").as_deref(),
            None => true,
        };
        variable("OMPI_COMM_WORLD_RANK").or(variable("PMI_RANK")).is_some()
            || variable("PMIX_NAMESPACE").is_some_and(is_live)
            || !mpi::environment::library_version().is_ok_and(|name| name.contains("Open MPI"))
    }

    /// Starts MPI, and gives all its ranks; `None` if it was started before.
    pub fn join() -> Option<(Self, Ranks)> {
        let (universe, _) = mpi::initialize_with_threading(mpi::Threading::Funneled)?;
        let all = universe.world();
        let [rank, count, count_here] =
            [all.rank(), all.size(), all.split_shared(0).size()].map(|n| n as usize);
        Some((Self { _universe: universe }, Ranks::new(Mpi { rank, count, count_here })))
    }
}

impl Drop for World {
    fn drop(&mut self) {
        if std::thread::panicking() {
            SimpleCommunicator::world().abort(1);
        }
    }
}

struct Mpi {
    rank: usize,
    count: usize,
    count_here: usize,
}

impl Messenger for Mpi {
    fn rank(&self) -> usize {
        self.rank
    }

    fn count(&self) -> usize {
        self.count
    }

    fn count_here(&self) -> usize {
        self.count_here
    }

    fn exchange(&self, sends: &[(usize, &[f64])], receives: &mut [(usize, &mut [f64])]) {
        let all = SimpleCommunicator::world();
        let peer = |rank: usize| all.process_at_rank(rank as i32);
        mpi::request::multiple_scope(sends.len() + receives.len(), |scope, requests| {
            for (rank, values) in receives {
                requests.add(peer(*rank).immediate_receive_into(scope, &mut **values));
            }
            for &(rank, values) in sends {
                requests.add(peer(rank).immediate_send(scope, values));
            }
            requests.wait_all(&mut Vec::new());
        });
    }

    fn sum(&self, values: &mut [f64]) {
        reduce(values, SystemOperation::sum());
    }

    fn max(&self, values: &mut [f64]) {
        reduce(values, SystemOperation::max());
    }
}

fn reduce(values: &mut [f64], operation: SystemOperation) {
    let own = values.to_vec();
    if !own.is_empty() {
        SimpleCommunicator::world().all_reduce_into(&own[..], values, operation);
    }
}
