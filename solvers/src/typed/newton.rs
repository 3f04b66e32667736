//! Newton's method for the collocation equations F(u) = 0.
//!
//! A step u − λ J⁻¹F(u) is halved until the next correction, with the same J, is shorter than this
//! one. That test does not depend on the scales of the equations (Deuflhard's natural monotonicity).

use ringless_formula::Jet;

use super::basis::Basis;
use super::collocation::{Collocation, Term};
use super::inverse::Inverse;
use crate::SolverError;
use crate::linear::dense::{add_multiple, largest};

const MOST_JACOBIANS: usize = 50;
const LEAST_DAMPING: f64 = 1e-4;

pub(super) struct Root {
    pub state: Vec<f64>,
    /// The last correction, over the solution's size: the part of the error that is rounding.
    pub rounding: f64,
    pub is_separable: bool,
}

/// Some `added` linear terms change the equations.
pub(super) fn solve(
    on: &Collocation,
    guess: &[f64],
    is_damped: bool,
    added: &[Term],
) -> Result<Root, SolverError> {
    let (is_linear, mut u) = (on.model.is_linear(), guess.to_vec());
    let singular = || {
        if is_linear {
            SolverError::Singular
        } else {
            SolverError::Newton("its Jacobian is singular")
        }
    };
    // A solution may be zero, and is then reached only on the scale of the guess.
    let size = |u: &[f64]| largest(u).max(1e-3 * largest(guess)).max(f64::MIN_POSITIVE);
    for _ in 0..MOST_JACOBIANS {
        let inverse = match Inverse::new(on, [&on.jacobian(0.0, &u), added].concat()) {
            Err(SolverError::Singular) => return Err(singular()),
            Ok(inverse) if is_linear && inverse.is_singular() => return Err(singular()),
            inverse => inverse?,
        };
        let correction = |u: &[f64]| {
            let mut residual = on.residual(0.0, u);
            add_multiple(&mut residual, 1.0, &on.apply(added, u));
            inverse.solve(&residual)
        };
        let moved = |u: &[f64], damping: f64, step: &[f64]| {
            let mut trial = u.to_vec();
            add_multiple(&mut trial, -damping, step);
            let next = correction(&trial);
            (largest(&next) / largest(step).max(f64::MIN_POSITIVE), trial, next)
        };
        let (step, mut damping) = (correction(&u), 1.0);
        let is_small = largest(&step) <= 1e-7 * size(&u);
        let (mut ratio, mut trial, mut next) = moved(&u, damping, &step);
        while !ratio.is_finite()
            || (is_damped && !is_linear && !is_small && ratio > 1.0 - 0.25 * damping)
        {
            damping *= 0.5;
            if damping < LEAST_DAMPING {
                return Err(SolverError::Newton(
                    "no step along its direction makes the residual smaller",
                ));
            }
            (ratio, trial, next) = moved(&u, damping, &step);
        }
        let has_stalled = is_small && ratio > 0.6;
        // While the corrections shrink fast, the same factors serve again.
        while ratio < 0.1 && largest(&next) > f64::EPSILON * size(&trial) {
            let further = moved(&trial, 1.0, &next);
            ratio = further.0;
            if ratio < 1.0 {
                (_, trial, next) = further;
            }
        }
        u = trial;
        let rounding = largest(&next) / size(&u);
        if is_linear || has_stalled || rounding < 1e-14 {
            return Ok(Root { state: u, rounding, is_separable: inverse.is_separable() });
        }
    }
    Err(SolverError::Newton("it did not converge in 50 steps"))
}

/// Continuation: the highest derivatives are given 1 + μ times their weight, which makes the problem
/// nearly linear, and μ is lowered to 0 in steps that Newton's method can follow.
pub(super) fn by_continuation(on: &Collocation, guess: &[f64]) -> Option<Root> {
    let mut highest = on.jacobian(0.0, guess);
    highest.retain(|Term { block, jet, .. }| {
        let (block, parts) = (&on.model.blocks[*block], on.model.parts);
        let order = block.orders[0].max(block.orders[1]);
        block.side.is_none()
            && order > 0
            && jet.component / parts == block.component / parts
            && jet.orders[0] + jet.orders[1] == order
    });
    let (mut state, mut weight, mut factor) = (guess.to_vec(), 1e6, 0.1f64);
    for _ in 0..if highest.is_empty() { 0 } else { MOST_JACOBIANS } {
        let next = (weight * factor).max(1.0);
        let added: Vec<Term> = highest.iter().map(|term| term.clone().times(next - 1.0)).collect();
        match solve(on, &state, true, &added) {
            Ok(root) if next == 1.0 => return Some(root),
            Ok(root) => (state, weight) = (root.state, next),
            Err(_) if factor > 0.8 => return None,
            Err(_) => factor = factor.sqrt(),
        }
    }
    None
}

/// A state that satisfies the conditions, as far as they are linear, and whose highest derivatives
/// vanish. Zero, if there is no single one.
pub(super) fn simplest(on: &Collocation) -> Vec<f64> {
    let zero = vec![0.0; on.unknowns()];
    let (mut terms, mut residual) = (on.jacobian(0.0, &zero), on.residual(0.0, &zero));
    terms.retain(|term| on.model.blocks[term.block].side.is_some());
    for (number, block) in
        on.model.blocks.iter().enumerate().filter(|(_, block)| block.side.is_none())
    {
        let rows = on.rows[number].1.clone();
        residual[rows.clone()].fill(0.0);
        for axis in (0..2).filter(|&axis| on.bases[axis] != Basis::CONSTANT) {
            let mut jet = Jet { component: block.component, orders: [0; 3] };
            jet.orders[axis] = if on.bases[axis].is_periodic && block.orders != [0; 2] {
                2
            } else {
                block.orders[axis]
            };
            let sign = if jet.orders[axis] % 4 == 2 { -1.0 } else { 1.0 };
            if jet.orders[axis] < on.sites(number).matrices[axis].len() {
                terms.push(Term { block: number, jet, coefficients: vec![sign; rows.len()] });
            }
        }
    }
    if largest(&residual) == 0.0 {
        return zero;
    }
    let inverse = Inverse::new(on, terms).ok().filter(|inverse| !inverse.is_singular());
    let state =
        inverse.map(|inverse| inverse.solve(&residual).iter().map(|a| -a).collect::<Vec<_>>());
    state.filter(|state| largest(state).is_finite()).unwrap_or(zero)
}
