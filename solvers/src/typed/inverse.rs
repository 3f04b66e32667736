//! Solving with the matrix of some terms.

use super::collocation::{Collocation, Term};
use super::separable::Separable;
use crate::SolverError;
use crate::linear::dense::{Lu, add_multiple, irregular, largest};

/// A full matrix of this size takes 1.2 GB, and a minute to factorise.
pub(super) const MOST_UNKNOWNS: usize = 12_300;

enum Factors {
    Full(Lu),
    Separable(Box<Separable>),
}

pub(super) struct Inverse<'a> {
    on: &'a Collocation,
    terms: Vec<Term>,
    factors: Factors,
}

impl<'a> Inverse<'a> {
    pub fn new(on: &'a Collocation, terms: Vec<Term>) -> Result<Self, SolverError> {
        let factors = match Separable::new(on, &terms) {
            Some(separable) => Factors::Separable(separable?.into()),
            None => {
                check_size(on.unknowns())?;
                Factors::Full(Lu::new(on.matrix(&terms)).ok_or(SolverError::Singular)?)
            }
        };
        Ok(Self { on, terms, factors })
    }

    pub fn is_separable(&self) -> bool {
        matches!(self.factors, Factors::Separable(_))
    }

    pub fn solve(&self, rows: &[f64]) -> Vec<f64> {
        match &self.factors {
            Factors::Full(lu) => lu.solve(rows),
            Factors::Separable(separable) => separable.solve(self.on, rows),
        }
    }

    /// A solution, and the correction that its residual asks for.
    fn with_correction(&self, rows: &[f64]) -> [Vec<f64>; 2] {
        let (x, mut residual) = (self.solve(rows), rows.to_vec());
        add_multiple(&mut residual, -1.0, &self.on.apply(&self.terms, &x));
        [x, self.solve(&residual)]
    }

    /// One step of iterative refinement makes up for the digits that the factors lose.
    pub fn solve_accurately(&self, rows: &[f64]) -> Vec<f64> {
        let [mut x, correction] = self.with_correction(rows);
        add_multiple(&mut x, 1.0, &correction);
        x
    }

    /// Whether rounding decides the solution for irregular data. Unlike a condition number, that does
    /// not depend on the scales of the rows.
    pub fn is_singular(&self) -> bool {
        let [x, correction] =
            self.with_correction(&(0..self.on.unknowns()).map(irregular).collect::<Vec<_>>());
        (largest(&correction) / largest(&x)).min(1.0) > 1e-4
    }
}

pub(super) fn check_size(unknowns: usize) -> Result<(), SolverError> {
    (unknowns <= MOST_UNKNOWNS).then_some(()).ok_or_else(|| {
        SolverError::Setup(format!(
            "this problem needs a full matrix of {unknowns} rows, and at most {MOST_UNKNOWNS} are allowed; use fewer points"
        ))
    })
}
