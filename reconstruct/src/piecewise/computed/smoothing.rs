//! The last digits of a smooth piece.
//!
//! Around each node, polynomials of every degree are fitted on windows of every size, and each value
//! counts as far as the model trusts it. The result is a mean of these fits and of the node's own
//! value, in which those with the least estimated error count the most. No fit is ever selected, so
//! the result depends continuously on the data.

use std::ops::Range;

use crate::piecewise::numerics::dot;

const WINDOWS: [usize; 6] = [5, 9, 17, 33, 65, 129];
const MOST_DEGREE: usize = 9;
/// A misfit beyond the expected one is a bias, which widens a fit's variance by so many times itself.
const EXCESS: f64 = 10.0;

/// The values at the nodes `wanted` and their deviations, from values u with errors of some
/// variances. A change beyond the `allowed` one counts as error.
pub(super) fn smoothed(
    x: &[f64],
    [u, variances, allowed]: [&[f64]; 3],
    wanted: Range<usize>,
) -> [Vec<f64>; 2] {
    // The sums of the weights, of the weighted changes, and of the weighted squares of the errors.
    let mut sums: Vec<[f64; 3]> = variances.iter().map(|v| [v.powi(-2), 0.0, v.recip()]).collect();
    let sizes = WINDOWS.iter().map(|&size| size.min(x.len())).filter(|&size| size > 1);
    let mut sizes: Vec<usize> = sizes.collect();
    sizes.dedup();
    let mut basis = Vec::new();
    for size in sizes {
        // A window serves its middle node, and those that an end keeps from being in the middle.
        for first in 0..=x.len() - size {
            let from = if first == 0 { 0 } else { first + size / 2 };
            let to = if first + size == x.len() { x.len() } else { first + size / 2 + 1 };
            let (served, span) = (from.max(wanted.start)..to.min(wanted.end), first..first + size);
            if served.is_empty() {
                continue;
            }
            let (terms, misfits) =
                expand(&x[span.clone()], &u[span.clone()], &variances[span], &mut basis);
            for j in served {
                let q = |degree: usize| basis[degree * size + j - first] * variances[j].sqrt();
                let (mut change, mut leverage) = (-u[j], 0.0);
                for degree in 0..terms.len().saturating_sub(2) {
                    (change, leverage) =
                        (change + terms[degree] * q(degree), leverage + q(degree).powi(2));
                    // The error has the noise that the fit lets through, what it leaves unexplained
                    // beyond that, and the next two terms.
                    let excess = (misfits[degree] - (size - degree - 1) as f64).max(0.0);
                    let next: f64 =
                        (degree + 1..degree + 3).map(|k| (terms[k] * q(k)).powi(2)).sum();
                    let beyond = (change.abs() - allowed[j]).max(0.0);
                    let variance = leverage * (1.0 + EXCESS * excess) + next + beyond.powi(2);
                    let [weights, changes, squares] = &mut sums[j];
                    let weight = variance.powi(-2);
                    (*weights, *changes) = (*weights + weight, *changes + weight * change);
                    *squares += weight * variance;
                }
            }
        }
    }
    let values = u.iter().zip(&sums).map(|(u, [weights, changes, _])| u + changes / weights);
    [
        values.collect(),
        sums.iter().map(|[weights, _, squares]| (squares / weights).sqrt()).collect(),
    ]
}

/// The coefficients of u in the polynomials that are orthonormal under the weights 1/variance
/// (Forsythe), and the χ² that each degree leaves. `basis` gets the polynomials over the deviations.
fn expand(x: &[f64], u: &[f64], variances: &[f64], basis: &mut Vec<f64>) -> (Vec<f64>, Vec<f64>) {
    let (size, middle, length) = (x.len(), 0.5 * (x[0] + x[x.len() - 1]), x[x.len() - 1] - x[0]);
    let t: Vec<f64> = x.iter().map(|x| (x - middle) / length).collect();
    let mut next: Vec<f64> = variances.iter().map(|variance| variance.sqrt().recip()).collect();
    let mut residual: Vec<f64> = u.iter().zip(&next).map(|(u, weight)| u * weight).collect();
    let (mut terms, mut misfits) = (Vec::new(), Vec::new());
    basis.clear();
    for degree in 0..size.min(MOST_DEGREE + 3).min(size / 2 + 3) {
        let norm = dot(&next, &next).sqrt().max(f64::MIN_POSITIVE);
        basis.extend(next.iter().map(|q| q * norm.recip()));
        let (q, before) = (&basis[degree * size..], &basis[degree.saturating_sub(1) * size..]);
        let term = dot(q, &residual);
        residual.iter_mut().zip(q).for_each(|(r, q)| *r -= term * q);
        terms.push(term);
        misfits.push(dot(&residual, &residual));
        let beta = if degree > 0 { norm } else { 0.0 };
        for (((next, t), q), before) in next.iter_mut().zip(&t).zip(q).zip(before) {
            *next = t * q - beta * before;
        }
        let alpha = dot(&next, q);
        next.iter_mut().zip(q).for_each(|(next, q)| *next -= alpha * q);
    }
    (terms, misfits)
}
