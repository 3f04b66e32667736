//! Refusing work that cannot fit in memory, before anything is allocated.

use ringless_basis::rounded;

use crate::AnalysisError;

/// What a line's fit holds for each node of its data.
#[cfg(feature = "files")]
pub(crate) const BYTES_A_NODE: f64 = 64.0;
/// What a point of a result takes until it is written: its value, its error and its coordinates.
#[cfg(feature = "files")]
pub(crate) const BYTES_A_POINT: f64 = 32.0;
/// Less than this is not worth the question.
const LEAST_BYTES: f64 = 1e7;

/// An error unless each of so many processes on this machine can have so many bytes.
pub fn check_memory(bytes: f64, processes: usize) -> Result<(), AnalysisError> {
    let total = bytes * processes as f64;
    if total < LEAST_BYTES {
        return Ok(());
    }
    // Reserving touches nothing, and fails where the address space is limited.
    let can_reserve = || Vec::<u8>::new().try_reserve_exact(bytes as usize).is_ok();
    let limit = match available() {
        Some(available) if total > available => format!("and {} are available", size(available)),
        _ if !can_reserve() => "which is more than this process may have".into(),
        _ => return Ok(()),
    };
    Err(AnalysisError::Memory(format!("about {} of memory, {limit}", size(total))))
}

/// What Linux says is free, within the limit of a container.
fn available() -> Option<f64> {
    let number = |path: &str, label: &str| {
        let text = std::fs::read_to_string(path).ok()?;
        text.split_once(label)?.1.split_whitespace().next()?.parse::<f64>().ok()
    };
    let free = number("/proc/meminfo", "MemAvailable:").map(|kilobytes| 1024.0 * kilobytes);
    let limits = ["/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes"];
    limits.into_iter().filter_map(|path| number(path, "")).chain(free).reduce(f64::min)
}

fn size(bytes: f64) -> String {
    format!("{} GB", rounded(bytes / 1e9, 3))
}
