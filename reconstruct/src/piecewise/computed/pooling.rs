//! Local means, from which the variances are learnt.

/// No variance may vanish, or it could never grow again.
const LEAST_VARIANCE: f64 = 1e-36;

/// Sums of the neighbours, with weights that fall linearly to zero.
pub(super) fn pool(values: &[f64], reach: usize) -> Vec<f64> {
    let mut sums: Vec<f64> = values.iter().map(|value| reach as f64 * value).collect();
    for lag in 1..reach.min(values.len()) {
        let weight = (reach - lag) as f64;
        sums[lag..].iter_mut().zip(values).for_each(|(sum, value)| *sum += weight * value);
        sums.iter_mut().zip(&values[lag..]).for_each(|(sum, value)| *sum += weight * value);
    }
    sums
}

/// The same within each run of equal labels.
pub(super) fn pool_within(pieces: &[Option<usize>], values: &[f64], reach: usize) -> Vec<f64> {
    let mut sums = Vec::with_capacity(values.len());
    for piece in pieces.chunk_by(|a, b| a == b) {
        sums.extend(pool(&values[sums.len()..][..piece.len()], reach));
    }
    sums
}

/// Variances, as ratios of pooled sums.
pub(super) fn ratios(above: &[f64], below: &[f64]) -> Vec<f64> {
    // Nothing in data of order one has a variance much above one.
    let ratio = |(a, b): (&f64, &f64)| {
        if *b > 0.0 { (a / b).clamp(LEAST_VARIANCE, 16.0) } else { LEAST_VARIANCE }
    };
    above.iter().zip(below).map(ratio).collect()
}
