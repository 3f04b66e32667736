use crate::fourier::FourierSeries;
use crate::legendre::LegendreSeries;
use crate::{BasisError, Grid, GridKind, barycentric};

/// Finite values of a function at the nodes of a grid.
#[derive(Debug, Clone, PartialEq)]
pub struct Samples {
    grid: Grid,
    values: Vec<f64>,
}

impl Samples {
    /// Pairs a grid with one finite value a node.
    pub fn new(grid: Grid, values: Vec<f64>) -> Result<Self, BasisError> {
        if values.len() != grid.points() {
            return Err(BasisError::Length { values: values.len(), points: grid.points() });
        }
        match values.iter().position(|value| !value.is_finite()) {
            Some(j) => Err(BasisError::NotFinite { x: grid.nodes()[j], value: values[j] }),
            None => Ok(Self { grid, values }),
        }
    }

    /// Samples a function.
    pub fn from_fn(grid: Grid, function: impl Fn(f64) -> f64) -> Result<Self, BasisError> {
        let values = grid.nodes().iter().map(|&x| function(x)).collect();
        Self::new(grid, values)
    }

    /// The grid.
    pub fn grid(&self) -> &Grid {
        &self.grid
    }

    /// The values, in the order of the nodes.
    pub fn values(&self) -> &[f64] {
        &self.values
    }

    /// The largest |uⱼ|.
    pub fn magnitude(&self) -> f64 {
        self.values.iter().fold(0.0, |most, u| u.abs().max(most))
    }

    /// The least and the greatest value.
    pub fn range(&self) -> (f64, f64) {
        range_of(&self.values)
    }

    /// The integral over the domain, by the grid's quadrature.
    pub fn integral(&self) -> f64 {
        self.grid.integrate(&self.values)
    }

    /// The grid's own interpolant at the points `x`: trigonometric on a Fourier grid,
    /// piecewise linear on a uniform one, and polynomial on the others.
    pub fn interpolate(&self, x: &[f64]) -> Vec<f64> {
        match self.grid.kind() {
            GridKind::Fourier => FourierSeries::from_samples(self).evaluate(x),
            GridKind::Uniform => x.iter().map(|&x| self.linear(x)).collect(),
            _ => barycentric::interpolate(&self.grid, &self.values, x),
        }
    }

    /// The sizes of the expansion coefficients, from mode 0 upward:
    /// Fourier coefficients on a periodic grid, Legendre coefficients on any other.
    pub fn spectrum(&self) -> Vec<f64> {
        if self.grid.is_periodic() {
            let series = FourierSeries::from_samples(self);
            series.coefficients().iter().map(|c| c.norm()).collect()
        } else {
            let series = LegendreSeries::from_samples(self);
            series.coefficients().iter().map(|c| c.abs()).collect()
        }
    }

    fn linear(&self, x: f64) -> f64 {
        let nodes = self.grid.nodes();
        let j = nodes.partition_point(|&node| node <= x).clamp(1, nodes.len() - 1);
        let share = (x - nodes[j - 1]) / (nodes[j] - nodes[j - 1]);
        (1.0 - share) * self.values[j - 1] + share * self.values[j]
    }
}

/// The least and the greatest of some values, passing over NaN; (∞, −∞) if there are none.
pub fn range_of<'a>(values: impl IntoIterator<Item = &'a f64>) -> (f64, f64) {
    let widen = |(low, high): (f64, f64), &u: &f64| (low.min(u), high.max(u));
    values.into_iter().fold((f64::INFINITY, f64::NEG_INFINITY), widen)
}
