//! Cosine and sine series, which no grid has as its own modes.
//!
//! On enough Chebyshev points such a series is exact, and its even or odd extension is a Fourier
//! series over twice the domain. The fit is made to that.

use ringless_basis::{Grid, GridKind, Interval, Samples};

use crate::Origin;
use crate::envelope::Envelope;
use crate::expansion::Expansion;
use crate::piecewise::Piecewise;

/// The modes after the last one of a series are under this share of the data's range.
const EXACT: f64 = 1e-9;

/// The fit, if the data are such a series, cut off so that it rings.
pub(crate) fn fit(u: &Samples, origin: Option<Origin>) -> Option<Piecewise> {
    let (grid, domain, (low, high)) = (u.grid(), u.grid().interval(), u.range());
    if grid.kind() != GridKind::ChebyshevLobatto || origin == Some(Origin::Samples) {
        return None;
    }
    let own = Envelope::of(&Expansion::of(u), u).converged();
    own.filter(|own| own.error <= EXACT * (high - low) && !own.is_geometric)?;
    let period = Interval::new(domain.start(), domain.end() + domain.length()).ok()?;
    let doubled = Grid::new(GridKind::Fourier, 2 * grid.points(), period).ok()?;
    let half = u.interpolate(&doubled.nodes()[..=grid.points()]);
    [1.0, -1.0].into_iter().find_map(|sign| {
        let mirrored = half[1..grid.points()].iter().rev().map(|u| sign * u);
        let extended =
            Samples::new(doubled.clone(), half.iter().copied().chain(mirrored).collect());
        let extended = extended.ok()?;
        Expansion::of(&extended).early_end().filter(|&(_, rest)| rest <= EXACT * (high - low))?;
        Some(Piecewise::fit(&extended, origin)).filter(Piecewise::rings).map(Piecewise::first_half)
    })
}
