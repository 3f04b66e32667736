//! The search for degrees (Hesthaven, Kaber and Lurati, section 5.3): compute many fits, discard
//! those with a real pole, and keep the one that removes the most oscillation and adds the least.

use rayon::prelude::*;
use ringless_basis::Samples;

use super::{Degrees, Pade, Table, score};
use crate::{Options, ReconstructError};

/// A fit must win by this factor over a simpler kind: a plain Padé fit over the raw interpolant,
/// so that smooth data stay as they are, and a fit with poles divided out over a plain one.
const MARGIN: f64 = 1.02;

pub(super) fn best<T: Table>(
    table: &T,
    u: &Samples,
    options: &Options,
    candidates: &[Degrees],
) -> Result<Pade<T::Series>, ReconstructError> {
    // Dividing poles out would not honour a degree that the user gave.
    let may_remove_poles = options.remove_poles || !options.fixes_a_degree();
    let fit = |degrees: Degrees| {
        let fit = Pade::fit(table, degrees, options.route);
        (may_remove_poles || fit.real_poles().is_empty()).then(|| fit.without_real_poles(table))
    };
    let handicap = |fit: &Pade<T::Series>, score: f64| {
        let raw = fit.degrees.numerator == table.limits().top_mode;
        // For constant data every score is rounding noise.
        let noise = 1e-13 * table.magnitude() * u.grid().points() as f64;
        (score + noise) * MARGIN.powi(i32::from(!raw) + i32::from(fit.removed_poles > 0))
    };

    let mut bounds: Vec<(f64, Degrees)> = (candidates.par_iter())
        .filter_map(|&degrees| fit(degrees))
        .map(|fit| (handicap(&fit, score::at_nodes(&fit, u)), fit.degrees))
        .collect();
    bounds.sort_by(|a, b| a.0.total_cmp(&b.0));

    let (mut least, mut winner) = (f64::INFINITY, None);
    for (bound, degrees) in bounds {
        if bound >= least {
            break;
        }
        let Some(fit) = fit(degrees) else { continue };
        let score = handicap(&fit, score::full(&fit, u));
        if score < least {
            (least, winner) = (score, Some(fit));
        }
    }
    winner.ok_or_else(|| {
        ReconstructError::NoFit(format!(
            "none of the {} fits tried is finite and free of real poles; leave the degrees out, or give both",
            candidates.len()
        ))
    })
}
