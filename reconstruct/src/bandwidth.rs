//! Truncated series that are stored on a finer grid than they need.
//!
//! Their ringing spans many cells, and would pass for a resolved wave. On the grid that just
//! holds the series it is ringing again, and nothing is lost by going there.

use ringless_basis::{Grid, GridKind, Samples};

use crate::shocks;

/// Shorter series have no ringing to tell from their signal.
const LEAST_MODES: usize = 12;
/// A series ends where all later modes are this much smaller than its last few.
const DROP: f64 = 1e-4;

/// The same series on its own grid, and its last mode; if it ends early and has a jump.
pub(crate) fn on_own_grid(u: &Samples) -> Option<(Samples, usize)> {
    let spectrum = u.spectrum();
    let largest = |modes: &[f64]| modes.iter().copied().fold(0.0, f64::max);
    // Symmetry may empty every second mode, so the last two count.
    let ends_at = |&k: &usize| {
        let floor = DROP * largest(&spectrum[k - 1..=k]);
        spectrum[k + 1..].iter().all(|&mode| mode < floor)
    };
    let last = (LEAST_MODES..spectrum.len() * 9 / 10).find(ends_at)?;
    let (kind, points) = match u.grid().is_periodic() {
        true => (GridKind::Fourier, 2 * last + 1),
        false => (GridKind::LegendreGauss, last + 1),
    };
    let grid = Grid::new(kind, points, u.grid().interval()).ok()?;
    let coarse = Samples::new(grid.clone(), u.interpolate(grid.nodes())).ok()?;
    (!shocks::find(&coarse).is_empty()).then_some((coarse, last))
}
