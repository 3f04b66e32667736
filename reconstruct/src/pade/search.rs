//! The search for degrees (Hesthaven, Kaber and Lurati, section 5.3): compute many fits, discard
//! those with a real pole, and keep the one that removes the most oscillation and adds the least.

use rayon::prelude::*;

use super::score::Window;
use super::{Degrees, Pade, Table};
use crate::{Options, ReconstructError};

/// A fit must win by this factor over a simpler kind: a plain Padé fit over the raw interpolant,
/// so that smooth data stay as they are, and a fit with poles divided out over a plain one.
const MARGIN: f64 = 1.02;

/// The best fit in each window.
pub(super) fn best<T: Table>(
    table: &T,
    windows: &[Window],
    options: &Options,
    candidates: &[Degrees],
) -> Result<Vec<Pade<T::Series>>, ReconstructError> {
    // Dividing poles out would not honour a degree that the user gave.
    let may_remove_poles = options.remove_poles || !options.fixes_a_degree();
    let top_mode = table.limits().top_mode;
    let handicap = |fit: &Pade<T::Series>, score: f64| {
        let is_raw = fit.degrees.numerator == top_mode;
        // For constant data every score is rounding noise.
        let noise = 1e-13 * table.magnitude() * top_mode as f64;
        (score + noise) * MARGIN.powi(i32::from(!is_raw) + i32::from(fit.removed_poles > 0))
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
            |window| usable(&fits, window).map(|fit| handicap(fit, window.lower_bound(fit)));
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
        let (mut least, mut winner) = (f64::INFINITY, None);
        for (bound, &degrees) in order {
            if bound >= least {
                break;
            }
            if let Some(fit) = usable(&fits(degrees), window)
                && let score = handicap(fit, window.score(fit, &fit.poles))
                && score < least
                && (options.fixes_a_degree()
                    || degrees.numerator == top_mode
                    || window.is_less_wavy(fit))
            {
                (least, winner) = (score, Some(fit.clone()));
            }
        }
        winner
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
