#[path = "../../src/piecewise/samples/spline.rs"]
mod inner;
pub fn spline(x: &[f64], u: &[f64], points: &[f64]) -> Vec<f64> {
    let slopes = inner::slopes(x, u);
    let cell = |at: f64| x.partition_point(|&node| node <= at).clamp(1, x.len() - 1) - 1;
    points.iter().map(|&at| inner::cubic([x, u, &slopes], cell(at), at)).collect()
}
