//! The minimum entropy principle (Tadmor): in a gas without sources or inflows, p/ρ^γ never falls
//! below its least initial value. A weak filter can break it along a slip line, where the density
//! then piles up.

use ringless_basis::rounded;
use ringless_solvers::Ranks;

/// Ringing alone stays under this ratio of the greatest density to the one that is allowed there.
const MOST_EXCESS: f64 = 1.35;

/// Its fields are this rank's rows, with ρ first and p last.
pub(super) struct LeastEntropy {
    gamma: f64,
    /// The greatest ρ / p^(1/γ) of the initial data.
    bound: f64,
    ranks: Ranks,
}

impl LeastEntropy {
    pub fn of(gamma: f64, initial: &[Vec<f64>], ranks: &Ranks) -> Self {
        let nodes = initial[0].iter().zip(&initial[initial.len() - 1]);
        let own = nodes.fold(0.0, |most, (rho, p)| (rho / p.powf(1.0 / gamma)).max(most));
        Self { gamma, bound: ranks.max([own])[0], ranks: ranks.clone() }
    }

    /// Only the densest node is judged, since the pressure ahead of a strong shock rings down to zero.
    pub fn warning(&self, fields: &[Vec<f64>]) -> Option<String> {
        let (_, densest) = self.ranks.range_of(&fields[0]);
        let nodes = fields[0].iter().zip(&fields[fields.len() - 1]);
        let own = nodes.filter(|(rho, _)| **rho == densest).fold(0.0, |most, (_, p)| p.max(most));
        let allowed = self.bound * self.ranks.max([own])[0].powf(1.0 / self.gamma);
        (densest > MOST_EXCESS * allowed).then(|| format!(
            "the density reaches {} where the gas's entropy allows only {}, probably along a slip line; use scheme=weno5, or try a stronger filter (filter_order=8)",
            rounded(densest, 3),
            rounded(allowed, 3)
        ))
    }
}
