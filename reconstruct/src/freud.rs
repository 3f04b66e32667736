//! Freud reprojection, under the weight exp(−c t²ⁿ).
//!
//! Gegenbauer's weight narrows as the number of modes grows, so its polynomials extrapolate over
//! most of a piece. This one widens, which spares them both Runge's phenomenon and rounding.
//! Equation numbers are those of Gelb and Tanner, *Robust reprojection methods for the resolution
//! of the Gibbs phenomenon*.

use std::f64::consts::SQRT_2;

use ringless_basis::Samples;

use crate::reprojection::{self, MOST, Piece, Reprojection, angles};
use crate::{Method, Options, ReconstructError, Reconstruction};

/// The weight at the ends of a piece, e⁻ᶜ.
const LEAST_WEIGHT: f64 = 1e-24;
/// The multiples of the paper's order that are tried, and the cells that each term needs.
const WIDENINGS: [usize; 4] = [1, 2, 4, 8];
const CELLS_A_TERM: f64 = 2.5;
/// Misfits within this factor differ only by the ringing.
const NEAR: f64 = 1.5;

pub(crate) fn check(options: &Options) -> Result<(), ReconstructError> {
    let cause = match (options.order, options.degree) {
        (Some(order), _) if !(1..=MOST).contains(&order) => {
            format!("the order n of Freud's weight must be from 1 to {MOST}, not {order}")
        }
        (_, Some(degree)) if degree > MOST => {
            format!("a Freud reprojection's degree may be at most {MOST}, not {degree}")
        }
        _ => return Ok(()),
    };
    Err(ReconstructError::Options(cause))
}

pub(crate) fn reconstruct(u: &Samples, options: &Options) -> Reconstruction {
    reprojection::reconstruct(u, (Method::Freud, "Freud"), options.origin, |piece| {
        // Eqs. 3.14 and 3.17, in which N (b − a) is the number of cells.
        let order = (((0.5 * piece.cells).sqrt() - 2.0 * SQRT_2).round() as usize).clamp(1, MOST);
        let degree = |cells_each: f64| ((piece.cells / cells_each) as usize).clamp(1, MOST);
        let given = options.order.unwrap_or(order);
        match (options.tolerance, options.degree) {
            (Some(share), most) => {
                let mut sum = project(piece, given, most.unwrap_or(degree(8.0)));
                sum.coefficients.truncate(until_within(&sum.coefficients, share * u.magnitude()));
                (sum, given)
            }
            (None, Some(degree)) => (project(piece, given, degree), given),
            // The paper's values are those of the limit. A piece of a few dozen cells needs a wider
            // weight, and more terms.
            (None, None) => {
                let orders = match options.order {
                    Some(order) => vec![order],
                    None => WIDENINGS.map(|factor| (factor * order).min(MOST)).into(),
                };
                least_term(piece, &orders, degree(CELLS_A_TERM))
            }
        }
    })
}

fn project(piece: &Piece, order: usize, degree: usize) -> Reprojection {
    let angles = angles((2.0 * piece.cells) as usize + 64 + 2 * degree + 16 * order);
    let t: Vec<f64> = angles.iter().map(|angle| angle.cos()).collect();
    let weight =
        |(t, angle): (&f64, &f64)| LEAST_WEIGHT.powf(t.powi(2 * order as i32)) * angle.sin();
    let weights: Vec<f64> = t.iter().zip(&angles).map(weight).collect();
    piece.project(&weights, stieltjes(&t, &weights, degree + 1))
}

/// The recurrence of a weight's orthonormal polynomials, which has no closed form: each bₘ₊₁ is
/// the norm of t ψₘ − bₘ ψₘ₋₁.
fn stieltjes(t: &[f64], weights: &[f64], count: usize) -> Vec<f64> {
    let total: f64 = weights.iter().sum();
    // Times the root of the weight, so that norms are plain sums.
    let mut current: Vec<f64> = weights.iter().map(|w| (w / total).sqrt()).collect();
    let (mut previous, mut b) = (vec![0.0; t.len()], 0.0);
    let next = |_| {
        previous
            .iter_mut()
            .zip(&current)
            .zip(t)
            .for_each(|((psi, now), t)| *psi = t * now - b * *psi);
        b = previous.iter().map(|psi| psi * psi).sum::<f64>().sqrt();
        previous.iter_mut().for_each(|psi| *psi /= b);
        std::mem::swap(&mut previous, &mut current);
        b
    };
    (0..count).map(next).collect()
}

/// The mean size of each three neighbours. One or two may vanish by symmetry.
fn means(terms: &[f64]) -> impl Iterator<Item = f64> {
    terms.windows(3).map(|three| three.iter().map(|term| term.abs()).sum::<f64>() / 3.0)
}

/// How many coefficients come before three in a row that are noise (eqs. 4.1 and 4.2).
fn until_within(coefficients: &[f64], noise: f64) -> usize {
    means(coefficients).position(|mean| mean < noise).unwrap_or(coefficients.len()).max(1)
}

/// The best partial sum at some orders, where the noise is not known. At the ends of a piece the
/// terms fall once they hold the function, and then grow with the polynomials. So the terms that
/// follow a sum tell its error, if it is about as near to the data as any.
fn least_term(piece: &Piece, orders: &[usize], degree: usize) -> (Reprojection, usize) {
    let mut series: Vec<_> =
        orders.iter().map(|&order| project(piece, order, degree + 3)).collect();
    let mut sums = Vec::new();
    for (number, series) in series.iter().enumerate() {
        let (terms, misfits) = (series.terms(1.0).collect::<Vec<_>>(), piece.misfits(series));
        sums.extend(
            means(&terms[1..])
                .zip(misfits)
                .zip(1..)
                .map(|((error, misfit), count)| (error, misfit, number, count)),
        );
    }
    let least = sums.iter().map(|sum| sum.1).fold(f64::INFINITY, f64::min);
    let best =
        sums.into_iter().filter(|sum| sum.1 <= NEAR * least).min_by(|a, b| a.0.total_cmp(&b.0));
    let (.., number, count) = best.unwrap_or((0.0, 0.0, 0, 1));
    series[number].coefficients.truncate(count);
    (series.swap_remove(number), orders[number])
}
