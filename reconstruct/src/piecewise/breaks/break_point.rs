//! An edge on the circle, as a sum of terms.
//!
//! The term of order m ≥ 0 is the Bernoulli polynomial whose m-th derivative jumps by 1 at the
//! angle φ. Its modes are cₖ = e^{−ikφ} / 2π(ik)ᵐ⁺¹, so in yₖ = 2πik cₖ it is e^{−ikφ}/(ik)ᵐ.
//! The order below an edge's lowest then moves it, and for a jump the order −2 widens it.

use std::ops::RangeInclusive;

use ringless_basis::Complex64;

pub(super) const HIGHEST_ORDER: i32 = 3;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Shape {
    Jump,
    Kink,
    /// The fold at an end of a uniform grid. It does not move.
    End,
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Break {
    pub shape: Shape,
    pub angle: f64,
    /// The variance of the Gaussian that it is smeared by.
    pub variance: f64,
    pub last_order: i32,
    /// From the order −2 on.
    weights: [f64; 6],
    /// The standard deviation of its angle.
    pub deviation: f64,
}

impl Break {
    pub fn new(shape: Shape, angle: f64) -> Self {
        let last_order = i32::from(shape != Shape::Jump);
        Self { shape, angle, variance: 0.0, last_order, weights: [0.0; 6], deviation: 0.0 }
    }

    pub fn with_variance(self, variance: f64) -> Self {
        Self { variance, ..self }
    }

    pub fn orders(&self) -> RangeInclusive<i32> {
        [-2, 0, 1][self.shape as usize]..=self.last_order
    }

    /// That of its own singularity.
    pub fn lowest_order(&self) -> i32 {
        i32::from(self.shape != Shape::Jump)
    }

    pub fn weight(&self, order: i32) -> f64 {
        self.weights[(order + 2) as usize]
    }

    pub fn set_weight(&mut self, order: i32, weight: f64) {
        self.weights[(order + 2) as usize] = weight;
    }

    /// The jump in the value, or at a kink in the slope.
    pub fn size(&self) -> f64 {
        self.weight(self.lowest_order())
    }

    /// How far its terms say that it should move.
    pub fn shift(&self) -> f64 {
        Some(-self.weight(self.lowest_order() - 1) / self.size())
            .filter(|shift| shift.is_finite())
            .unwrap_or(0.0)
    }

    /// The variance that they say it has. It is negative for a jump that rings beyond its series.
    pub fn measured_variance(&self) -> f64 {
        self.variance
            + Some(2.0 * self.weight(-2) / self.size())
                .filter(|more| more.is_finite())
                .unwrap_or(0.0)
    }

    /// The step with the size, middle and variance of the ramp between two opposite kinks.
    pub fn ramp_to(&self, end: &Self, longest: f64) -> Option<Self> {
        let (length, slope) = (end.angle - self.angle, 0.5 * (self.size() - end.size()));
        let are_opposite = (self.size() + end.size()).abs() < 0.5 * slope.abs();
        ([self.shape, end.shape] == [Shape::Kink; 2] && are_opposite && length < longest).then(
            || {
                let mut step = Self::new(Shape::Jump, self.angle + 0.5 * length);
                step.set_weight(0, slope * length + self.weight(0) + end.weight(0));
                Self { variance: length * length / 12.0, deviation: length, ..step }
            },
        )
    }

    /// e^{−ikφ}, smeared, for k = 1, 2, ….
    pub fn waves(&self) -> impl Iterator<Item = Complex64> + use<> {
        let (turn, narrowing) = (Complex64::cis(-self.angle), (-self.variance).exp());
        let (mut wave, mut step) = (Complex64::ONE, (-0.5 * self.variance).exp());
        std::iter::repeat_with(move || {
            // Numbers that have underflowed are slow.
            wave = if wave.l1_norm() > 1e-30 { wave * turn * step } else { Complex64::ZERO };
            step = (step * narrowing).max(1e-30);
            wave
        })
    }

    /// Its yₖ.
    pub fn modes(&self) -> impl Iterator<Item = Complex64> {
        self.waves().zip(1..).map(|(wave, k)| {
            let (k, [a, b, c, d, e, f]) = (f64::from(k), self.weights);
            let r = k.recip();
            wave * Complex64::new(c - a * k * k - e * r * r, b * k - d * r + f * r * r * r)
        })
    }
}
