//! Gegenbauer reprojection: on each smooth piece, the ringing series is expanded again in the
//! polynomials Cₘ^λ, whose weight (1 − t²)^(λ − ½) hides the piece's ends.
//!
//! With λ and the degree both growing as the number of modes, the error falls exponentially up to
//! the jump (Gottlieb and Shu, *On the Gibbs phenomenon and its resolution*, section 4). It needs
//! the jumps' places, and amplifies every error towards them.

use ringless_basis::Samples;

use crate::reprojection::{self, MOST, angles};
use crate::{Method, Options, ReconstructError, Reconstruction};

/// Beyond this default, the growth of Cₘ^λ at the ends costs more digits than the method gains.
const MOST_DEFAULT: usize = 12;

pub(crate) fn check(options: &Options) -> Result<(), ReconstructError> {
    let cause = match (options.order, options.degree) {
        (Some(order), _) if !(1..=MOST).contains(&order) => {
            format!("Gegenbauer's order λ must be from 1 to {MOST}, not {order}")
        }
        (_, Some(degree)) if degree > MOST => {
            format!("Gegenbauer's degree may be at most {MOST}, not {degree}")
        }
        _ => return Ok(()),
    };
    Err(ReconstructError::Options(cause))
}

pub(crate) fn reconstruct(u: &Samples, options: &Options) -> Reconstruction {
    reprojection::reconstruct(u, (Method::Gegenbauer, "Gegenbauer"), options.origin, |piece| {
        // Gottlieb and Shu take both near a quarter of the wavelengths in the piece.
        let default = ((piece.cells / 8.0) as usize).clamp(1, MOST_DEFAULT);
        let (order, degree) = (options.order.unwrap_or(default), options.degree.unwrap_or(default));
        // With t = cos θ the weight is sin^{2λ} θ.
        let (lambda, angles) =
            (order as f64, angles((2.0 * piece.cells) as usize + 32 + degree + order));
        let weights: Vec<f64> = angles.iter().map(|angle| angle.sin().powf(2.0 * lambda)).collect();
        let b = |m: f64| {
            0.5 * (m * (m + 2.0 * lambda - 1.0) / ((m + lambda) * (m + lambda - 1.0))).sqrt()
        };
        (piece.project(&weights, (1..=degree + 1).map(|m| b(m as f64)).collect()), order)
    })
}
