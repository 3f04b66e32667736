//! Matrices on a symmetric grid, applied in half the operations.
//!
//! Mirroring the grid turns Aᵢⱼ into ±A_{N−i,N−j}. Such a matrix acts on the even and the
//! odd part of a vector separately, through two blocks of half the size
//! (Solomonoff, *A fast algorithm for spectral differentiation*).

use multiversion::multiversion;

/// What a mirror does to a matrix.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Symmetry {
    /// A_{N−i,N−j} = Aᵢⱼ, as for a filter.
    Even,
    /// A_{N−i,N−j} = −Aᵢⱼ, as for a first derivative.
    Odd,
}

const ROWS: usize = 16;

/// One column of `ROWS` rows of both blocks, aligned to the cache lines.
#[derive(Debug, Clone, Copy)]
#[repr(align(64))]
struct Column {
    even: [f64; ROWS],
    odd: [f64; ROWS],
}

/// A square matrix with a mirror [`Symmetry`].
#[derive(Debug, Clone)]
pub struct EvenOddMatrix {
    size: usize,
    sign: f64,
    /// Panels of `ROWS` rows, each stored column by column.
    columns: Vec<Column>,
    /// Scratch for (xⱼ + x_{N−j}, xⱼ − x_{N−j}).
    parts: Vec<(f64, f64)>,
}

impl EvenOddMatrix {
    /// Folds a matrix. `entry(i, j)` is asked only for the upper rows, i ≤ N/2.
    pub fn new(size: usize, symmetry: Symmetry, entry: impl Fn(usize, usize) -> f64) -> Self {
        let half = size.div_ceil(2);
        let fold = |i: usize, j: usize, sign: f64| {
            let mirror = size - 1 - j;
            // A middle column is its own mirror image, and would count twice.
            let share = if j == mirror { 0.25 } else { 0.5 };
            match i < half {
                true => share * (entry(i, j) + sign * entry(i, mirror)),
                false => 0.0,
            }
        };
        let columns = (0..half)
            .step_by(ROWS)
            .flat_map(|top| (0..half).map(move |j| (top, j)))
            .map(|(top, j)| Column {
                even: std::array::from_fn(|row| fold(top + row, j, 1.0)),
                odd: std::array::from_fn(|row| fold(top + row, j, -1.0)),
            })
            .collect();
        Self {
            size,
            sign: match symmetry {
                Symmetry::Even => 1.0,
                Symmetry::Odd => -1.0,
            },
            columns,
            parts: vec![(0.0, 0.0); half],
        }
    }

    /// Replaces x by A x, without allocating.
    ///
    /// # Panics
    /// If x is not as long as the matrix is wide.
    pub fn apply(&mut self, x: &mut [f64]) {
        assert_eq!(x.len(), self.size, "the vector does not fit the matrix");
        for (part, (a, b)) in self.parts.iter_mut().zip(x.iter().zip(x.iter().rev())) {
            *part = (a + b, a - b);
        }
        multiply(&self.columns, &self.parts, self.sign, x);
    }
}

/// No fused multiply–add, so every instruction set gives the same bits.
#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
fn multiply(columns: &[Column], parts: &[(f64, f64)], sign: f64, y: &mut [f64]) {
    let half = parts.len();
    for (panel, top) in columns.chunks_exact(half).zip((0..).step_by(ROWS)) {
        let (mut even, mut odd) = ([0.0; ROWS], [0.0; ROWS]);
        for (column, (sum, difference)) in panel.iter().zip(parts) {
            for row in 0..ROWS {
                even[row] += column.even[row] * sum;
                odd[row] += column.odd[row] * difference;
            }
        }
        for (i, (even, odd)) in (top..half).zip(even.iter().zip(&odd)) {
            y[y.len() - 1 - i] = sign * (even - odd);
            y[i] = even + odd;
        }
    }
}
