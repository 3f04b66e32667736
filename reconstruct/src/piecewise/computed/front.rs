//! A front's place, size and width, from the solution on its two sides.

use std::f64::consts::PI;
use std::ops::Range;

use ringless_basis::range_of;

use super::ringing::Ringing;
use super::separation::Separation;
use crate::piecewise::line::Line;
use crate::piecewise::mosaic::{Edge, EdgeKind};

/// The numerical layer lies within this many cells.
const LAYER_REACH: f64 = 12.0;
/// In cells. A wider front is one that the grid resolves, and no jump.
const WIDEST_JUMP: f64 = 0.65;
/// In cells. A wider one needs no treatment as a front.
const WIDEST_FRONT: f64 = 2.2;
/// As a share of the jump.
const STRONG_RINGING: f64 = 0.02;
/// In cells. A dispersive scheme moves its front by up to half a cell, and hides its width.
const DISPERSIVE_WIDTH: f64 = 0.45;

/// A steep change in computed data.
#[derive(Debug, Clone, Copy)]
pub(super) struct Front {
    pub x: f64,
    pub size: f64,
    /// The width of the tanh with the same first moment, in cells.
    pub spread: f64,
    /// The standard deviation of its size.
    pub doubt: f64,
    pub ringing: Ringing,
    /// The range of the data over its layer.
    pub span: f64,
}

impl Front {
    pub fn guessed(x: f64, size: f64) -> Self {
        Self { x, size, spread: 0.0, doubt: 0.0, span: 0.0, ringing: Ringing::default() }
    }

    pub fn rings(&self) -> bool {
        // Waves larger than the front are not its ringing, unless a scheme piles them up on one side.
        let most = if self.ringing.is_one_sided { f64::INFINITY } else { 0.7 * self.size.abs() };
        self.ringing.amplitude > 0.0 && self.ringing.amplitude < most
    }

    pub fn is_dispersive(&self) -> bool {
        self.rings() && self.ringing.is_one_sided
    }

    /// Such a front is thinner than the grid can tell, whatever its first moment says.
    fn is_sharp(&self) -> bool {
        self.rings()
            && !self.is_dispersive()
            && self.ringing.amplitude > STRONG_RINGING * self.size.abs()
    }

    /// The front as the separation shows it. `nodes` are those between its neighbours.
    pub fn measured(&self, line: &Line, separation: &Separation, nodes: Range<usize>) -> Self {
        let (cell, h, edge) = (line.cell(self.x), line.spacing(self.x), self.edge(line));
        let side = |nodes: Range<usize>, x: f64| {
            parabola(&line.x[nodes.clone()], &separation.solution[nodes], x)
        };
        let rise = |x: f64| {
            side(cell + 1..nodes.end.clamp(cell + 2, cell + 4), x)
                - side(nodes.start.clamp(cell.saturating_sub(2), cell)..cell + 1, x)
        };
        // What the data hold beyond a sharp step, nearer to this front than to the next.
        let near = line.near(line.position(self.x), LAYER_REACH);
        let own = near.start.max((nodes.start + cell) / 2 * usize::from(nodes.start > 0))
            ..near.end.min(if nodes.end < line.len() {
                (nodes.end + cell + 2) / 2
            } else {
                nodes.end
            });
        let moment = |about: f64, power: i32| -> f64 {
            let lump = |j: usize| separation.lumps[j] + edge.rounding_off_node(line.x[j]);
            own.clone().map(|j| line.w[j] * lump(j) * (line.x[j] - about).powi(power)).sum()
        };

        // To the quadrature, a step between two nodes stands at the border of their weights.
        // The layer's mass moves it from there.
        let border = line.border(cell);
        let shifted: f64 = own.clone().map(|j| line.w[j] * separation.shift[j]).sum();
        let mass = shifted
            + moment(border, 0)
            + (rise(border + 0.5 * h) - rise(border - 0.5 * h)) * h / 24.0;
        let shift =
            |size: f64| if size != 0.0 { (-mass / size).clamp(-2.0 * h, 2.0 * h) } else { 0.0 };
        let x = border + shift(rise(border + 0.5 * shift(rise(border))));
        let size = rise(x);
        // J/2 (tanh(x/w) − sign x) has the first moment −J w² π²/24.
        let first_moment = moment(x, 1) / size + h * h / 24.0 - 0.5 * (border - x).powi(2);
        let (low, high) = range_of(&line.u[line.near(line.position(self.x), 4.0)]);
        Self {
            span: high - low,
            x,
            size,
            spread: (-24.0 * first_moment).max(0.0).sqrt() / (PI * h),
            doubt: separation.deviation(cell).hypot(separation.deviation(cell + 1)),
            ringing: Ringing::beside(line, cell, nodes.start, nodes.end - 1),
        }
    }

    /// Whether the measurement bears out the guess that it began from.
    pub fn confirms(&self, guess: &Self) -> bool {
        let least_certainty = match self.spread < WIDEST_JUMP || self.is_sharp() {
            true if self.rings() => 2.5,
            true => 5.0,
            false => 8.0,
        };
        self.size / guess.size > 0.3
            && self.size.abs() > self.doubt * least_certainty
            && (self.spread < WIDEST_FRONT || (self.is_sharp() && self.spread < 2.0 * WIDEST_FRONT))
    }

    /// Whether a front that was confirmed has held up to one more measurement.
    pub fn holds(&self, before: &Self) -> bool {
        self.size / before.size > 0.5
            && self.size.abs() > self.doubt
            && self.size.abs() < 1.4 * self.span
    }

    /// The front as it is drawn.
    pub fn edge(&self, line: &Line) -> Edge {
        let h = line.spacing(self.x);
        let (is_dispersive, is_jump) =
            (self.is_dispersive(), self.spread < WIDEST_JUMP || self.is_sharp());
        let doubt = self.doubt / self.size.abs();
        let width = match self.spread {
            spread if is_dispersive => spread.max(DISPERSIVE_WIDTH),
            spread if self.is_sharp() || spread.powi(2) < 0.02 + 10.0 * doubt => 0.0,
            spread => spread,
        };
        let least = if is_dispersive || !self.rings() { 0.5 } else { 0.02 };
        Edge {
            kind: if is_jump { EdgeKind::Jump } else { EdgeKind::Other },
            x: self.x,
            size: self.size,
            uncertainty: h * (least + 6.0 * doubt).min(2.0),
            width: h * width,
        }
    }
}

/// The polynomial through up to three points.
fn parabola(nodes: &[f64], values: &[f64], x: f64) -> f64 {
    let cardinal =
        |&a: &f64| nodes.iter().filter(|&&b| b != a).map(|b| (x - b) / (a - b)).product::<f64>();
    nodes.iter().zip(values).map(|(node, value)| value * cardinal(node)).sum()
}
