//! Work runs on threads of its own, while the caller waits without the interpreter's lock.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};
use ringless::analysis::Observer;

/// How often the caller looks for signals, and shows the progress.
const TICK: Duration = Duration::from_millis(50);
/// After Ctrl-C, work that has nothing to save gets so long to end. Then it is left to itself.
const PATIENCE: Duration = Duration::from_millis(500);
/// As much as a main thread has.
const STACK_BYTES: usize = 8 << 20;

/// Pools that wait for work, each with its process and the count of threads that was asked for.
///
/// Each call has a pool to itself, so that no call waits inside another. A forked process has none
/// of its parent's threads, which is also why Rayon's global pool is never used.
static IDLE: Mutex<Vec<(u32, usize, ThreadPool)>> = Mutex::new(Vec::new());

/// How a call is run: a `Worker` of the package.
#[derive(Default, FromPyObject)]
pub struct Worker {
    /// 0 for one a core.
    threads: usize,
    /// It gets the stage, and the share that is done if that is known.
    show: Option<Py<PyAny>>,
}

/// What the work and its caller share.
#[derive(Default)]
pub struct Watch {
    pub stop: Arc<AtomicBool>,
    /// Whether the work must be waited for, since it writes a file when it is stopped.
    pub is_saving: AtomicBool,
    state: Mutex<(&'static str, Option<f64>)>,
}

impl Watch {
    pub fn begin(&self, stage: &'static str) {
        *lock(&self.state) = (stage, None);
    }
}

impl Observer for Watch {
    fn progress(&self, stage: &'static str, share: f64) {
        *lock(&self.state) = (stage, Some(share));
    }

    fn should_stop(&self) -> bool {
        self.stop.load(Relaxed)
    }
}

pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Worker {
    pub fn run<T: Send + 'static>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&Watch) -> PyResult<T> + Send + 'static,
    ) -> PyResult<T> {
        let (pool, watch) = (self.pool()?, Arc::new(Watch::default()));
        let ((sender, mut receiver), shared) = (channel(), Arc::clone(&watch));
        pool.spawn(move || drop(sender.send(catch_unwind(AssertUnwindSafe(|| work(&shared))))));
        let mut interrupt: Option<(PyErr, Instant)> = None;
        loop {
            let receiver = &mut receiver;
            match (py.detach(move || receiver.recv_timeout(TICK)), interrupt.take()) {
                (Ok(result), None) => {
                    lock(&IDLE).push((std::process::id(), self.threads, pool));
                    return result.unwrap_or_else(|panic| Err(internal_error(&*panic)));
                }
                (Err(RecvTimeoutError::Timeout), None) => {
                    interrupt = self.tick(py, &watch).err().map(|cause| (cause, Instant::now()));
                    watch.stop.store(interrupt.is_some(), Relaxed);
                }
                (Err(RecvTimeoutError::Timeout), Some((cause, since)))
                    if since.elapsed() < PATIENCE || watch.is_saving.load(Relaxed) =>
                {
                    py.check_signals()?;
                    interrupt = Some((cause, since));
                }
                (_, Some((cause, _))) => return Err(cause),
                (Err(cause), None) => return Err(internal_error(&cause.to_string())),
            }
        }
    }

    fn pool(&self) -> PyResult<ThreadPool> {
        let (mut idle, wanted) = (lock(&IDLE), (std::process::id(), self.threads));
        if let Some(number) = idle.iter().position(|pool| (pool.0, pool.1) == wanted) {
            return Ok(idle.swap_remove(number).2);
        }
        let pool = ThreadPoolBuilder::new().num_threads(self.threads).stack_size(STACK_BYTES);
        pool.build().map_err(|cause| PyRuntimeError::new_err(format!("no thread starts: {cause}")))
    }

    fn tick(&self, py: Python<'_>, watch: &Watch) -> PyResult<()> {
        py.check_signals()?;
        let state = *lock(&watch.state);
        self.show.iter().try_for_each(|show| show.call1(py, state).map(drop))
    }
}

fn internal_error(panic: &(dyn std::any::Any + Send)) -> PyErr {
    let text = panic.downcast_ref::<String>().map(String::as_str);
    let text = text.or(panic.downcast_ref::<&str>().copied()).unwrap_or("no cause is known");
    PyRuntimeError::new_err(format!("internal error in Ringless: {text}"))
}
