//! Refusing a grid that cannot fit, before anything is allocated.

use ringless_basis::rounded;
use ringless_solvers::Ranks;

/// Why so many bytes cannot be had, if they cannot.
pub(crate) fn shortage(bytes: f64) -> Option<String> {
    shortage_on(bytes, &Ranks::default())
}

/// The same if some ranks share them. Only this machine's memory is known.
pub(crate) fn shortage_on(bytes: f64, ranks: &Ranks) -> Option<String> {
    let own = bytes / ranks.count() as f64;
    let bytes = own * ranks.count_here() as f64;
    // Reserving touches nothing, and fails where the address space is limited.
    let can_reserve = Vec::<u8>::new().try_reserve_exact(own as usize).is_ok();
    let place = if ranks.count_here() < ranks.count() { " on this machine" } else { "" };
    let needs = format!("the run needs about {} of memory{place}", size(bytes));
    match available() {
        Some(available) if bytes > available => {
            Some(format!("{needs}, and {} are available", size(available)))
        }
        _ => (!can_reserve).then(|| format!("{needs}, which is more than this process may have")),
    }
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
