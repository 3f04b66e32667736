//! The cubic spline with not-a-knot ends (de Boor, *A Practical Guide to Splines*, chapter IV).

/// The spline's slopes at four or more nodes; at fewer, those of the chords.
pub fn slopes(x: &[f64], u: &[f64]) -> Vec<f64> {
    let last = x.len() - 1;
    let h: Vec<f64> = x.windows(2).map(|x| x[1] - x[0]).collect();
    let rise: Vec<f64> = (0..last).map(|j| (u[j + 1] - u[j]) / h[j]).collect();
    if last < 3 {
        return (0..=last).map(|j| rise.get(j).or(rise.last()).copied().unwrap_or(0.0)).collect();
    }
    // Each row has its entries below, on and above the diagonal, and its right side.
    let end = |a: usize, b: usize| {
        let span = h[a] + h[b];
        [0.0, h[b], span, ((h[a] + 2.0 * span) * h[b] * rise[a] + h[a] * h[a] * rise[b]) / span]
    };
    let inner = |j: usize| {
        [h[j], 2.0 * (h[j - 1] + h[j]), h[j - 1], 3.0 * (h[j] * rise[j - 1] + h[j - 1] * rise[j])]
    };
    let mut rows: Vec<[f64; 4]> = [end(0, 1)].into_iter().chain((1..last).map(inner)).collect();
    rows.push(end(last - 1, last - 2));
    rows[last].swap(0, 2);
    for j in 1..=last {
        let factor = rows[j][0] / rows[j - 1][1];
        rows[j][1] -= factor * rows[j - 1][2];
        rows[j][3] -= factor * rows[j - 1][3];
    }
    let mut slopes = vec![0.0; last + 2];
    for j in (0..=last).rev() {
        slopes[j] = (rows[j][3] - rows[j][2] * slopes[j + 1]) / rows[j][1];
    }
    slopes.truncate(last + 1);
    slopes
}

/// The same, limited so that the spline is monotone where the nodes are, but for a `tolerance` (Hyman).
pub fn monotone_slopes(x: &[f64], values: &[f64], tolerance: f64) -> Vec<f64> {
    let mut slopes = slopes(x, values);
    for (j, (x, u)) in x.windows(3).zip(values.windows(3)).enumerate() {
        let [left, right] = [0, 1].map(|k| (u[k + 1] - u[k]) / (x[k + 1] - x[k]));
        let around = &values[j.saturating_sub(1)..(j + 4).min(values.len())];
        if [1.0, -1.0].iter().any(|sign| around.is_sorted_by(|a, b| sign * (a - b) <= tolerance)) {
            let most = 3.0 * if left.abs() < right.abs() { left } else { right };
            slopes[j + 1] = slopes[j + 1].clamp(most.min(0.0), most.max(0.0));
        }
    }
    slopes
}

/// The cubic with these values and slopes at the ends of the cell that begins at the node `j`.
pub fn cubic([x, u, slopes]: [&[f64]; 3], j: usize, at: f64) -> f64 {
    let h = x[j + 1] - x[j];
    let (t, rise) = ((at - x[j]) / h, (u[j + 1] - u[j]) / h);
    let bend = (1.0 - t) * (slopes[j] - rise) - t * (slopes[j + 1] - rise);
    u[j] + h * t * (rise + (1.0 - t) * bend)
}
