//! Sharing a sweep's jobs among the threads.

use std::sync::Mutex;

use rayon::prelude::*;

/// Each worker takes the next job until none is left. No job depends on who does it.
///
/// Half of the workers start from the far end, so that each of two goes through memory in order.
/// `work` is told how far on the worker's next job is likely to be.
pub(crate) fn share_out<T: Send, J>(
    workers: &mut [T],
    jobs: impl DoubleEndedIterator<Item = J> + Send,
    work: impl Fn(&mut T, J, isize) + Sync,
) {
    let (jobs, count) = (Mutex::new(jobs), workers.len() as isize);
    let drain = |(number, worker): (usize, &mut T)| {
        let is_forward = number.is_multiple_of(2);
        let next = || {
            let mut jobs = jobs.lock().ok()?;
            if is_forward { jobs.next() } else { jobs.next_back() }
        };
        let further = if is_forward { (count + 1) / 2 } else { -(count / 2) };
        std::iter::from_fn(next).for_each(|job| work(worker, job, further));
    };
    match workers {
        [only] => drain((0, only)),
        _ => workers.par_iter_mut().enumerate().for_each(drain),
    }
}

/// Does each job on a thread of its own.
pub(crate) fn each<J: Send>(jobs: &mut [J], work: impl Fn(&mut J) + Send + Sync) {
    match jobs {
        [only] => work(only),
        _ => jobs.par_iter_mut().for_each(work),
    }
}
