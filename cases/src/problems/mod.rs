//! One module for each solver: it reads its keys, starts its scheme, and says what the truth is.

mod boussinesq;
mod derivative;
mod function;
mod line;
pub(crate) mod memory;
mod plane;
mod rectangle;
mod solver;

use crate::RunError;
use crate::keys::Keys;
pub(crate) use line::drop_overruled;
use solver::Solver;

/// The one solver whose runs several ranks can share.
pub(crate) const SPLIT: &str = boussinesq::SOLVER.name;

const SOLVERS: &[Solver] = &[
    line::scalar::SOLVER,
    line::gas::SOLVER,
    line::water::SOLVER,
    line::scalar::BURGERS_LEGENDRE,
    line::scalar::BURGERS_FOURIER,
    line::scalar::BURGERS_FD4,
    line::gas::EULER_LEGENDRE,
    plane::ADVECTION,
    plane::SCALAR,
    function::SOLVER,
    derivative::SOLVER,
    boussinesq::SOLVER,
];

pub(crate) fn solver(keys: &Keys) -> Result<Solver, RunError> {
    let choices: Vec<_> = SOLVERS.iter().map(|&solver| (solver.name, solver)).collect();
    keys.choice("solver", &choices)
}
