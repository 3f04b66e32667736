//! The short wave packets that the error of computed data is made of.

use super::band::{Band, Short, WIDTH};
use super::layer::Layer;
use crate::piecewise::line::Line;
use crate::piecewise::numerics::dot;

/// The order of the differences D that are small on the solution.
pub(super) const ORDER: usize = 3;
/// Atoms hang over the line's ends, so the rows of D start here.
pub(super) const MARGIN: usize = WIDTH - 1;

/// Atoms of one shape. Number j covers the nodes j − order, …, j.
pub(super) struct Atoms {
    order: usize,
    shapes: Vec<[f64; 7]>,
    /// D times the shapes.
    images: Vec<Short>,
    pub variances: Vec<f64>,
}

impl Atoms {
    /// Each is divided by the quadrature weights, so that it has no mass if its stencil has no sum.
    pub fn new(line: &Line, d: &[[f64; ORDER + 1]], stencil: &[f64]) -> Self {
        let (order, length) = (stencil.len() - 1, dot(stencil, stencil).sqrt());
        let (count, last) = (line.len() + order, line.len() - 1);
        let (mut shapes, mut images) = (vec![[0.0; 7]; count], vec![[0.0; WIDTH]; count]);
        for j in 0..count {
            let middle = line.w[j.saturating_sub(order / 2).min(last)];
            for k in order.saturating_sub(j)..=order.min(last + order - j) {
                let node = j + k - order;
                shapes[j][k] = stencil[k] / length * middle / line.w[node];
                for back in 0..=ORDER.min(node) {
                    let weight = d.get(node - back).map_or(0.0, |row| row[back]);
                    images[j][k + ORDER - back] += weight * shapes[j][k];
                }
            }
        }
        Self { order, shapes, images, variances: vec![0.0; count] }
    }

    /// The first row of an atom's image, and the image.
    pub fn image(&self, j: usize) -> (usize, &[f64]) {
        (j + MARGIN - self.order - ORDER, &self.images[j][..=self.order + ORDER])
    }

    pub fn add_to(&self, covariance: &mut Band) {
        for (j, &variance) in self.variances.iter().enumerate().filter(|(_, v)| **v > 0.0) {
            let (first, image) = self.image(j);
            covariance.add_outer(first, image, variance);
        }
    }

    pub fn expected_weight(&self, j: usize, solved: &[f64]) -> f64 {
        let (first, image) = self.image(j);
        self.variances[j] * dot(image, &solved[first..])
    }

    pub fn expected_values(&self, solved: &[f64]) -> Vec<f64> {
        let weights: Vec<f64> =
            (0..self.shapes.len()).map(|j| self.expected_weight(j, solved)).collect();
        let value = |node: usize| self.covering(node).map(|(j, shape)| weights[j] * shape).sum();
        (0..self.shapes.len() - self.order).map(value).collect()
    }

    /// The two sums of MacKay's update: the squared weights, and the share of each that the data
    /// determine. `solved` is M⁻¹ y.
    pub fn evidence(&self, inverse: &Band, solved: &[f64]) -> (Vec<f64>, Vec<f64>) {
        let of_atom = |(j, variance): (usize, &f64)| {
            let (first, image) = self.image(j);
            (
                self.expected_weight(j, solved).powi(2),
                variance * inverse.quadratic_form(first, image),
            )
        };
        self.variances.iter().enumerate().map(of_atom).unzip()
    }

    /// The atoms that cover a node, each with its value there.
    pub fn covering(&self, node: usize) -> impl Iterator<Item = (usize, f64)> {
        (0..=self.order).map(move |k| (node + k, self.shapes[node + k][self.order - k]))
    }

    /// Σ over the layers of their squared strengths times a profile, at the middle of each atom.
    pub fn around(&self, layers: &[Layer], reach: f64, profile: impl Fn(f64) -> f64) -> Vec<f64> {
        let mut sums = vec![0.0; self.shapes.len()];
        for layer in layers {
            let centre = layer.position + 0.5 * self.order as f64;
            let near = sums.iter_mut().enumerate().skip((centre - reach) as usize);
            for (j, sum) in near.take(2 * reach as usize) {
                *sum += (layer.strength * profile((j as f64 - centre).abs())).powi(2);
            }
        }
        sums
    }
}
