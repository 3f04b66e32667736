//! Telling the solution from the error, in computed data whose fronts are known.
//!
//! The data are u = f + e. Between two fronts the third differences D f of the solution are small.
//! The error e is a sum of four kinds of short wave packet, the *atoms*:
//!
//! | Atom | Stands for | Its variance |
//! |---|---|---|
//! | a sixth difference | ringing | is learnt along the line |
//! | a wave five cells long | the longer ringing of a strong filter | is learnt, up to a small ceiling |
//! | a second difference | the shape of a front's numerical layer | fades within a few cells of it |
//! | one node | the layer's mass and width; noise | is large on the front |
//!
//! Taking all these as independent and Gaussian, y = D u has a banded covariance M, and an atom g of
//! variance v has the expected weight v (D g)ᵀ M⁻¹ y. The variances of D f and of the ringing are
//! those that make the data likeliest (MacKay, *Bayesian Interpolation*). The result is a filter
//! whose cut-off follows the data along the line, and which never reaches across a front.

use super::atoms::{Atoms, MARGIN, ORDER};
use super::band::{Band, Factors, WIDTH};
use super::layer::{self, Layer};
use super::pooling::{pool, pool_within, ratios};
use crate::piecewise::line::Line;
use crate::piecewise::numerics::{difference_weights, dot};

const RINGING: [f64; 7] = [1.0, -6.0, 15.0, -20.0, 15.0, -6.0, 1.0];
const LONG_RINGING: [f64; 7] = [1.0, 2.0, -1.0, -4.0, -1.0, 2.0, 1.0];
const SHAPE: [f64; 3] = [1.0, -2.0, 1.0];
const UPDATES: usize = 12;
/// The variances of the solution and of the ringing are pooled over this many cells on either side.
const SOLUTION_POOL: usize = 15;
const RINGING_POOL: usize = 4;
/// The deviation of a layer's atoms on the front, over its strength.
const LAYER: f64 = 0.2;
/// That of long ringing, likewise. Any more is a wave of the solution.
const MOST_LONG_RINGING: f64 = 0.05;
/// Ringing that is longer than three cells fades by e in this many. What does not is a wave.
const FADING: f64 = 8.0;
/// Differences whose neighbours are more alike than this are those of such longer waves.
const ALTERNATING: f64 = -0.55;
/// The ceiling of long ringing halves where the solution's own variance is this many times under it.
const TRUE_WAVE: f64 = 10.0;

/// The data, taken apart.
pub(super) struct Separation {
    /// f at the nodes.
    pub solution: Vec<f64>,
    /// The part of e that has mass.
    pub spikes: Vec<f64>,
    atoms: [Atoms; 4],
    covariance: Factors,
}

impl Separation {
    /// Separates the values u at a line's nodes. The layers are in order.
    pub fn new(line: &Line, u: &[f64], layers: &[Layer]) -> Self {
        let mut model = Model::new(line, u, layers);
        for _ in 0..UPDATES {
            model.learn();
        }
        let covariance = model.covariance();
        let solved = covariance.solve(&model.y);
        let (spikes, mut solution) = (model.spikes.expected_values(&solved), u.to_vec());
        let atoms = [model.ringing, model.shape, model.spikes, model.long_ringing];
        for errors in atoms.iter().map(|atoms| atoms.expected_values(&solved)) {
            solution.iter_mut().zip(errors).for_each(|(f, e)| *f -= e);
        }
        Self { solution, spikes, atoms, covariance }
    }

    /// The standard deviation of the solution at a node: the error's, less what the data explain.
    pub fn deviation(&self, node: usize) -> f64 {
        let (mut variance, mut coupling) = (0.0, [0.0; 2 * WIDTH]);
        for atoms in &self.atoms {
            for (j, value) in atoms.covering(node) {
                let (weight, (first, image)) = (atoms.variances[j] * value, atoms.image(j));
                variance += weight * value;
                coupling[first - node..].iter_mut().zip(image).for_each(|(c, h)| *c += weight * h);
            }
        }
        (variance - self.covariance.inverse_form(node, &coupling, 80)).max(0.0).sqrt()
    }
}

/// The variances of the solution's differences and of the atoms.
struct Model {
    /// D u without the known steps, in the rows of M.
    y: Vec<f64>,
    /// For each row of D, its piece; `None` if it crosses a front.
    pieces: Vec<Option<usize>>,
    roughness: Vec<f64>,
    ringing: Atoms,
    long_ringing: Atoms,
    shape: Atoms,
    spikes: Atoms,
    /// The part of M that is not learnt.
    fixed: Band,
    most_ringing: Vec<f64>,
    most_long_ringing: Vec<f64>,
    least_spikes: Vec<f64>,
    shifts: Vec<f64>,
}

impl Model {
    /// At first nearly all of the differences count as ringing.
    fn new(line: &Line, u: &[f64], layers: &[Layer]) -> Self {
        let weights = |x: &[f64]| {
            let mut row = [0.0; ORDER + 1];
            difference_weights(x, &mut row);
            row
        };
        let d: Vec<[f64; ORDER + 1]> = line.x.windows(ORDER + 1).map(weights).collect();
        let mut y: Vec<f64> = d.iter().enumerate().map(|(i, row)| dot(row, &u[i..])).collect();
        let mut fixed = Band::zeros(y.len() + 2 * MARGIN);
        for layer in
            layers.iter().filter(|layer| (0.0..(u.len() - 1) as f64).contains(&layer.position))
        {
            let (first, breaks) = breaks_at(line, &d, layer.position);
            y[first..].iter_mut().zip(&breaks[0]).for_each(|(y, step)| *y -= layer.step * step);
            for (image, leeway) in breaks.iter().zip(layer.leeways) {
                fixed.add_outer(first + MARGIN, image, leeway * leeway);
            }
        }

        let [ringing, mut long_ringing, mut shape, spikes] =
            [&RINGING[..], &LONG_RINGING, &SHAPE, &[1.0]]
                .map(|stencil| Atoms::new(line, &d, stencil));
        // A little of the long ringing carries far.
        let most_long_ringing = long_ringing.around(layers, 200.0, |cells| {
            MOST_LONG_RINGING * ((-cells / FADING).exp() + 0.25 * (-cells / (6.0 * FADING)).exp())
        });
        long_ringing.variances = most_long_ringing.iter().map(|most| 0.1 * most).collect();
        shape.variances = shape.around(layers, 48.0, |cells| LAYER * (-0.5 * cells).exp());
        shape.add_to(&mut fixed);
        let mut least_spikes =
            spikes.around(layers, 8.0, |cells| LAYER * (-0.5 * cells * cells).exp());
        least_spikes.iter_mut().for_each(|variance| *variance += line.noise.level.powi(2));
        let piece = |node: usize| layers.partition_point(|layer| layer.position < node as f64);
        let mut model = Self {
            y: [&[0.0; MARGIN], &y[..], &[0.0; MARGIN]].concat(),
            pieces: (0..y.len())
                .map(|row| (piece(row) == piece(row + ORDER)).then(|| piece(row)))
                .collect(),
            roughness: Vec::new(),
            most_ringing: most_ringing(&ringing, &y, layers),
            shifts: layer::shifts(layers, line.len()),
            ringing,
            long_ringing,
            shape,
            spikes,
            fixed,
            most_long_ringing,
            least_spikes,
        };
        let rows = y.iter().map(|y| (1e-3 * y * y, 1.0));
        let atoms = (0..model.most_ringing.len()).map(|j| (y[middle_row(j, y.len())].powi(2), 1.0));
        model.set_variances(rows.unzip(), atoms.unzip());
        model
    }

    fn covariance(&self) -> Factors {
        let mut covariance = self.fixed.clone();
        (self.roughness.iter().zip(MARGIN..))
            .for_each(|(&variance, row)| covariance.add_to_diagonal(row, variance));
        [&self.ringing, &self.long_ringing, &self.spikes]
            .iter()
            .for_each(|atoms| atoms.add_to(&mut covariance));
        covariance.factored()
    }

    /// MacKay's update: each variance becomes its squared weights, over the share of them that the
    /// data determine.
    fn learn(&mut self) {
        let covariance = self.covariance();
        let (inverse, solved) = (&covariance.inverse(), &covariance.solve(&self.y));
        let rows = (self.roughness.iter().zip(MARGIN..))
            .map(|(v, row)| ((v * solved[row]).powi(2), v * inverse.diagonal(row)));
        self.set_variances(rows.unzip(), self.ringing.evidence(inverse, solved));
        // Waves that are far above the ceiling of long ringing are not partly long ringing either.
        let lowered = |(j, most): (usize, &f64)| {
            most / (1.0
                + TRUE_WAVE * self.roughness[middle_row(j, self.roughness.len())] / (most + 1e-300))
        };
        let most: Vec<f64> = self.most_long_ringing.iter().enumerate().map(lowered).collect();
        self.long_ringing.variances =
            pooled(self.long_ringing.evidence(inverse, solved), RINGING_POOL * 3 / 2, &most);
    }

    /// From squares and their counts, for the rows of D and for the atoms of ringing.
    fn set_variances(&mut self, rows: (Vec<f64>, Vec<f64>), atoms: (Vec<f64>, Vec<f64>)) {
        let [squares, counts] =
            [rows.0, rows.1].map(|values| pool_within(&self.pieces, &values, SOLUTION_POOL));
        self.roughness = ratios(&squares, &counts);
        self.ringing.variances = pooled(atoms, RINGING_POOL, &self.most_ringing);
        let shifts = self
            .shifts
            .iter()
            .zip(&self.ringing.variances[3..])
            .map(|(shift, square)| shift * square);
        self.spikes.variances =
            shifts.zip(&self.least_spikes).map(|(shift, least)| least + shift * shift).collect();
    }
}

fn pooled((squares, counts): (Vec<f64>, Vec<f64>), reach: usize, most: &[f64]) -> Vec<f64> {
    let learnt = ratios(&pool(&squares, reach), &pool(&counts, reach));
    learnt.iter().zip(most).map(|(variance, most)| variance.min(*most)).collect()
}

/// The row of D that is centred on an atom of ringing.
fn middle_row(atom: usize, rows: usize) -> usize {
    atom.saturating_sub(4).min(rows - 1)
}

/// D times a unit break in the value, the slope and the curvature at a position; and the first
/// of the rows that cross it.
fn breaks_at(line: &Line, d: &[[f64; ORDER + 1]], position: f64) -> (usize, [Vec<f64>; 3]) {
    let (cell, x) = (position as usize, &line.x);
    let rows = (cell + 1).saturating_sub(ORDER)..(cell + 1).min(d.len());
    let past = |node: usize| (x[node] - x[cell]) / (x[cell + 1] - x[cell]) - position.fract();
    let image = |power: i32| {
        let product = |row: usize| {
            (cell + 1..=row + ORDER).map(|j| d[row][j - row] * past(j).powi(power)).sum()
        };
        rows.clone().map(product).collect()
    };
    (rows.start, [0, 1, 2].map(image))
}

/// Ringing that alternates may be anywhere. Any other dies out away from its front.
fn most_ringing(ringing: &Atoms, y: &[f64], layers: &[Layer]) -> Vec<f64> {
    let lagged = |lag: usize| {
        let products: Vec<f64> =
            (0..y.len()).map(|i| y[i] * y[(i + lag).min(y.len() - 1)]).collect();
        pool(&products, 2 * RINGING_POOL)
    };
    let (energy, correlation) = (lagged(0), lagged(1));
    let mut ceiling = ringing.around(layers, 200.0, |cells| (-cells / FADING).exp());
    for (j, most) in ceiling.iter_mut().enumerate() {
        let row = middle_row(j, y.len());
        if correlation[row] < ALTERNATING * energy[row] {
            *most = f64::INFINITY;
        }
    }
    ceiling
}
