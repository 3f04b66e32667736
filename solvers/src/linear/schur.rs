//! Eigenvalues of a full complex matrix, by the QR algorithm with Wilkinson's shift.
//!
//! `nalgebra` has no eigenvectors of such matrices, and its iteration can stall on regular ones.

use ndarray::Array2;
use ringless_basis::Complex64;

use super::dense::irregular;

/// A = Q T Q*, with T upper triangular.
pub(crate) struct Schur {
    size: usize,
    t: Vec<Complex64>,
    /// Empty if only the eigenvalues are wanted; T is then right only on its diagonal.
    q: Vec<Complex64>,
}

impl Schur {
    /// `None` if the matrix is not finite, or the iteration fails.
    pub fn new(a: Array2<Complex64>, has_vectors: bool) -> Option<Self> {
        let size = a.nrows();
        let identity = (0..size * size).map(|j| f64::from(j % (size + 1) == 0).into());
        let q = if has_vectors { identity.collect() } else { Vec::new() };
        let mut schur = Self { size, t: a.iter().copied().collect(), q };
        a.iter().all(|entry| entry.is_finite()).then_some(())?;
        (0..size.saturating_sub(2)).for_each(|k| schur.reflect(k));
        schur.iterate().map(|()| schur)
    }

    pub fn eigenvalues(&self) -> Vec<Complex64> {
        self.t.iter().step_by(self.size + 1).copied().collect()
    }

    /// The eigenvector of the k-th, of length 1.
    pub fn eigenvector(&self, k: usize) -> Vec<Complex64> {
        let (lambda, mut y) = (self.at(k, k), vec![Complex64::ONE; k + 1]);
        let least = f64::EPSILON * lambda.l1_norm() + 1e-100;
        for i in (0..k).rev() {
            let (gap, sum) =
                (lambda - self.at(i, i), product(&self.t[i * self.size + i + 1..], &y[i + 1..]));
            y[i] = sum / if gap.l1_norm() < least { least.into() } else { gap };
            let size = y[i].l1_norm();
            y[i..].iter_mut().filter(|_| size > 1e30).for_each(|y| *y /= size);
        }
        let length = length(&y);
        self.q.chunks(self.size).map(|row| product(row, &y) / length).collect()
    }

    fn at(&self, i: usize, j: usize) -> Complex64 {
        self.t[i * self.size + j]
    }

    /// Householder's reflection, which clears column k below the subdiagonal.
    fn reflect(&mut self, k: usize) {
        let n = self.size;
        let mut v: Vec<Complex64> = (k + 1..n).map(|i| self.at(i, k)).collect();
        if length(&v[1..]) == 0.0 {
            return;
        }
        let first = Complex64::from_polar(length(&v), v[0].arg());
        v[0] += first;
        let scale = 2f64.sqrt() / length(&v);
        v.iter_mut().for_each(|v| *v *= scale);
        let conjugate: Vec<Complex64> = v.iter().map(Complex64::conj).collect();
        let mut sums = vec![Complex64::ZERO; n - k];
        self.t
            .chunks(n)
            .skip(k + 1)
            .zip(&conjugate)
            .for_each(|(row, v)| add(&mut sums, *v, &row[k..]));
        self.t.chunks_mut(n).skip(k + 1).zip(&v).for_each(|(row, v)| add(&mut row[k..], -v, &sums));
        for row in self.t.chunks_mut(n).chain(self.q.chunks_mut(n)) {
            let sum = product(&row[k + 1..], &v);
            add(&mut row[k + 1..], -sum, &conjugate);
        }
        (k + 2..n).for_each(|i| self.t[i * n + k] = Complex64::ZERO);
    }

    fn iterate(&mut self) -> Option<()> {
        let floor = 1e-3 * length(&self.t) / self.size as f64;
        let (mut last, mut sweeps) = (self.size.checked_sub(1)?, 0);
        while last > 0 {
            let is_split = |&i: &usize| {
                let beside = self.at(i, i).l1_norm() + self.at(i - 1, i - 1).l1_norm();
                self.at(i, i - 1).l1_norm()
                    <= f64::EPSILON * beside.max(if sweeps > 8 { floor } else { 0.0 })
            };
            let first = (1..=last).rev().find(is_split).unwrap_or(0);
            if first == last {
                (last, sweeps) = (last - 1, 0);
                continue;
            }
            sweeps += 1;
            (sweeps < 300).then_some(())?;
            let [a, b, c, d] =
                [(1, 1), (1, 0), (0, 1), (0, 0)].map(|(i, j)| self.at(last - i, last - j));
            let (half, root) = (0.5 * (a - d), (0.25 * (a - d) * (a - d) + b * c).sqrt());
            let nearer = if (half * root.conj()).re > 0.0 { half - root } else { half + root };
            // An odd shift now and then breaks a cycle.
            let odd = Complex64::new(irregular(sweeps), 0.7) * c.l1_norm();
            self.sweep(first, last, d + if sweeps % 10 == 0 { odd } else { nearer });
        }
        Some(())
    }

    /// T − σ = Q R, and then T = R Q + σ, on one diagonal block.
    fn sweep(&mut self, first: usize, last: usize, shift: Complex64) {
        let (n, is_whole) = (self.size, !self.q.is_empty());
        let (top, end) = if is_whole { (0, n) } else { (first, last + 1) };
        (first..=last).for_each(|i| self.t[i * (n + 1)] -= shift);
        let mut rotations = Vec::with_capacity(last - first);
        for k in first..last {
            let (upper, lower) = self.t[k * n..].split_at_mut(n);
            let radius = upper[k].norm().hypot(lower[k].norm());
            let [c, s] = if radius > 0.0 {
                [upper[k] / radius, lower[k] / radius]
            } else {
                [Complex64::ONE, Complex64::ZERO]
            };
            for (a, b) in upper[k..end].iter_mut().zip(&mut lower[k..end]) {
                (*a, *b) = (c.conj() * *a + s.conj() * *b, c * *b - s * *a);
            }
            lower[k] = Complex64::ZERO;
            rotations.push([c, s]);
        }
        let of_t = self.t.chunks_mut(n).enumerate().take(last + 1).skip(top);
        for (i, row) in of_t.chain(self.q.chunks_mut(n).map(|row| (0, row))) {
            for (k, [c, s]) in (first..).zip(&rotations).skip(i.saturating_sub(first + 1)) {
                (row[k], row[k + 1]) =
                    (row[k] * c + row[k + 1] * s, row[k + 1] * c.conj() - row[k] * s.conj());
            }
        }
        (first..=last).for_each(|i| self.t[i * (n + 1)] += shift);
    }
}

/// Σ aⱼ bⱼ.
pub(crate) fn product(a: &[Complex64], b: &[Complex64]) -> Complex64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

pub(crate) fn add(sum: &mut [Complex64], factor: Complex64, terms: &[Complex64]) {
    sum.iter_mut().zip(terms).for_each(|(sum, term)| *sum += factor * term);
}

pub(crate) fn length(v: &[Complex64]) -> f64 {
    v.iter().map(Complex64::norm_sqr).sum::<f64>().sqrt()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn eigenpairs_hold_for_irregular_and_for_cyclic_matrices() {
        for size in [1, 2, 3, 12, 50] {
            let irregular = |(i, j): (usize, usize)| {
                Complex64::new(irregular(i * size + j), irregular(9999 + i + j * size))
            };
            let cyclic = |(i, j): (usize, usize)| Complex64::from(f64::from((i + 1) % size == j));
            for a in [
                Array2::from_shape_fn((size, size), irregular),
                Array2::from_shape_fn((size, size), cyclic),
            ] {
                let (schur, bare) =
                    (Schur::new(a.clone(), true).unwrap(), Schur::new(a.clone(), false).unwrap());
                for (k, lambda) in schur.eigenvalues().into_iter().enumerate() {
                    let v = schur.eigenvector(k);
                    let mut residual: Vec<_> = a
                        .rows()
                        .into_iter()
                        .map(|row| product(row.as_slice().unwrap(), &v))
                        .collect();
                    add(&mut residual, -lambda, &v);
                    assert!(length(&residual) < 1e-12 && (length(&v) - 1.0).abs() < 1e-12);
                    assert!(bare.eigenvalues().iter().any(|own| (own - lambda).norm() < 1e-11));
                }
            }
        }
    }
}
