//! Telling the solution from the error, in computed data whose fronts are known.
//!
//! The data are u = f + e. Between two fronts the third differences D f of the solution are small.
//! The error e is a sum of three kinds of short wave packet, the *atoms*:
//!
//! | Atom | Stands for | Its variance |
//! |---|---|---|
//! | a sixth difference | ringing | is learnt along the line |
//! | a second difference | the shape of a front's numerical layer | fades within a few cells of it |
//! | one node | the layer's mass and width; noise | is large on the front |
//!
//! Taking all these as independent and Gaussian, y = D u has a banded covariance M, and an atom g of
//! variance v has the expected weight v (D g)ᵀ M⁻¹ y. The variances of D f and of the ringing are
//! those that make the data likeliest (MacKay, *Bayesian Interpolation*). The result is a filter
//! whose cut-off follows the data along the line, and which never reaches across a front.

use super::band::{Band, Factors, Short, WIDTH};
use crate::piecewise::line::{Line, difference_weights, dot};

/// The order of D.
const ORDER: usize = 3;
/// Atoms hang over the line's ends, so the rows of D start here.
const MARGIN: usize = WIDTH - 1;
const UPDATES: usize = 12;
/// The variances of the solution and of the ringing are pooled over this many cells on either side.
const SOLUTION_POOL: usize = 9;
const RINGING_POOL: usize = 6;
/// The deviation of a layer's atoms on the front, over its strength.
const LAYER: f64 = 0.3;
/// Ringing of amplitude a around a jump J also shifts the mean, by about a²/J, because a
/// nonlinear flux rectifies it. That shift is no part of the solution.
const RECTIFIED: f64 = 1.5;
/// No variance may vanish, or it could never grow again.
const LEAST_VARIANCE: f64 = 1e-36;

/// A front, as far as the separation needs to know it.
#[derive(Debug, Clone, Copy)]
pub(super) struct Layer {
    /// Counted in nodes.
    pub position: f64,
    pub size: f64,
    /// How large the error on the front may be: its size, or less if it hardly rings.
    pub strength: f64,
}

/// Atoms of one order. Number j covers the nodes j − order, …, j.
struct Atoms {
    order: usize,
    shapes: Vec<[f64; 7]>,
    /// D times the shapes.
    images: Vec<Short>,
    variances: Vec<f64>,
}

impl Atoms {
    /// Each is divided by the quadrature weights, so that it has no mass unless its order is 0.
    fn new(line: &Line, d: &[[f64; ORDER + 1]], order: usize) -> Self {
        let (mut stencil, steps) = ([0.0; 7], [0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0]);
        difference_weights(&steps[..=order], &mut stencil[..=order]);
        let (count, last) = (line.len() + order, line.len() - 1);
        let (mut shapes, mut images) = (vec![[0.0; 7]; count], vec![[0.0; WIDTH]; count]);
        for j in 0..count {
            let middle = line.w[j.saturating_sub(order / 2).min(last)];
            for k in order.saturating_sub(j)..=order.min(last + order - j) {
                let node = j + k - order;
                shapes[j][k] = stencil[k] * middle / line.w[node];
                for back in 0..=ORDER.min(node) {
                    let weight = d.get(node - back).map_or(0.0, |row| row[back]);
                    images[j][k + ORDER - back] += weight * shapes[j][k];
                }
            }
        }
        Self { order, shapes, images, variances: vec![0.0; count] }
    }

    /// The first row of an atom's image, and the image.
    fn image(&self, j: usize) -> (usize, &[f64]) {
        (j + MARGIN - self.order - ORDER, &self.images[j][..=self.order + ORDER])
    }

    fn add_to(&self, covariance: &mut Band) {
        for (j, &variance) in self.variances.iter().enumerate().filter(|(_, v)| **v > 0.0) {
            let (first, image) = self.image(j);
            covariance.add_outer(first, image, variance);
        }
    }

    fn expected_weight(&self, j: usize, solved: &[f64]) -> f64 {
        let (first, image) = self.image(j);
        self.variances[j] * dot(image, &solved[first..])
    }

    fn expected_values(&self, solved: &[f64]) -> Vec<f64> {
        let weights: Vec<f64> =
            (0..self.shapes.len()).map(|j| self.expected_weight(j, solved)).collect();
        let value = |node: usize| self.covering(node).map(|(j, shape)| weights[j] * shape).sum();
        (0..self.shapes.len() - self.order).map(value).collect()
    }

    /// The atoms that cover a node, each with its value there.
    fn covering(&self, node: usize) -> impl Iterator<Item = (usize, f64)> {
        (0..=self.order).map(move |k| (node + k, self.shapes[node + k][self.order - k]))
    }

    /// Σ over the layers of their squared profiles, at the middle of each atom.
    fn around(
        &self,
        layers: &[Layer],
        reach: f64,
        profile: impl Fn(&Layer, f64) -> f64,
    ) -> Vec<f64> {
        let mut sums = vec![0.0; self.shapes.len()];
        for layer in layers {
            let centre = layer.position + 0.5 * self.order as f64;
            let near = sums.iter_mut().enumerate().skip((centre - reach) as usize);
            for (j, sum) in near.take(2 * reach as usize) {
                *sum += profile(layer, (j as f64 - centre).abs()).powi(2);
            }
        }
        sums
    }
}

/// The data, taken apart.
pub(super) struct Separation {
    /// f at the nodes.
    pub solution: Vec<f64>,
    /// The part of e that has mass.
    pub lumps: Vec<f64>,
    atoms: [Atoms; 3],
    covariance: Factors,
}

impl Separation {
    /// Separates the values u at a line's nodes. The layers are in order.
    pub fn new(line: &Line, u: &[f64], layers: &[Layer]) -> Self {
        let weights = |x: &[f64]| {
            let mut row = [0.0; ORDER + 1];
            difference_weights(x, &mut row);
            row
        };
        let d: Vec<[f64; ORDER + 1]> = line.x.windows(ORDER + 1).map(weights).collect();
        let y: Vec<f64> = d.iter().enumerate().map(|(i, row)| dot(row, &u[i..])).collect();
        let padded_y = [&[0.0; MARGIN], &y[..], &[0.0; MARGIN]].concat();
        let [mut ringing, mut shape, mut lumps] =
            [6, 2, 0].map(|order| Atoms::new(line, &d, order));

        shape.variances = shape
            .around(layers, 48.0, |layer, cells| LAYER * layer.strength * (-0.5 * cells).exp());
        let on_fronts = lumps.around(layers, 8.0, |layer, cells| {
            LAYER * layer.strength * (-0.5 * cells * cells).exp()
        });
        let mut fixed = Band::zeros(padded_y.len());
        shape.add_to(&mut fixed);
        let pieces = free_the_crossings(layers, y.len(), &mut fixed);
        let pool_pieces = |values: &[f64]| pool_within(&pieces, values, SOLUTION_POOL);

        let squares: Vec<f64> = y.iter().map(|y| y * y).collect();
        let mut roughness = ratios(&pool_pieces(&squares), &pool_pieces(&vec![1e4; y.len()]));
        let ceiling = ringing_ceiling(&ringing, &y, layers);
        let at_atoms = |j: usize| squares[j.saturating_sub(4).min(y.len() - 1)];
        let at_atoms: Vec<f64> = (0..ceiling.len()).map(at_atoms).collect();
        let mut learnt =
            ratios(&pool(&at_atoms, RINGING_POOL), &pool(&vec![1.0; ceiling.len()], RINGING_POOL));
        let sizes = nearest_sizes(layers, line.len());

        let mut updates = 0..UPDATES;
        loop {
            ringing.variances = learnt.iter().zip(&ceiling).map(|(v, most)| v.min(*most)).collect();
            for (node, variance) in lumps.variances.iter_mut().enumerate() {
                let rectified = RECTIFIED * ringing.variances[node + 3] / sizes[node];
                *variance = line.noise.level.powi(2) + on_fronts[node] + rectified.powi(2);
            }
            let mut covariance = fixed.clone();
            (0..y.len()).for_each(|i| covariance.add_to_diagonal(i + MARGIN, roughness[i]));
            ringing.add_to(&mut covariance);
            lumps.add_to(&mut covariance);
            let covariance = covariance.factored();
            let solved = covariance.solve(&padded_y);
            if updates.next().is_none() {
                let atoms = [ringing, shape, lumps];
                let [ringing, shape, lumps] =
                    atoms.each_ref().map(|atoms| atoms.expected_values(&solved));
                let solution =
                    (0..u.len()).map(|j| u[j] - ringing[j] - shape[j] - lumps[j]).collect();
                return Self { solution, lumps, atoms, covariance };
            }

            // Each variance becomes its squared weights, over the share of them that the data determine.
            let inverse = covariance.inverse();
            let (squares, shares): (Vec<f64>, Vec<f64>) = (roughness.iter().zip(MARGIN..))
                .map(|(v, row)| ((v * solved[row]).powi(2), v * inverse.diagonal(row)))
                .unzip();
            roughness = ratios(&pool_pieces(&squares), &pool_pieces(&shares));
            let (squares, shares): (Vec<f64>, Vec<f64>) = (ringing.variances.iter().enumerate())
                .map(|(j, v)| {
                    let (first, image) = ringing.image(j);
                    (
                        ringing.expected_weight(j, &solved).powi(2),
                        v * inverse.quadratic_form(first, image),
                    )
                })
                .unzip();
            learnt = ratios(&pool(&squares, RINGING_POOL), &pool(&shares, RINGING_POOL));
        }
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

/// Lets the rows of D that cross a front be as large as the front. Returns each row's piece.
fn free_the_crossings(layers: &[Layer], rows: usize, covariance: &mut Band) -> Vec<Option<usize>> {
    let piece = |node: usize| layers.partition_point(|layer| layer.position < node as f64);
    let piece_of_row = |row: usize| {
        let crossed = &layers[piece(row)..piece(row + ORDER)];
        crossed
            .iter()
            .for_each(|layer| covariance.add_to_diagonal(row + MARGIN, layer.size.powi(2)));
        crossed.is_empty().then_some(piece(row))
    };
    (0..rows).map(piece_of_row).collect()
}

/// Ringing of over three cells a wavelength dies out away from its front. What does not is a wave.
fn ringing_ceiling(ringing: &Atoms, y: &[f64], layers: &[Layer]) -> Vec<f64> {
    let lagged = |lag: usize| {
        let products: Vec<f64> =
            (0..y.len()).map(|i| y[i] * y[(i + lag).min(y.len() - 1)]).collect();
        pool(&products, 2 * RINGING_POOL)
    };
    let (energy, correlation) = (lagged(0), lagged(1));
    let mut ceiling =
        ringing.around(layers, 200.0, |layer, cells| layer.strength * (-0.1 * cells).exp());
    for (j, most) in ceiling.iter_mut().enumerate() {
        let row = j.saturating_sub(4).min(y.len() - 1);
        if correlation[row] < -0.55 * energy[row] {
            *most = f64::INFINITY;
        }
    }
    ceiling
}

/// For each node, the size of the front that rings the most there.
fn nearest_sizes(layers: &[Layer], nodes: usize) -> Vec<f64> {
    let size = |node: usize| {
        let next = layers.partition_point(|layer| layer.position < node as f64);
        let beside = layers[next.saturating_sub(2)..].iter().take(4);
        let loudness =
            |layer: &&Layer| layer.size.abs() / (2.0 + (layer.position - node as f64).abs());
        beside
            .max_by(|a, b| loudness(a).total_cmp(&loudness(b)))
            .map_or(2.0, |layer| layer.size.abs())
    };
    (0..nodes).map(size).collect()
}

/// Sums of the neighbours, with weights that fall linearly to zero.
fn pool(values: &[f64], reach: usize) -> Vec<f64> {
    let mut sums: Vec<f64> = values.iter().map(|value| reach as f64 * value).collect();
    for lag in 1..reach.min(values.len()) {
        let weight = (reach - lag) as f64;
        sums[lag..].iter_mut().zip(values).for_each(|(sum, value)| *sum += weight * value);
        sums.iter_mut().zip(&values[lag..]).for_each(|(sum, value)| *sum += weight * value);
    }
    sums
}

fn pool_within(pieces: &[Option<usize>], values: &[f64], reach: usize) -> Vec<f64> {
    let mut sums = Vec::with_capacity(values.len());
    for piece in pieces.chunk_by(|a, b| a == b) {
        sums.extend(pool(&values[sums.len()..][..piece.len()], reach));
    }
    sums
}

fn ratios(above: &[f64], below: &[f64]) -> Vec<f64> {
    // Nothing in data of order one has a variance much above one.
    let ratio = |(a, b): (&f64, &f64)| {
        if *b > 0.0 { (a / b).clamp(LEAST_VARIANCE, 16.0) } else { LEAST_VARIANCE }
    };
    above.iter().zip(below).map(ratio).collect()
}
