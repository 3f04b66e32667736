//! The domain of a typed problem along one axis.

use ringless_basis::{Grid, GridKind, Interval};

use super::basis::Basis;
use crate::SolverError;

/// Refinement starts from so many points.
pub(super) const FIRST: usize = 16;

/// The domain along one axis.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub enum Span {
    /// A Fourier, Chebyshev or Legendre grid, which sets the count of modes.
    Grid(Grid),
    /// An interval with two ends, which gets as many modes as the solution needs.
    Interval(Interval),
    /// One period, which does too.
    Period(Interval),
}

impl Span {
    pub(super) fn basis(&self) -> Result<Basis, SolverError> {
        let (interval, is_periodic) = match self {
            Self::Grid(grid) if grid.kind().is_polynomial() || grid.kind() == GridKind::Fourier => {
                return Ok(Basis::of(grid));
            }
            Self::Grid(grid) => {
                return Err(SolverError::Setup(format!(
                    "a typed equation needs a Fourier, Chebyshev or Legendre grid, not {grid}"
                )));
            }
            Self::Interval(interval) => (*interval, false),
            Self::Period(interval) => (*interval, true),
        };
        Ok(Basis { interval, is_periodic, modes: 0 }.with(FIRST))
    }

    /// Its own grid, or the usual one for some modes.
    pub(super) fn grid(&self, basis: Basis) -> Result<Grid, SolverError> {
        match self {
            Self::Grid(grid) => Some(grid.clone()),
            _ => basis.grid(basis.modes + usize::from(basis.is_periodic)),
        }
        .ok_or_else(|| too_short(basis))
    }
}

pub(super) fn too_short(basis: Basis) -> SolverError {
    SolverError::Setup(format!(
        "{} is too short to hold distinct points; shift or scale the coordinate",
        basis.interval
    ))
}
