//! Fourth-order central differences of the advective form uₜ = −f′(u) uₓ + ν uₓₓ, with Dirichlet
//! data (Tunc, Sari and Mussa, eqs. 5 to 9). It does not conserve u.
//!
//! The paper gives no stencil for the node next to each end. By default they are central and of
//! second order, which leaves the solution fourth-order accurate.

use ringless_basis::Grid;

use super::{LineScheme, StepLimits, Terms, fd4};
use crate::physics::equation::AxisLaw;
use crate::{Ends, SolverError};

/// The weights of h uₓ and of h² uₓₓ at the second node, from the first one on.
type Stencils = [&'static [f64]; 2];

const SECOND_ORDER: Stencils = [&[-0.5, 0.0, 0.5], &[1.0, -2.0, 1.0]];
const THIRD_ORDER: Stencils = [
    &[-2.0 / 6.0, -3.0 / 6.0, 1.0, -1.0 / 6.0],
    &[11.0 / 12.0, -20.0 / 12.0, 6.0 / 12.0, 4.0 / 12.0, -1.0 / 12.0],
];
const FOURTH_ORDER: Stencils = [
    &[-3.0 / 12.0, -10.0 / 12.0, 18.0 / 12.0, -6.0 / 12.0, 1.0 / 12.0],
    &[10.0 / 12.0, -15.0 / 12.0, -4.0 / 12.0, 14.0 / 12.0, -6.0 / 12.0, 1.0 / 12.0],
];

pub(super) struct Advective {
    spacing: f64,
    next_to_ends: Stencils,
    /// Scratch for u, with the data at its ends.
    u: Vec<f64>,
}

impl Advective {
    pub fn new(grid: &Grid, boundary_order: usize) -> Result<Self, SolverError> {
        let refuse = |cause: String| Err(SolverError::Setup(cause));
        let next_to_ends = match (boundary_order, grid.points()) {
            (_, ..5) => return refuse(format!("the stencil needs 5 points, not {grid}")),
            (2, _) => SECOND_ORDER,
            (3, _) => THIRD_ORDER,
            (4, 5) => return refuse("a boundary stencil of order 4 needs 6 points".into()),
            (4, _) => FOURTH_ORDER,
            (order, _) => {
                return refuse(format!("a boundary stencil has the order 2, 3 or 4, not {order}"));
            }
        };
        let spacing = grid.interval().length() / (grid.points() - 1) as f64;
        Ok(Self { spacing, next_to_ends, u: vec![0.0; grid.points()] })
    }
}

impl LineScheme for Advective {
    fn rate(&mut self, law: &AxisLaw, ends: &Ends, terms: Terms, q: &[f64], rate: &mut [f64]) {
        let (h, last, u) = (self.spacing, q.len() - 1, &mut self.u);
        u.copy_from_slice(q);
        (u[0], u[last]) = (ends.outside[0][0], ends.outside[1][0]);
        // The rates hold f′ at first.
        if terms.flux {
            law.speeds(u, rate);
        } else {
            rate.fill(0.0);
        }
        let advective = |speed: f64, ux: f64, uxx: f64| terms.viscosity * uxx - speed * ux;
        for (rate, u) in rate[2..].iter_mut().zip(u.windows(5)) {
            let ux = (u[0] - 8.0 * u[1] + 8.0 * u[3] - u[4]) / (12.0 * h);
            let uxx = (-u[0] + 16.0 * u[1] - 30.0 * u[2] + 16.0 * u[3] - u[4]) / (12.0 * h * h);
            *rate = advective(*rate, ux, uxx);
        }
        let [ux, uxx] = self.next_to_ends.map(|weights| weighted_sum(weights, u.iter()));
        rate[1] = advective(rate[1], ux / h, uxx / (h * h));
        // At the right end they are mirrored, which turns the sign of uₓ.
        let [ux, uxx] = self.next_to_ends.map(|weights| weighted_sum(weights, u.iter().rev()));
        rate[last - 1] = advective(rate[last - 1], -ux / h, uxx / (h * h));
        (rate[0], rate[last]) = (0.0, 0.0);
    }

    fn limits(&self) -> StepLimits {
        fd4::limits(self.spacing, 1.0)
    }

    fn reach(&self) -> usize {
        4
    }
}

fn weighted_sum<'a>(weights: &[f64], u: impl Iterator<Item = &'a f64>) -> f64 {
    weights.iter().zip(u).map(|(weight, u)| weight * u).sum()
}
