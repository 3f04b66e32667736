//! Loops that run on rayon's current threads.
//!
//! Rayon's iterators are generic, so each loop that used them itself would compile the whole
//! scheduler again. These loops share one copy.

use std::ops::Range;
use std::sync::{Mutex, PoisonError};

use rayon::iter::{ParallelIterator, split};

/// A thread takes at least so many values of an array.
const BATCH: usize = 2048;

/// Calls `work` on ranges that make up 0..count. It allocates nothing.
pub fn in_ranges(count: usize, work: &(dyn Fn(Range<usize>) + Sync)) {
    let halves = |all: Range<usize>| match all.start + all.len() / 2 {
        middle if middle > all.start => (all.start..middle, Some(middle..all.end)),
        _ => (all, None),
    };
    if count < 2 { work(0..count) } else { split(0..count, halves).for_each(work) }
}

/// The result of each job, in their order.
pub fn map<J: Send, R: Send>(
    jobs: impl IntoIterator<Item = J>,
    work: impl Fn(J) -> R + Sync,
) -> Vec<R> {
    map_with(jobs, || (), |(), job| work(job))
}

/// The same, with scratch that serves several jobs.
pub fn map_with<J: Send, R: Send, S>(
    jobs: impl IntoIterator<Item = J>,
    scratch: impl Fn() -> S + Sync,
    work: impl Fn(&mut S, J) -> R + Sync,
) -> Vec<R> {
    let slots: Vec<_> = jobs.into_iter().map(|job| Mutex::new((Some(job), None))).collect();
    in_ranges(slots.len(), &|range| {
        let mut scratch = scratch();
        for slot in &slots[range] {
            let (job, result) = &mut *slot.lock().unwrap_or_else(PoisonError::into_inner);
            *result = job.take().map(|job| work(&mut scratch, job));
        }
    });
    slots.into_iter().filter_map(|slot| slot.into_inner().ok()?.1).collect()
}

/// Changes each value of an array. `change` also gets its index.
pub fn update<T: Send>(values: &mut [T], change: impl Fn(usize, &mut T) + Sync) {
    map(values.chunks_mut(BATCH).enumerate(), |(number, batch)| {
        batch.iter_mut().enumerate().for_each(|(j, value)| change(number * BATCH + j, value));
    });
}

/// Does some work with all its loops on one thread, so that it can be timed.
pub fn on_one_thread(work: &mut (dyn FnMut() + Send)) {
    match rayon::ThreadPoolBuilder::new().num_threads(1).build() {
        Ok(pool) => pool.install(work),
        Err(_) => work(),
    }
}
