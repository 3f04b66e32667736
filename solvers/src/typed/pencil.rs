//! The eigenvalues of (A + λ B) u = 0 on one resolution.
//!
//! With a shift σ, the operator −(A + σ B)⁻¹ B has the eigenvalues 1/(λ − σ). So Arnoldi's method
//! finds the nearest λ first, and the rows of the boundary conditions need no special care.

use std::sync::Arc;

use ringless_basis::Complex64;

use super::basis::Basis;
use super::collocation::{Collocation, Term};
use super::inverse::Inverse;
use super::model::Model;
use super::resolution::modes;
use super::solution::{complex, split};
use crate::SolverError;
use crate::linear::dense::largest;
use crate::linear::krylov;

/// An eigenvalue, and the coefficients of each field in turn.
pub(super) type Pair = (Complex64, Vec<Complex64>);

pub(super) struct Pencil {
    on: Collocation,
    a: Vec<Term>,
    b: Vec<Term>,
}

impl Pencil {
    pub fn new(model: &Arc<Model>, bases: [Basis; 2]) -> Result<Self, SolverError> {
        let on = Collocation::new(model, bases)?;
        let zero = vec![0.0; on.unknowns()];
        let (a, b, residual) = (
            on.jacobian(0.0, &zero),
            on.terms(|block| &block.by_eigenvalue, 0.0, &zero),
            on.residual(0.0, &zero),
        );
        on.check_finite(&residual, "")?;
        let pencil = Self { on, a, b };
        if let Some(block) =
            pencil.on.rows.iter().position(|(_, rows)| largest(&residual[rows.clone()]) > 0.0)
        {
            let text = &model.blocks[block].text;
            return Err(SolverError::Setup(format!(
                "`{text}` is not homogeneous: in an eigenvalue problem, every term must hold a field"
            )));
        } else if !pencil.is_complex_linear() {
            return Err(SolverError::Setup(
                "an eigenvalue problem cannot take `conj`, `real` or `imag` of a field".into(),
            ));
        }
        Ok(pencil)
    }

    /// Whether A and B commute with the imaginary unit.
    fn is_complex_linear(&self) -> bool {
        let has_twin = |terms: &[Term], term: &Term| {
            let sign = if term.block % 2 == term.jet.component % 2 { 1.0 } else { -1.0 };
            let is_twin = |other: &&Term| {
                (other.block ^ 1, other.jet.component ^ 1, other.jet.orders)
                    == (term.block, term.jet.component, term.jet.orders)
            };
            let (twin, rounding) =
                (terms.iter().find(is_twin), 1e-10 * largest(&term.coefficients));
            term.coefficients.iter().enumerate().all(|(j, a)| {
                (a - twin.map_or(0.0, |twin| sign * twin.coefficients[j])).abs() <= rounding
            })
        };
        self.on.model.parts == 1
            || [&self.a, &self.b].iter().all(|terms| terms.iter().all(|term| has_twin(terms, term)))
    }

    /// A shift on an eigenvalue, or very near one, would cost the others their digits.
    pub fn nearest(&self, near: Complex64, wanted: usize) -> Result<Vec<Pair>, SolverError> {
        let size = |terms: &[Term]| {
            terms
                .iter()
                .map(|term| {
                    let lengths = [0, 1].map(|axis| {
                        self.on.bases[axis].interval.length().powi(term.jet.orders[axis] as i32)
                    });
                    largest(&term.coefficients) / (lengths[0] * lengths[1])
                })
                .fold(0.0, f64::max)
        };
        let (mut offset, mut found) = (0.0, Err(SolverError::Singular));
        for attempt in 0..5 {
            let shift = near + offset;
            let pairs = match self.with_shift(shift, near, wanted) {
                Err(SolverError::Singular) => {
                    offset = 0.0137
                        * 10f64.powi(attempt)
                        * (size(&self.a) / size(&self.b) + 1e-4 * near.norm());
                    continue;
                }
                pairs => pairs?,
            };
            let distances: Vec<f64> = pairs.iter().map(|pair| (pair.0 - shift).norm()).collect();
            let (least, most) = ringless_basis::range_of(&distances);
            (offset, found) = (-0.003_7 * most, Ok(pairs));
            if least > 1e-4 * most || !most.is_finite() {
                break;
            }
        }
        found
    }

    fn with_shift(
        &self,
        shift: Complex64,
        near: Complex64,
        wanted: usize,
    ) -> Result<Vec<Pair>, SolverError> {
        let (parts, modes) = (self.on.model.parts, modes(self.on.bases));
        let real = self.b.iter().map(|term| term.clone().times(shift.re));
        // The imaginary unit exchanges the two blocks of a complex equation.
        let imaginary = self.b.iter().filter(|_| shift.im != 0.0).map(|term| Term {
            block: term.block ^ 1,
            ..term.clone().times(if term.block % 2 == 0 { shift.im } else { -shift.im })
        });
        let inverse =
            Inverse::new(&self.on, self.a.iter().cloned().chain(real).chain(imaginary).collect())?;
        if inverse.is_singular() {
            return Err(SolverError::Singular);
        }
        let operator = |v: &[Complex64]| -> Vec<Complex64> {
            let state =
                v.chunks(modes).flat_map(|field| split(field, parts)).collect::<Vec<_>>().concat();
            let image = inverse.solve_accurately(&self.on.apply(&self.b, &state));
            let components: Vec<Vec<f64>> = image.chunks(modes).map(<[f64]>::to_vec).collect();
            components.chunks(parts).flat_map(complex).map(|z| -z).collect()
        };
        let eigenvalue = |mu: Complex64| shift + mu.finv();
        let pairs = krylov::eigenpairs(&operator, self.on.unknowns() / parts, wanted, &|mu| {
            (eigenvalue(mu) - near).norm().min(f64::INFINITY)
        });
        // The conditions leave eigenvalues at infinity, whose reciprocals are rounding.
        let least = 1e-13 * pairs.iter().map(|(mu, _)| mu.norm()).fold(0.0, f64::max);
        let finite = pairs.into_iter().filter(|(mu, _)| mu.norm() > least);
        Ok(finite
            .map(|(mu, vector)| {
                let is_real = parts == 1 && mu.im.abs() <= 1e-11 * mu.norm();
                (eigenvalue(if is_real { mu.re.into() } else { mu }), vector)
            })
            .collect())
    }
}
