//! The normal equations of the fit. Each control point has three unknowns: its shift along the
//! normal, its jump and its kink.
//!
//! The right-hand side is summed over all the modes. The matrix only sets the pace, so it is summed
//! over near pairs alone.

use nalgebra::{Matrix3, Vector3};
use ringless_basis::{Sort, jobs};

use super::band::{Band, REACH};
use super::layers::{self, DENSITY};
use super::neighbours::Neighbours;
use super::spline::{Source, Spline};
use super::system::{self, Row};
use crate::plane::torus::Point;

pub(super) struct Unknowns<'a> {
    splines: &'a [Spline],
    /// Of the control points, which are numbered through all the splines.
    pub normals: Vec<Point>,
}

/// How a source depends on the unknowns.
struct Term {
    source: Source,
    /// From δ and the two layers to the unknowns. A shift turns a jump into δ, and a kink into a jump.
    columns: Matrix3<f64>,
    /// For each of its control points, the weight of each unknown.
    shares: [(usize, Vector3<f64>); 4],
}

impl<'a> Unknowns<'a> {
    pub fn of(splines: &'a [Spline]) -> Self {
        let normals =
            splines.iter().flat_map(|spline| (0..spline.controls.len()).map(|j| spline.normal(j)));
        Self { splines, normals: normals.collect() }
    }

    pub fn right(&self, band: &Band, potential: &[f64]) -> Vec<Vector3<f64>> {
        let gradient = |term: &Term| {
            let phi = layers::read(band.torus, potential, term.source.node.at);
            term.columns
                * Vector3::new(phi.laplacian, -term.source.normal.dot(&phi.gradient), phi.value)
        };
        let (terms, mut right) = (self.terms(DENSITY), vec![Vector3::zeros(); self.normals.len()]);
        for (term, gradient) in terms.iter().zip(jobs::map(&terms, gradient)) {
            term.shares.iter().for_each(|(j, share)| right[*j] += share.component_mul(&gradient));
        }
        right
    }

    pub fn matrix(&self, band: &Band) -> Vec<Row> {
        let terms = self.terms(2);
        let spans: Vec<&[Term]> = terms.chunks(2).collect();
        let middles: Vec<Point> = spans
            .iter()
            .map(|span| 0.5 * (span[0].source.node.at + span[1].source.node.at))
            .collect();
        let neighbours = Neighbours::new(band.torus.size, REACH, middles.iter().copied());
        // The products of one source with every control point near it.
        let products = |(number, term): (usize, &Term)| {
            let (mut row, mut near) = (Row::new(), Vec::new());
            neighbours.around(middles[number / 2], |span, way| near.push((span, way)));
            near.sort_on(|entry| entry.0);
            for (span, way) in near {
                let products = [0, 1].map(|half| {
                    let other = &spans[span][half];
                    let way = way + (term.source.node.at - middles[number / 2])
                        - (other.source.node.at - middles[span]);
                    term.columns
                        * band.products(way, term.source.normal, other.source.normal)
                        * other.columns.transpose()
                });
                for ((j, first), (_, second)) in
                    spans[span][0].shares.iter().zip(&spans[span][1].shares)
                {
                    *system::entry(&mut row, *j) += Matrix3::from_fn(|a, b| {
                        products[0][(a, b)] * first[b] + products[1][(a, b)] * second[b]
                    });
                }
            }
            row
        };
        let by_source: Vec<Row> = jobs::map(terms.iter().enumerate(), products);
        let mut users = vec![Vec::new(); self.normals.len()];
        for (row, term) in by_source.iter().zip(&terms) {
            term.shares.iter().for_each(|&(j, share)| users[j].push((row, share)));
        }
        let by_control = |users: &Vec<(&Row, Vector3<f64>)>| {
            let mut sum = Row::new();
            for (row, share) in users {
                system::add(
                    &mut sum,
                    row.iter()
                        .map(|(j, entry)| (*j, Matrix3::from_fn(|a, b| share[a] * entry[(a, b)]))),
                );
            }
            sum
        };
        jobs::map(&users, by_control)
    }

    fn terms(&self, density: usize) -> Vec<Term> {
        let (mut terms, mut first) = (Vec::new(), 0);
        for spline in self.splines {
            terms.extend(spline.sources(density).map(|source| {
                let share = |j: usize| Vector3::new(source.normal.dot(&self.normals[j]), 1.0, 1.0);
                let columns = Matrix3::new(
                    -source.node.jump,
                    -source.node.kink,
                    0.0,
                    0.0,
                    1.0,
                    0.0,
                    0.0,
                    0.0,
                    1.0,
                );
                let shares =
                    source.controls.map(|(j, weight)| (first + j, weight * share(first + j)));
                Term { source, columns: source.length * columns, shares }
            }));
            first += spline.controls.len();
        }
        terms
    }
}
