//! The implicit–explicit Runge–Kutta method (4,4,3) of Ascher, Ruuth and Spiteri, for
//! qₜ = N(t, q) + L q + b(t), where b holds the Dirichlet data. It is of third order, and L-stable.
//!
//! ```text
//! (1 − Δt L/2) Qᵢ = q + Δt Σ_{j<i} (âᵢⱼ Nⱼ + aᵢⱼ (L Qⱼ + bⱼ)) + Δt bᵢ/2,    qⁿ⁺¹ = Q₄
//! ```

use super::time_loop::is_same_step;
use crate::linear::band::Band;
use crate::space::Terms;
use crate::space::operator::Operator;

const TIMES: [f64; 5] = [0.0, 0.5, 2.0 / 3.0, 0.5, 1.0];
/// â and a for Q₁ to Q₄, from the start's terms on.
const EXPLICIT: [&[f64]; 4] =
    [&[0.5], &[11.0 / 18.0, 1.0 / 18.0], &[5.0 / 6.0, -5.0 / 6.0, 0.5], &[0.25, 1.75, 0.75, -1.75]];
const IMPLICIT: [&[f64]; 4] =
    [&[0.0], &[0.0, 1.0 / 6.0], &[0.0, -0.5, 0.5], &[0.0, 1.5, -1.5, 0.5]];

pub(crate) struct Imex {
    /// 1 − Δt L/2 for each quantity, factorised; and that Δt.
    matrices: Vec<Band>,
    dt: f64,
    /// The node of each row. Taking them from both ends in turn keeps a period's matrix a band.
    order: Vec<usize>,
    /// Nⱼ and L Qⱼ + bⱼ.
    explicit: [Vec<f64>; 4],
    implicit: [Vec<f64>; 4],
    known: Vec<f64>,
    line: Vec<f64>,
}

impl Imex {
    pub fn new(operator: &mut Operator) -> Self {
        let (points, (law, scheme)) = (operator.domain.points(), operator.axes[0].parts());
        let components = law.components;
        let zeros = || vec![0.0; points * components];
        Self {
            matrices: (0..components).map(|_| Band::new(points, 2 * scheme.reach())).collect(),
            dt: 0.0,
            order: (0..points)
                .map(|k| if k % 2 == 0 { k / 2 } else { points - 1 - k / 2 })
                .collect(),
            explicit: [(); 4].map(|()| zeros()),
            implicit: [(); 4].map(|()| zeros()),
            known: zeros(),
            line: vec![0.0; points],
        }
    }

    /// Reads L from the scheme itself, with unit vectors for all columns that share no row.
    fn prepare(&mut self, operator: &mut Operator, dt: f64) {
        let (points, reach) = (self.order.len(), self.matrices[0].reach());
        let (units, response, stride) = (&mut self.known, &mut self.explicit[0], 2 * reach + 1);
        self.matrices.iter_mut().for_each(Band::clear);
        for first in 0..stride.min(points) {
            units.fill(0.0);
            for column in (first..points).step_by(stride) {
                units[self.order[column]..].iter_mut().step_by(points).for_each(|u| *u = 1.0);
            }
            operator.homogeneous_linear_rate(units, response);
            for (matrix, response) in self.matrices.iter_mut().zip(response.chunks(points)) {
                for column in (first..points).step_by(stride) {
                    for row in column.saturating_sub(reach)..(column + reach + 1).min(points) {
                        let entry = f64::from(row == column) - 0.5 * dt * response[self.order[row]];
                        matrix.set(row, column, entry);
                    }
                }
            }
        }
        self.matrices.iter_mut().for_each(Band::factorise);
        self.dt = dt;
    }

    pub fn step(&mut self, operator: &mut Operator, t: f64, dt: f64, q: &[f64], next: &mut [f64]) {
        if !is_same_step(dt, self.dt) {
            self.prepare(operator, dt);
        }
        next.copy_from_slice(q);
        for stage in 0..4 {
            operator.rate(Terms::FLUX, t + TIMES[stage] * dt, next, &mut self.explicit[stage]);
            self.known.copy_from_slice(q);
            for (weights, rates) in [(EXPLICIT, &self.explicit), (IMPLICIT, &self.implicit)] {
                for (a, rate) in weights[stage].iter().zip(rates) {
                    self.known.iter_mut().zip(rate).for_each(|(q, rate)| *q += dt * a * rate);
                }
            }
            // Solving for the rate, not for the stage, keeps the rounding to the rate's size.
            let rate = &mut self.implicit[(stage + 1) % 4];
            operator.linear_rate(t + TIMES[stage + 1] * dt, &self.known, rate);
            for (matrix, rate) in self.matrices.iter().zip(rate.chunks_mut(self.order.len())) {
                self.line.iter_mut().zip(&self.order).for_each(|(b, &node)| *b = rate[node]);
                matrix.solve(&mut self.line);
                self.line.iter().zip(&self.order).for_each(|(x, &node)| rate[node] = *x);
            }
            for ((next, known), rate) in next.iter_mut().zip(&self.known).zip(&*rate) {
                *next = known + 0.5 * dt * rate;
            }
            operator.limit(next);
        }
        operator.filter(next);
    }
}
