//! Derivatives on points with any spacing.
//!
//! Newton's form of the interpolant gains one node at a time, from the side where the data are
//! smoother, as an ENO stencil does. The sum of its slopes stops where its terms are least.

const MOST_NODES: usize = 20;

/// The slope at each of some rising points, and how far it may be off.
pub(super) fn slope(x: &[f64], u: &[f64]) -> (Vec<f64>, Vec<f64>) {
    // The divided differences of each order, by their first node.
    let (mut table, cell) = (vec![u.to_vec()], (x[x.len() - 1] - x[0]) / x.len() as f64);
    // In cells, or high orders would overflow.
    let x = &x.iter().map(|place| (place - x[0]) / cell).collect::<Vec<_>>();
    for order in 1..MOST_NODES.min(x.len()) {
        let lower = table[order - 1].windows(2).zip(x.iter().zip(&x[order..]));
        table.push(lower.map(|(d, (first, last))| (d[1] - d[0]) / (last - first)).collect());
    }
    (0..x.len())
        .map(|j| at_node(x, &table, j))
        .map(|(slope, error)| (slope / cell, error / cell))
        .unzip()
}

fn at_node(x: &[f64], table: &[Vec<f64>], j: usize) -> (f64, f64) {
    /// A stencil stays centred unless the other side is this much smoother.
    const BIAS: f64 = 4.0;
    let (mut first, mut product, mut terms) = (j, 1.0, Vec::new());
    for (order, differences) in table.iter().enumerate().skip(1) {
        let leans_left = 2 * (j - first) >= order;
        let goes_left =
            match (first.checked_sub(1).map(|left| differences[left]), differences.get(first)) {
                (Some(left), Some(right)) if leans_left => BIAS * left.abs() < right.abs(),
                (Some(left), Some(right)) => left.abs() <= BIAS * right.abs(),
                (left, _) => left.is_some(),
            };
        first -= usize::from(goes_left);
        terms.push(differences[first] * product);
        product *= x[j] - x[if goes_left { first } else { first + order }];
    }
    // Two terms, since symmetry can make one vanish.
    let error =
        |count: &usize| terms[*count..].iter().take(2).map(|term| term.abs()).fold(0.0, f64::max);
    let Some(count) =
        (2..terms.len().saturating_sub(1)).min_by(|a, b| error(a).total_cmp(&error(b)))
    else {
        return (terms.iter().sum(), f64::INFINITY);
    };
    // Terms that fall to the last are all worth having.
    let kept = if count + 2 == terms.len() { terms.len() } else { count };
    (terms[..kept].iter().sum(), error(&count))
}

/// The derivative of an order, as the slope of the slope.
pub(super) fn derivative(x: &[f64], u: &[f64], order: usize) -> Vec<f64> {
    (0..order).fold(u.to_vec(), |u, _| slope(x, &u).0)
}

/// The slopes, each with the error of the rise over a cell, to compare with errors of the values.
pub(super) fn slopes_and_errors(x: &[f64], u: &[f64]) -> (Vec<f64>, Vec<f64>) {
    let (slopes, mut errors) = slope(x, u);
    errors.iter_mut().enumerate().for_each(|(j, error)| *error *= x[j.max(1)] - x[j.max(1) - 1]);
    (slopes, errors)
}

pub(super) fn largest(values: impl IntoIterator<Item = f64>) -> f64 {
    values.into_iter().fold(0.0, |most, value| value.abs().max(most))
}
