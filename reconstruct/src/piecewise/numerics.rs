//! Small sums and differences that every part uses.

/// The weights of the divided difference on some nodes, scaled to unit length. They cancel every
/// polynomial of a degree below `x.len() − 1`, and leave white noise as large as it was.
pub(crate) fn difference_weights(x: &[f64], weights: &mut [f64]) {
    let scale = 1.0 / (x[x.len() - 1] - x[0]);
    for (j, weight) in weights.iter_mut().enumerate() {
        let gaps = (0..x.len()).filter(|&k| k != j).map(|k| (x[j] - x[k]) * scale);
        *weight = 1.0 / gaps.product::<f64>();
    }
    let length = dot(weights, weights).sqrt();
    weights.iter_mut().for_each(|weight| *weight /= length);
}

/// In four partial sums, which the processor can keep in one vector.
pub(crate) fn dot(a: &[f64], b: &[f64]) -> f64 {
    let count = a.len().min(b.len());
    let ((a_lanes, a_rest), (b_lanes, b_rest)) =
        (a[..count].as_chunks::<4>(), b[..count].as_chunks::<4>());
    let mut sums = [0.0; 4];
    for (a, b) in a_lanes.iter().zip(b_lanes) {
        (0..4).for_each(|lane| sums[lane] += a[lane] * b[lane]);
    }
    sums.iter().sum::<f64>() + a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum::<f64>()
}

/// 0 up to `from` and 1 from `to` on, with no kink. `to` may be the lower one.
pub(crate) fn smooth_step(from: f64, to: f64, x: f64) -> f64 {
    let t = ((x - from) / (to - from)).clamp(0.0, 1.0);
    t * t * (3.0 - 2.0 * t)
}

/// The value below which a share of the values lie; zero if there are none.
pub(crate) fn quantile(mut values: Vec<f64>, share: f64) -> f64 {
    let rank = (share * values.len() as f64) as usize;
    if rank < values.len() { *values.select_nth_unstable_by(rank, f64::total_cmp).1 } else { 0.0 }
}

/// The largest magnitude; zero if there are no values.
pub(crate) fn largest(values: impl IntoIterator<Item = f64>) -> f64 {
    values.into_iter().fold(0.0, |most, value| value.abs().max(most))
}
