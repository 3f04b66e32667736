//! Gaussian elimination of a band matrix, with partial pivoting.

use std::ops::Range;

use multiversion::multiversion;

use super::dense::dot;

pub(crate) struct Band {
    size: usize,
    /// The diagonals on each side of the main one. Pivoting doubles those above it.
    reach: usize,
    width: usize,
    entries: Vec<f64>,
    /// The multipliers of each column, and the row that it was exchanged with.
    multipliers: Vec<f64>,
    pivots: Vec<usize>,
}

impl Band {
    pub fn new(size: usize, reach: usize) -> Self {
        let reach = reach.min(size - 1);
        let width = (3 * reach + 1).min(size);
        let (entries, multipliers) = (vec![0.0; size * width], vec![0.0; size * reach]);
        Self { size, reach, width, entries, multipliers, pivots: vec![0; size] }
    }

    pub fn reach(&self) -> usize {
        self.reach
    }

    /// Where column 0 of a row would be stored.
    fn origin(&self, row: usize) -> usize {
        row * self.width - row.saturating_sub(self.reach).min(self.size - self.width)
    }

    pub fn clear(&mut self) {
        self.entries.fill(0.0);
    }

    pub fn set(&mut self, row: usize, column: usize, value: f64) {
        let place = self.origin(row) + column;
        self.entries[place] = value;
    }

    /// A part of the factorisation, which takes all columns in turn.
    pub fn eliminate(&mut self, columns: Range<usize>) {
        eliminate(self, columns);
    }

    /// Replaces b by the solution of A x = b.
    pub fn solve(&self, b: &mut [f64]) {
        solve(self, b);
    }
}

#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
fn eliminate(a: &mut Band, columns: Range<usize>) {
    for k in columns {
        let (rows, end) = (k..(k + a.reach + 1).min(a.size), (k + 2 * a.reach + 1).min(a.size));
        let size = |row: &usize| a.entries[a.origin(*row) + k].abs();
        let pivot = rows.clone().max_by(|i, j| size(i).total_cmp(&size(j))).unwrap_or(k);
        let (own, other) = (a.origin(k), a.origin(pivot));
        (k..end).for_each(|column| a.entries.swap(own + column, other + column));
        a.pivots[k] = pivot;
        for row in rows.skip(1) {
            let start = a.origin(row) + k;
            let (above, below) = a.entries.split_at_mut(start);
            let multiplier = below[0] / above[own + k];
            a.multipliers[k * a.reach + row - k - 1] = multiplier;
            below
                .iter_mut()
                .zip(&above[own + k..own + end])
                .for_each(|(a, p)| *a -= multiplier * p);
        }
    }
}

#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
fn solve(a: &Band, b: &mut [f64]) {
    for (k, multipliers) in a.multipliers.chunks(a.reach).enumerate() {
        b.swap(k, a.pivots[k]);
        let pivot = b[k];
        b[k + 1..].iter_mut().zip(multipliers).for_each(|(b, multiplier)| *b -= multiplier * pivot);
    }
    for k in (0..a.size).rev() {
        let (own, end) = (a.origin(k), (k + 2 * a.reach + 1).min(a.size));
        let sum = dot(&a.entries[own + k + 1..own + end], &b[k + 1..]);
        b[k] = (b[k] - sum) / a.entries[own + k];
    }
}
