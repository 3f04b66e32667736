use ringless_basis::{Grid, GridKind, Interval, Samples};
use ringless_reconstruct::{Options, Reconstruction, reconstruct};

pub fn grid(kind: GridKind, points: usize) -> Grid {
    Grid::new(kind, points, Interval::REFERENCE).unwrap()
}

pub fn auto(u: &Samples) -> Reconstruction {
    reconstruct(u, &Options::default()).unwrap()
}

pub fn sampled(kind: GridKind, points: usize, f: impl Fn(f64) -> f64) -> Samples {
    Samples::from_fn(grid(kind, points), f).unwrap()
}

/// The largest error on fine uniform points, where they count.
pub fn max_error(
    values: impl Fn(&[f64]) -> Vec<f64>,
    f: impl Fn(f64) -> f64,
    counts: impl Fn(f64) -> bool,
) -> f64 {
    let mut x = grid(GridKind::Uniform, 20_001).nodes().to_vec();
    x.retain(|&x| counts(x));
    let errors = values(&x).into_iter().zip(&x).map(|(u, &x)| (u - f(x)).abs());
    errors.max_by(f64::total_cmp).unwrap()
}
