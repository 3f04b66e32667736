//! The plain cubic spline, which smooth samples must not lose to.

#[path = "../../src/piecewise/samples/spline.rs"]
mod cubics;

pub fn spline(x: &[f64], u: &[f64], points: &[f64]) -> Vec<f64> {
    let slopes = cubics::slopes(x, u);
    let cell = |at: f64| x.partition_point(|&node| node <= at).clamp(1, x.len() - 1) - 1;
    points.iter().map(|&at| cubics::cubic([x, u, &slopes], cell(at), at)).collect()
}
