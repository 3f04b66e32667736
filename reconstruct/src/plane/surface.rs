//! A reconstructed plane: a field on the torus, and the sharp part of its edges.

use ringless_basis::jobs;

use super::axis::Axis;
use super::curves::Spline;
use super::curves::sharp::{self, Sharp};
use super::local;
use super::torus::{Point, Torus};
use super::values::Plane;

/// Its values are shares of the data's range, above their least.
#[derive(Debug, Clone)]
pub(super) struct Surface {
    pub axes: [Axis; 2],
    pub size: Point,
    points: [usize; 2],
    /// With the blurred part of the edges; empty if it is zero.
    field: Vec<f64>,
    /// What is added, from the data's own nodes.
    pub samples: Option<Plane>,
    pub splines: Vec<Spline>,
    pub sharp: Sharp,
}

impl Surface {
    /// A field on a torus, plus the potential of some edges.
    pub fn new(axes: &[Axis; 2], torus: &Torus, mut field: Vec<f64>, splines: Vec<Spline>) -> Self {
        if !splines.is_empty() {
            let whole = torus.whole();
            field.resize(torus.width * torus.height, 0.0);
            whole.add(sharp::blurred(&whole, &splines, sharp::WIDTH), &mut field);
        }
        let (sharp, points) = (Sharp::new(torus.size, &splines), [torus.width, torus.height]);
        Self { axes: axes.clone(), size: torus.size, points, field, samples: None, splines, sharp }
    }

    pub fn evaluate(&self, x: &[f64], y: &[f64]) -> Vec<f64> {
        let mut values = match &self.samples {
            Some(samples) => samples.map_lines([x, y], local::interpolate),
            None => vec![0.0; x.len() * y.len()],
        };
        if !self.field.is_empty() {
            add::<16>(&self.axes, self.points, &self.field, [x, y], &mut values);
        }
        self.near_edges(x, y, &mut values, |at, value| *value += self.sharp.at(at));
        values
    }

    /// Visits a value for each pair of an x and a y with its point on the torus, if there are edges.
    pub fn near_edges<T: Send>(
        &self,
        x: &[f64],
        y: &[f64],
        values: &mut [T],
        visit: impl Fn(Point, &mut T) + Sync,
    ) {
        if self.splines.is_empty() || x.is_empty() {
            return;
        }
        let x: Vec<f64> = x.iter().map(|&x| self.size.x * self.axes[0].turns(x)).collect();
        jobs::map(values.chunks_mut(x.len()).zip(y), |(row, &y)| {
            let y = self.size.y * self.axes[1].turns(y);
            row.iter_mut().zip(&x).for_each(|(value, &x)| visit(Point::new(x, y), value));
        });
    }

    /// Lifts it so that it has a mean over the plane.
    pub fn set_mean(&mut self, mean: f64) {
        let lift = mean - self.mean();
        let field = self.samples.as_mut().map_or(&mut self.field, |samples| &mut samples.values);
        jobs::update(field, |_, value| *value += lift);
    }

    pub fn mean(&self) -> f64 {
        let [along_x, along_y] = [0, 1].map(|axis| self.axes[axis].weights(self.points[axis]));
        let rows = self.field.chunks(self.points[0]).zip(along_y);
        let own: f64 = rows
            .map(|(row, weight)| weight * row.iter().zip(&along_x).map(|(u, w)| u * w).sum::<f64>())
            .sum();
        let [stretch, presence] = [Axis::stretch, Axis::presence].map(|factor| {
            move |at: Point| {
                (0..2).map(|axis| factor(&self.axes[axis], at[axis] / self.size[axis])).product()
            }
        });
        own + self.sharp.mean(stretch, presence) + self.samples.as_ref().map_or(0.0, Plane::mean)
    }
}

/// Any field on a torus, at the data's nodes.
pub(super) fn at_nodes(axes: &[Axis; 2], torus: &Torus, field: &[f64]) -> Vec<f64> {
    let nodes = axes.each_ref().map(|axis| axis.0.nodes());
    let mut values = vec![0.0; nodes[0].len() * nodes[1].len()];
    add::<2>(axes, [torus.width, torus.height], field, nodes, &mut values);
    values
}

/// Adds a field to the values at some points, by polynomials through N by N of its own.
fn add<const N: usize>(
    axes: &[Axis; 2],
    [width, height]: [usize; 2],
    field: &[f64],
    [x, y]: [&[f64]; 2],
    values: &mut [f64],
) {
    let stencils: Vec<[(usize, f64); N]> = x.iter().map(|&x| axes[0].stencil(x, width)).collect();
    jobs::map(values.chunks_mut(x.len().max(1)).zip(y), |(values, &y)| {
        let mut row = vec![0.0; width];
        for (j, weight) in axes[1].stencil::<N>(y, height) {
            row.iter_mut().zip(&field[j * width..]).for_each(|(sum, value)| *sum += weight * value);
        }
        for (value, stencil) in values.iter_mut().zip(&stencils) {
            *value += stencil.iter().map(|&(j, weight)| weight * row[j]).sum::<f64>();
        }
    });
}
