//! A front's place, size and width, from the solution on its two sides.

use std::f64::consts::PI;
use std::ops::Range;

use super::layer::Layer;
use super::ringing::Ringing;
use super::separation::Separation;
use crate::piecewise::breaks::Sighting;
use crate::piecewise::line::Line;
use crate::piecewise::mosaic::{Edge, EdgeKind};
use crate::piecewise::numerics::largest;

/// Edges that are fewer cells apart are one. A kink keeps twice as far from a larger step.
pub(super) const APART: f64 = 2.0;
/// An edge stands this many deviations clear of the error on the nodes.
const CERTAINTY: f64 = 4.0;
/// Waves larger than this share of a step are not its ringing.
const MOST_RINGING: f64 = 0.7;
/// The flanks of a resolved front turn by up to this share of it, and leave its size in more doubt.
const LEAST_RINGING: f64 = 0.02;
/// On a coarser view, any structure behind a resolved front passes for a wake of up to this share.
const LEAST_WAKE: f64 = 0.1;
/// A step that is blurred by fewer cells of the bandwidth than this is thinner than the modes can tell.
const THIN: f64 = 0.8;
/// A step that does not ring is a jump if it is no wider than this, in cells.
const WIDEST_JUMP: f64 = 0.65;
/// One that rings is not, if it is wider and the modes show this much blur.
const WIDE: f64 = 0.5;
/// A fan is that thin only if it is weak, in data of range 2.
const WEAK: f64 = 0.25;
/// The nodes put a step no more cells than this from where the modes do.
const FARTHEST: f64 = 0.7;
/// A dispersive scheme moves its fronts, so they are drawn at least this many cells wide.
const DISPERSIVE_WIDTH: f64 = 0.3;
/// The modes give a step's size to this share, and to more where its place is unsure.
const SIZE_LEEWAY: f64 = 0.2;
/// The slope and the curvature may break by this share of what they were last seen to.
const BEND_LEEWAY: f64 = 0.6;
/// At first that is this share of the step.
const FIRST_BEND: f64 = 0.05;

/// A step or a kink in computed data.
#[derive(Debug, Clone, Copy)]
pub(super) struct Front {
    /// What the modes say of it.
    pub seen: Sighting,
    pub x: f64,
    /// The jump in the value; at a kink, in the slope.
    pub size: f64,
    /// The width of the tanh with the same first moment, in cells.
    pub spread: f64,
    /// The standard deviation of the gap between its two sides.
    pub size_error: f64,
    /// The jumps in the slope and the curvature at a step, over a cell.
    bends: [f64; 2],
    pub ringing: Ringing,
    /// Whether it is a jump that only the scheme has smeared.
    pub is_contact: bool,
    /// Whether the modes show it, and another field jumps there too.
    pub is_confirmed: bool,
}

impl Front {
    pub fn guessed(seen: &Sighting) -> Self {
        let (x, size, ringing) = (seen.x, seen.size, Ringing::default());
        Self {
            seen: *seen,
            x,
            size,
            spread: 0.0,
            size_error: 0.0,
            bends: [FIRST_BEND * size; 2],
            ringing,
            is_contact: false,
            is_confirmed: false,
        }
    }

    pub fn is_kink(&self) -> bool {
        self.seen.is_kink
    }

    pub fn is_thin(&self) -> bool {
        !self.is_kink() && (self.seen.blur < THIN || (self.rings() && self.is_thin_on_nodes()))
    }

    fn is_thin_on_nodes(&self) -> bool {
        self.spread.powi(2) + self.spread_error() < WIDEST_JUMP.powi(2)
    }

    /// The square of the spread that the error on the nodes alone could make.
    fn spread_error(&self) -> f64 {
        0.02 + 10.0 * self.size_error / self.size.abs()
    }

    /// How far its two sides are apart: on it, or a cell from a kink.
    pub fn height(&self, line: &Line) -> f64 {
        self.size.abs() * if self.is_kink() { line.spacing(self.x) } else { 1.0 }
    }

    pub fn rings(&self) -> bool {
        let Ringing { amplitude, is_one_sided, .. } = self.ringing;
        // A scheme may pile up any amount on one side of a step.
        let is_own = self.is_kink() || is_one_sided || amplitude < MOST_RINGING * self.size.abs();
        amplitude > 0.0 && is_own
    }

    /// Whether its ringing shows that the data are no samples. The flanks of a smooth bump turn a
    /// few times too, and a wave packet is larger than any kink in it.
    pub fn rings_clearly(&self, line: &Line) -> bool {
        let Ringing { amplitude, is_lasting, .. } = self.ringing;
        let (height, agrees) =
            (self.height(line), (0.5..2.0).contains(&(self.size / self.seen.size)));
        let is_gibbs = is_lasting && agrees && !self.rings_faintly(line);
        let is_clear = match self.is_kink() {
            true => is_gibbs && amplitude < 0.5 * MOST_RINGING * height,
            false => (is_gibbs || self.is_thin_on_nodes()) && self.net_rise(line) > 0.3,
        };
        self.rings() && is_clear && self.is_certain(line)
    }

    /// How much of its size the nodes themselves rise by. On the side of a bump that is little.
    pub fn net_rise(&self, line: &Line) -> f64 {
        let rise = |reach: f64| {
            let around = &line.u[line.near(line.position(self.x), reach)];
            around[around.len() - 1] - around[0]
        };
        (rise(2.0) + rise(3.0) + rise(4.0)) / (3.0 * self.size)
    }

    /// Whether it is a plain step within a cell or two, as a captured shock is.
    pub fn is_captured(&self, line: &Line) -> bool {
        let is_thin = self.edge(line).kind == EdgeKind::Jump && self.spread < WIDEST_JUMP;
        is_thin && (self.net_rise(line) - 1.0).abs() < 0.3
    }

    pub fn rings_faintly(&self, line: &Line) -> bool {
        self.ringing.amplitude <= (LEAST_RINGING * self.height(line)).min(self.size_error)
    }

    pub fn has_wake(&self) -> bool {
        self.is_dispersive() && self.ringing.amplitude > LEAST_WAKE * self.size.abs()
    }

    pub fn is_dispersive(&self) -> bool {
        !self.is_kink() && self.rings() && self.ringing.is_one_sided
    }

    /// Such a front is thinner than the grid can tell, whatever its first moment says.
    pub fn is_unresolved(&self) -> bool {
        self.is_thin() && self.rings() && !self.is_dispersive()
    }

    /// Whether it stands clear of the error on the nodes.
    pub fn is_certain(&self, line: &Line) -> bool {
        self.height(line) > CERTAINTY * self.size_error
    }

    /// Whether the nodes bear out what the modes show. A false kink does little harm.
    pub fn holds(&self, line: &Line) -> bool {
        // The dip at the foot of a fan is a step against the slope, of no size that lasts.
        let is_dip = self.net_rise(line) < 0.0 && self.size / self.seen.size < 1.0 - SIZE_LEEWAY;
        let is_step =
            || self.is_certain(line) && !is_dip && (self.rings() || self.ringing.amplitude == 0.0);
        self.size / self.seen.size > 0.0 && (self.is_kink() || self.is_confirmed || is_step())
    }

    /// The front as the separation is to take it. `is_tested` lets the modes have a say in its size.
    pub fn layer(&self, line: &Line, is_tested: bool) -> Layer {
        let (position, height) = (line.position(self.x), self.height(line));
        if self.is_kink() {
            let strength = 2.0 * height + self.ringing.amplitude;
            return Layer::bare(position, strength, strength);
        }
        let strength = height + self.ringing.amplitude;
        let agrees = (self.size - self.seen.size).abs() < CERTAINTY * self.size_error;
        let (step, leeway) = match is_tested && agrees && !self.is_dispersive() {
            true => (
                self.seen.size,
                (SIZE_LEEWAY + 0.6 * self.seen.deviation + self.bends[1].abs() / height).min(1.0),
            ),
            false => (0.0, 0.6),
        };
        let [slope, curvature] = self.bends.map(|bend| BEND_LEEWAY * bend.abs());
        // A shock steepens beyond its own series; a dispersive scheme has fluxes of its own.
        let shift = if self.is_dispersive() { 3.0 } else { f64::from(self.seen.blur < 0.1) };
        Layer {
            position,
            strength,
            step,
            leeways: [leeway * strength, slope, curvature + 0.3 * slope],
            shift: shift / strength,
        }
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
        let ringing = Ringing::beside(line, cell, nodes.start, nodes.end - 1);
        let size_error = separation.deviation(cell).hypot(separation.deviation(cell + 1));
        if self.is_kink() {
            let size = (rise(self.x + h) - rise(self.x - h)) / (2.0 * h);
            let shift = if size != 0.0 { (rise(self.x) / size).clamp(-h, h) } else { 0.0 };
            return Self { x: self.x - shift, size, size_error, ringing, ..*self };
        }
        // What the data hold beyond a sharp step, nearer to this front than to the next.
        let near = line.near(line.position(self.x), 12.0);
        let end = if nodes.end < line.len() { (nodes.end + cell + 2) / 2 } else { nodes.end };
        let own = near.start.max((nodes.start + cell) / 2 * usize::from(nodes.start > 0))
            ..near.end.min(end);
        let moment = |about: f64, power: i32| -> f64 {
            let spike = |j: usize| separation.spikes[j] + edge.rounding_off_node(line.x[j]);
            own.clone().map(|j| line.w[j] * spike(j) * (line.x[j] - about).powi(power)).sum()
        };

        // To the quadrature, a step between two nodes stands at the border of their weights.
        // The layer's mass moves it from there.
        let border = line.border(cell);
        let mass = moment(border, 0) + (rise(border + 0.5 * h) - rise(border - 0.5 * h)) * h / 24.0;
        let shift =
            |size: f64| if size != 0.0 { (-mass / size).clamp(-2.0 * h, 2.0 * h) } else { 0.0 };
        let by_mass = border + shift(rise(border + 0.5 * shift(rise(border))));
        // The modes place it too, unless the scheme has scrambled their phases.
        let (gap, ratio) = (self.seen.x - by_mass, self.seen.deviation * self.size / size_error);
        let is_alike = !ringing.is_one_sided && gap.abs() < 1.5 * h && !ratio.is_nan();
        let x = by_mass + if is_alike { gap / (1.0 + ratio * ratio) } else { 0.0 };
        // Waves as large as the step have mass too, and would push it on and on.
        let seen = line.images(self.seen.x).min_by(|a, b| (a - x).abs().total_cmp(&(b - x).abs()));
        let x = seen.map_or(x, |seen| x.clamp(seen - FARTHEST * h, seen + FARTHEST * h));
        let [before, size, after] = [x - h, x, x + h].map(rise);
        // J/2 (tanh(x/w) − sign x) has the first moment −J w² π²/24.
        let first_moment = moment(x, 1) / size + h * h / 24.0 - 0.5 * (border - x).powi(2);
        let spread = ((-24.0 * first_moment).max(0.0).sqrt() / (PI * h)).min(10.0);
        // Among waves, nothing says that the two sides go on alike. A short side shows none.
        let sides =
            [nodes.start.max(cell.saturating_sub(8))..cell + 1, cell + 1..nodes.end.min(cell + 10)];
        let long = sides.into_iter().filter(|side| side.len() > 8);
        let curvatures = long.flat_map(|side| separation.solution[side].windows(3));
        let waves = 2.0 * largest(curvatures.map(|f| f[0] - 2.0 * f[1] + f[2]));
        let bends =
            [0.5 * (after - before), 0.5 * (after + before) - size].map(|bend| bend.hypot(waves));
        Self { x, size, spread, bends, size_error, ringing, ..*self }
    }

    /// The front as it is drawn.
    pub fn edge(&self, line: &Line) -> Edge {
        let (x, size, h) = (self.x, self.size, line.spacing(self.x));
        if self.is_kink() {
            return Edge::sharp(EdgeKind::Kink, x, size, h);
        }
        let (size_error, is_sharp) =
            (self.size_error / size.abs(), self.is_unresolved() || self.is_contact);
        let width = match self.spread {
            spread if self.is_dispersive() => spread.max(DISPERSIVE_WIDTH),
            // No width is drawn that the error alone could make.
            spread if is_sharp || (self.is_thin() && spread.powi(2) < self.spread_error()) => 0.0,
            spread => spread,
        };
        // A fan of two or three cells rings too, but the nodes and the modes both see its width.
        let is_wide = self.spread > WIDEST_JUMP && self.seen.blur > WIDE && size.abs() < WEAK;
        let is_jump = !is_wide
            && (is_sharp
                || (self.spread < WIDEST_JUMP && (self.is_dispersive() || self.is_thin())));
        let least = if self.is_dispersive() || !self.rings() { 0.5 } else { 0.02 };
        // A shock steepens, and so is thinner than a filter leaves a contact.
        let is_smeared =
            !is_jump || width > 0.0 || (self.is_contact && self.seen.blur > 0.5 * THIN);
        Edge {
            kind: if is_jump { EdgeKind::Jump } else { EdgeKind::Front },
            x,
            size,
            uncertainty: h * (least + 2.0 * size_error).min(2.0),
            width: h * width,
            layer: if is_smeared { h * self.spread } else { 0.0 },
        }
    }
}

/// The polynomial through up to three points.
fn parabola(nodes: &[f64], values: &[f64], x: f64) -> f64 {
    let cardinal =
        |&a: &f64| nodes.iter().filter(|&&b| b != a).map(|b| (x - b) / (a - b)).product::<f64>();
    nodes.iter().zip(values).map(|(node, value)| value * cardinal(node)).sum()
}
