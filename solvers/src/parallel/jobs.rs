//! Sharing a sweep's jobs among the threads, without allocating.

use std::sync::Mutex;

use ringless_basis::jobs::in_ranges;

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
    each(workers, |number, worker| {
        let is_forward = number.is_multiple_of(2);
        let next = || {
            let mut jobs = jobs.lock().ok()?;
            if is_forward { jobs.next() } else { jobs.next_back() }
        };
        let further = if is_forward { (count + 1) / 2 } else { -(count / 2) };
        std::iter::from_fn(next).for_each(|job| work(worker, job, further));
    });
}

/// Does each job on a thread of its own. `work` also gets the job's number.
pub(crate) fn each<J: Send>(jobs: &mut [J], work: impl Fn(usize, &mut J) + Sync) {
    let (count, jobs) = (jobs.len(), Mutex::new(jobs.iter_mut().enumerate()));
    in_ranges(count, &|range| {
        for (number, job) in range.filter_map(|_| jobs.lock().ok()?.next()) {
            work(number, job);
        }
    });
}

/// Splits an array evenly among some threads. `work` gets where its part begins.
pub(crate) fn in_parts(
    threads: usize,
    values: &mut [f64],
    work: &(dyn Fn(usize, &mut [f64]) + Sync),
) {
    let size = values.len().div_ceil(threads);
    let parts = values.chunks_mut(size).enumerate();
    share_out(&mut vec![(); threads], parts, |(), (number, part), _| work(number * size, part));
}
