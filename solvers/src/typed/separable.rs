//! A separable problem on a rectangle, as a Sylvester equation.
//!
//! Along each axis let P give a series' values at the collocation points, B its boundary conditions,
//! and L the equation's terms in that direction. The coefficients U solve Lʸ U Pˣᵀ + Pʸ U Lˣᵀ = F.
//! With T = [P; B] and Z = Tʸ U Tˣᵀ, the conditions give all of Z but the values V at the points, and
//! with L T⁻¹ = [A, C] those solve Aʸ V + V Aˣᵀ = F − (what the C make of the rest).

use nalgebra::DMatrix;
use ndarray::{Array2, ArrayView2, Axis, concatenate, s};

use super::basis::Basis;
use super::collocation::{Collocation, Term};
use crate::linear::dense::{Lu, largest};
use crate::{SolverError, Sylvester};

pub(super) struct Separable {
    sylvester: Sylvester,
    /// Along x and y: T⁻¹ and L T⁻¹.
    inverses: [Array2<f64>; 2],
    operators: [Array2<f64>; 2],
    /// From values along the left or the right side to their part of Z.
    from_side: Array2<f64>,
}

/// The matrices L and T of both axes, if the terms have that form.
pub(super) fn split(on: &Collocation, terms: &[Term]) -> Option<[[Array2<f64>; 2]; 2]> {
    (on.model.components() == 1 && on.bases[1] != Basis::CONSTANT).then_some(())?;
    let inner = &on.sites(0).matrices;
    let mut operators = inner.each_ref().map(|matrices| Array2::zeros(matrices[0].dim()));
    let mut conditions: Vec<Array2<f64>> = Vec::new();
    for (number, block) in on.model.blocks.iter().enumerate().skip(1) {
        let axis = block.side?.axis;
        conditions.push(Array2::zeros((1, on.bases[axis].modes)));
        for Term { jet, coefficients: a, .. } in terms.iter().filter(|term| term.block == number) {
            (jet.orders[1 - axis] == 0 && a.iter().all(|own| *own == a[0])).then_some(())?;
            conditions[number - 1]
                .scaled_add(a[0], &on.sites(number).matrices[axis][jet.orders[axis]]);
        }
    }
    for Term { jet, coefficients, .. } in terms.iter().filter(|term| term.block == 0) {
        let a = ArrayView2::from_shape((inner[1][0].nrows(), inner[0][0].nrows()), coefficients)
            .ok()?;
        let factors = match jet.orders {
            [0, 0, _] => [a.row(0).to_owned(), &a.column(0) - a[(0, 0)]],
            [_, 0, _] => [a.row(0).to_owned(), &a.column(0) * 0.0],
            [0, _, _] => [&a.row(0) * 0.0, a.column(0).to_owned()],
            _ => return None,
        };
        let rounding = 1e-14 * largest(coefficients);
        a.indexed_iter()
            .all(|((i, j), a)| (a - factors[0][j] - factors[1][i]).abs() <= rounding)
            .then_some(())?;
        for (axis, factor) in factors.into_iter().enumerate() {
            operators[axis] += &(&inner[axis][jet.orders[axis]] * &factor.insert_axis(Axis(1)));
        }
    }
    let stacked = |axis: usize| {
        let own = conditions
            .iter()
            .zip(&on.model.blocks[1..])
            .filter(|(_, block)| block.side.is_some_and(|side| side.axis == axis));
        let rows: Vec<_> =
            [inner[axis][0].view()].into_iter().chain(own.map(|(row, _)| row.view())).collect();
        concatenate(Axis(0), &rows).expect("they have the same modes")
    };
    Some([operators, [stacked(0), stacked(1)]])
}

fn inverse(matrix: &Array2<f64>) -> Option<Array2<f64>> {
    let (size, lu) = (matrix.nrows(), Lu::new(matrix.as_standard_layout().into_owned())?);
    let columns =
        (0..size).flat_map(|j| lu.solve(&(0..size).map(|i| f64::from(i == j)).collect::<Vec<_>>()));
    Some(Array2::from_shape_vec((size, size), columns.collect()).ok()?.reversed_axes())
}

impl Separable {
    /// `None` if the problem is not separable.
    pub fn new(on: &Collocation, terms: &[Term]) -> Option<Result<Self, SolverError>> {
        let [operators, stacks] = split(on, terms)?;
        let inverses = [inverse(&stacks[0])?, inverse(&stacks[1])?];
        let operators = [0, 1].map(|axis| operators[axis].dot(&inverses[axis]));
        let [x, y] =
            operators.each_ref().map(|a| DMatrix::from_fn(a.nrows(), a.nrows(), |i, j| a[(i, j)]));
        let along_side = on.bases[1].matrices(&on.bases[1].quadrature(on.bases[1].modes).0, 0);
        let from_side = stacks[1].dot(&inverse(&along_side[0])?);
        let sylvester = Sylvester::new(&y, &x.transpose()).map_err(|_| SolverError::Singular);
        Some(sylvester.map(|sylvester| Self { sylvester, inverses, operators, from_side }))
    }

    pub fn solve(&self, on: &Collocation, rows: &[f64]) -> Vec<f64> {
        let [(px, nx), (py, ny)] = self.operators.each_ref().map(Array2::dim);
        let (mut z, mut next) = (Array2::zeros((ny, nx)), [px, py]);
        for (block, (_, own)) in on.model.blocks.iter().zip(&on.rows) {
            let (Some(side), data) = (block.side, ndarray::aview1(&rows[own.clone()])) else {
                continue;
            };
            match side.axis {
                0 => z.column_mut(next[0]).assign(&self.from_side.dot(&data)),
                _ => z.slice_mut(s![next[1], ..px]).assign(&data),
            }
            next[side.axis] += 1;
        }
        let known = self.operators[1].dot(&z.slice(s![.., ..px]))
            + z.slice(s![..py, ..]).dot(&self.operators[0].t());
        let values = self
            .sylvester
            .solve(&DMatrix::from_fn(py, px, |i, j| rows[i * px + j] - known[(i, j)]));
        z.slice_mut(s![..py, ..px]).indexed_iter_mut().for_each(|(place, z)| *z = values[place]);
        self.inverses[1].dot(&z).dot(&self.inverses[0].t()).iter().copied().collect()
    }
}
