//! The functions Uₙ, as polynomials in the coordinate ξ that runs from −1 to 1 over the line.

use std::ops::Add;

use multiversion::multiversion;

/// The highest order Q. Rounding makes far lower ones useless on any grid.
pub(super) const MOST_ORDER: usize = 21;
const MOST_TERMS: usize = MOST_ORDER + 2;

/// Σ cₖ ξᵏ, stored without allocation.
#[derive(Debug, Clone, Copy)]
pub(super) struct Polynomial {
    coefficients: [f64; MOST_TERMS],
    terms: usize,
}

impl Polynomial {
    pub const ZERO: Self = Self { coefficients: [0.0; MOST_TERMS], terms: 0 };

    /// Uₙ(x) = −(2L)ⁿ Bₙ₊₁(x/2L) / (n + 1)! (Winters, eq. 2.2), with L = 2 and x = 1 + ξ.
    /// Its odd derivatives vanish at both ends, but for Uₙ⁽ⁿ⁾(0) = ½.
    pub fn bernoulli(n: usize) -> Self {
        // U₀ = −ξ/4 + ¼, and each Uₙ is the antiderivative of Uₙ₋₁ that has a zero mean on the
        // period −1 ≤ ξ ≤ 3. For even n that means a zero at ξ = 1; for odd n, a zero mean on [−1, 1].
        let mut u = Self::ZERO;
        (u.coefficients[0], u.coefficients[1], u.terms) = (0.25, -0.25, 2);
        for order in 1..=n {
            for k in (0..u.terms).rev() {
                u.coefficients[k + 1] = u.coefficients[k] / (k + 1) as f64;
            }
            u.terms += 1;
            u.coefficients[0] = 0.0;
            let even_terms = (0..u.terms).step_by(2);
            u.coefficients[0] = -match order % 2 {
                0 => u.at(1.0),
                _ => even_terms.map(|k| u.coefficients[k] / (k + 1) as f64).sum(),
            };
        }
        u
    }

    pub fn at(&self, xi: f64) -> f64 {
        self.coefficients[..self.terms].iter().rev().fold(0.0, |sum, c| sum * xi + c)
    }

    pub fn scaled(mut self, factor: f64) -> Self {
        self.coefficients.iter_mut().for_each(|c| *c *= factor);
        self
    }

    /// p(−ξ).
    pub fn mirrored(mut self) -> Self {
        self.coefficients.iter_mut().skip(1).step_by(2).for_each(|c| *c = -*c);
        self
    }

    pub fn derivative(&self) -> Self {
        let mut slope = Self { terms: self.terms.saturating_sub(1), ..Self::ZERO };
        for k in 1..self.terms {
            slope.coefficients[k - 1] = k as f64 * self.coefficients[k];
        }
        slope
    }

    /// Adds factor · p(ξⱼ) to each value.
    pub fn add_values(&self, factor: f64, xi: &[f64], values: &mut [f64]) {
        add_horner(&self.scaled(factor).coefficients[..self.terms], xi, values);
    }
}

impl Add for Polynomial {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            coefficients: std::array::from_fn(|k| self.coefficients[k] + other.coefficients[k]),
            terms: self.terms.max(other.terms),
        }
    }
}

const LANES: usize = 64;

#[multiversion(targets("x86_64+avx2"))]
fn add_horner(coefficients: &[f64], xi: &[f64], values: &mut [f64]) {
    for (xi, values) in xi.chunks(LANES).zip(values.chunks_mut(LANES)) {
        let mut sums = [0.0; LANES];
        for c in coefficients.iter().rev() {
            sums.iter_mut().zip(xi).for_each(|(sum, xi)| *sum = *sum * xi + c);
        }
        values.iter_mut().zip(sums).for_each(|(value, sum)| *value += sum);
    }
}
