use super::law::{ConservationLaw, at_nodes, nodes, with_entropy_fix};
use crate::SolverError;

/// (ρ, ρu, E) at one point.
type Conserved = [f64; 3];

/// An ideal gas, whose [`ConservationLaw`] is the Euler equations.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Gas {
    gamma: f64,
}

impl Gas {
    /// The gas with a ratio of specific heats γ > 1.
    pub fn new(gamma: f64) -> Result<Self, SolverError> {
        match gamma > 1.0 && gamma.is_finite() {
            true => Ok(Self { gamma }),
            false => {
                Err(SolverError::Setup(format!("gamma is {gamma}; it must be greater than 1")))
            }
        }
    }

    /// γ.
    pub fn gamma(self) -> f64 {
        self.gamma
    }

    /// The state with these values of (ρ, u, p) at the nodes.
    pub fn state(self, primitives: impl IntoIterator<Item = [f64; 3]>) -> Vec<f64> {
        let nodes: Vec<Conserved> = primitives.into_iter().map(|w| self.conserved(w)).collect();
        (0..3).flat_map(|field| nodes.iter().map(move |q| q[field])).collect()
    }

    /// The fields ρ, u and p of a state.
    pub fn primitives(self, state: &[f64]) -> [Vec<f64>; 3] {
        let field = |of: &dyn Fn(Conserved) -> f64| nodes(state).map(of).collect();
        [field(&|q| q[0]), field(&|q| q[1] / q[0]), field(&|q| self.pressure(q))]
    }

    /// (ρ, ρu, E) from (ρ, u, p).
    pub fn conserved(self, [rho, u, p]: [f64; 3]) -> Conserved {
        [rho, rho * u, p / (self.gamma - 1.0) + 0.5 * rho * u * u]
    }

    fn pressure(self, [rho, momentum, energy]: Conserved) -> f64 {
        (self.gamma - 1.0) * (energy - 0.5 * momentum * (momentum / rho))
    }
}

impl ConservationLaw for Gas {
    fn components(&self) -> usize {
        3
    }

    fn flux_along(&self, _: usize, q: &[f64], f: &mut [f64]) {
        at_nodes(q, f, |q| {
            let (u, p) = (q[1] / q[0], self.pressure(q));
            [q[1], q[1] * u + p, (q[2] + p) * u]
        });
    }

    /// |u| + c. Ringing can make the pressure negative ahead of a shock; c is then taken as zero.
    fn speed_along(&self, _: usize, q: &[f64], speeds: &mut [f64]) {
        at_nodes(q, speeds, |q| {
            [(self.gamma * self.pressure(q) / q[0]).max(0.0).sqrt() + (q[1] / q[0]).abs()]
        });
    }

    fn parities_along(&self, _: usize) -> Option<Vec<f64>> {
        Some(vec![1.0, -1.0, 1.0])
    }

    fn positive_component(&self) -> Option<usize> {
        Some(0)
    }

    fn pressures(&self, q: &[f64], pressures: &mut [f64]) {
        at_nodes(q, pressures, |q| [self.pressure(q)]);
    }

    /// Those of Roe's matrix (Toro, section 11.2): the two sound waves, and then the contact.
    fn waves_along(&self, _: usize, sides: &[f64], waves: &mut [f64]) -> bool {
        let side = |[rho, momentum, energy]: Conserved| {
            let (volume, root) = (rho.recip(), rho.sqrt());
            let u = momentum * volume;
            let p = (self.gamma - 1.0) * (energy - 0.5 * momentum * u);
            (root, u, (energy + p) * volume, (self.gamma * p * volume).max(0.0).sqrt())
        };
        at_nodes(
            sides,
            waves,
            #[inline(always)]
            |q: [f64; 6]| {
                let ((a, u_a, h_a, c_a), (b, u_b, h_b, c_b)) =
                    (side([q[0], q[1], q[2]]), side([q[3], q[4], q[5]]));
                let share = (a + b).recip();
                let (u, h) = (share * (a * u_a + b * u_b), share * (a * h_a + b * h_b));
                let kinetic = 0.5 * u * u;
                let c = ((self.gamma - 1.0) * (h - kinetic).max(1e-14 * h)).sqrt();
                let speed = |sign: f64| {
                    with_entropy_fix([u_a + sign * c_a, u + sign * c, u_b + sign * c_b])
                };
                let (s, b) = (0.5 / c, 0.5 * (self.gamma - 1.0) / (c * c));
                #[rustfmt::skip]
            let waves = [
                speed(-1.0), speed(1.0), speed(0.0),
                b * kinetic + s * u, -b * u - s, b,
                b * kinetic - s * u, -b * u + s, b,
                1.0 - 2.0 * b * kinetic, 2.0 * b * u, -2.0 * b,
                1.0, u - c, h - u * c,
                1.0, u + c, h + u * c,
                1.0, u, kinetic,
            ];
                waves
            },
        );
        true
    }
}
