//! The fit of one smooth piece, to values that do not ring.
//!
//! No single polynomial suits a long piece, and no single stencil suits both noise and steep
//! fronts. So least-squares polynomials of every degree are fitted on windows of every size, and
//! each cell takes the one whose error there should be least.

use std::ops::Range;

use super::numerics::{dot, largest};
use super::polynomial::Segment;

const MOST_DEGREE: usize = 40;
const LEAST_WINDOW: usize = 6;
/// Error bounds are this many standard deviations.
pub(crate) const SAFETY: f64 = 3.0;

/// The nodes and values of a piece.
pub(crate) struct Piece<'a> {
    pub x: &'a [f64],
    pub u: &'a [f64],
    /// The deviation of the values' white noise.
    pub noise: f64,
}

/// The best polynomial for a cell so far.
#[derive(Clone, Copy)]
struct Choice {
    x: f64,
    /// The broken line through the nodes at x, and how far their curvature lets a fit be from it.
    expected: f64,
    tolerance: f64,
    window: usize,
    degree: usize,
    error: f64,
    /// Whether it fits to the noise, so that no smaller window can do better.
    is_final: bool,
}

impl Piece<'_> {
    /// A segment for each cell, and one from either outermost node to `start` and `end`.
    pub fn segments(&self, start: f64, end: f64) -> Vec<Segment> {
        let nodes = self.x.len();
        let bounds: Vec<f64> = [&[start], self.x, &[end]].concat();
        let mut choices: Vec<Choice> =
            (0..=nodes).map(|cell| self.open_choice(cell, &bounds)).collect();
        let mut windows = Vec::new();
        for span in spans(nodes) {
            let cells =
                span.start + usize::from(span.start > 0)..span.end + usize::from(span.end == nodes);
            if choices[cells.clone()].iter().any(|choice| !choice.is_final) {
                let window = Window::fit(self, span);
                if window.compete(windows.len(), &mut choices[cells]) {
                    windows.push(Window { misses: Vec::new(), ..window });
                }
            }
        }
        let mut segments: Vec<Segment> = (bounds.windows(2).zip(&choices))
            .filter(|(cell, _)| cell[0] < cell[1])
            .map(|(cell, choice)| {
                let value = |x| windows[choice.window].at(x, choice.degree);
                Segment::following(cell[0], cell[1], SAFETY * choice.error, value)
            })
            .collect();
        join(&mut segments);
        segments
    }

    /// A cell is judged in its middle, or at its far end if it lies beyond the nodes.
    fn open_choice(&self, cell: usize, bounds: &[f64]) -> Choice {
        let (last, is_inner) = (self.x.len() - 1, (1..self.x.len()).contains(&cell));
        let x = if is_inner {
            0.5 * (bounds[cell] + bounds[cell + 1])
        } else {
            bounds[cell + usize::from(cell > 0)]
        };
        let chord = |a: usize, b: usize, x: f64| {
            self.u[a] + (self.u[b] - self.u[a]) * (x - self.x[a]) / (self.x[b] - self.x[a])
        };
        let (mut expected, mut tolerance) = (0.0, f64::INFINITY);
        if last >= 2 {
            let left = cell.clamp(1, last) - 1;
            let beside = (left.max(2) - 1..(left + 3).min(last))
                .map(|j| self.u[j] - chord(j - 1, j + 1, self.x[j]));
            let reach = ((x - self.x[left]) * (x - self.x[left + 1])).abs()
                / (self.x[left + 1] - self.x[left]).powi(2);
            (expected, tolerance) = (
                chord(left, left + 1, x),
                2.5 * reach * largest(beside) + 4.0 * (1.0 + reach) * self.noise,
            );
        }
        Choice {
            x,
            expected,
            tolerance,
            window: 0,
            degree: 0,
            error: f64::INFINITY,
            is_final: false,
        }
    }
}

/// The whole piece, then overlapping windows that halve in size.
fn spans(nodes: usize) -> impl Iterator<Item = Range<usize>> {
    let sizes = std::iter::successors(Some(nodes), |&size| {
        (size > LEAST_WINDOW).then(|| size.div_ceil(2).max(LEAST_WINDOW))
    });
    sizes.flat_map(move |size| {
        let stride = if size > 32 { size / 2 } else { size.div_ceil(4) };
        let starts = (0..nodes - size).step_by(stride).chain([nodes - size]);
        starts.map(move |start| start..start + size)
    })
}

/// Closes the gaps between neighbours, each about as large as their errors, by tilting the segments.
fn join(segments: &mut [Segment]) {
    for j in 1..segments.len() {
        let (node, errors) = (segments[j].start, [segments[j - 1].error, segments[j].error]);
        let gap = segments[j].at(node) - segments[j - 1].at(node);
        let left_share = 1.0 / (1.0 + (errors[1] / errors[0]).powi(2));
        let (up, down) = (0.5 * gap * left_share, 0.5 * gap * (1.0 - left_share));
        segments[j - 1].coefficients[0] += up;
        segments[j - 1].coefficients[1] += up;
        segments[j].coefficients[0] -= down;
        segments[j].coefficients[1] += down;
    }
}

/// One step of the recurrence βₖ₊₁ qₖ₊₁ = (t − αₖ) qₖ − βₖ qₖ₋₁, and the coefficient of qₖ.
#[derive(Clone, Copy)]
struct Term {
    alpha: f64,
    beta: f64,
    inverse_next_beta: f64,
    coefficient: f64,
}

impl Term {
    fn next(&self, t: f64, previous: f64, q: f64) -> f64 {
        ((t - self.alpha) * q - self.beta * previous) * self.inverse_next_beta
    }
}

/// The data of a window, in the polynomials qₖ that are orthonormal on its nodes (Forsythe).
struct Window {
    centre: f64,
    scale: f64,
    first_q: f64,
    terms: Vec<Term>,
    /// For each degree: the size of what it leaves out beyond the noise.
    excess: Vec<f64>,
    noise: f64,
    /// For each degree and cell: how far it misses the cell's nodes.
    misses: Vec<Vec<f64>>,
}

impl Window {
    fn fit(piece: &Piece, span: Range<usize>) -> Self {
        let (x, nodes) = (&piece.x[span.clone()], span.len());
        let centre = 0.5 * (x[0] + x[nodes - 1]);
        let scale = if nodes > 1 { 2.0 / (x[nodes - 1] - x[0]) } else { 1.0 };
        let t: Vec<f64> = x.iter().map(|x| (x - centre) * scale).collect();
        let (first_q, noise) = (1.0 / (nodes as f64).sqrt(), piece.noise);
        let [terms, misses] = [0; 2].map(|_| MOST_DEGREE + 1);
        let (terms, misses) = (Vec::with_capacity(terms), Vec::with_capacity(misses));
        let mut window = Self { centre, scale, first_q, terms, excess: Vec::new(), noise, misses };

        let (mut previous, mut q, mut beta) = (vec![0.0; nodes], vec![first_q; nodes], 0.0);
        let mut residual = piece.u[span.clone()].to_vec();
        for degree in 0..nodes.min(MOST_DEGREE + 1) {
            let coefficient = dot(&q, &residual);
            residual.iter_mut().zip(&q).for_each(|(r, q)| *r -= coefficient * q);
            let alpha = t.iter().zip(&q).map(|(t, q)| t * q * q).sum();
            let mut term = Term { alpha, beta, inverse_next_beta: 1.0, coefficient };
            (0..nodes).for_each(|j| previous[j] = term.next(t[j], previous[j], q[j]));
            beta = dot(&previous, &previous).sqrt().max(f64::MIN_POSITIVE);
            term.inverse_next_beta = 1.0 / beta;
            previous.iter_mut().for_each(|q| *q *= term.inverse_next_beta);
            std::mem::swap(&mut previous, &mut q);
            window.terms.push(term);

            // The noise leaves χ² with this many degrees of freedom; its level is known to 20 %.
            let freedom = (nodes - degree - 1) as f64;
            let allowed = noise * noise * (1.4 * freedom + 3.0 * (2.0 * freedom).sqrt());
            window.excess.push((dot(&residual, &residual) - allowed).max(0.0).sqrt());
            let before = (span.start == 0).then_some(residual[0].abs());
            let after = (span.end == piece.x.len()).then_some(residual[nodes - 1].abs());
            let inner = residual.windows(2).map(|r| r[0].abs().max(r[1].abs()));
            window.misses.push(before.into_iter().chain(inner).chain(after).collect());
            if window.has_converged() {
                break;
            }
        }
        window
    }

    /// Whether the fit is down to the noise, and the last two terms added nothing.
    fn has_converged(&self) -> bool {
        let last_two = self.terms.iter().rev().take(2);
        self.terms.len() > 2
            && self.excess[self.terms.len() - 3] == 0.0
            && last_two.into_iter().all(|term| term.coefficient.abs() < 3.0 * self.noise)
    }

    /// The size of the terms that a degree leaves out. Symmetry can empty every second one, and
    /// an interpolant has no residual, so the last two that it keeps stand in for them.
    fn truncation(&self, degree: usize) -> f64 {
        let next_two = self.terms[degree + 1..].iter().take(2);
        match self.excess[degree] == 0.0 && next_two.len() == 2 {
            true => {
                next_two.map(|term| term.coefficient.abs() - 2.0 * self.noise).fold(0.0, f64::max)
            }
            // Over one or two nodes nothing is known but that the data are of order one.
            false if self.terms.len() < 3 => 0.3 / (degree + 1) as f64,
            false => {
                self.excess[degree.saturating_sub(2)] * (1 + 2usize.saturating_sub(degree)) as f64
            }
        }
    }

    /// Offers each degree to each cell, and says whether any took one. An error of size e in
    /// every coefficient moves the value at x by e (Σ qₖ(x)²)^½.
    fn compete(&self, window: usize, choices: &mut [Choice]) -> bool {
        let t: Vec<f64> =
            choices.iter().map(|choice| (choice.x - self.centre) * self.scale).collect();
        let cells = t.len();
        let (mut previous, mut q) = (vec![0.0; cells], vec![self.first_q; cells]);
        let (mut leverage, mut values, mut has_won) = (vec![0.0; cells], vec![0.0; cells], false);
        for (degree, term) in self.terms.iter().enumerate() {
            let truncation = self.truncation(degree);
            let variance = self.noise.powi(2) + truncation.powi(2);
            for (j, (choice, miss)) in choices.iter_mut().zip(&self.misses[degree]).enumerate() {
                leverage[j] += q[j] * q[j];
                values[j] += term.coefficient * q[j];
                (previous[j], q[j]) = (q[j], term.next(t[j], previous[j], q[j]));
                // A narrow feature hardly shows in a wide window's residual, except at its nodes.
                let miss = (miss - 3.5 * self.noise).max(0.0);
                let miss = miss.max(3.0 * ((values[j] - choice.expected).abs() - choice.tolerance));
                // Where the leverage is high it grows fast, and the terms left out count for more.
                let square = variance * leverage[j] * (1.0 + 0.01 * leverage[j]) + miss * miss;
                if square < choice.error.powi(2) {
                    let error = square.sqrt();
                    let is_final = truncation == 0.0 && miss == 0.0 && leverage[j] < 100.0;
                    (*choice, has_won) =
                        (Choice { window, degree, error, is_final, ..*choice }, true);
                }
            }
        }
        has_won
    }

    fn at(&self, x: f64, degree: usize) -> f64 {
        let t = (x - self.centre) * self.scale;
        let (mut previous, mut q, mut sum) = (0.0, self.first_q, 0.0);
        for term in &self.terms[..=degree] {
            sum += term.coefficient * q;
            (previous, q) = (q, term.next(t, previous, q));
        }
        sum
    }
}
