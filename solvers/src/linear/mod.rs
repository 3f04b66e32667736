//! Linear systems and eigenvalues.

pub(crate) mod band;
pub(crate) mod dense;
pub(crate) mod krylov;
pub(crate) mod schur;
pub(crate) mod sylvester;
