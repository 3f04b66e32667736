//! The modes of the field that some edges stand for.
//!
//! A field that jumps by a across a curve, and whose normal derivative jumps by b, has the
//! Laplacian ∇·(a n δ) + b δ there. So it differs by something smoother from the potential of a
//! double and a single layer,
//!
//! ```text
//! S = Δ⁻¹ [∇·(a n δ) + b δ],    Ŝ(k) = −∫ (i k·n a + b) exp(−i k·x) ds / |k|².
//! ```
//!
//! That holds for curves that are open, nested or crossing alike, and names no inside or outside.
//! The integrals are spread over the grid by a Gaussian, which is then divided out of its modes
//! (Greengard and Lee).

use std::f64::consts::TAU;

use ringless_basis::{Complex64, jobs};

use super::spline::{Source, Spline};
use crate::plane::torus::{BATCH, Point, Torus, gaussian};

/// Of the Gaussian, in cells. With [`REACH`] points each way, it errs by 1e-5.
pub(super) const WIDTH: f64 = 0.6;
const REACH: usize = 7;
/// Points of the midpoint rule in each span.
pub(super) const DENSITY: usize = 3;

/// Δ⁻¹, with the Gaussian divided out.
pub(super) fn inverse_laplacian(k: f64) -> f64 {
    if k > 0.0 { -1.0 / (k * k * gaussian(k, WIDTH)) } else { 0.0 }
}

/// The modes of the layers under the Gaussian, each times a factor. With [`inverse_laplacian`], Ŝ.
pub(super) fn modes(torus: &Torus, splines: &[Spline], factors: &[f64]) -> Vec<Complex64> {
    // A spline from a coarser torus has longer spans.
    let density = |spline: &Spline| {
        DENSITY.max((1.3 * spline.length() / spline.spans() as f64).round() as usize)
    };
    let spread = |Source { node, normal, length, .. }| {
        (windows(torus, node.at), length * node.jump / (WIDTH * WIDTH) * normal, length * node.kink)
    };
    let sources: Vec<_> =
        splines.iter().flat_map(|spline| spline.sources(density(spline))).map(spread).collect();
    let mut batches = vec![Vec::new(); torus.height.div_ceil(BATCH)];
    for (number, ([_, along_y], ..)) in sources.iter().enumerate() {
        for (j, ..) in along_y {
            if batches[j / BATCH].last() != Some(&number) {
                batches[j / BATCH].push(number);
            }
        }
    }
    let mut modes = torus.modes_by_rows(|first, rows| {
        rows.fill(0.0);
        for ([along_x, along_y], dipole, charge) in
            batches[first / BATCH].iter().map(|&number| &sources[number])
        {
            for (j, dy, gy) in along_y.iter().filter(|(j, ..)| j / BATCH == first / BATCH) {
                let (row, even) = (&mut rows[(j - first) * torus.width..], charge - dipole.y * dy);
                along_x.iter().for_each(|&(i, dx, gx)| row[i] += gx * gy * (even - dipole.x * dx));
            }
        }
    });
    jobs::update(&mut modes, |k, mode| *mode *= factors[k]);
    modes
}

/// A field under the Gaussian, at one point.
pub(super) struct Blurred {
    pub value: f64,
    pub gradient: Point,
    pub laplacian: f64,
}

pub(super) fn read(torus: &Torus, field: &[f64], at: Point) -> Blurred {
    let [along_x, along_y] = windows(torus, at);
    let (mut value, mut first, mut second) = (0.0, Point::zeros(), 0.0);
    for (j, dy, gy) in along_y {
        let (row, mut moments) = (&field[j * torus.width..], [0.0; 3]);
        for (i, dx, gx) in along_x {
            let term = gx * row[i];
            moments = [moments[0] + term, moments[1] + term * dx, moments[2] + term * dx * dx];
        }
        value += gy * moments[0];
        first += gy * Point::new(moments[1], dy * moments[0]);
        second += gy * (moments[2] + dy * dy * moments[0]);
    }
    let (area, variance) = (torus.step().product(), WIDTH * WIDTH);
    Blurred {
        value: area * value,
        gradient: area / variance * first,
        laplacian: area * (second / variance - 2.0 * value) / variance,
    }
}

/// Along each axis: the points around a place, how far beyond it each is, and the Gaussian there.
fn windows(torus: &Torus, at: Point) -> [[(usize, f64, f64); 2 * REACH]; 2] {
    [(0, torus.width), (1, torus.height)].map(|(axis, points)| {
        let step = torus.step()[axis];
        let first = (at[axis] / step).floor() - (REACH - 1) as f64;
        let (gap, mut index) = (first * step - at[axis], first.rem_euclid(points as f64) as usize);
        // The ratio of neighbouring values changes by a fixed factor.
        let mut value = gaussian(gap, 1.0 / WIDTH) / (TAU.sqrt() * WIDTH);
        let mut ratio = (-step * (gap + 0.5 * step) / (WIDTH * WIDTH)).exp();
        let factor = (-(step / WIDTH).powi(2)).exp();
        std::array::from_fn(|j| {
            let entry = (index, gap + j as f64 * step, value);
            (index, value, ratio) =
                (if index + 1 < points { index + 1 } else { 0 }, value * ratio, ratio * factor);
            entry
        })
    })
}

#[cfg(test)]
mod tests {
    use super::super::spline::Node;
    use super::*;

    #[test]
    fn the_gridded_modes_are_the_plain_sums() {
        let torus = Torus::new(Point::new(21.0, 16.5));
        let node = |j: i32| {
            let t = 0.3 * f64::from(j);
            Node {
                at: Point::new(4.0 * t - 3.0, 3.0 * t.sin()),
                jump: t.cos(),
                kink: 0.1 * t,
                misfit: 0.0,
            }
        };
        let splines = [Spline::along(&(0..12).map(node).collect::<Vec<_>>(), None, 0.0)];
        let gridded = modes(&torus, &splines, &torus.table(|k| inverse_laplacian(k.norm())));
        for (i, j) in [(1, 0), (0, 3), (7, 2), (10, 8)] {
            let k = TAU * Point::new(i as f64, j as f64).component_div(&torus.size);
            let term = |Source { node, normal, length, .. }| {
                length
                    * Complex64::new(node.kink, node.jump * k.dot(&normal))
                    * Complex64::cis(-k.dot(&node.at))
            };
            let plain = -splines[0].sources(DENSITY).map(term).sum::<Complex64>()
                / (k.norm_squared() * torus.size.product());
            assert!((gridded[i * torus.height + j] - plain).norm() < 1e-7, "{i}, {j}");
        }
    }
}
