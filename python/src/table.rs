//! A function of x as polynomials on panels.
//!
//! An exact solution asks for its initial data at millions of single points. Python is asked for
//! a few arrays instead, and again only where no polynomial matches it to rounding.

use std::f64::consts::PI;

/// The first panels, and the points on each.
const PANELS: usize = 1024;
const POINTS: usize = 9;
/// A panel is halved so often at most. At a jump that leaves 1e-13 of the domain.
const DEPTH: usize = 33;
/// So many panels at one depth mean noise, which no halving removes.
const MOST_PANELS: usize = 1 << 14;
/// The last coefficients that count as rounding, as a share of the largest value.
const ROUNDING: f64 = 2e-15;

struct Panel {
    ends: [f64; 2],
    /// Of T₀, T₁, …
    coefficients: [f64; POINTS],
}

/// From the left, with gaps.
pub struct Table(Vec<Panel>);

impl Table {
    pub fn new([start, end]: [f64; 2], function: impl Fn(&[f64]) -> Vec<f64>) -> Self {
        let face = |k: usize| start + (end - start) * k as f64 / PANELS as f64;
        let mut open: Vec<[f64; 2]> = (0..PANELS).map(|k| [face(k), face(k + 1)]).collect();
        let (mut panels, mut size) = (Vec::new(), None);
        for _ in 0..DEPTH {
            let values = function(&open.iter().flat_map(|&ends| nodes(ends)).collect::<Vec<_>>());
            let finite = values.iter().filter(|u| u.is_finite());
            let size = *size.get_or_insert(finite.fold(0.0, |most, u| u.abs().max(most)));
            let mut halves = Vec::new();
            for (&[left, right], values) in open.iter().zip(values.chunks(POINTS)) {
                let coefficients = coefficients(values);
                if coefficients[POINTS - 3..].iter().all(|c| c.abs() <= ROUNDING * size) {
                    panels.push(Panel { ends: [left, right], coefficients });
                } else {
                    let middle = 0.5 * (left + right);
                    halves.extend([[left, middle], [middle, right]]);
                }
            }
            open = halves;
            if !(1..=MOST_PANELS).contains(&open.len()) {
                break;
            }
        }
        panels.sort_by(|a, b| a.ends[0].total_cmp(&b.ends[0]));
        Self(panels)
    }

    /// By Clenshaw's recurrence. `None` in a gap.
    pub fn at(&self, x: f64) -> Option<f64> {
        let Panel { ends: [left, right], coefficients: [first, rest @ ..] } =
            self.0.get(self.0.partition_point(|panel| panel.ends[1] < x))?;
        let xi = (2.0 * x - left - right) / (right - left);
        let (b1, b2) =
            rest.iter().rev().fold((0.0, 0.0), |(b1, b2), c| (c + 2.0 * xi * b1 - b2, b1));
        (*left <= x).then_some(first + xi * b1 - b2)
    }
}

fn angle(j: usize) -> f64 {
    PI * j as f64 / (POINTS - 1) as f64
}

/// Lobatto's, so that no jump hides between a node and an end.
fn nodes([left, right]: [f64; 2]) -> [f64; POINTS] {
    std::array::from_fn(|j| 0.5 * ((1.0 - angle(j).cos()) * left + (1.0 + angle(j).cos()) * right))
}

/// The first value is taken out, so that a constant is exact.
fn coefficients(values: &[f64]) -> [f64; POINTS] {
    let weight = |j: usize| if j == 0 || j == POINTS - 1 { 0.5 } else { 1.0 };
    let mut coefficients: [f64; POINTS] = std::array::from_fn(|k| {
        let term = |(j, u): (usize, &f64)| weight(j) * (u - values[0]) * angle(j * k).cos();
        weight(k) * 2.0 / (POINTS - 1) as f64 * values.iter().enumerate().map(term).sum::<f64>()
    });
    coefficients[0] += values[0];
    coefficients
}
