//! Many pairs of degrees on one set of data: which fits have a real pole, and how good the others are.

use ringless_basis::{Grid, Samples, jobs};

use super::degrees::Degrees;
use super::diagnostics::Diagnostics;
use super::fourier::FourierMoments;
use super::legendre::LegendreMoments;
use super::moments::Moments;
use super::ratio::Pade;
use crate::reconstruction::Curve;
use crate::score::Window;
use crate::{Options, Reconstruction};

/// The highest mode of a grid, and how many modes each degree of a denominator uses up.
pub fn modes(grid: &Grid) -> (usize, usize) {
    let limits = match grid.is_periodic() {
        true => super::fourier::limits(grid.points()),
        false => super::legendre::limits(grid),
    };
    (limits.top_mode, limits.modes_per_degree)
}

/// The Padé fit of each pair (numerator, denominator), in the Galerkin form on a periodic grid;
/// or `None` if it has a real pole, or needs more modes than the data have.
pub fn pole_free_fits(u: &Samples, pairs: &[(usize, usize)]) -> Vec<Option<Reconstruction>> {
    if u.grid().is_periodic() {
        return fits(&FourierMoments::new(u), u, pairs);
    }
    let possible = pairs.iter().filter(|(m, l)| m.saturating_add(*l) < u.grid().points());
    let denominator = possible.map(|pair| pair.1).max();
    fits(&LegendreMoments::new(u, &Options { denominator, ..Options::default() }), u, pairs)
}

fn fits<T: Moments>(
    moments: &T,
    u: &Samples,
    pairs: &[(usize, usize)],
) -> Vec<Option<Reconstruction>> {
    let (limits, plain) = (moments.limits(), Options::default());
    let fit = |&(numerator, denominator): &(usize, usize)| {
        let degrees = Degrees { numerator, denominator };
        if limits.cutoff(degrees) > limits.top_mode {
            return None;
        }
        // A change of sign proves a pole, and costs far less than the roots.
        let q = Pade::denominator(moments, degrees, &plain);
        if q.evaluate(u.grid().nodes()).windows(2).any(|q| q[0] * q[1] < 0.0) {
            return None;
        }
        let fit = Pade::over(moments, degrees, q);
        let result = Diagnostics::of(moments, &fit, None).with_fit(moments, fit, u, &plain);
        result.real_poles.is_empty().then_some(result)
    };
    jobs::map(pairs.iter(), fit)
}

/// What the search for degrees minimises, from the data alone: variation plus residual.
pub fn scorer(u: &Samples) -> impl Fn(&Reconstruction) -> f64 + Sync + use<> {
    let window = Window::whole(u);
    move |fit| window.total(fit, &fit.poles)
}
