//! Gaussian elimination of a full matrix, with partial pivoting. It halves the columns again and
//! again, so that nearly all its work is in products of matrices.

use std::ops::Range;

use multiversion::multiversion;
use ndarray::linalg::general_mat_mul;
use ndarray::{Array2, s};

/// So few columns are eliminated one by one.
const NARROW: usize = 8;

/// P S A = L U, where S scales the greatest entry of each row to 1.
pub(crate) struct Lu {
    factors: Array2<f64>,
    scales: Vec<f64>,
    /// The row of A that each row of the factors came from.
    rows: Vec<usize>,
}

impl Lu {
    /// `None` if a pivot is zero, or not finite.
    pub fn new(mut factors: Array2<f64>) -> Option<Self> {
        let (size, mut scales) = (factors.nrows(), Vec::new());
        for row in entries(&mut factors).chunks_mut(size) {
            let scale = largest(row).recip();
            row.iter_mut().for_each(|entry| *entry *= scale);
            scales.push(scale);
        }
        let mut lu = Self { factors, scales, rows: (0..size).collect() };
        lu.eliminate(0..size).map(|()| lu)
    }

    fn eliminate(&mut self, columns: Range<usize>) -> Option<()> {
        if columns.len() <= NARROW {
            return columns.clone().try_for_each(|k| self.eliminate_column(k, columns.end));
        }
        let [left, right] = halves(columns);
        self.eliminate(left.clone())?;
        self.divide_by_lower(left.clone(), right.clone());
        self.subtract_product(right.start..self.rows.len(), left, right.clone());
        self.eliminate(right)
    }

    fn eliminate_column(&mut self, k: usize, end: usize) -> Option<()> {
        let (size, a) = (self.rows.len(), entries(&mut self.factors));
        let height = |row: usize| a[row * size + k].abs();
        let pivot =
            (k..size).fold(k, |best, row| if height(row) > height(best) { row } else { best });
        height(pivot).is_normal().then_some(())?;
        let (own, below) = a[k * size..].split_at_mut(size);
        if pivot > k {
            own.swap_with_slice(&mut below[(pivot - k - 1) * size..][..size]);
            self.rows.swap(k, pivot);
        }
        for row in below.chunks_mut(size) {
            let multiplier = row[k] / own[k];
            row[k] = multiplier;
            row[k + 1..end].iter_mut().zip(&own[k + 1..]).for_each(|(a, p)| *a -= multiplier * p);
        }
        Some(())
    }

    /// Replaces a block by its product with the inverse of L's block on the same rows.
    fn divide_by_lower(&mut self, rows: Range<usize>, columns: Range<usize>) {
        if rows.len() > NARROW {
            let [upper, lower] = halves(rows);
            self.divide_by_lower(upper.clone(), columns.clone());
            self.subtract_product(lower.clone(), upper, columns.clone());
            return self.divide_by_lower(lower, columns);
        }
        let (size, a) = (self.rows.len(), entries(&mut self.factors));
        for i in rows.clone() {
            let (above, own) = a.split_at_mut(i * size);
            for k in rows.start..i {
                let factor = -own[k];
                add_multiple(
                    &mut own[columns.clone()],
                    factor,
                    &above[k * size..][columns.clone()],
                );
            }
        }
    }

    fn subtract_product(&mut self, rows: Range<usize>, inner: Range<usize>, columns: Range<usize>) {
        let blocks =
            (s![rows.clone(), inner.clone()], s![inner, columns.clone()], s![rows, columns]);
        let (l, u, mut block) = self.factors.multi_slice_mut(blocks);
        general_mat_mul(-1.0, &l, &u, 1.0, &mut block);
    }

    /// The x of A x = b.
    pub fn solve(&self, b: &[f64]) -> Vec<f64> {
        let mut x: Vec<f64> = self.rows.iter().map(|&row| self.scales[row] * b[row]).collect();
        let rows =
            || self.factors.as_slice().expect("it is stored by rows").chunks(b.len()).enumerate();
        rows().for_each(|(i, row)| x[i] -= dot(&row[..i], &x));
        rows().rev().for_each(|(i, row)| x[i] = (x[i] - dot(&row[i + 1..], &x[i + 1..])) / row[i]);
        x
    }
}

fn entries(matrix: &mut Array2<f64>) -> &mut [f64] {
    matrix.as_slice_mut().expect("it is stored by rows")
}

fn halves(range: Range<usize>) -> [Range<usize>; 2] {
    let middle = range.start + (range.len() / 2).next_multiple_of(NARROW);
    [range.start..middle, middle..range.end]
}

/// Σ aⱼ bⱼ over the entries of a.
#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
pub(crate) fn dot(a: &[f64], b: &[f64]) -> f64 {
    let ((a, rest), (b, last)) = (a.as_chunks::<8>(), b[..a.len()].as_chunks::<8>());
    // Eight sums at once run on vectors.
    let mut sums = [0.0; 8];
    for (a, b) in a.iter().zip(b) {
        (0..8).for_each(|lane| sums[lane] += a[lane] * b[lane]);
    }
    sums.iter().sum::<f64>() + rest.iter().zip(last).map(|(a, b)| a * b).sum::<f64>()
}

#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
pub(crate) fn add_multiple(sum: &mut [f64], factor: f64, terms: &[f64]) {
    sum.iter_mut().zip(terms).for_each(|(sum, term)| *sum += factor * term);
}

/// The greatest |aⱼ|; infinite if one is NaN.
pub(crate) fn largest(values: &[f64]) -> f64 {
    let bits = values.iter().fold(0, |most, value| value.abs().to_bits().max(most));
    f64::from_bits(bits).min(f64::INFINITY)
}

/// A fixed sequence with no pattern, between −1 and 1.
pub(crate) fn irregular(number: usize) -> f64 {
    (12_345.678_9 * (number as f64 + 1.0).sqrt()).sin()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_solution_has_a_small_residual_at_every_size() {
        for size in [1, 2, 8, 9, 17, 64, 150] {
            let a = Array2::from_shape_fn((size, size), |(i, j)| irregular(i * size + j));
            let b: Vec<f64> = (0..size).map(|i| (i as f64).cos()).collect();
            let x = Lu::new(a.clone()).unwrap().solve(&b);
            for (row, b) in a.rows().into_iter().zip(&b) {
                assert!(
                    (dot(row.as_slice().unwrap(), &x) - b).abs()
                        < 1e-13 * largest(&x) * size as f64
                );
            }
        }
        assert!(Lu::new(Array2::ones((3, 3))).is_none());
    }
}
