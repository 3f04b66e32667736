//! Any side of a plane as a circle, with twice as many points as its modes need.
//!
//! A side that is not periodic is run through forwards and then backwards. With x = −cos θ that
//! makes a polynomial a trigonometric one; on a uniform grid θ is x itself.

use std::f64::consts::{PI, TAU};

use ringless_basis::{Grid, GridKind};

#[derive(Debug, Clone)]
pub(super) struct Axis {
    grid: Grid,
    /// The points on the circle, at equal steps of θ from 0.
    pub points: usize,
}

impl Axis {
    pub fn new(grid: &Grid) -> Self {
        let cells = if grid.is_periodic() { grid.points() } else { 2 * (grid.points() - 1) };
        Self { grid: grid.clone(), points: 2 * cells }
    }

    /// The highest wavenumber that the grid holds.
    pub fn top(&self) -> usize {
        self.points / 4
    }

    /// The x of each point.
    pub fn places(&self) -> Vec<f64> {
        let reference = |angle: f64| match self.grid.kind() {
            GridKind::Fourier => angle / PI - 1.0,
            GridKind::Uniform => 1.0 - 2.0 * (angle / PI - 1.0).abs(),
            _ => -angle.cos(),
        };
        self.angles().map(|angle| self.grid.interval().point(reference(angle))).collect()
    }

    /// The share of the side that each point stands for.
    pub fn weights(&self) -> Vec<f64> {
        let is_even = matches!(self.grid.kind(), GridKind::Fourier | GridKind::Uniform);
        let stretches: Vec<f64> =
            self.angles().map(|angle| if is_even { 1.0 } else { angle.sin().abs() }).collect();
        let total: f64 = stretches.iter().sum();
        stretches.iter().map(|stretch| stretch / total).collect()
    }

    /// The points around x, each with its weight in the polynomial through them.
    pub fn stencil<const N: usize>(&self, x: f64) -> [(usize, f64); N] {
        let xi = self.grid.interval().reference(x);
        let angle = match self.grid.kind() {
            GridKind::Fourier => PI * (xi + 1.0),
            GridKind::Uniform => 0.5 * PI * (xi + 1.0),
            _ => (-xi).clamp(-1.0, 1.0).acos(),
        };
        let position = angle / TAU * self.points as f64;
        let first = position.floor() - (N / 2 - 1) as f64;
        std::array::from_fn(|j| {
            let factors = (0..N)
                .filter(|&k| k != j)
                .map(|k| (position - first - k as f64) / (j as f64 - k as f64));
            ((first + j as f64).rem_euclid(self.points as f64) as usize, factors.product())
        })
    }

    fn angles(&self) -> impl Iterator<Item = f64> {
        (0..self.points).map(|j| TAU * j as f64 / self.points as f64)
    }
}
