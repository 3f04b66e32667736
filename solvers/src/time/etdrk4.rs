//! The exponential Runge–Kutta method of Cox and Matthews, of fourth order, for the modes of
//! qₜ = L q + N(t, q). With z = L Δt and φ₁ = (eᶻ − 1)/z, φ₂ = (φ₁ − 1)/z, φ₃ = (φ₂ − ½)/z:
//!
//! ```text
//! a = e^{z/2} q + Δt/2 φ₁(z/2) N(q)
//! b = e^{z/2} q + Δt/2 φ₁(z/2) N(a)
//! c = e^{z/2} a + Δt/2 φ₁(z/2) (2 N(b) − N(q))
//! qⁿ⁺¹ = eᶻ q + Δt [(φ₁ − 3φ₂ + 4φ₃) N(q) + (2φ₂ − 4φ₃)(N(a) + N(b)) + (4φ₃ − φ₂) N(c)]
//! ```
//!
//! It differs from the exponential trapezoidal rule by Δt (2φ₂ − 4φ₃)(N(a) + N(b) − N(q) − N(c)).
//! That can vanish when N switches with q, so the error estimate also counts N(a) − N(b).

use ringless_basis::Complex64;

use super::time_loop::is_same_step;
use crate::space::operator::Operator;

/// The factors of one mode, in the order above.
#[derive(Clone, Copy, Default)]
struct Factors {
    half: Complex64,
    half_weight: Complex64,
    whole: Complex64,
    weights: [Complex64; 3],
}

pub(crate) struct Etdrk4 {
    /// L and the factors, for every mode of every quantity; and the Δt that they are for.
    linear: Vec<Complex64>,
    factors: Vec<Factors>,
    dt: f64,
    /// The modes of q, of a, of the present stage, and of N at each stage.
    start: Vec<Complex64>,
    a: Vec<Complex64>,
    stage: Vec<Complex64>,
    rates: [Vec<Complex64>; 4],
    /// Scratch for the source.
    source: Vec<f64>,
}

impl Etdrk4 {
    /// `None` unless the scheme is Fourier's.
    pub fn new(operator: &mut Operator, length: usize) -> Option<Self> {
        let (linear, source) = (operator.linear_modes()?, vec![0.0; length]);
        let [start, a, stage, rates @ ..] = [(); 7].map(|()| vec![Complex64::ZERO; linear.len()]);
        let factors = vec![Factors::default(); linear.len()];
        Some(Self { linear, factors, dt: 0.0, start, a, stage, rates, source })
    }

    fn prepare(&mut self, dt: f64) {
        for (factors, l) in self.factors.iter_mut().zip(&self.linear) {
            let (z, [p1, p2, p3]) = (l * dt, phi(l * dt));
            let weights = [p1 - 3.0 * p2 + 4.0 * p3, 2.0 * p2 - 4.0 * p3, 4.0 * p3 - p2];
            *factors = Factors {
                half: (0.5 * z).exp(),
                half_weight: 0.5 * dt * phi(0.5 * z)[0],
                whole: z.exp(),
                weights: weights.map(|w| dt * w),
            };
        }
        self.dt = dt;
    }

    /// Returns the root mean square of the estimated error.
    pub fn step(
        &mut self,
        operator: &mut Operator,
        t: f64,
        dt: f64,
        q: &[f64],
        next: &mut [f64],
    ) -> f64 {
        if !is_same_step(dt, self.dt) {
            self.prepare(dt);
        }
        let Self { factors, start, a, stage, rates: [n_q, n_a, n_b, n_c], source, .. } = self;
        let modes = || factors.iter().enumerate();
        start.fill(Complex64::ZERO);
        operator.add_modes(q, start);
        operator.nonlinear_modes(t, q, source, n_q);
        modes().for_each(|(k, f)| a[k] = f.half * start[k] + f.half_weight * n_q[k]);
        operator.synthesise(a, next);
        operator.nonlinear_modes(t + 0.5 * dt, next, source, n_a);
        modes().for_each(|(k, f)| stage[k] = f.half * start[k] + f.half_weight * n_a[k]);
        operator.synthesise(stage, next);
        operator.nonlinear_modes(t + 0.5 * dt, next, source, n_b);
        modes()
            .for_each(|(k, f)| stage[k] = f.half * a[k] + f.half_weight * (2.0 * n_b[k] - n_q[k]));
        operator.synthesise(stage, next);
        operator.nonlinear_modes(t + dt, next, source, n_c);
        for (k, Factors { whole, weights: [w1, w2, w3], .. }) in modes() {
            stage[k] = whole * start[k] + w1 * n_q[k] + w2 * (n_a[k] + n_b[k]) + w3 * n_c[k];
        }
        operator.synthesise(stage, next);
        let errors = modes().map(|(k, f)| {
            let bend = n_a[k] + n_b[k] - n_q[k] - n_c[k];
            f.weights[1].norm_sqr() * (bend.norm_sqr() + (n_a[k] - n_b[k]).norm_sqr())
        });
        (2.0 * errors.sum::<f64>()).sqrt()
    }
}

/// φ₁, φ₂ and φ₃. Near zero their quotients cancel, so φ₃ = Σ zⁿ/(n + 3)! is summed there.
fn phi(z: Complex64) -> [Complex64; 3] {
    if z.norm() > 1.0 {
        let p1 = (z.exp() - 1.0) / z;
        let p2 = (p1 - 1.0) / z;
        return [p1, p2, (p2 - 0.5) / z];
    }
    let p3 = (4..20).rev().fold(Complex64::ONE, |sum, n| 1.0 + z * sum / f64::from(n)) / 6.0;
    let p2 = 0.5 + z * p3;
    [1.0 + z * p2, p2, p3]
}
