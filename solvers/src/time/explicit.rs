//! Explicit Runge–Kutta methods, as tables of their coefficients.
//!
//! ```text
//! kᵢ = F(t + cᵢ Δt, u + Δt Σ aᵢⱼ kⱼ),    cᵢ = Σ aᵢⱼ,    uⁿ⁺¹ = u + Δt Σ bᵢ kᵢ
//! ```

use ringless_basis::Complex64;

use crate::linear::dense::add_multiple;

/// An explicit Runge–Kutta method.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum RungeKutta {
    /// The forward Euler method, of first order.
    Euler,
    /// Shu and Osher's method of third order.
    Ssprk3,
    /// The classical method of fourth order.
    Rk4,
}

/// Writes F(t, u).
type Rate<'a> = &'a mut dyn FnMut(f64, &[f64], &mut [f64]);

struct Tableau {
    a: &'static [&'static [f64]],
    b: &'static [f64],
    /// The weights of a second-order method, against which the error is estimated.
    embedded: &'static [f64],
}

impl RungeKutta {
    /// What a report calls it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Euler => "forward Euler",
            Self::Ssprk3 => "SSPRK3",
            Self::Rk4 => "RK4",
        }
    }

    fn tableau(self) -> Tableau {
        match self {
            // Only the estimate needs its second stage.
            Self::Euler => Tableau { a: &[&[], &[1.0]], b: &[1.0, 0.0], embedded: &[0.5, 0.5] },
            Self::Ssprk3 => Tableau {
                a: &[&[], &[1.0], &[0.25, 0.25]],
                b: &[1.0 / 6.0, 1.0 / 6.0, 2.0 / 3.0],
                embedded: &[0.5, 0.5, 0.0],
            },
            Self::Rk4 => Tableau {
                a: &[&[], &[0.5], &[0.0, 0.5], &[0.0, 0.0, 1.0]],
                b: &[1.0 / 6.0, 1.0 / 3.0, 1.0 / 3.0, 1.0 / 6.0],
                embedded: &[0.0, 1.0, 0.0, 0.0],
            },
        }
    }

    /// The power of Δt in the estimate of a step's error, and in that error itself.
    pub(crate) fn powers(self) -> [f64; 2] {
        if self == Self::Euler { [2.0, 2.0] } else { [3.0, 4.0] }
    }

    /// R(z), by which a step multiplies the solution of u′ = λ u, with z = λ Δt.
    pub(crate) fn amplification(self, z: Complex64) -> Complex64 {
        let Tableau { a, b, .. } = self.tableau();
        amplification(a.iter().copied().chain([b]), 0.0, z)
    }

    /// Writes the state at t + Δt to `next`, and its estimated error to the last of `rates`.
    pub(crate) fn step(
        self,
        (t, dt): (f64, f64),
        u: &[f64],
        (next, rates): (&mut [f64], &mut [Vec<f64>; 5]),
        rate: Rate,
    ) {
        let (Tableau { a, b, embedded }, [k @ .., error]) = (self.tableau(), rates);
        let combine = |weights: &[f64], k: &[Vec<f64>], sum: &mut [f64]| {
            sum.copy_from_slice(u);
            weights.iter().zip(k).for_each(|(weight, k)| add_multiple(sum, dt * weight, k));
        };
        for (stage, a) in a.iter().enumerate() {
            combine(a, k, next);
            rate(t + dt * a.iter().sum::<f64>(), next, &mut k[stage]);
        }
        combine(b, k, next);
        combine(embedded, k, error);
        add_multiple(error, -1.0, next);
    }
}

/// R(z) of a method whose last stage is its result, from the rows of its table below the diagonal.
/// All stages but the first have one entry on the diagonal.
pub(crate) fn amplification<'a>(
    rows: impl Iterator<Item = &'a [f64]>,
    diagonal: f64,
    z: Complex64,
) -> Complex64 {
    let mut stages: Vec<Complex64> = Vec::new();
    for row in rows {
        let sum: Complex64 = row.iter().zip(&stages).map(|(a, stage)| a * stage).sum();
        stages.push(if row.is_empty() {
            Complex64::ONE
        } else {
            (1.0 + z * sum) / (1.0 - diagonal * z)
        });
    }
    stages[stages.len() - 1]
}
