//! Series of the Chebyshev polynomials Tₙ(cos θ) = cos nθ.

use multiversion::multiversion;
use rustdct::DctPlanner;

use crate::{Grid, GridKind, Interval, Samples};

/// Σ aₙ Tₙ(ξ), where ξ is the reference coordinate of an interval.
#[derive(Debug, Clone, PartialEq)]
pub struct ChebyshevSeries {
    interval: Interval,
    coefficients: Vec<f64>,
}

impl ChebyshevSeries {
    /// The series with the coefficients a₀, a₁, ….
    pub fn new(interval: Interval, coefficients: Vec<f64>) -> Self {
        Self { interval, coefficients }
    }

    /// The forward transform, with one mode for each node. On a Chebyshev or Legendre grid the
    /// series interpolates the samples. On any other it interpolates the grid's interpolant.
    pub fn from_samples(u: &Samples) -> Self {
        let (grid, points) = (u.grid(), u.grid().points());
        let mut a = match grid.kind() {
            GridKind::ChebyshevGauss | GridKind::ChebyshevLobatto => u.values().to_vec(),
            _ => {
                let gauss = Grid::new(GridKind::ChebyshevGauss, points, Interval::REFERENCE);
                let gauss = gauss.expect("no kind of grid has more points");
                let x: Vec<f64> =
                    gauss.nodes().iter().map(|&xi| grid.interval().point(xi)).collect();
                u.interpolate(&x)
            }
        };
        // The angle θ rises as x falls.
        a.reverse();
        let steps = if grid.kind() == GridKind::ChebyshevLobatto {
            DctPlanner::new().plan_dct1(points).process_dct1(&mut a);
            a[points - 1] /= 2.0;
            points - 1
        } else {
            DctPlanner::new().plan_dct2(points).process_dct2(&mut a);
            points
        };
        a[0] /= 2.0;
        a.iter_mut().for_each(|a| *a *= 2.0 / steps as f64);
        Self::new(grid.interval(), a)
    }

    /// The domain.
    pub fn interval(&self) -> Interval {
        self.interval
    }

    /// a₀, a₁, ….
    pub fn coefficients(&self) -> &[f64] {
        &self.coefficients
    }

    /// The values at the points `x`.
    pub fn evaluate(&self, x: &[f64]) -> Vec<f64> {
        let mut values: Vec<f64> = x.iter().map(|&x| self.interval.reference(x)).collect();
        clenshaw(&self.coefficients, &mut values);
        values
    }
}

const LANES: usize = 32;

/// Replaces each ξ by the series' value there, by Clenshaw's recurrence on many points at once.
#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
fn clenshaw(coefficients: &[f64], points: &mut [f64]) {
    for points in points.chunks_mut(LANES) {
        let [mut x, mut b, mut above] = [[0.0; LANES]; 3];
        x[..points.len()].copy_from_slice(points);
        for a in coefficients.iter().rev() {
            for lane in 0..LANES {
                let next = (a - above[lane]) + 2.0 * x[lane] * b[lane];
                (above[lane], b[lane]) = (b[lane], next);
            }
        }
        for (lane, value) in points.iter_mut().enumerate() {
            *value = b[lane] - x[lane] * above[lane];
        }
    }
}
