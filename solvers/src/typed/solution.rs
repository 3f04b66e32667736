//! A solution, as a function of the coordinates.

use ringless_basis::{Complex64, Grid};

use super::series::Series;

/// The fields that solve a problem, and how well they are resolved.
#[derive(Debug, Clone)]
pub struct Solution {
    pub(super) series: Series,
    pub(super) grids: Vec<Grid>,
    pub(super) fields: Vec<String>,
    pub(super) parts: usize,
    pub(super) errors: Vec<f64>,
    pub(super) warnings: Vec<String>,
}

impl Solution {
    /// The names of the fields, in the order in which the equations first name them.
    pub fn fields(&self) -> &[String] {
        &self.fields
    }

    /// The grids along x and perhaps y: the user's, or those on which refinement ended.
    pub fn grids(&self) -> &[Grid] {
        &self.grids
    }

    /// Whether the fields have imaginary parts.
    pub fn is_complex(&self) -> bool {
        self.parts == 2
    }

    /// For each field, the estimate of its greatest error.
    pub fn errors(&self) -> &[f64] {
        &self.errors
    }

    /// What to know before trusting it.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// A field at the nodes, with x varying fastest.
    ///
    /// # Panics
    /// If there is no such field.
    pub fn values(&self, field: usize) -> Vec<Complex64> {
        complex(&self.series.values(&self.grids)[field * self.parts..][..self.parts])
    }

    /// A field's derivative of some orders in x and y, at some points (x, y). A line ignores y.
    ///
    /// # Panics
    /// If there is no such field.
    pub fn at(&self, field: usize, orders: [usize; 2], points: &[[f64; 2]]) -> Vec<Complex64> {
        assert!(field < self.fields.len(), "there is no field {field}");
        let own = || field * self.parts..(field + 1) * self.parts;
        points.iter().map(|&point| self.series.at(own(), orders, point)).collect()
    }
}

/// From the real part, and the imaginary one if there is any.
pub(super) fn complex(parts: &[Vec<f64>]) -> Vec<Complex64> {
    let imaginary = |j: usize| parts.get(1).map_or(0.0, |part| part[j]);
    parts[0].iter().enumerate().map(|(j, &re)| Complex64::new(re, imaginary(j))).collect()
}

/// The reverse, with one part or both.
pub(super) fn split(values: &[Complex64], parts: usize) -> Vec<Vec<f64>> {
    (0..parts).map(|part| values.iter().map(|z| [z.re, z.im][part]).collect()).collect()
}
