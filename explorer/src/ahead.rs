//! Work that nobody waits for yet.

pub(crate) type Job = Box<dyn FnOnce() + Send>;

/// Does the jobs in turn on one thread, which leaves the others to the sliders.
#[cfg(not(target_family = "wasm"))]
pub(crate) fn start(jobs: Vec<Job>) {
    if let Ok(pool) = rayon::ThreadPoolBuilder::new().num_threads(1).build() {
        pool.spawn(move || jobs.into_iter().for_each(|job| job()));
    }
}

#[cfg(target_family = "wasm")]
thread_local! {
    static WAITING: std::cell::RefCell<std::vec::IntoIter<Job>> = Default::default();
}

/// A web worker has one thread. It does the latest jobs one by one, between its requests.
#[cfg(target_family = "wasm")]
pub(crate) fn start(jobs: Vec<Job>) {
    WAITING.set(jobs.into_iter());
}

/// Does one job, if any is left.
#[cfg(target_family = "wasm")]
pub(crate) fn step() -> bool {
    WAITING.with_borrow_mut(Iterator::next).map(|job| job()).is_some()
}
