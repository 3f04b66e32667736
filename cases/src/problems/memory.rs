//! Refusing a grid that cannot fit, before anything is allocated.

use ringless_analysis::{AnalysisError, check_memory};
use ringless_solvers::Ranks;

/// Why so many bytes cannot be had, if they cannot.
pub(crate) fn shortage(bytes: f64) -> Option<String> {
    shortage_on(bytes, &Ranks::default())
}

/// The same if some ranks share them. Only this machine's memory is known.
pub(crate) fn shortage_on(bytes: f64, ranks: &Ranks) -> Option<String> {
    let place = if ranks.count_here() < ranks.count() { "on this machine " } else { "" };
    match check_memory(bytes / ranks.count() as f64, ranks.count_here()) {
        Err(AnalysisError::Memory(amount)) => Some(format!("{place}the run needs {amount}")),
        _ => None,
    }
}
