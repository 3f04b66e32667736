//! The fitted stencil: a filter whose weights a small network chooses from the local shape of the data.
//!
//! Its values are vⱼ = uⱼ + (Fⱼ₊½ − Fⱼ₋½)/wⱼ, where wⱼ is the quadrature weight, and each flux F is a
//! weighted sum of third differences of u. Whatever the fitted numbers are, it therefore keeps the
//! integral and leaves a parabola as it is. It also commutes with scaling, shifting and mirroring.
//!
//! `training/` fits the numbers, and `training/stencil.py` is this module in NumPy.

mod context;
mod features;
mod network;
mod stencil;
mod sweep;

pub(crate) use context::{Context, View};
pub(crate) use stencil::{Prediction, floor, logistic, predict, ring};
pub(crate) use sweep::sweep;

#[cfg(test)]
mod tests;
