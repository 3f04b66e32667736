//! Whether a grid resolves its data, judged from the decay of their coefficients.

use ringless_basis::{GridKind, Samples};

use crate::envelope::{Convergence, Envelope};
use crate::expansion::Expansion;
use crate::piecewise::has_certain_gap;

/// Data whose interpolant has converged.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Resolution {
    /// The sum of the coefficients that the grid lacks, if they fall as its last quarter do.
    pub error: f64,
    /// Whether they fall as an analytic function's do, with no plateau or cliff. If not, the data
    /// may be noisy, or a series that was cut off or filtered; [`is_resolved`] then has the verdict.
    ///
    /// [`is_resolved`]: crate::Reconstruction::is_resolved
    pub is_geometric: bool,
}

impl Resolution {
    /// `None` if the error is above 1 % of half the data's range, or 1/2N of it on N points; or if
    /// the values break off as no smooth function's do; and on a uniform grid or elements, which
    /// have no one series.
    pub fn of(u: &Samples) -> Option<Self> {
        let grid = u.grid();
        if matches!(grid.kind(), GridKind::Uniform | GridKind::Elements) || grid.points() < 2 {
            return None;
        }
        let envelope = Envelope::of(&Expansion::of(u), u);
        let Convergence { error, is_geometric } = envelope.converged()?;
        (envelope.ends_in_rounding() || !has_certain_gap(u)).then_some(Self { error, is_geometric })
    }
}
