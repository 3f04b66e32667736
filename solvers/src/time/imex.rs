//! The implicit–explicit Runge–Kutta method (4,4,3) of Ascher, Ruuth and Spiteri, for
//! qₜ = N(t, q) + L q + b(t), where b holds the Dirichlet data. It is of third order, and L-stable.
//!
//! ```text
//! (1 − Δt L/2) Qᵢ = q + Δt Σ_{j<i} (âᵢⱼ Nⱼ + aᵢⱼ (L Qⱼ + bⱼ)) + Δt bᵢ/2,    qⁿ⁺¹ = Q₄
//! ```
//!
//! b also holds the source at the step's first state, and N only what the source has gained since.
//! With all of it in N, a stiff solution would lag behind its source by a third of a step. The
//! error is estimated against the midpoint rule for N, and for the rest against the trapezoidal
//! rule on both halves of the step.

use ringless_basis::Complex64;

use super::control::rms;
use super::explicit;
use super::time_loop::is_same_step;
use crate::linear::band::Band;
use crate::linear::dense::add_multiple as add;
use crate::space::Terms;
use crate::space::operator::Operator;

const TIMES: [f64; 5] = [0.0, 0.5, 2.0 / 3.0, 0.5, 1.0];
/// â and a for Q₁ to Q₄, from the start's terms on.
const EXPLICIT: [&[f64]; 4] =
    [&[0.5], &[11.0 / 18.0, 1.0 / 18.0], &[5.0 / 6.0, -5.0 / 6.0, 0.5], &[0.25, 1.75, 0.75, -1.75]];
const IMPLICIT: [&[f64]; 4] =
    [&[0.0], &[0.0, 1.0 / 6.0], &[0.0, -0.5, 0.5], &[0.0, 1.5, -1.5, 0.5]];

/// About so many operations of the preparation are done in one go.
const WORK: usize = 50_000_000;

/// R(z) of the implicit part.
pub(crate) fn amplification(z: Complex64) -> Complex64 {
    explicit::amplification([&[][..]].into_iter().chain(IMPLICIT), 0.5, z)
}

pub(crate) struct Imex {
    /// 1 − Δt L/2 for each quantity, factorised; and that Δt.
    matrices: Vec<Band>,
    dt: f64,
    /// How many sets of its columns have been read, and how many columns eliminated.
    progress: [usize; 2],
    /// The node of each row. Taking them from both ends in turn keeps a period's matrix a band.
    order: Vec<usize>,
    /// Nⱼ and L Qⱼ + bⱼ.
    explicit: [Vec<f64>; 4],
    implicit: [Vec<f64>; 4],
    known: Vec<f64>,
    /// The source at the first state, and L q + b there.
    source: Vec<f64>,
    first_rate: Vec<f64>,
    line: Vec<f64>,
}

impl Imex {
    pub fn new(operator: &mut Operator) -> Self {
        let (points, (law, scheme)) = (operator.slab.points(), operator.axes[0].parts());
        let components = law.components;
        let zeros = || vec![0.0; points * components];
        Self {
            matrices: (0..components).map(|_| Band::new(points, 2 * scheme.reach())).collect(),
            dt: 0.0,
            progress: [0; 2],
            order: (0..points)
                .map(|k| if k % 2 == 0 { k / 2 } else { points - 1 - k / 2 })
                .collect(),
            explicit: [(); 4].map(|()| zeros()),
            implicit: [(); 4].map(|()| zeros()),
            known: zeros(),
            source: zeros(),
            first_rate: zeros(),
            line: vec![0.0; points],
        }
    }

    /// Does a part of the work that a step of a new length needs, so that a caller can stop in
    /// between. Returns whether all is done.
    pub fn prepare(&mut self, operator: &mut Operator, dt: f64) -> bool {
        let (points, reach) = (self.order.len(), self.matrices[0].reach());
        if !is_same_step(dt, self.dt) {
            (self.dt, self.progress) = (dt, [0; 2]);
            self.matrices.iter_mut().for_each(Band::clear);
        }
        let (sets, [read, eliminated]) = ((2 * reach + 1).min(points), self.progress);
        self.progress[0] = sets.min(read + 1 + WORK / (2 * points * reach));
        (read..self.progress[0]).for_each(|first| self.read_columns(operator, first));
        if self.progress[0] == sets {
            self.progress[1] = points.min(eliminated + 1 + WORK / (reach * reach));
            self.matrices
                .iter_mut()
                .for_each(|matrix| matrix.eliminate(eliminated..self.progress[1]));
        }
        self.progress[1] == points
    }

    /// Reads L from the scheme itself, with unit vectors for some columns that share no row.
    fn read_columns(&mut self, operator: &mut Operator, first: usize) {
        let (points, reach) = (self.order.len(), self.matrices[0].reach());
        let (units, response, columns) =
            (&mut self.known, &mut self.explicit[0], (first..points).step_by(2 * reach + 1));
        units.fill(0.0);
        for column in columns.clone() {
            units[self.order[column]..].iter_mut().step_by(points).for_each(|u| *u = 1.0);
        }
        operator.homogeneous_linear_rate(units, response);
        for (matrix, response) in self.matrices.iter_mut().zip(response.chunks(points)) {
            for column in columns.clone() {
                for row in column.saturating_sub(reach)..(column + reach + 1).min(points) {
                    let entry =
                        f64::from(row == column) - 0.5 * self.dt * response[self.order[row]];
                    matrix.set(row, column, entry);
                }
            }
        }
    }

    /// It must have been prepared. Returns the root mean square of the estimated error.
    pub fn step(
        &mut self,
        operator: &mut Operator,
        t: f64,
        dt: f64,
        q: &[f64],
        next: &mut [f64],
    ) -> f64 {
        next.copy_from_slice(q);
        self.source.fill(0.0);
        operator.add_source(t, q, &mut self.source);
        operator.linear_rate(t, q, &mut self.first_rate);
        add(&mut self.first_rate, 1.0, &self.source);
        for stage in 0..4 {
            operator.rate(Terms::FLUX, t + TIMES[stage] * dt, next, &mut self.explicit[stage]);
            add(&mut self.explicit[stage], -1.0, &self.source);
            self.known.copy_from_slice(q);
            for (weights, rates) in [(EXPLICIT, &self.explicit), (IMPLICIT, &self.implicit)] {
                for (a, rate) in weights[stage].iter().zip(rates) {
                    add(&mut self.known, dt * a, rate);
                }
            }
            // Solving for the rate, not for the stage, keeps the rounding to the rate's size.
            let (rate, time) = (&mut self.implicit[(stage + 1) % 4], t + TIMES[stage + 1] * dt);
            operator.linear_rate(time, &self.known, rate);
            self.source.fill(0.0);
            operator.add_source(time, q, &mut self.source);
            add(rate, 1.0, &self.source);
            solve(&self.matrices, &self.order, &mut self.line, rate);
            next.copy_from_slice(&self.known);
            add(next, 0.5 * dt, rate);
        }
        let error = &mut self.known;
        error.copy_from_slice(next);
        add(error, -1.0, q);
        let [last, middle, ..] = &self.implicit;
        for (weight, rate) in
            [(1.0, &self.explicit[1]), (0.25, &self.first_rate), (0.5, middle), (0.25, last)]
        {
            add(error, -weight * dt, rate);
        }
        // The step rightly damps a stiff mode of the viscosity, but not a fast dispersive wave.
        if operator.equation.dispersion == 0.0 {
            solve(&self.matrices, &self.order, &mut self.line, error);
        }
        rms(error.iter().copied())
    }
}

/// Divides every quantity by its matrix. `line` is scratch.
fn solve(matrices: &[Band], order: &[usize], line: &mut [f64], q: &mut [f64]) {
    for (matrix, q) in matrices.iter().zip(q.chunks_mut(order.len())) {
        line.iter_mut().zip(order).for_each(|(b, &node)| *b = q[node]);
        matrix.solve(line);
        line.iter().zip(order).for_each(|(x, &node)| q[node] = *x);
    }
}
