//! Laws, numerical fluxes and equations. Nothing here knows a scheme.

pub mod burgers;
pub(crate) mod equation;
mod flow;
pub(crate) mod gas;
pub(crate) mod law;
pub(crate) mod numerical_flux;
mod roe;
pub mod shallow_water;
pub(crate) mod speeds;
