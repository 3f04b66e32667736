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
    /// The modes of q, which the caller sets before a step.
    pub modes: Vec<Complex64>,
    /// Those of a, of the present stage, and of N at each stage.
    a: Vec<Complex64>,
    stage: Vec<Complex64>,
    rates: [Vec<Complex64>; 4],
}

/// From the number of a stage, its time and its modes to the modes of N. Stage 0 is the start.
pub(crate) type Nonlinear<'a> = &'a mut dyn FnMut(usize, f64, &[Complex64], &mut [Complex64]);

impl Etdrk4 {
    pub fn new(linear: Vec<Complex64>) -> Self {
        let [modes, a, stage, rates @ ..] = [(); 7].map(|()| vec![Complex64::ZERO; linear.len()]);
        let factors = vec![Factors::default(); linear.len()];
        Self { linear, factors, dt: 0.0, modes, a, stage, rates }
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

    /// Returns the modes at t + Δt.
    pub fn step(&mut self, (t, dt): (f64, f64), nonlinear: Nonlinear) -> &[Complex64] {
        if !is_same_step(dt, self.dt) {
            self.prepare(dt);
        }
        let Self { factors, modes: start, a, stage, rates: [n_q, n_a, n_b, n_c], .. } = self;
        let modes = || factors.iter().enumerate();
        nonlinear(0, t, start, n_q);
        modes().for_each(|(k, f)| a[k] = f.half * start[k] + f.half_weight * n_q[k]);
        nonlinear(1, t + 0.5 * dt, a, n_a);
        modes().for_each(|(k, f)| stage[k] = f.half * start[k] + f.half_weight * n_a[k]);
        nonlinear(2, t + 0.5 * dt, stage, n_b);
        modes()
            .for_each(|(k, f)| stage[k] = f.half * a[k] + f.half_weight * (2.0 * n_b[k] - n_q[k]));
        nonlinear(3, t + dt, stage, n_c);
        for (k, Factors { whole, weights: [w1, w2, w3], .. }) in modes() {
            stage[k] = whole * start[k] + w1 * n_q[k] + w2 * (n_a[k] + n_b[k]) + w3 * n_c[k];
        }
        stage
    }

    /// The sum of the squares of the last step's estimated errors, over some modes.
    pub fn squared_error(&self, modes: std::ops::Range<usize>) -> f64 {
        let [n_q, n_a, n_b, n_c] = &self.rates;
        let error = |k: usize| {
            let bend = n_a[k] + n_b[k] - n_q[k] - n_c[k];
            self.factors[k].weights[1].norm_sqr() * (bend.norm_sqr() + (n_a[k] - n_b[k]).norm_sqr())
        };
        modes.map(error).sum()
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
