//! Singular Fourier–Padé reconstruction (Driscoll and Fornberg, *A Padé-based algorithm for
//! overcoming the Gibbs phenomenon*).
//!
//! With z = e^{iθ}, a Fourier series is twice the real part of a power series u⁺(z), and a jump at
//! zₛ is a logarithm in it. Poles can only imitate that, so the fit takes it as it is:
//!
//! ```text
//! u⁺ ≈ (p + Σ rₛ log(1 − z/zₛ)) / q
//! ```
//!
//! The modes above p's degree give linear conditions on q and the rₛ.

mod circle;
mod fit;
mod places;

use ringless_basis::{Grid, GridKind, Samples};

use crate::piecewise::Piecewise;
use crate::reconstruction::places;
use crate::score::Window;
use crate::{Method, Options, ReconstructError, Reconstruction};
use circle::Circle;
use fit::Fit;

/// The degrees of q that are tried. The last is well past where the conditions become rounding.
const DENOMINATORS: [usize; 13] = [0, 1, 2, 3, 4, 6, 8, 10, 12, 15, 18, 24, 32];
const MOST_DENOMINATOR: usize = 200;
/// More edges than this would make the system too large.
const MOST_EDGES: usize = 24;
/// A higher degree must cut the residual to this share, or it only fits the noise.
const PROGRESS: f64 = 0.3;
/// A fit whose score is this many times the least has a spike. A smaller gap says nothing, since
/// a poor fit saves variation by falling short of the jumps.
const SPIKY: f64 = 1.1;
const ROUNDING: f64 = 1e-14;

pub(crate) fn check(grid: &Grid, options: &Options) -> Result<(), ReconstructError> {
    let top = if grid.is_periodic() { grid.points() / 2 } else { grid.points() - 1 };
    let cause = match (grid.kind(), options.cutoff, options.denominator) {
        (GridKind::Uniform | GridKind::LegendreGauss | GridKind::LegendreLobatto, ..) => format!(
            "singular-pade needs the modes of a Fourier or a Chebyshev grid, in which a jump is a logarithm, and these data are {grid}; use auto, freud or pade-legendre"
        ),
        (_, Some(cutoff), _) if cutoff > top => {
            format!("the cutoff may be at most the data's highest mode, N = {top}, not {cutoff}")
        }
        (.., Some(degree)) if degree > MOST_DENOMINATOR => {
            format!("the denominator may be at most {MOST_DENOMINATOR}, not {degree}")
        }
        _ => return Ok(()),
    };
    Err(ReconstructError::Options(cause))
}

pub(crate) fn reconstruct(
    u: &Samples,
    options: &Options,
) -> Result<Reconstruction, ReconstructError> {
    let refuse = |cause: String| ReconstructError::Options(format!("singular-pade {cause}"));
    let pieces = Piecewise::fit(u, options.origin);
    let (rings, mut exact_waves) = (pieces.rings(), pieces.exact_waves());
    let mut found = pieces.into_reconstruction(Method::SingularPade);
    match found.edges().len() {
        0 => {
            let explanation = "No jump or kink was found, so no logarithm is needed: this is the raw interpolant.";
            return Ok(Reconstruction::new(Method::SingularPade, u.clone(), explanation.into()));
        }
        1..=MOST_EDGES => {}
        count => {
            return Err(refuse(format!(
                "takes at most {MOST_EDGES} jumps and kinks, and these data have {count}; use auto"
            )));
        }
    }
    if let Some((jumps, top)) = rings.then(|| places::refined(u, &found)).flatten() {
        (found.jumps, exact_waves) = (jumps, Some(top));
    }
    let edges = found.edges();
    let circle = match rings || options.cutoff.is_some() {
        true => Circle::of_series(u, &edges, options.cutoff.or(exact_waves)),
        false => Circle::of_samples(u, &found),
    };
    let (most, cutoff) = (circle.most_denominator(), circle.cutoff);
    let too_few = |needed: &str| {
        refuse(format!(
            "has too few modes: those up to {cutoff} allow {needed} for {} jumps and kinks",
            edges.len()
        ))
    };
    let fit = match (options.denominator, most) {
        (_, None) => return Err(too_few("no logarithms")),
        (Some(degree), Some(most)) if degree > most => {
            return Err(too_few(&format!("a denominator of degree {most} at most")));
        }
        (Some(degree), _) => Fit::new(&circle, degree),
        (None, Some(most)) => {
            best(&circle, most, u, exact_waves.is_some(), options.tolerance.unwrap_or(ROUNDING))
        }
    };
    let fit =
        fit.ok_or_else(|| ReconstructError::NoFit("no singular Padé fit is finite".into()))?;

    let ([p, q, r], poles) = (fit.degrees(), fit.poles());
    let what = if circle.is_sampled() {
        "the samples".into()
    } else {
        format!("the modes up to {cutoff}")
    };
    let explanation = format!(
        "Singular Padé fit to {what}, with a logarithm at x = {}. Its degrees are {p} in the numerator, {q} in the denominator and {r} in the factor of each logarithm.",
        places(&edges, u.grid().interval())
    );
    let mut result = Reconstruction::new(Method::SingularPade, fit, explanation);
    let named = [("numerator", p), ("denominator", q), ("logarithm_degree", r), ("cutoff", cutoff)];
    result.parameters = named.map(|(name, count)| (name.into(), count as f64)).into();
    (result.jumps, result.kinks) = (found.jumps, found.kinks);
    result.add_poles(poles);
    result.warn_of_poles("the singular Padé fit", u);
    Ok(result)
}

/// The paper takes the highest degrees that the modes allow, which suits exact ones. Here they rise
/// only while that pays, and a fit with a spike is passed over. On an exact series that is
/// one which varies more than the ringing did.
fn best(circle: &Circle, most: usize, u: &Samples, is_exact: bool, tolerance: f64) -> Option<Fit> {
    let (window, mut fits) = (Window::whole(u), Vec::new());
    let last = most.min(DENOMINATORS[DENOMINATORS.len() - 1]);
    for degree in DENOMINATORS.into_iter().filter(|&degree| degree < last).chain([last]) {
        let Some(fit) = Fit::new(circle, degree) else { continue };
        let poles: Vec<_> = fit.poles().iter().map(|pole| pole.0).collect();
        let (score, is_enough) = (window.total(&fit, &poles), fit.residual <= tolerance);
        fits.push((score, fit));
        if is_enough {
            break;
        }
    }
    let least = fits.iter().map(|(score, _)| *score).fold(f64::MAX, f64::min);
    let bound = SPIKY * least.max(if is_exact { window.total(u, &[]) } else { 0.0 });
    let smooth = fits.into_iter().filter(|(score, _)| *score <= bound).map(|(_, fit)| fit);
    smooth.reduce(|kept, next| if next.residual < PROGRESS * kept.residual { next } else { kept })
}
