//! Symmetric positive definite matrices with a narrow band.

/// The diagonal and the entries below it that a column stores.
pub(super) const WIDTH: usize = 10;

/// A vector that is zero outside `WIDTH` neighbouring rows.
pub(super) type Short = [f64; WIDTH];

/// `columns[i][k]` is the entry in row i + k of column i. The last `WIDTH` columns are the identity's.
#[derive(Clone)]
pub(super) struct Band {
    columns: Vec<Short>,
}

impl Band {
    pub fn zeros(size: usize) -> Self {
        Self { columns: vec![[0.0; WIDTH]; size + WIDTH] }
    }

    pub fn add_to_diagonal(&mut self, row: usize, value: f64) {
        self.columns[row][0] += value;
    }

    pub fn diagonal(&self, row: usize) -> f64 {
        self.columns[row][0]
    }

    /// Adds weight · v vᵀ, where v starts in the row `first`.
    pub fn add_outer(&mut self, first: usize, v: &[f64], weight: f64) {
        for (i, column) in self.columns[first..][..v.len()].iter_mut().enumerate() {
            let factor = weight * v[i];
            column.iter_mut().zip(&v[i..]).for_each(|(entry, v)| *entry += factor * v);
        }
    }

    /// vᵀ A v, where v starts in the row `first`.
    pub fn quadratic_form(&self, first: usize, v: &[f64]) -> f64 {
        let terms = self.columns[first..][..v.len()].iter().enumerate().map(|(i, column)| {
            let below: f64 = column.iter().zip(&v[i..]).map(|(entry, v)| entry * v).sum();
            v[i] * (2.0 * below - column[0] * v[i])
        });
        terms.sum()
    }

    /// A = L D Lᵀ. Empty rows become the identity's, and a little is added to the diagonal,
    /// so that rounding cannot make a pivot negative.
    pub fn factored(mut self) -> Factors {
        for column in &mut self.columns {
            column[0] = if column[0] > 0.0 { column[0] * (1.0 + 1e-10) } else { 1.0 };
        }
        for i in 0..self.columns.len() - WIDTH {
            let column = self.columns[i];
            let inverse = 1.0 / column[0];
            for k in 1..WIDTH {
                let multiplier = column[k] * inverse;
                self.columns[i][k] = multiplier;
                let later = self.columns[i + k].iter_mut().zip(&column[k..]);
                later.for_each(|(entry, above)| *entry -= multiplier * above);
            }
        }
        Factors { columns: self.columns }
    }
}

/// D on the diagonal, and L below it.
pub(super) struct Factors {
    columns: Vec<Short>,
}

impl Factors {
    /// A⁻¹ y, followed by `WIDTH` zeros.
    pub fn solve(&self, y: &[f64]) -> Vec<f64> {
        let mut x = [y, &[0.0; WIDTH]].concat();
        self.forward(0, &mut x);
        for (i, column) in self.columns[..y.len()].iter().enumerate().rev() {
            let later: f64 = (1..WIDTH).map(|k| column[k] * x[i + k]).sum();
            x[i] = x[i] / column[0] - later;
        }
        x
    }

    /// vᵀ A⁻¹ v, where v starts in the row `first`. L⁻¹ v fades, so it is followed for `rows` only.
    pub fn inverse_form(&self, first: usize, v: &[f64], rows: usize) -> f64 {
        let mut x = v.to_vec();
        x.resize(rows.min(self.columns.len() - first), 0.0);
        self.forward(first, &mut x);
        x.iter().zip(&self.columns[first..]).map(|(x, column)| x * x / column[0]).sum()
    }

    /// The band of A⁻¹, by Takahashi's recurrence Z = D⁻¹ L⁻¹ + (I − Lᵀ) Z.
    pub fn inverse(&self) -> Band {
        let mut z = vec![[0.0; WIDTH]; self.columns.len()];
        for (i, l) in self.columns[..z.len() - WIDTH].iter().enumerate().rev() {
            let mut column = [0.0; WIDTH];
            for (k, later) in z[i..][..WIDTH].iter().enumerate().skip(1) {
                column[k] -= l[k] * later[0];
                for j in k + 1..WIDTH {
                    column[j] -= l[k] * later[j - k];
                    column[k] -= l[j] * later[j - k];
                }
            }
            column[0] = 1.0 / l[0] - (1..WIDTH).map(|k| l[k] * column[k]).sum::<f64>();
            z[i] = column;
        }
        Band { columns: z }
    }

    fn forward(&self, first: usize, x: &mut [f64]) {
        for (i, column) in self.columns[first..][..x.len()].iter().enumerate() {
            let known = x[i];
            x[i + 1..].iter_mut().zip(&column[1..]).for_each(|(x, l)| *x -= l * known);
        }
    }
}

#[cfg(test)]
mod tests {
    use nalgebra::{DMatrix, DVector};

    use super::*;

    #[test]
    fn the_band_agrees_with_a_dense_matrix() {
        let (size, wavy) = (40, |j: usize| (1.7 * (j * j) as f64).sin());
        let (mut band, mut dense) = (Band::zeros(size), DMatrix::identity(size, size));
        let spread = |first: usize, v: &[f64]| {
            DVector::from_fn(size, |i, _| *v.get(i.wrapping_sub(first)).unwrap_or(&0.0))
        };
        (0..size).for_each(|row| band.add_to_diagonal(row, 1.0));
        for first in 0..=size - WIDTH {
            let v: Short = std::array::from_fn(|k| wavy(first + 3 * k));
            band.add_outer(first, &v, 0.7);
            dense += 0.7 * spread(first, &v) * spread(first, &v).transpose();
        }
        let (factors, inverse) = (band.factored(), dense.try_inverse().unwrap());
        let y: Vec<f64> = (0..size).map(wavy).collect();
        assert!((spread(0, &factors.solve(&y)) - &inverse * spread(0, &y)).amax() < 1e-8);
        let v = spread(7, &y[..WIDTH]);
        let form = v.dot(&(&inverse * &v));
        assert!((factors.inverse().quadratic_form(7, &y[..WIDTH]) - form).abs() < 1e-8);
        assert!((factors.inverse_form(7, &y[..WIDTH], size) - form).abs() < 1e-8);
    }
}
