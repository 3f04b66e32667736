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
    let limit = match available(&|path| std::fs::read_to_string(path).ok()) {
        Some(available) if total > available => format!("and {} are available", size(available)),
        _ if !can_reserve() => "which is more than this process may have".into(),
        _ => return Ok(()),
    };
    Err(AnalysisError::Memory(format!("about {} of memory, {limit}", size(total))))
}

/// What Linux says is free, within the limits of the process's control group and of those above
/// it. A container or a batch job sets one of them.
fn available(read: &dyn Fn(&str) -> Option<String>) -> Option<f64> {
    let number = |path: &str, label: &str| {
        read(path)?.split_once(label)?.1.split_whitespace().next()?.parse::<f64>().ok()
    };
    let mut limits =
        vec![number("/proc/meminfo", "MemAvailable:").map(|kilobytes| 1024.0 * kilobytes)];
    // Each line is "number:controllers:path". Version 2 names no controller.
    for line in read("/proc/self/cgroup").unwrap_or("0::/\n0:memory:/".into()).lines() {
        let [_, controllers, group] = line.splitn(3, ':').collect::<Vec<_>>()[..] else { continue };
        let (mount, file) = match controllers {
            "" => ("/sys/fs/cgroup", "memory.max"),
            _ if controllers.split(',').any(|name| name == "memory") => {
                ("/sys/fs/cgroup/memory", "memory.limit_in_bytes")
            }
            _ => continue,
        };
        let above = group.match_indices('/').map(|(end, _)| &group[..end]);
        limits.extend(
            above.chain([group]).map(|group| number(&format!("{mount}{group}/{file}"), "")),
        );
    }
    limits.into_iter().flatten().reduce(f64::min)
}

fn size(bytes: f64) -> String {
    format!("{} GB", rounded(bytes / 1e9, 3))
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_least_limit_of_a_job_s_control_groups_holds() {
        for (groups, file) in [
            ("0::/slurm/job_7/step_0", "/sys/fs/cgroup/slurm/job_7/memory.max"),
            ("0::/slurm/job_7/step_0", "/sys/fs/cgroup/slurm/job_7/step_0/memory.max"),
            ("0::/", "/sys/fs/cgroup/memory.max"),
            (
                "5:cpu:/a\n4:memory:/job_7/b\n0::/",
                "/sys/fs/cgroup/memory/job_7/memory.limit_in_bytes",
            ),
            ("4:memory:/host/container", "/sys/fs/cgroup/memory/memory.limit_in_bytes"),
        ] {
            for (limit, expected) in [("500000\n", 5e5), ("9000000\n", 1.024e6), ("max\n", 1.024e6)]
            {
                let read = |path: &str| match path {
                    "/proc/meminfo" => Some("MemAvailable: 1000 kB".into()),
                    "/proc/self/cgroup" => Some(groups.into()),
                    _ => (path == file).then(|| limit.into()),
                };
                assert_eq!(super::available(&read), Some(expected), "{file}");
            }
        }
    }
}
