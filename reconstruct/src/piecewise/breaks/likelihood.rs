//! How well some edges explain the modes.
//!
//! What they leave of each yₖ is taken as Gaussian, with a variance vₖ that changes slowly with
//! ln k, and is learnt. It is never under the scheme's error, which grows toward the bandwidth K.
//! The score is Whittle's −2 ln(likelihood), Σ (ln vₖ + rₖ²/vₖ), with a price for each unknown.

use std::f64::consts::{PI, TAU};

use nalgebra::{DMatrix, DVector};
use ringless_basis::Complex64;

use super::break_point::{Break, Shape};
use super::circle::{Circle, distance};

/// The variance is learnt at knots this far apart in ln k.
const KNOT_SPACING: f64 = 0.4;
/// A knot hears each neighbour as much as this many modes of its own.
const NEIGHBOURS: f64 = 3.0;
/// The price of an unknown, in the score.
const PRICE: f64 = 4.0;
const NEWTON_STEPS: usize = 4;
/// In cells: edges stay so far apart, and no smeared jump is wider.
pub(super) const NEAREST: f64 = 2.0;
const WIDEST: f64 = 3.0;

/// The data's yₖ as real [rows](Circle::rows). On a mirrored circle they are halved, which is the
/// share of the line itself.
pub(super) struct Equations {
    pub circle: Circle,
    pub y: DVector<f64>,
    /// The wavenumber of each row, and the variance of the scheme's error there.
    pub k: Vec<f64>,
    floor: DVector<f64>,
    /// 1/k for each mode.
    reciprocals: Vec<f64>,
    /// The place of each row among the knots of ln k.
    knots: Vec<f64>,
    /// Half a wavelength of the last mode that is read.
    pub cell: f64,
}

/// Some edges, and what they leave.
#[derive(Clone)]
pub(super) struct Explanation {
    pub breaks: Vec<Break>,
    pub residual: DVector<f64>,
    pub variances: DVector<f64>,
    /// The share of each row's variance that the fit has absorbed.
    leverage: DVector<f64>,
    pub score: f64,
}

impl Equations {
    /// From the modes up to `last`. `error` gives the deviation of the scheme's error in a yₖ.
    pub fn new(
        circle: Circle,
        modes: &[Complex64],
        last: usize,
        error: impl Fn(f64) -> f64,
    ) -> Self {
        let y = (1..=last).map(|k| modes[k] * Complex64::I * (k as f64 * circle.span()));
        let y = circle.rows(&y.collect::<Vec<_>>());
        let k: Vec<f64> = (0..y.len()).map(|row| (row * last / y.len() + 1) as f64).collect();
        Self {
            floor: DVector::from_iterator(k.len(), k.iter().map(|&k| error(k).powi(2))),
            knots: k.iter().map(|k| ((k + 2.0) / 3.0).ln() / KNOT_SPACING).collect(),
            reciprocals: (1..=last).map(|k| (k as f64).recip()).collect(),
            cell: PI / last as f64,
            circle,
            y,
            k,
        }
    }

    /// The first explanation, from some edges that need not fit yet.
    pub fn explain(&self, breaks: Vec<Break>) -> Explanation {
        let (residual, leverage) = (self.less(&self.y, &breaks), self.y.map(|_| 0.0));
        let variances = self.learnt(&residual.map(|r| r * r));
        self.refitted(
            &Explanation { breaks: Vec::new(), residual, variances, leverage, score: 0.0 },
            breaks,
        )
    }

    /// With all of these edges in place of the earlier ones.
    pub fn refitted(&self, earlier: &Explanation, breaks: Vec<Break>) -> Explanation {
        self.fit(&self.y, breaks, earlier, true)
    }

    /// With some edges replaced, and the others left as they are. That is only for choosing among changes.
    pub fn changed(
        &self,
        earlier: &Explanation,
        removed: &[usize],
        added: &[Break],
    ) -> Explanation {
        let is_near = |own: &Break| {
            let mut changed = removed.iter().map(|&j| &earlier.breaks[j]).chain(added);
            changed.any(|other| distance(own.angle, other.angle) < 8.0 * NEAREST * self.cell)
        };
        let (free, fixed): (Vec<Break>, Vec<Break>) =
            earlier.breaks.iter().partition(|own| is_near(own));
        let target = &earlier.residual - self.less(&self.y.map(|_| 0.0), &free);
        let kept = earlier
            .breaks
            .iter()
            .enumerate()
            .filter(|(j, own)| !removed.contains(j) && is_near(own));
        let mut trial = self.fit(
            &target,
            kept.map(|(_, own)| *own).chain(added.iter().copied()).collect(),
            earlier,
            false,
        );
        trial.score += fixed.iter().map(price).sum::<f64>();
        trial.breaks.extend(fixed);
        trial
    }

    fn less(&self, y: &DVector<f64>, breaks: &[Break]) -> DVector<f64> {
        let mut sums = vec![Complex64::ZERO; self.reciprocals.len()];
        for own in breaks {
            sums.iter_mut().zip(own.modes()).for_each(|(sum, y)| *sum += y);
        }
        y - self.circle.rows(&sums)
    }

    /// Gauss–Newton steps, each of which learns the variances anew.
    fn fit(
        &self,
        y: &DVector<f64>,
        mut breaks: Vec<Break>,
        earlier: &Explanation,
        is_whole: bool,
    ) -> Explanation {
        let (mut variances, mut leverage) = (earlier.variances.clone(), earlier.leverage.clone());
        let mut residual = y.clone();
        for step in 0..NEWTON_STEPS - usize::from(!is_whole) {
            breaks.iter_mut().filter(|_| step > 0).for_each(|own| self.adjust(own));
            let deviations = variances.map(f64::sqrt);
            let columns = self.columns(&breaks, &deviations.map(f64::recip));
            let transposed = columns.transpose();
            let mut gram = &transposed * &columns;
            (0..gram.nrows()).for_each(|j| gram[(j, j)] = gram[(j, j)] * (1.0 + 1e-9) + 1e-100);
            let Some(inverse) = gram.cholesky().map(|factor| factor.inverse()) else { break };
            let weights = &inverse * (transposed * y.component_div(&deviations));
            residual = y - (&columns * &weights).component_mul(&deviations);
            let mut column = 0;
            for own in &mut breaks {
                let moving = column + usize::from(own.shape == Shape::Jump);
                for order in own.orders() {
                    own.set_weight(order, weights[column]);
                    column += 1;
                }
                own.deviation = inverse[(moving, moving)].sqrt() / own.size().abs();
            }
            if is_whole {
                leverage = (&columns * inverse).component_mul(&columns).column_sum();
            }
            variances =
                self.learnt(&(residual.map(|r| r * r) + leverage.component_mul(&variances)));
        }
        let misfit: f64 = residual.iter().zip(&variances).map(|(r, v)| v.ln() + r * r / v).sum();
        let score = misfit + breaks.iter().map(price).sum::<f64>();
        let score =
            if self.are_apart(&breaks) && score.is_finite() { score } else { f64::INFINITY };
        Explanation { breaks, residual, variances, leverage, score }
    }

    fn adjust(&self, own: &mut Break) {
        let cell = self.cell;
        own.angle += own.shift().clamp(-0.5 * cell, 0.5 * cell);
        own.angle = if self.circle.is_mirrored() {
            own.angle.clamp(0.0, PI)
        } else {
            own.angle.rem_euclid(TAU)
        };
        // Only a plain jump is smeared.
        if own.shape == Shape::Jump && own.last_order == 0 {
            own.variance = own
                .measured_variance()
                .clamp(0.4 * own.variance - cell * cell, 1.5 * own.variance + 0.5 * cell * cell)
                .clamp(0.0, (WIDEST * cell).powi(2));
        }
    }

    /// Edges that crowd together, or against an end, only mimic a numerical layer.
    fn are_apart(&self, breaks: &[Break]) -> bool {
        let reach = |own: &Break| 0.5 * (NEAREST * self.cell + own.variance.sqrt());
        let inner = || breaks.iter().filter(|own| own.shape != Shape::End);
        inner().enumerate().all(|(j, own)| {
            let is_inside =
                !self.circle.is_mirrored() || distance(own.angle, -own.angle) > 2.0 * reach(own);
            is_inside
                && inner()
                    .take(j)
                    .all(|other| distance(own.angle, other.angle) > reach(own) + reach(other))
        })
    }

    /// The terms of the edges, with each row times its weight.
    fn columns(&self, breaks: &[Break], weights: &DVector<f64>) -> DMatrix<f64> {
        let count = breaks.iter().map(|own| own.orders().count()).sum();
        let mut matrix = DMatrix::zeros(self.y.len(), count);
        let mut columns = matrix.as_mut_slice().chunks_exact_mut(self.y.len());
        for own in breaks {
            let times_ik = |term: Complex64, k: f64| Complex64::new(-k * term.im, k * term.re);
            let raised = |(wave, k): (Complex64, u32)| {
                (*own.orders().start()..0).fold(wave, |term, _| times_ik(term, k.into()))
            };
            let mut terms: Vec<Complex64> =
                own.waves().zip(1..).map(raised).take(self.reciprocals.len()).collect();
            for (order, column) in own.orders().zip(&mut columns) {
                if order > *own.orders().start() || order > 0 {
                    let pairs = terms.iter_mut().zip(&self.reciprocals);
                    pairs.for_each(|(term, r)| *term = times_ik(*term, -r));
                }
                self.circle.write_rows(&terms, column);
                column.iter_mut().zip(weights.as_slice()).for_each(|(y, weight)| *y *= weight);
            }
        }
        matrix
    }

    /// The local mean of some squares, as a multiple of the floor, and no less than that.
    fn learnt(&self, squares: &DVector<f64>) -> DVector<f64> {
        let mut sums = vec![[0.0; 2]; self.knots[self.knots.len() - 1] as usize + 4];
        let shares = |knot: f64| {
            [(knot as usize + 1, 1.0 - knot.fract()), (knot as usize + 2, knot.fract())]
        };
        for ((&knot, square), floor) in self.knots.iter().zip(squares).zip(&self.floor) {
            for (j, share) in shares(knot) {
                sums[j] = [sums[j][0] + share * square / floor, sums[j][1] + share];
            }
        }
        // Each knot also hears its neighbours a little, since the first ones have few modes.
        let mean = |s: &[[f64; 2]]| {
            let side = NEIGHBOURS / (s[1][1] + 3.0 * NEIGHBOURS);
            let [above, below] = [0, 1].map(|part| s[1][part] + side * (s[0][part] + s[2][part]));
            (above / below).max(1.0).ln()
        };
        let logs: Vec<f64> = sums.windows(3).map(mean).collect();
        let at = |knot: f64| {
            shares(knot).iter().map(|(j, share)| share * logs[j - 1]).sum::<f64>().exp()
        };
        DVector::from_iterator(
            squares.len(),
            self.knots.iter().zip(&self.floor).map(|(&knot, floor)| floor * at(knot)),
        )
    }
}

/// Each unknown has a price, and finding the place counts as one more. A jump larger than the
/// range of the data is unlikely.
fn price(own: &Break) -> f64 {
    PRICE * (own.orders().count() + 1) as f64 + (0.5 * own.weight(0)).powi(4)
}
