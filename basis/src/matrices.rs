//! A grid's differentiation and interpolation matrices.
//!
//! See Trefethen, *Spectral Methods in MATLAB*, and Berrut and Trefethen, *Barycentric Lagrange
//! Interpolation*.

use std::f64::consts::TAU;

use ndarray::{Array2, ArrayView1, s};
use num_complex::Complex64;

use crate::{BasisError, Grid, GridKind, barycentric, fft};

/// The barycentric weights of more equally spaced points than this overflow.
const MOST_IN_STENCIL: usize = 1001;

impl Grid {
    /// The matrix D for which D u is a derivative of the grid's interpolant at the nodes. On a
    /// uniform grid it holds finite differences of fourth order or better.
    ///
    /// ```
    /// use ringless_basis::{Grid, GridKind, Interval, ndarray::Array1};
    ///
    /// let grid = Grid::new(GridKind::ChebyshevLobatto, 24, Interval::REFERENCE)?;
    /// let u = Array1::from_iter(grid.nodes().iter().map(|x| x.exp()));
    /// assert!((grid.derivative_matrix(2).dot(&u) - &u).iter().all(|e| e.abs() < 1e-10));
    /// # Ok::<(), ringless_basis::BasisError>(())
    /// ```
    pub fn derivative_matrix(&self, order: usize) -> Array2<f64> {
        let points = self.points();
        match self.kind() {
            GridKind::Fourier => self.fourier_derivative(order),
            GridKind::Uniform => self
                .differences(order, (order.saturating_add(4) | 1).min(points).min(MOST_IN_STENCIL)),
            _ => {
                let mut matrix = Array2::zeros((points, points));
                for (element, own) in self.element_nodes() {
                    let (x, lambda) = (&element.reference().nodes, barycentric::weights(element));
                    for i in 0..own.len() {
                        let row =
                            derivative_row(x, &lambda, i, order, 2.0 / element.interval().length());
                        matrix
                            .slice_mut(s![own.start + i, own.clone()])
                            .assign(&ArrayView1::from(&row));
                    }
                }
                matrix
            }
        }
    }

    /// Finite differences on equally spaced nodes: each row differentiates the polynomial through
    /// the `stencil` nodes around its own. With all nodes that shows Runge's phenomenon.
    pub fn difference_matrix(
        &self,
        order: usize,
        stencil: usize,
    ) -> Result<Array2<f64>, BasisError> {
        self.check_stencil(stencil, order.saturating_add(1))?;
        Ok(self.differences(order, stencil))
    }

    /// The matrix that takes values at the nodes to those of the grid's interpolant at `x`.
    pub fn interpolation_matrix(&self, x: &[f64]) -> Array2<f64> {
        rows(x, self.points(), |x| self.cardinals(x))
    }

    /// The same for the one polynomial through all nodes, even if they are equally spaced.
    pub fn polynomial_matrix(&self, x: &[f64]) -> Result<Array2<f64>, BasisError> {
        if self.kind().is_polynomial() {
            return Ok(self.interpolation_matrix(x));
        }
        self.check_stencil(self.points(), 1)?;
        let nodes = self.nodes();
        // Lagrange's product form, since the barycentric quotient cancels on these nodes.
        let cardinal = |x: f64, j: usize| {
            let others = nodes.iter().enumerate().filter(|(k, _)| *k != j);
            others.map(|(_, node)| (x - node) / (nodes[j] - node)).product()
        };
        Ok(rows(x, nodes.len(), |x| (0..nodes.len()).map(|j| cardinal(x, j)).collect()))
    }

    fn check_stencil(&self, stencil: usize, least: usize) -> Result<(), BasisError> {
        let most = self.points().min(MOST_IN_STENCIL);
        match self.kind() {
            GridKind::Fourier | GridKind::Uniform if (least..=most).contains(&stencil) => Ok(()),
            GridKind::Fourier | GridKind::Uniform => {
                Err(BasisError::Stencil { stencil, least, most })
            }
            kind => Err(BasisError::Unequal(kind)),
        }
    }

    fn differences(&self, order: usize, stencil: usize) -> Array2<f64> {
        let (points, lambda) = (self.points(), binomials(stencil));
        let x: Vec<f64> = (0..stencil).map(|j| j as f64).collect();
        let cells = points - usize::from(!self.is_periodic());
        let mut matrix = Array2::zeros((points, points));
        for i in 0..points {
            let own = match self.is_periodic() {
                true => stencil / 2,
                false => (stencil / 2).min(i).max((i + stencil).saturating_sub(points)),
            };
            let row =
                derivative_row(&x, &lambda, own, order, cells as f64 / self.interval().length());
            row.iter()
                .enumerate()
                .for_each(|(j, d)| matrix[(i, (i + points + j - own) % points)] = *d);
        }
        matrix
    }

    /// A circulant matrix, whose first column has the modes (ik)ᵐ. Its real part drops the odd
    /// derivatives of the sawtooth mode, which vanish at the nodes.
    fn fourier_derivative(&self, order: usize) -> Array2<f64> {
        let points = self.points();
        let symbol = |j: usize| {
            let k = if 2 * j <= points { j as f64 } else { j as f64 - points as f64 };
            Complex64::new(0.0, TAU * k / self.interval().length()).powu(order as u32)
                / points as f64
        };
        let mut column: Vec<Complex64> = (0..points).map(symbol).collect();
        fft::Planner::default().inverse(points).process(&mut column);
        let (sign, at) =
            (if order % 2 == 1 { -0.5 } else { 0.5 }, |j: usize| column[j % points].re);
        Array2::from_shape_fn((points, points), |(i, j)| {
            0.5 * at(points + i - j) + sign * at(points + j - i)
        })
    }
}

fn rows(x: &[f64], columns: usize, row: impl Fn(f64) -> Vec<f64>) -> Array2<f64> {
    let entries = x.iter().flat_map(|&x| row(x)).collect();
    Array2::from_shape_vec((x.len(), columns), entries).expect("each row is whole")
}

/// The barycentric weights of equally spaced nodes.
fn binomials(points: usize) -> Vec<f64> {
    let next = |lambda: &mut f64, j: usize| {
        Some(std::mem::replace(lambda, -*lambda * (points - 1 - j) as f64 / (j + 1) as f64))
    };
    (0..points).scan(1.0, next).collect()
}

/// Row i of D⁽ᵐ⁾, from D⁽ᵐ⁾ᵢⱼ = m (λⱼ/λᵢ D⁽ᵐ⁻¹⁾ᵢᵢ − D⁽ᵐ⁻¹⁾ᵢⱼ) / (xᵢ − xⱼ). The diagonal makes the
/// derivative of a constant vanish, which cancels most rounding.
fn derivative_row(x: &[f64], lambda: &[f64], i: usize, order: usize, stretch: f64) -> Vec<f64> {
    let mut row = vec![0.0; x.len()];
    if order >= x.len() {
        return row;
    }
    row[i] = 1.0;
    for m in 1..=order {
        let diagonal = std::mem::take(&mut row[i]);
        for j in (0..x.len()).filter(|&j| j != i) {
            row[j] =
                stretch * m as f64 * (lambda[j] / lambda[i] * diagonal - row[j]) / (x[i] - x[j]);
        }
        row[i] = -row.iter().sum::<f64>();
    }
    row
}
