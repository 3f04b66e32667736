//! Initial data that jump.
//!
//! Sampling moves a jump by up to half a cell, and every wave inherits that. So the data are split
//! into steps and a continuous rest. The rest is sampled, and each step is projected: onto the
//! modes of a spectral scheme, or onto the cells of a difference scheme.

use std::f64::consts::TAU;

use ringless_basis::legendre::{self, LegendreSeries};
use ringless_basis::{Complex64, ExponentialFilter, Grid};

use crate::lanes::transform::{Transform, filter_factors};
use crate::{Discretisation, Scheme};

/// A place is known to this share of the domain.
const PRECISION: f64 = 1e-11;

/// That of the filter which keeps a projected step from ringing over the whole domain.
const FILTER_ORDER: u32 = 16;

/// Replaces the steps, each a place and a size, in values that were taken at some places on a grid.
type Projector = fn(&Grid, &[f64], &[(f64, f64)], &mut [f64]);

impl Discretisation {
    /// The values at the nodes that stand for a function, which jumps at some places.
    pub fn project(&self, u: &dyn Fn(f64) -> f64, places: &[f64]) -> Vec<f64> {
        let projector = match self.scheme {
            Scheme::Fourier => onto_waves,
            Scheme::Legendre | Scheme::Chebyshev => onto_polynomials,
            Scheme::Fd4 | Scheme::Weno5 => onto_cells,
        };
        self.with_steps(projector, u, places)
    }

    /// The same onto the cells, whatever the scheme. It does not ring, so what is positive stays so.
    pub fn project_onto_cells(&self, u: &dyn Fn(f64) -> f64, places: &[f64]) -> Vec<f64> {
        self.with_steps(onto_cells, u, places)
    }

    fn with_steps(&self, projector: Projector, u: &dyn Fn(f64) -> f64, places: &[f64]) -> Vec<f64> {
        let (grid, domain) = (&self.grid, self.grid.interval());
        let near = PRECISION * domain.length().max(1e-3 * domain.end().abs());
        let u = |x: f64| u(if grid.is_periodic() { domain.wrap(x) } else { x });
        let mut all = Vec::new();
        for element in grid.elements() {
            let (start, end) = (element.interval().start(), element.interval().end());
            // A node on a jump takes the value to its left, or else the one in its own element.
            let side = |x: f64| if x == start && !grid.is_periodic() { 2.0 } else { -2.0 };
            let is_on_jump = |x: f64| places.iter().any(|place| (place - x).abs() <= near);
            let x: Vec<f64> = (element.nodes().iter())
                .map(|&x| if is_on_jump(x) { x + side(x) * near } else { x })
                .collect();
            let inside = places
                .iter()
                .filter(|&&x| grid.is_periodic() || (start + near < x && x < end - near));
            let steps: Vec<(f64, f64)> = inside.map(|&x| (x, u(x + near) - u(x - near))).collect();
            let mut values: Vec<f64> = x.iter().map(|&x| u(x)).collect();
            projector(element, &x, &steps, &mut values);
            all.append(&mut values);
        }
        all
    }
}

/// The cell of a node is as long as its weight.
fn onto_cells(grid: &Grid, x: &[f64], steps: &[(f64, f64)], values: &mut [f64]) {
    let (domain, weights) = (grid.interval(), grid.weights());
    let mut left = domain.start() - if grid.is_periodic() { 0.5 * weights[0] } else { 0.0 };
    for ((value, &x), weight) in values.iter_mut().zip(x).zip(weights) {
        for &(place, size) in steps {
            let wraps = grid.is_periodic() && place > domain.end() - 0.5 * weight;
            let place = place - if wraps { domain.length() } else { 0.0 };
            let share = ((left + weight - place) / weight).clamp(0.0, 1.0);
            *value += size * (share - f64::from(x > place));
        }
        left += weight;
    }
}

/// On a period a step is the sawtooth ½ − θ/2π, for the angle θ past it, whose modes are 1/2πik.
fn onto_waves(grid: &Grid, x: &[f64], steps: &[(f64, f64)], values: &mut [f64]) {
    let (start, copies) = (grid.interval().start(), if grid.is_periodic() { 1 } else { 2 });
    let (count, period) =
        (copies * (x.len() + 1 - copies), copies as f64 * grid.interval().length());
    let (mut transform, filter) = (Transform::new(count), filter_factors(FILTER_ORDER, count));
    let with_image = |&(place, size): &(f64, f64)| {
        [(place - start, size), (start - place, -size)].into_iter().take(copies)
    };
    for (place, size) in steps.iter().flat_map(with_image) {
        for (value, x) in values.iter_mut().zip(x) {
            *value -= size * (0.5 - ((x - start - place) / period).rem_euclid(1.0));
        }
        for (k, (mode, sigma)) in
            transform.modes.iter_mut().zip(&filter).enumerate().take(count.div_ceil(2)).skip(1)
        {
            let angle = TAU * k as f64;
            *mode +=
                Complex64::cis(-angle * place / period) * sigma * size / (Complex64::I * angle);
        }
    }
    transform.synthesise();
    values.iter_mut().zip(&transform.values).for_each(|(value, waves)| *value += waves);
}

/// A step at ξ has the Legendre coefficients (Pₙ₋₁(ξ) − Pₙ₊₁(ξ))/2, where P₋₁ = 1.
fn onto_polynomials(grid: &Grid, x: &[f64], steps: &[(f64, f64)], values: &mut [f64]) {
    let (mut coefficients, filter) = (vec![0.0; x.len()], ExponentialFilter::new(FILTER_ORDER));
    for &(place, size) in steps {
        values.iter_mut().zip(x).for_each(|(value, &x)| *value -= size * f64::from(x > place));
        let p = || legendre::polynomials(grid.interval().reference(place));
        let sides = [1.0].into_iter().chain(p()).zip(p().skip(1));
        for (n, (a, (before, after))) in coefficients.iter_mut().zip(sides).enumerate() {
            let sigma = filter.map_or(1.0, |filter| filter.factor(n as f64 / (x.len() - 1) as f64));
            *a += 0.5 * size * sigma * (before - after);
        }
    }
    let series = LegendreSeries::new(grid.interval(), coefficients).evaluate(grid.nodes());
    values.iter_mut().zip(series).for_each(|(value, series)| *value += series);
}
