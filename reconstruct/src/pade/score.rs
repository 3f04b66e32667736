//! How good a fit R is, judged from the samples u alone. Lower is better:
//!
//! ```text
//! score = TV(R) + ‖S (R − u)‖₁ / h
//! ```
//!
//! The total variation grows with every oscillation, left over or added. The misfit grows when
//! the fit smears a jump or loses a real feature. S, the average (¼, ½, ¼) of neighbours, hides
//! the ringing from the misfit, so removing it costs little; h is the mean spacing.

use ringless_basis::Samples;

use super::{Pade, Series};
use crate::reconstruction::Curve;

/// The score with the variation taken over the nodes only: a cheap lower bound of [`full`].
pub(super) fn at_nodes(fit: &impl Curve, u: &Samples) -> f64 {
    let values = fit.evaluate(u.grid().nodes());
    finite_or_worst(variation(&values, u) + misfit(&values, u))
}

/// The score with the variation between the nodes too, and under each pole, where a spike can hide.
pub(super) fn full<S: Series>(fit: &Pade<S>, u: &Samples) -> f64 {
    let (nodes, domain) = (u.grid().nodes(), u.grid().interval());
    let mut x = vec![domain.start(), domain.end()];
    x.extend(nodes);
    x.extend(nodes.windows(2).map(|cell| 0.5 * (cell[0] + cell[1])));
    let under_poles = (fit.poles.iter()).flat_map(|z| [z.re, z.re + z.im, z.re + 0.4 * z.im]);
    x.extend(under_poles.filter(|&x| domain.contains(x)));
    x.sort_by(f64::total_cmp);
    finite_or_worst(variation(&fit.evaluate(&x), u) + misfit(&fit.evaluate(nodes), u))
}

fn variation(values: &[f64], u: &Samples) -> f64 {
    let seam = match u.grid().is_periodic() {
        true => (values[0] - values[values.len() - 1]).abs(),
        false => 0.0,
    };
    seam + values.windows(2).map(|v| (v[1] - v[0]).abs()).sum::<f64>()
}

fn misfit(values: &[f64], u: &Samples) -> f64 {
    let (grid, last) = (u.grid(), values.len() - 1);
    let residual = |j: usize| values[j] - u.values()[j];
    let (before_first, after_last) = if grid.is_periodic() {
        (last, 0)
    } else {
        (1, last - 1)
    };
    let averaged = (0..=last).map(|j| {
        let before = if j == 0 { before_first } else { j - 1 };
        let after = if j == last { after_last } else { j + 1 };
        0.5 * residual(j) + 0.25 * (residual(before) + residual(after))
    });
    let weights = &grid.reference().weights;
    let norm: f64 = averaged.zip(weights).map(|(r, w)| r.abs() * w).sum();
    norm * last as f64 / 2.0
}

fn finite_or_worst(score: f64) -> f64 {
    if score.is_nan() { f64::INFINITY } else { score }
}
