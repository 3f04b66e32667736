//! The coefficients of some real functions on a line or a rectangle.

use ndarray::{Array2, ArrayView2, s};
use ringless_basis::{Complex64, Grid};

use super::basis::Basis;
use crate::linear::dense::{dot, largest};

/// A field that is smaller than this share of the greatest one is judged on that scale.
pub(super) const FAINT: f64 = 1e-6;

#[derive(Debug, Clone)]
pub(super) struct Series {
    /// Along x and y.
    pub bases: [Basis; 2],
    /// Of each component in turn, with the mode along x varying fastest.
    pub coefficients: Vec<f64>,
}

/// Y A Xᵀ, row by row: the values of a series A, from those of its modes along x and y.
pub(super) fn expand(a: &[f64], [x, y]: [&Array2<f64>; 2]) -> Vec<f64> {
    if y.dim() == (1, 1) {
        let rows = x.as_slice().expect("it is stored by rows").chunks(a.len());
        return rows.map(|row| y[(0, 0)] * dot(row, a)).collect();
    }
    let a = ArrayView2::from_shape((y.ncols(), x.ncols()), a).expect("it has one for each mode");
    y.dot(&a).dot(&x.t()).iter().copied().collect()
}

impl Series {
    pub fn zero(bases: [Basis; 2], components: usize) -> Self {
        Self { bases, coefficients: vec![0.0; components * bases[0].modes * bases[1].modes] }
    }

    /// From each component's values on the grids along x and perhaps y.
    pub fn of_values(bases: [Basis; 2], grids: &[Grid], components: &[Vec<f64>]) -> Self {
        let transform = |values: &Vec<f64>| {
            let rows =
                values.chunks(grids[0].points()).map(|row| bases[0].coefficients(&grids[0], row));
            let rows: Vec<Vec<f64>> = rows.collect();
            let Some(grid) = grids.get(1) else { return rows.concat() };
            let column = |k: usize| {
                bases[1].coefficients(grid, &rows.iter().map(|row| row[k]).collect::<Vec<_>>())
            };
            let columns: Vec<Vec<f64>> = (0..bases[0].modes).map(column).collect();
            (0..bases[1].modes).flat_map(|l| columns.iter().map(move |column| column[l])).collect()
        };
        Self { bases, coefficients: components.iter().flat_map(transform).collect() }
    }

    pub fn components(&self) -> std::slice::Chunks<'_, f64> {
        self.coefficients.chunks(self.bases[0].modes * self.bases[1].modes)
    }

    /// With more modes, which are zero, or with fewer.
    pub fn on(&self, bases: [Basis; 2]) -> Self {
        let shape = |bases: [Basis; 2]| (self.components().len(), bases[1].modes, bases[0].modes);
        let old = ndarray::ArrayView3::from_shape(shape(self.bases), &self.coefficients)
            .expect("it is whole");
        let ([nx, ny], mut new) = (
            [0, 1].map(|axis| bases[axis].modes.min(self.bases[axis].modes)),
            ndarray::Array3::zeros(shape(bases)),
        );
        new.slice_mut(s![.., ..ny, ..nx]).assign(&old.slice(s![.., ..ny, ..nx]));
        Self { bases, coefficients: new.into_raw_vec_and_offset().0 }
    }

    /// Each component at the nodes of the grids along x and perhaps y.
    pub fn values(&self, grids: &[Grid]) -> Vec<Vec<f64>> {
        let [_, y] = grids else {
            return self.components().map(|a| self.bases[0].values(&grids[0], a)).collect();
        };
        let [x, y] =
            [(0, &grids[0]), (1, y)].map(|(axis, grid)| self.bases[axis].matrices(grid.nodes(), 0));
        self.components().map(|a| expand(a, [&x[0], &y[0]])).collect()
    }

    /// Grids that show the extrema of its highest modes.
    pub fn fine_grids(&self) -> Vec<Grid> {
        let own = self.bases.iter().filter(|basis| **basis != Basis::CONSTANT);
        own.filter_map(|basis| {
            basis.grid((2 * basis.modes).next_power_of_two() + usize::from(!basis.is_periodic))
        })
        .collect()
    }

    /// The greatest value of each field, which has so many components.
    pub fn sizes(&self, parts: usize) -> Vec<f64> {
        self.values(&self.fine_grids())
            .chunks(parts)
            .map(|field| largest(&field.concat()))
            .collect()
    }

    /// A derivative at a point, of a field that has one or two components from some number on.
    pub fn at(
        &self,
        components: std::ops::Range<usize>,
        orders: [usize; 2],
        point: [f64; 2],
    ) -> Complex64 {
        let [x, y] =
            [0, 1].map(|axis| self.bases[axis].matrices(&point[axis..=axis], orders[axis]));
        let mut parts = self
            .components()
            .take(components.end)
            .skip(components.start)
            .map(|a| expand(a, [&x[orders[0]], &y[orders[1]]])[0]);
        Complex64::new(parts.next().unwrap_or(0.0), parts.next().unwrap_or(0.0))
    }

    /// The value of greatest size of some complex fields; of several, the last.
    pub fn peak(&self) -> Complex64 {
        let grids = self.fine_grids();
        let (values, x) = (self.values(&grids), grids[0].nodes());
        let sizes: Vec<f64> = values
            .chunks(2)
            .flat_map(|own| own[0].iter().zip(&own[1]).map(|(a, b)| a.hypot(*b)))
            .collect();
        let (least, each) = (0.9 * largest(&sizes), values[0].len());
        let is_summit = |&j: &usize| {
            let beside = [1, x.len()]
                .into_iter()
                .filter(|step| *step < each)
                .flat_map(|step| [j + step, j.wrapping_sub(step)]);
            sizes[j] >= least
                && beside
                    .filter(|k| k / each == j / each)
                    .all(|k| sizes[k] < (1.0 + 1e-9) * sizes[j])
        };
        let climb = |j: usize| {
            let own = || 2 * (j / each)..2 * (j / each + 1);
            let mut point =
                [x[j % x.len()], grids.get(1).map_or(0.0, |y| y.nodes()[j % each / x.len()])];
            // Newton's method for the zero of Re(ū u′), along each axis in turn.
            for axis in (0..grids.len()).cycle().take(4 * grids.len().pow(3)) {
                let [u, slope, bend] =
                    [0, 1, 2].map(|order| self.at(own(), [[order, 0], [0, order]][axis], point));
                let (side, curvature) = (self.bases[axis], slope.norm_sqr() + (u.conj() * bend).re);
                let step = -(u.conj() * slope).re / curvature;
                let is_inside = side.is_periodic || side.interval.contains(point[axis] + step);
                if curvature < 0.0
                    && is_inside
                    && step.abs() < side.interval.length() / side.modes as f64
                {
                    point[axis] += step;
                }
            }
            self.at(own(), [0; 2], point)
        };
        let summits = (0..sizes.len()).rev().filter(is_summit).take(32).map(climb);
        summits.fold(
            Complex64::ZERO,
            |peak, u| if u.norm() > (1.0 + 1e-7) * peak.norm() { u } else { peak },
        )
    }

    /// The greatest difference of each field from another series'.
    pub fn differences(&self, other: &Self, parts: usize) -> Vec<f64> {
        let bases = [0, 1]
            .map(|axis| self.bases[axis].with(self.bases[axis].modes.max(other.bases[axis].modes)));
        let mut difference = self.on(bases);
        difference
            .coefficients
            .iter_mut()
            .zip(other.on(bases).coefficients)
            .for_each(|(a, b)| *a -= b);
        difference.sizes(parts)
    }

    /// For each field, the sum of the sizes of its highest modes along an axis.
    pub fn tails(&self, axis: usize, parts: usize) -> Vec<f64> {
        let (nx, first) = (self.bases[0].modes, self.bases[axis].tail_start());
        let tail = |a: &[f64]| -> f64 {
            let high = a
                .chunks(nx)
                .skip([0, first][axis])
                .flat_map(|row| &row[[first, 0][axis].min(nx)..]);
            high.map(|a| a.abs()).sum()
        };
        self.components()
            .map(tail)
            .collect::<Vec<_>>()
            .chunks(parts)
            .map(|field| field.iter().sum())
            .collect()
    }
}

/// The greatest ratio of a field's error to its size.
pub(super) fn relative(errors: &[f64], sizes: &[f64]) -> f64 {
    let least = (FAINT * largest(sizes)).max(f64::MIN_POSITIVE);
    errors
        .iter()
        .zip(sizes)
        .map(|(error, size)| (error / size.max(least)).min(f64::INFINITY))
        .fold(0.0, f64::max)
}
