//! The Sylvester equation A X + X B = C, by the method of Bartels and Stewart.
//!
//! With the real Schur forms A = U S Uᵀ and B = V T Vᵀ, the unknown Y = Uᵀ X V solves
//! S Y + Y T = Uᵀ C V. S and T are upper triangular but for 2 × 2 blocks, which hold their complex
//! eigenvalues, so Y follows block by block: from the left, and in each column from the bottom.

use std::ops::Range;

use nalgebra::{DMatrix, DVector, Matrix4, Vector4};

use crate::SolverError;

/// A and B, factored once for any number of right-hand sides.
///
/// ```
/// use ringless_solvers::Sylvester;
/// use ringless_solvers::nalgebra::DMatrix;
///
/// let a = DMatrix::from_row_slice(2, 2, &[1.0, -2.0, 3.0, 1.0]);
/// let (b, c) = (DMatrix::identity(3, 3), DMatrix::from_element(2, 3, 1.0));
/// let x = Sylvester::new(&a, &b)?.solve(&c);
/// assert!((&a * &x + &x * &b - c).amax() < 1e-14);
/// # Ok::<(), ringless_solvers::SolverError>(())
/// ```
#[derive(Debug, Clone)]
pub struct Sylvester {
    left: RealSchur,
    right: RealSchur,
    /// A sum of eigenvalues below this is zero to rounding.
    tolerance: f64,
}

impl Sylvester {
    /// Factors two square matrices. It is an error if an eigenvalue of A and one of B sum to
    /// zero, since the solution is then not unique.
    pub fn new(a: &DMatrix<f64>, b: &DMatrix<f64>) -> Result<Self, SolverError> {
        let new = Self::deflated(a, b)?;
        let is_regular = |rows, columns| new.solve_block(rows, columns, Vector4::zeros()).is_some();
        match (new.left.blocks.iter())
            .all(|rows| new.right.blocks.iter().all(|columns| is_regular(rows, columns)))
        {
            true => Ok(new),
            false => Err(SolverError::Setup(
                "A and −B share an eigenvalue, so A X + X B = C is singular".into(),
            )),
        }
    }

    /// The same for a singular equation, such as Poisson's on a periodic domain. The singular
    /// blocks of Y are set to zero; for symmetric A and B that gives the least-norm solution.
    pub fn deflated(a: &DMatrix<f64>, b: &DMatrix<f64>) -> Result<Self, SolverError> {
        let left = RealSchur::of(a)?;
        let right = if a == b { left.clone() } else { RealSchur::of(b)? };
        let size = (a.nrows() + b.nrows()) as f64;
        let tolerance = size * f64::EPSILON * (left.form.amax() + right.form.amax());
        Ok(Self { left, right, tolerance })
    }

    /// X.
    ///
    /// # Panics
    /// If C does not have the rows of A and the columns of B.
    pub fn solve(&self, c: &DMatrix<f64>) -> DMatrix<f64> {
        let (s, t) = (&self.left.form, &self.right.form);
        let mut y = self.left.vectors.transpose() * c * &self.right.vectors;
        for columns in &self.right.blocks {
            for j in columns.clone() {
                let known = y.columns(0, columns.start) * t.column(j).rows(0, columns.start);
                y.column_mut(j).axpy(-1.0, &known, 1.0);
            }
            for rows in self.left.blocks.iter().rev() {
                let entries = || columns.clone().flat_map(|j| rows.clone().map(move |i| (i, j)));
                let mut block = Vector4::zeros();
                (block.iter_mut().zip(entries())).for_each(|(value, entry)| *value = y[entry]);
                let block = self.solve_block(rows, columns, block).unwrap_or_default();
                for (&value, (i, j)) in block.iter().zip(entries()) {
                    y[(i, j)] = value;
                    let above = s.column(i);
                    y.column_mut(j).rows_mut(0, rows.start).axpy(
                        -value,
                        &above.rows(0, rows.start),
                        1.0,
                    );
                }
            }
        }
        &self.left.vectors * y * self.right.vectors.transpose()
    }

    /// Solves Sᵢᵢ Y + Y Tⱼⱼ = R for one block, stacked column by column. `None` if it is singular.
    fn solve_block(
        &self,
        rows: &Range<usize>,
        columns: &Range<usize>,
        r: Vector4<f64>,
    ) -> Option<Vector4<f64>> {
        let (s, t) = (&self.left.form, &self.right.form);
        let size = rows.len() * columns.len();
        if size == 1 {
            let sum = s[(rows.start, rows.start)] + t[(columns.start, columns.start)];
            return (sum.abs() > self.tolerance).then(|| r / sum);
        }
        let entry = |k: usize| (rows.start + k % rows.len(), columns.start + k / rows.len());
        let system = Matrix4::from_fn(|equation, unknown| {
            let ((i, j), (k, l)) = (entry(equation), entry(unknown));
            match equation.max(unknown) < size {
                true => f64::from(j == l) * s[(i, k)] + f64::from(i == k) * t[(l, j)],
                // Unused unknowns get trivial equations, on the scale of the others.
                false => f64::from(equation == unknown) * self.tolerance / f64::EPSILON,
            }
        });
        let lu = system.full_piv_lu();
        (lu.u().diagonal().amin() > self.tolerance).then(|| lu.solve(&r))?
    }
}

#[derive(Debug, Clone)]
struct RealSchur {
    vectors: DMatrix<f64>,
    form: DMatrix<f64>,
    /// The diagonal blocks, of one or two rows.
    blocks: Vec<Range<usize>>,
}

impl RealSchur {
    fn of(matrix: &DMatrix<f64>) -> Result<Self, SolverError> {
        let refuse = |cause: &str| SolverError::Setup(format!("the Sylvester equation {cause}"));
        let n = matrix.nrows();
        if !matrix.is_square() || n == 0 || !matrix.iter().all(|entry| entry.is_finite()) {
            return Err(refuse("needs square matrices of finite numbers"));
        }
        // The library's QR iteration has no exceptional shifts, and stalls on matrices as regular
        // as a permutation. A reflection breaks the pattern, and a shift moves eigenvalues off zero.
        let attempt = |number: u32| {
            let v = DVector::from_fn(n, |i, _| {
                f64::from(number) * ((i + 1) as f64 * (1.0 + f64::from(number))).powi(2).sin()
            });
            let mirror =
                DMatrix::identity(n, n) - &v * v.transpose() * (2.0 / v.norm_squared().max(1e-300));
            let shift = DMatrix::identity(n, n) * (f64::from(number) * matrix.amax().max(1e-300));
            let schur = (&mirror * matrix * &mirror + &shift)
                .try_schur(f64::EPSILON * 2f64.powi(number as i32), 30 * n)?;
            let (vectors, form) = schur.unpack();
            Some((mirror * vectors, form - shift))
        };
        let (vectors, form) = (0..8)
            .find_map(attempt)
            .ok_or_else(|| refuse("has a matrix whose Schur form was not found"))?;
        let mut blocks: Vec<Range<usize>> = Vec::new();
        for i in 0..n {
            match blocks.last_mut() {
                Some(block) if block.len() == 1 && form[(i, i - 1)] != 0.0 => block.end += 1,
                _ => blocks.push(i..i + 1),
            }
        }
        Ok(Self { vectors, form, blocks })
    }
}
