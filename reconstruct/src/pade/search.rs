//! The search for degrees (Hesthaven, Kaber and Lurati, section 5.3): compute many fits, discard
//! those with a real pole, and keep the one that removes the most oscillation and adds the least.

use rayon::prelude::*;
use ringless_basis::Samples;

use super::score::Window;
use super::{Degrees, Pade, Table};
use crate::{Options, ReconstructError, shocks};

/// Scores within this factor of the least are tied. Among them the raw interpolant wins, so that
/// smooth data stay as they are; and otherwise the fit with the least variation.
const TIE: f64 = 1.005;
/// What having poles divided out adds to a tied fit's variation.
const REMOVAL_HANDICAP: f64 = 1.002;

/// A fit that interpolates gets this discount: on exact samples it is far more accurate away from
/// the jumps, which the score barely sees.
const INTERPOLANT_DISCOUNT: f64 = 0.97;

/// The best fit in each window.
pub(super) fn best<T: Table>(
    table: &T,
    u: &Samples,
    windows: &[Window],
    options: &Options,
    candidates: &[Degrees],
) -> Result<Vec<Pade<T::Series>>, ReconstructError> {
    // Dividing poles out would not honour a degree that the user gave.
    let may_remove_poles = options.remove_poles || !options.fixes_a_degree();
    let top_mode = table.limits().top_mode;
    if !options.fixes_a_degree() && shocks::is_resolved(u) {
        let raw = Degrees {
            numerator: top_mode,
            denominator: 0,
        };
        return Ok(vec![Pade::fit(table, raw, None); windows.len()]);
    }
    // For constant data every score is rounding noise.
    let noise = 1e-13 * table.magnitude() * top_mode as f64;
    let discount = |fit: &Pade<T::Series>| {
        let interpolates = fit.removed_poles == 0 && table.limits().cutoff(fit.degrees) == top_mode;
        if interpolates && fit.degrees.denominator > 0 {
            INTERPOLANT_DISCOUNT
        } else {
            1.0
        }
    };
    let fits = |degrees: Degrees| {
        let plain = Pade::fit(table, degrees, options.route);
        let mended = may_remove_poles
            .then(|| plain.without_real_poles(table))
            .flatten();
        [Some(plain), mended]
    };

    // A cheap bound for every fit in every window; then the full score, only while one could win.
    let bounds = |&degrees: &Degrees| -> Vec<f64> {
        let fits = fits(degrees);
        let bound =
            |window| usable(&fits, window).map(|fit| discount(fit) * window.lower_bound(fit));
        windows
            .iter()
            .map(|window| bound(window).unwrap_or(f64::INFINITY))
            .collect()
    };
    let bounds: Vec<Vec<f64>> = candidates.par_iter().map(bounds).collect();
    let winner = |(number, window): (usize, &Window)| {
        let mut order: Vec<_> = bounds
            .iter()
            .map(|bounds| bounds[number])
            .zip(candidates)
            .collect();
        order.sort_by(|a, b| a.0.total_cmp(&b.0));
        let (mut limit, mut contenders) = (f64::MAX, Vec::new());
        for (bound, &degrees) in order {
            if bound > limit {
                break;
            }
            let is_raw = degrees.numerator == top_mode;
            if let Some(fit) = usable(&fits(degrees), window)
                && let [variation, misfit] = window
                    .score(fit, &fit.poles)
                    .map(|part| discount(fit) * part)
                && variation + misfit <= limit
                && (is_raw || options.fixes_a_degree() || window.is_less_wavy(fit))
            {
                limit = limit.min(TIE * (variation + misfit) + noise);
                let handicap = if fit.removed_poles > 0 {
                    REMOVAL_HANDICAP
                } else {
                    1.0
                };
                let rank = if is_raw { -1.0 } else { handicap * variation };
                contenders.push((variation + misfit, rank, fit.clone()));
            }
        }
        let tied = contenders.into_iter().filter(|&(score, ..)| score <= limit);
        tied.min_by(|a, b| a.1.total_cmp(&b.1)).map(|(.., fit)| fit)
    };
    let winners: Option<Vec<_>> = windows.par_iter().enumerate().map(winner).collect();
    winners.ok_or_else(|| {
        ReconstructError::NoFit(format!(
            "none of the {} fits tried is finite and free of real poles; leave the degrees out, or give both",
            candidates.len()
        ))
    })
}

/// The first of the fits that has no real pole in the window.
fn usable<'a, S>(fits: &'a [Option<Pade<S>>], window: &Window) -> Option<&'a Pade<S>> {
    let is_clear = |fit: &&Pade<S>| {
        !fit.poles
            .iter()
            .any(|z| z.im == 0.0 && window.image(z.re).is_some())
    };
    fits.iter().flatten().find(is_clear)
}
