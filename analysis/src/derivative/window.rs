//! Least squares in a moving window (Savitzky and Golay), on any points.

/// Each window is this much wider than the one before.
const WIDER: f64 = 1.35;

/// Polynomials of a degree, each fitted to so many points.
#[derive(Clone, Copy)]
pub(super) struct Window {
    pub degree: usize,
    pub width: usize,
}

impl Window {
    /// From the least smoothing to the most. Once a window is the whole line, its degree falls.
    pub fn all(degree: usize, points: usize, order: usize) -> Vec<Self> {
        let wider = |&width: &usize| {
            (width < points).then(|| (((WIDER * width as f64) as usize + 1) | 1).min(points))
        };
        let widths = std::iter::successors(Some(((degree + 2) | 1).min(points)), wider);
        let lower = (order..degree).rev().map(|degree| Self { degree, width: points });
        widths.map(|width| Self { degree, width }).chain(lower).collect()
    }

    /// The fit at each point. Each polynomial serves the middle eighth of its window.
    pub fn fit(self, x: &[f64], u: &[f64], order: usize) -> Vec<Point> {
        let (mut all, hop) = (Vec::with_capacity(x.len()), self.width.div_ceil(8));
        for first in (0..x.len()).step_by(hop) {
            let start = (first + hop / 2).saturating_sub(self.width / 2).min(x.len() - self.width);
            let fit =
                Polynomial::fit(&x[start..][..self.width], &u[start..][..self.width], self.degree);
            all.extend(x[first..].iter().take(hop).map(|&x| fit.at(x, order)));
        }
        all
    }
}

/// The most derivatives that are taken.
pub(super) const MOST_ORDER: usize = 8;

/// A sum of the polynomials that are orthonormal on some points, from their recurrence
/// bₙ₊₁ pₙ₊₁ = (t − aₙ) pₙ − bₙ pₙ₋₁.
pub(super) struct Polynomial {
    middle: f64,
    radius: f64,
    offset: f64,
    /// aₙ, bₙ and the coefficient of pₙ; b₀ = 1/p₀.
    terms: Vec<[f64; 3]>,
    /// The root mean square of its residuals, for each degree of freedom.
    pub scatter: f64,
}

#[derive(Clone, Copy)]
pub(super) struct Point {
    pub value: f64,
    pub derivative: f64,
    /// The variance of that derivative, if the data have white noise of variance 1.
    pub variance: f64,
}

impl Polynomial {
    /// There must be more points than the degree.
    pub fn fit(x: &[f64], u: &[f64], degree: usize) -> Self {
        let (middle, radius) = (0.5 * (x[0] + x[x.len() - 1]), 0.5 * (x[x.len() - 1] - x[0]));
        let mut b = (x.len() as f64).sqrt();
        // At each point: t, pₙ₋₁, pₙ and the residual.
        let mut rows: Vec<[f64; 4]> = x
            .iter()
            .zip(u)
            .map(|(x, value)| [(x - middle) / radius, 0.0, 1.0 / b, value - u[0]])
            .collect();
        let mut terms = Vec::with_capacity(degree + 1);
        for _ in 0..=degree {
            let sums =
                |(a, c): (f64, f64), [t, _, p, rest]: &[f64; 4]| (a + t * p * p, c + rest * p);
            let (a, coefficient) = rows.iter().fold((0.0, 0.0), sums);
            terms.push([a, b, coefficient]);
            for [t, previous, p, rest] in &mut rows {
                (*rest, *previous, *p) =
                    (*rest - coefficient * *p, *p, (*t - a) * *p - b * *previous);
            }
            b = rows.iter().map(|row| row[2] * row[2]).sum::<f64>().sqrt();
            rows.iter_mut().for_each(|row| row[2] *= 1.0 / b);
        }
        let squares: f64 = rows.iter().map(|row| row[3] * row[3]).sum();
        let scatter = (squares / (x.len() - degree - 1).max(1) as f64).sqrt();
        Self { middle, radius, offset: u[0], terms, scatter }
    }

    /// With its derivative of an order.
    pub fn at(&self, x: f64, order: usize) -> Point {
        let t = (x - self.middle) / self.radius;
        // The derivatives of bₙ pₙ, and of pₙ₋₁.
        let (mut next, mut previous) = ([0.0; MOST_ORDER + 1], [0.0; MOST_ORDER + 1]);
        next[0] = 1.0;
        let mut point = Point { value: self.offset, derivative: 0.0, variance: 0.0 };
        for &[a, b, coefficient] in &self.terms {
            let mut lower = 0.0;
            for m in 0..=order {
                let p = next[m] / b;
                (next[m], previous[m], lower) =
                    ((t - a) * p + m as f64 * lower - b * previous[m], p, p);
            }
            point.value += coefficient * previous[0];
            point.derivative += coefficient * previous[order];
            point.variance += previous[order] * previous[order];
        }
        let stretch = self.radius.powi(order as i32);
        Point {
            derivative: point.derivative / stretch,
            variance: point.variance / stretch.powi(2),
            ..point
        }
    }
}
