//! The piecewise polynomial whose modes come closest to the data's, for given places of its edges.
//!
//! An edge that is a little misplaced leaves a sliver between the two pieces, whose modes are those
//! of δ, δ′ and δ″ there. So these are unknowns too, and their weights say where the edge should be.

use nalgebra::DMatrix;
use ringless_basis::legendre;

use super::modes::Modes;
use super::selection::{Group, Selection};
use crate::piecewise::local::SAFETY;
use crate::piecewise::numerics::largest;
use crate::piecewise::polynomial::{Edge, EdgeKind, Segment, local_coordinate};

const MOST_DEGREE: usize = 100;
/// In cells.
const LONGEST_STEP: f64 = 0.6;
/// In cells: the step of the differences that stand for δ′ and δ″.
const DELTA_STEP: f64 = 0.01;

pub(super) struct Trial {
    pub modes: Modes,
    pub places: Vec<f64>,
    pub independence: f64,
    /// From left to right. On a period the last goes on past 1, to the first edge's image.
    pub pieces: Vec<Segment>,
    /// A group for each piece, then one for each edge.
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
        groups.extend(places.iter().map(|&x| deltas(modes, x)));
        let selection = Selection::new(&groups, data, independence, rounding);
        let piece = |(bounds, coefficients): (&[f64], &Vec<f64>)| Segment {
            start: bounds[0],
            end: bounds[1],
            coefficients: coefficients.clone(),
            error: 0.0,
        };
        let pieces = bounds.windows(2).zip(&selection.coefficients).map(piece).collect();
        Self { modes, places: places.to_vec(), independence, pieces, selection }
    }

    /// The edges, each moved to where the fit says that it is.
    pub fn edges(&self) -> Vec<Edge> {
        (0..self.places.len()).map(|number| self.edge(number)).collect()
    }

    /// The standard deviation of a piece at x.
    pub fn deviation(&self, piece: usize, x: f64) -> f64 {
        let Segment { start, end, coefficients, .. } = &self.pieces[piece];
        let t = local_coordinate(*start, *end, x);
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
        let moment = |order: usize| {
            self.selection.coefficients[count + number].get(order).copied().unwrap_or(0.0)
        };
        let mass_doubt = SAFETY
            * self
                .selection
                .deviation(|group, order| f64::from((group, order) == (count + number, 0)));

        // The sliver up to the true place, at a distance t, has the mass −(jump t + bend t²/2).
        // At a kink t is a double root. Of two roots, the sliver's first moment tells the true one.
        let discriminant = jump * jump - 2.0 * bend * moment(0);
        // The root magnifies any noise, so a step far under the slope's own over a cell is none.
        let is_continuous = match jump.abs() < bend.abs() * h {
            true => {
                discriminant
                    < 0.05 * jump * jump + 2.0 * bend.abs() * mass_doubt + 9.0 * doubt * doubt
                    || discriminant < (0.05 * bend * h).powi(2)
            }
            false => jump.abs() < doubt,
        };
        let (kind, step, size, uncertainty) = if !is_continuous {
            let root = discriminant.max(0.05 * jump * jump).sqrt();
            let sum = jump + root.copysign(jump);
            let (near, far) = (-2.0 * moment(0) / sum, -sum / bend);
            let miss = |t: f64| (moment(1) + t * t * (jump / 2.0 + bend * t / 3.0)).abs();
            let step = if miss(far) < miss(near) { far } else { near };
            (EdgeKind::Jump, step, jump + bend * step, mass_doubt / root)
        } else if bend.abs() * h > 2.0 * doubt {
            (EdgeKind::Kink, -jump / bend, bend, doubt / bend.abs())
        } else {
            (EdgeKind::Other, 0.0, 0.0, h)
        };
        let x = x + step.clamp(-LONGEST_STEP * h, LONGEST_STEP * h);
        Edge::sharp(kind, x, size, uncertainty.max(4.0 * f64::EPSILON))
    }
}

/// The modes of a unit mass at x, of a unit first moment, and of a second one.
fn deltas(modes: Modes, x: f64) -> Group {
    let step = DELTA_STEP * modes.cell(x);
    let points = [x - step, x, x + step];
    let stencils = [[0.0, 1.0, 0.0], [-0.5 / step, 0.0, 0.5 / step], [1.0, -2.0, 1.0]];
    let masses = DMatrix::from_fn(3, 3, |order, j| stencils[order][j] * modes.density(points[j]));
    Group { columns: (masses * modes.table(&points)).transpose(), least: 1 }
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
        let t = local_coordinate(start, end, x);
        legendre::polynomials(t).take(count).map(move |p| w * p)
    });
    let weighted = DMatrix::from_iterator(count, points.len(), weighted);
    let x: Vec<f64> = points.iter().map(|point| point.0).collect();
    Group { columns: (weighted * modes.table(&x)).transpose(), least: 2 }
}
