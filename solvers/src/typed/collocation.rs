//! A model on its collocation points: its residual, and its Jacobian as a sum of terms.

use std::ops::Range;
use std::sync::Arc;

use ndarray::Array2;
use ringless_basis::rounded;
use ringless_formula::variable::JETS;
use ringless_formula::{Jet, Program, Side};

use super::basis::Basis;
use super::model::{Block, Model};
use super::series::expand;
use crate::SolverError;
use crate::linear::dense::add_multiple;

/// A side, and along each axis the count of points and the α of their weight (1 − ξ²)ᵅ.
type Key = (Option<Side>, [usize; 2], [usize; 2]);

/// The points of some blocks: every pair of some x and some y.
pub(super) struct Sites {
    key: Key,
    /// Along each axis, the derivatives of each order of the modes.
    pub matrices: [Vec<Array2<f64>>; 2],
    /// The x, the y and the quadrature weight of each point.
    pub coordinates: [Vec<f64>; 2],
    pub weights: Vec<f64>,
}

/// A coefficient at each point of a block, times a jet.
#[derive(Debug, Clone)]
pub(super) struct Term {
    pub block: usize,
    pub jet: Jet,
    pub coefficients: Vec<f64>,
}

impl Term {
    pub fn times(mut self, factor: f64) -> Self {
        self.coefficients.iter_mut().for_each(|coefficient| *coefficient *= factor);
        self
    }
}

pub(super) struct Collocation {
    pub model: Arc<Model>,
    pub bases: [Basis; 2],
    sites: Vec<Sites>,
    /// For each block, the number of its sites, and its rows.
    pub rows: Vec<(usize, Range<usize>)>,
}

impl Collocation {
    /// With as many rows as unknowns.
    pub fn new(model: &Arc<Model>, bases: [Basis; 2]) -> Result<Self, SolverError> {
        for (axis, basis) in bases.iter().enumerate() {
            let order = model.equations().map(|block| block.orders[axis]).max().unwrap_or(0);
            if basis.modes <= order {
                return Err(SolverError::Setup(format!(
                    "an equation of order {order} needs more than {order} points"
                )));
            }
        }
        Ok(Self::on(model, bases, |block, axis| bases[axis].modes - block.orders[axis]))
    }

    /// With any count of points for each block along each axis.
    pub fn on(
        model: &Arc<Model>,
        bases: [Basis; 2],
        count: impl Fn(&Block, usize) -> usize,
    ) -> Self {
        let (mut sites, mut rows) = (Vec::<Sites>::new(), Vec::<(usize, Range<usize>)>::new());
        for block in &model.blocks {
            // These points make it nearly a Galerkin method, which a singular corner disturbs far less.
            let alphas = block
                .orders
                .map(|order| if bases[1] == Basis::CONSTANT { 0 } else { (order / 2).min(2) });
            let key = (block.side, [0, 1].map(|axis| count(block, axis)), alphas);
            let number = sites.iter().position(|own| own.key == key).unwrap_or_else(|| {
                sites.push(Sites::new(model, bases, key));
                sites.len() - 1
            });
            let start = rows.last().map_or(0, |(_, rows)| rows.end);
            rows.push((number, start..start + sites[number].weights.len()));
        }
        Self { model: Arc::clone(model), bases, sites, rows }
    }

    pub fn sites(&self, block: usize) -> &Sites {
        &self.sites[self.rows[block].0]
    }

    fn modes(&self) -> usize {
        self.bases[0].modes * self.bases[1].modes
    }

    pub fn unknowns(&self) -> usize {
        self.model.components() * self.modes()
    }

    /// A jet of a state at a block's points, whatever its order in time.
    pub fn jet(&self, block: usize, jet: Jet, state: &[f64]) -> Vec<f64> {
        let matrices = [0, 1].map(|axis| &self.sites(block).matrices[axis][jet.orders[axis]]);
        expand(&state[jet.component * self.modes()..][..self.modes()], matrices)
    }

    /// The values of some programs, each at the points of a block. Derivatives in time and the
    /// eigenvalue are taken as zero.
    fn evaluate<'a>(
        &self,
        programs: impl Iterator<Item = (usize, &'a Program)>,
        t: f64,
        state: &[f64],
    ) -> Vec<Vec<f64>> {
        let mut known = vec![vec![Vec::new(); self.model.jets.len()]; self.sites.len()];
        let run = |(block, program): (usize, &Program)| {
            let (sites, jets) = (self.sites(block), &mut known[self.rows[block].0]);
            for number in program.variables().filter_map(|number| number.checked_sub(JETS)) {
                let jet = self.model.jets[number];
                if jets[number].is_empty() {
                    jets[number] =
                        if jet.orders[2] > 0 { vec![0.0] } else { self.jet(block, jet, state) };
                }
            }
            let (time, [x, y], mut values) =
                ([t], &sites.coordinates, vec![0.0; sites.weights.len()]);
            let variables: Vec<&[f64]> = [&x[..], y, &time, &[0.0]]
                .into_iter()
                .chain(jets.iter().map(Vec::as_slice))
                .collect();
            program.write(&variables, &mut values);
            values
        };
        programs.map(run).collect()
    }

    pub fn residual(&self, t: f64, state: &[f64]) -> Vec<f64> {
        self.evaluate(self.model.blocks.iter().map(|block| &block.residual).enumerate(), t, state)
            .concat()
    }

    /// The terms of the Jacobian, those with a derivative in time too.
    pub fn jacobian(&self, t: f64, state: &[f64]) -> Vec<Term> {
        self.terms(|block| &block.partials, t, state)
    }

    pub fn terms(
        &self,
        of: fn(&Block) -> &Vec<(usize, Program)>,
        t: f64,
        state: &[f64],
    ) -> Vec<Term> {
        let all =
            || {
                self.model.blocks.iter().enumerate().flat_map(|(number, block)| {
                    of(block).iter().map(move |partial| (number, partial))
                })
            };
        let values = self.evaluate(all().map(|(block, (_, program))| (block, program)), t, state);
        all()
            .zip(values)
            .map(|((block, (jet, _)), coefficients)| Term {
                block,
                jet: self.model.jets[*jet],
                coefficients,
            })
            .collect()
    }

    /// The product of some terms' matrix with a state.
    pub fn apply(&self, terms: &[Term], state: &[f64]) -> Vec<f64> {
        let mut product = vec![0.0; self.rows.last().map_or(0, |(_, rows)| rows.end)];
        for Term { block, jet, coefficients } in terms {
            let values = coefficients.iter().zip(self.jet(*block, *jet, state));
            product[self.rows[*block].1.clone()]
                .iter_mut()
                .zip(values)
                .for_each(|(sum, (a, u))| *sum += a * u);
        }
        product
    }

    pub fn matrix(&self, terms: &[Term]) -> Array2<f64> {
        let (size, nx) = (self.unknowns(), self.bases[0].modes);
        let mut entries = vec![0.0; size * size];
        for Term { block, jet, coefficients } in terms {
            let [x, y] = [0, 1].map(|axis| &self.sites(*block).matrices[axis][jet.orders[axis]]);
            let rows = entries.chunks_mut(size).skip(self.rows[*block].1.start);
            for (point, (row, a)) in rows.zip(coefficients).enumerate() {
                let along_x = x.row(point % x.nrows()).to_slice().expect("it is stored by rows");
                let pieces = row[jet.component * self.modes()..].chunks_mut(nx);
                pieces
                    .zip(y.row(point / x.nrows()))
                    .for_each(|(piece, y)| add_multiple(piece, a * y, along_x));
            }
        }
        Array2::from_shape_vec((size, size), entries).expect("it is square")
    }

    /// An error that names the first row of a residual that is not finite.
    pub fn check_finite(&self, residual: &[f64], state: &str) -> Result<(), SolverError> {
        let Some(row) = residual.iter().position(|value| !value.is_finite()) else { return Ok(()) };
        let block = self.rows.partition_point(|(_, rows)| rows.end <= row);
        let [x, y] = self
            .sites(block)
            .coordinates
            .each_ref()
            .map(|all| rounded(all[row - self.rows[block].1.start], 4));
        let y = if self.bases[1] == Basis::CONSTANT { String::new() } else { format!(", y = {y}") };
        Err(SolverError::Setup(format!(
            "`{}` is not finite at x = {x}{y}{state}",
            self.model.blocks[block].text
        )))
    }
}

impl Sites {
    fn new(model: &Model, bases: [Basis; 2], key @ (side, counts, alphas): Key) -> Self {
        let [(x, wx), (y, wy)] = [0, 1].map(|axis| match side.filter(|side| side.axis == axis) {
            Some(Side { end, .. }) => {
                (vec![bases[axis].interval.point([-1.0, 1.0][end])], vec![1.0])
            }
            None => bases[axis].weighted_quadrature(counts[axis], alphas[axis]),
        });
        let highest =
            |axis: usize| model.jets.iter().map(|jet| jet.orders[axis]).max().unwrap_or(0);
        Self {
            key,
            matrices: [(0, &x), (1, &y)]
                .map(|(axis, points)| bases[axis].matrices(points, highest(axis))),
            coordinates: [x.repeat(y.len()), y.iter().flat_map(|&y| vec![y; x.len()]).collect()],
            weights: wy.iter().flat_map(|wy| wx.iter().map(move |wx| wx * wy)).collect(),
        }
    }
}
