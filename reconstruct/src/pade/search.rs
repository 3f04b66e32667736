//! The search for degrees (Hesthaven, Kaber and Lurati, section 5.3): compute many fits, discard
//! those with a real pole, and keep the one that removes the most oscillation and adds the least.

use ringless_basis::{Samples, Sort, jobs};

use super::degrees::Degrees;
use super::moments::Moments;
use super::ratio::Pade;
use crate::edges::shocks;
use crate::score::{TIE, Window};
use crate::{Options, ReconstructError};

/// What having poles divided out adds to a tied fit's variation.
const REMOVAL_HANDICAP: f64 = 1.002;
/// A fit that interpolates gets this discount: on exact samples it is far more accurate away from
/// the jumps, which the score barely sees.
const INTERPOLANT_DISCOUNT: f64 = 0.97;

/// The best fit in each window. Among tied scores the raw interpolant wins, so that smooth data
/// stay as they are; and otherwise the fit with the least variation.
pub(super) fn best<T: Moments>(
    moments: &T,
    u: &Samples,
    windows: &[Window],
    options: &Options,
    candidates: &[Degrees],
) -> Result<Vec<Pade<T::Polynomial>>, ReconstructError> {
    if !options.fixes_a_degree() && shocks::is_resolved(u) {
        let raw = Degrees { numerator: moments.limits().top_mode, denominator: 0 };
        return Ok(vec![Pade::fit(moments, raw, &Options::default()); windows.len()]);
    }
    let search = Search { moments, options };
    let bounds: Vec<_> =
        jobs::map(candidates.iter(), |&degrees| search.lower_bounds(degrees, windows));
    let winner = |(number, window)| {
        let bounds = bounds.iter().map(|bounds: &Vec<f64>| bounds[number]);
        search.winner(window, bounds.zip(candidates.iter().copied()).collect())
    };
    let winners: Option<Vec<_>> =
        jobs::map(windows.iter().enumerate(), winner).into_iter().collect();
    winners.ok_or_else(|| {
        ReconstructError::NoFit(format!(
            "none of the {} fits tried is finite and free of real poles; leave the degrees out, or give both",
            candidates.len()
        ))
    })
}

struct Search<'a, T> {
    moments: &'a T,
    options: &'a Options,
}

impl<T: Moments> Search<'_, T> {
    /// The fit with these degrees, and the same with its real poles divided out.
    fn fits(&self, degrees: Degrees) -> [Option<Pade<T::Polynomial>>; 2] {
        let plain = Pade::fit(self.moments, degrees, self.options);
        // Dividing poles out would not honour a degree that the user gave.
        let may_remove_poles = self.options.remove_poles || !self.options.fixes_a_degree();
        let mended = may_remove_poles.then(|| plain.without_real_poles(self.moments)).flatten();
        [Some(plain), mended]
    }

    fn discount(&self, fit: &Pade<T::Polynomial>) -> f64 {
        let limits = self.moments.limits();
        let interpolates = fit.removed.is_empty() && limits.cutoff(fit.degrees) == limits.top_mode;
        if interpolates && fit.degrees.denominator > 0 { INTERPOLANT_DISCOUNT } else { 1.0 }
    }

    /// For each window, a cheap score that these degrees cannot beat.
    fn lower_bounds(&self, degrees: Degrees, windows: &[Window]) -> Vec<f64> {
        let fits = self.fits(degrees);
        let bound =
            |window| usable(&fits, window).map(|fit| self.discount(fit) * window.lower_bound(fit));
        windows.iter().map(|window| bound(window).unwrap_or(f64::INFINITY)).collect()
    }

    /// Scores the candidates in full, in the order of their bounds, while one could still win.
    fn winner(
        &self,
        window: &Window,
        mut candidates: Vec<(f64, Degrees)>,
    ) -> Option<Pade<T::Polynomial>> {
        candidates.sort_with(|a, b| a.0.total_cmp(&b.0));
        let top_mode = self.moments.limits().top_mode;
        // For constant data every score is rounding noise.
        let noise = 1e-13 * self.moments.magnitude() * top_mode as f64;
        let (mut limit, mut contenders) = (f64::MAX, Vec::new());
        for (bound, degrees) in candidates {
            if bound > limit {
                break;
            }
            let fits = self.fits(degrees);
            let Some(fit) = usable(&fits, window) else { continue };
            let [variation, misfit] =
                window.score(fit, &fit.poles).map(|part| self.discount(fit) * part);
            let (score, is_raw) = (variation + misfit, degrees.numerator == top_mode);
            if score <= limit
                && (is_raw || self.options.fixes_a_degree() || window.is_less_wavy(fit))
            {
                limit = limit.min(TIE * score + noise);
                let handicap = if fit.removed.is_empty() { 1.0 } else { REMOVAL_HANDICAP };
                let rank = if is_raw { -1.0 } else { handicap * variation };
                contenders.push((score, rank, fit.clone()));
            }
        }
        let tied = contenders.into_iter().filter(|&(score, ..)| score <= limit);
        tied.min_by(|a, b| a.1.total_cmp(&b.1)).map(|(.., fit)| fit)
    }
}

/// The first of the fits that has no real pole in the window.
fn usable<'a, S>(fits: &'a [Option<Pade<S>>], window: &Window) -> Option<&'a Pade<S>> {
    let is_clear =
        |fit: &&Pade<S>| !fit.poles.iter().any(|z| z.im == 0.0 && window.image(z.re).is_some());
    fits.iter().flatten().find(is_clear)
}
