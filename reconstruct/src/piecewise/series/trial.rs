//! The piecewise polynomial whose modes come closest to the data's, for given places of its edges.
//!
//! Moving a jump J by t changes the modes as −J t δ does. So a δ at each edge is one more unknown,
//! and its weight says where the edge should be: a Gauss–Newton step.

use nalgebra::DMatrix;
use ringless_basis::legendre;

use super::modes::Modes;
use super::selection::{Group, Selection};
use crate::piecewise::line::largest;
use crate::piecewise::local::SAFETY;
use crate::piecewise::mosaic::{Edge, EdgeKind, Tile};

const MOST_DEGREE: usize = 100;
/// In cells.
const LONGEST_STEP: f64 = 0.6;

pub(super) struct Trial {
    pub modes: Modes,
    pub places: Vec<f64>,
    /// From left to right. On a period the last goes on past 1, to the first edge's image.
    pub pieces: Vec<Tile>,
    /// A group for each piece, then one of the δ functions.
    pub selection: Selection,
}

impl Trial {
    pub fn new(
        modes: Modes,
        data: &[f64],
        places: &[f64],
        independence: f64,
        rounding: f64,
    ) -> Self {
        let bounds = match modes.is_periodic() {
            true => [places, &[places[0] + 2.0]].concat(),
            false => [&[-1.0], places, &[1.0]].concat(),
        };
        let mut groups: Vec<Group> = bounds
            .windows(2)
            .map(|piece| polynomials(modes, piece[0], piece[1], independence))
            .collect();
        let mut deltas = values_at(modes, places.iter().copied());
        deltas.column_iter_mut().zip(places).for_each(|(mut delta, &x)| delta *= modes.density(x));
        groups.push(Group { columns: deltas, least: places.len() });
        let selection = Selection::new(&groups, data, independence, rounding);
        let piece = |(bounds, coefficients): (&[f64], &Vec<f64>)| Tile {
            start: bounds[0],
            end: bounds[1],
            coefficients: coefficients.clone(),
            error: 0.0,
        };
        let pieces = bounds.windows(2).zip(&selection.coefficients).map(piece).collect();
        Self { modes, places: places.to_vec(), pieces, selection }
    }

    /// The edges, each moved to where the fit says that it is.
    pub fn edges(&self) -> Vec<Edge> {
        (0..self.places.len()).map(|number| self.edge(number)).collect()
    }

    /// The standard deviation of a piece at x.
    pub fn deviation(&self, piece: usize, x: f64) -> f64 {
        let Tile { start, end, coefficients, .. } = &self.pieces[piece];
        let t = ((x - start) - (end - x)) / (end - start);
        let values: Vec<f64> = legendre::polynomials(t).take(coefficients.len()).collect();
        self.selection.deviation(|group, degree| if group == piece { values[degree] } else { 0.0 })
    }

    /// The deviation is largest at the ends of the pieces.
    pub fn largest_deviation(&self) -> f64 {
        let ends = self.pieces.iter().enumerate();
        largest(ends.flat_map(|(number, piece)| {
            [piece.start, piece.end].map(|x| self.deviation(number, x))
        }))
    }

    fn edge(&self, number: usize) -> Edge {
        let (count, x) = (self.pieces.len(), self.places[number]);
        let after = number + usize::from(!self.modes.is_periodic());
        let before = (after + count - 1) % count;
        let (left, right, h) = (&self.pieces[before], &self.pieces[after], self.modes.cell(x));
        let (jump, bend) = (
            right.at(right.start) - left.at(left.end),
            right.slope(right.start) - left.slope(left.end),
        );
        let doubt =
            SAFETY * self.deviation(before, left.end).hypot(self.deviation(after, right.start));
        let weight = self.selection.coefficients[count].get(number).copied().unwrap_or(0.0);
        let weight_doubt =
            SAFETY * self.selection.deviation(|group, j| f64::from((group, j) == (count, number)));

        // Moving the edge by t must give up the δ's mass: weight + jump t + bend t²/2 = 0.
        // At a kink that is a double root.
        let discriminant = jump * jump - 2.0 * bend * weight;
        let is_continuous =
            discriminant < 0.2 * jump * jump + 2.0 * bend.abs() * weight_doubt + doubt * doubt;
        let (kind, step, size, uncertainty) = if !is_continuous {
            let step = -2.0 * weight / (jump + discriminant.sqrt().copysign(jump));
            (EdgeKind::Jump, step, jump + bend * step, weight_doubt / discriminant.sqrt())
        } else if bend.abs() * h > 2.0 * doubt {
            (EdgeKind::Kink, -jump / bend, bend, doubt / bend.abs())
        } else {
            (EdgeKind::Other, 0.0, 0.0, h)
        };
        let x = x + step.clamp(-LONGEST_STEP * h, LONGEST_STEP * h);
        Edge { kind, x, size, uncertainty: uncertainty.max(4.0 * f64::EPSILON), width: 0.0 }
    }
}

/// The modes of the Legendre polynomials of one piece.
fn polynomials(modes: Modes, start: f64, end: f64, independence: f64) -> Group {
    // Beyond about this degree, too little of a polynomial's modes is new.
    let cells =
        (modes.angle(end) - modes.angle(start)).abs() * modes.top as f64 / std::f64::consts::PI;
    let ends = if modes.is_periodic() { 1.0 } else { 2.5 };
    let degree = (ends * (cells * (3.0 - 2.0 * independence.ln())).sqrt() + 4.0).min(cells + 12.0);
    let count = 1 + MOST_DEGREE.min(degree as usize);
    let points = modes.quadrature(start, end, count);
    let weighted = points.iter().flat_map(|&(x, w)| {
        let t = ((x - start) - (end - x)) / (end - start);
        legendre::polynomials(t).take(count).map(move |p| w * p)
    });
    let weighted = DMatrix::from_row_iterator(points.len(), count, weighted);
    Group { columns: values_at(modes, points.iter().map(|point| point.0)) * weighted, least: 2 }
}

/// A column of the ψₖ(x) for each x.
fn values_at(modes: Modes, x: impl ExactSizeIterator<Item = f64>) -> DMatrix<f64> {
    let mut values = DMatrix::zeros(modes.count(), x.len());
    let columns = values.as_mut_slice().chunks_mut(modes.count());
    columns.zip(x).for_each(|(column, x)| modes.at(x, column));
    values
}
