//! One module for each solver: it reads its keys, starts its scheme, and says what the truth is.

mod boussinesq;
mod derivative;
mod flow;
mod function;
mod line;
pub(crate) mod memory;
mod plane;
mod rectangle;
pub(crate) mod solver;
mod typed;

use crate::RunError;
use crate::description::{Description, choose};
use solver::Solver;

/// The solvers whose runs several ranks can share.
pub(crate) const SPLIT: [&str; 4] =
    [boussinesq::SOLVER.name, flow::laws::GAS.name, flow::laws::WATER.name, flow::laws::TYPED.name];

const SOLVERS: &[Solver] = &[
    line::scalar::SOLVER,
    line::gas::SOLVER,
    line::water::SOLVER,
    line::system::SOLVER,
    line::scalar::BURGERS_LEGENDRE,
    line::scalar::BURGERS_FOURIER,
    line::scalar::BURGERS_FD4,
    line::gas::EULER_LEGENDRE,
    plane::ADVECTION,
    plane::SCALAR,
    flow::laws::GAS,
    flow::laws::WATER,
    flow::laws::TYPED,
    function::SOLVER,
    derivative::SOLVER,
    boussinesq::SOLVER,
    typed::EVOLUTION,
    typed::BOUNDARY_VALUE,
    typed::EIGENVALUE,
];

pub(crate) fn solver(keys: &Description) -> Result<Solver, RunError> {
    if keys.has("equation") && !keys.has("solver") {
        return typed::solver_for(keys);
    }
    let name: String = keys.get("solver").ok().flatten().unwrap_or_default();
    let solver = choose(&name, SOLVERS.iter().map(|&solver| (solver.name, solver)));
    solver.map_err(|cause| keys.refuse("solver", cause))
}
