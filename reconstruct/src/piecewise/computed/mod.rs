//! Computed data: the nodes ring, and each front is a layer a few cells wide.
//!
//! The error is [separated](separation) from the solution. Each piece of the solution is then
//! fitted as exact samples are, and the jumps are put where they keep the data's mass.

mod atoms;
mod band;
mod front;
mod guesses;
mod layer;
mod pooling;
mod ringing;
mod search;
mod separation;

use super::line::{Line, largest};
use super::local::{Piece, SAFETY};
use super::mosaic::{Edge, EdgeKind, Mosaic};
use super::samples::gaps::Gap;
use front::Front;
use layer::Layer;
use separation::Separation;

/// The fronts of a line.
pub(crate) struct Fronts(Vec<Front>);

impl Fronts {
    /// Finds them, beginning with the jumps among some edges.
    pub fn find(line: &Line, known: &[Edge]) -> Self {
        let jumps = known.iter().filter(|edge| edge.kind == EdgeKind::Jump && line.owns(edge.x));
        Self(search::fronts(line, jumps.map(|edge| Front::guessed(edge.x, edge.size)).collect()))
    }

    /// Whether the nodes ring beside any of them. Beside a certain gap they cannot.
    pub fn ring(&self, line: &Line, gaps: &[Gap]) -> bool {
        let is_clean =
            |cell: usize| gaps.iter().any(|gap| gap.is_certain() && gap.left.abs_diff(cell) <= 2);
        self.0.iter().any(|front| front.rings() && !is_clean(line.cell(front.x)))
    }

    /// Each of them, and its periodic images.
    pub fn edges(&self, line: &Line) -> Vec<Edge> {
        with_images(line, &self.0).iter().map(|front| front.edge(line)).collect()
    }

    /// The solution, with a given integral over [−1, 1].
    pub fn fit(self, line: &Line, integral: f64) -> Mosaic {
        let split = Split::new(line, &self.0, true);
        let errors = split.errors();
        let mut mosaic = split.mosaic(&errors, |_| 0.0);

        // The mass that is still missing moves the jumps, the least certain ones the most.
        let edges = mosaic.edges.iter().filter(|edge| line.owns(edge.x));
        let total: f64 = edges.map(|edge| (edge.size * edge.uncertainty).powi(2)).sum();
        let missing = integral - mosaic.integral();
        let shift = |edge: &Edge| -missing * edge.size * edge.uncertainty.powi(2) / total;
        if mosaic.edges.iter().all(|edge| shift(edge).abs() < 0.7 * line.spacing(edge.x)) {
            mosaic = split.mosaic(&errors, shift);
        }
        // Whatever they cannot take belongs where the solution is least certain.
        let inside = mosaic
            .tiles
            .iter()
            .map(|tile| (tile.end.min(1.0) - tile.start.max(-1.0)).max(0.0) * tile.error.powi(2));
        let lift = (integral - mosaic.integral()) / inside.sum::<f64>();
        for tile in &mut mosaic.tiles {
            tile.coefficients[0] += lift * tile.error.powi(2);
        }
        mosaic
    }
}

/// A separation, with the fronts that it was made for.
struct Split<'a> {
    line: &'a Line,
    /// With their periodic images.
    fronts: Vec<Front>,
    separation: Separation,
}

impl<'a> Split<'a> {
    /// To measure a front, its layer must be free. Once its place and width are `settled`, a layer
    /// that hardly rings is held close to the data, so that a resolved front keeps its shape.
    fn new(line: &'a Line, fronts: &[Front], settled: bool) -> Self {
        let (fronts, mut u) = (with_images(line, fronts), line.u.clone());
        let mut layers = Vec::new();
        for front in &fronts {
            let (edge, position) = (front.edge(line), line.position(front.x));
            for j in line.near(position, Edge::REACH * front.spread.max(1.0)) {
                u[j] -= edge.rounding_off_node(line.x[j]);
            }
            let most = if settled { 12.0 * front.ringing.amplitude } else { f64::INFINITY };
            let most = if edge.width > 0.0 || !front.rings() { most } else { f64::INFINITY };
            let size = front.size.abs() + front.ringing.amplitude;
            layers.push(Layer {
                position,
                size: size.copysign(front.size),
                strength: size.min(most),
                is_dispersive: front.is_dispersive(),
            });
        }
        Self { separation: Separation::new(line, &u, &layers, settled), line, fronts }
    }

    /// The first node of the piece left of a front, by the front's number; or the count of nodes.
    fn first_node(&self, piece: usize) -> usize {
        match piece.checked_sub(1).map(|number| self.fronts.get(number)) {
            None => 0,
            Some(Some(front)) => self.line.cell(front.x) + 1,
            Some(None) => self.line.len(),
        }
    }

    fn measure(&self, fronts: &[Front]) -> Vec<Front> {
        let measured = |front: &Front| {
            let number = self.fronts.partition_point(|other| other.x < front.x);
            front.measured(
                self.line,
                &self.separation,
                self.first_node(number)..self.first_node(number + 2),
            )
        };
        fronts.iter().map(measured).collect()
    }

    /// The solution with its steps taken out, in which smaller ones show.
    fn without_steps(&self) -> Vec<f64> {
        let f = &self.separation.solution;
        let mut rises: Vec<f64> = f.windows(2).map(|f| f[1] - f[0]).collect();
        for front in &self.fronts {
            let cell = self.line.cell(front.x);
            rises[cell] = 0.5
                * (rises[cell.saturating_sub(1)] + rises[(cell + 1).min(f.len() - 2)])
                * f64::from(cell > 0 && cell + 2 < f.len());
        }
        let sums = rises.iter().scan(0.0, |sum, rise| {
            *sum += rise;
            Some(*sum)
        });
        std::iter::once(0.0).chain(sums).collect()
    }

    /// A bound on the solution's error at each node. The separation takes its own model for
    /// granted, so a share of what it removed nearby is added.
    fn errors(&self) -> Vec<f64> {
        let (line, f) = (self.line, &self.separation.solution);
        // A solver's smooth errors leave no trace. With a shock they are seldom below second order,
        // and of first order if the scheme smears its fronts or rings on one side of them.
        let h = 1.0 / line.own.len() as f64;
        let smooth_error =
            |front: &Front| front.size.abs() * if front.edge(line).width > 0.0 { h } else { h * h };
        let unseen = largest(self.fronts.iter().map(smooth_error));
        let error = |node: usize| {
            let removed = largest(line.near(node as f64, 3.0).map(|j| line.u[j] - f[j]));
            SAFETY * self.separation.deviation(node) + 0.03 * removed + unseen
        };
        (0..line.len()).map(error).collect()
    }

    fn mosaic(&self, errors: &[f64], shift: impl Fn(&Edge) -> f64) -> Mosaic {
        let line = self.line;
        let edges = self.fronts.iter().map(|front| front.edge(line));
        let edges: Vec<Edge> =
            edges.map(|edge| Edge { x: edge.x + shift(&edge), ..edge }).collect();
        let (start, end) = line.reach();
        let bounds: Vec<f64> =
            [start].into_iter().chain(edges.iter().map(|edge| edge.x)).chain([end]).collect();
        let mut tiles = Vec::new();
        for (number, bounds) in bounds.windows(2).enumerate() {
            let nodes = self.first_node(number)..self.first_node(number + 1);
            let (x, u) = (&line.x[nodes.clone()], &self.separation.solution[nodes]);
            for tile in (Piece { x, u, noise: line.noise.rounding }).tiles(bounds[0], bounds[1]) {
                let cell = line.cell(0.5 * (tile.start + tile.end));
                let (from, to) = (tile.start.max(bounds[0]), tile.end.min(bounds[1]));
                let tile = if (from, to) == (tile.start, tile.end) {
                    Some(tile)
                } else {
                    tile.cut(from, to)
                };
                tiles.extend(tile.map(|mut tile| {
                    tile.error += errors[cell].max(errors[cell + 1]);
                    tile
                }));
            }
        }
        Mosaic { tiles, edges }
    }
}

fn with_images(line: &Line, fronts: &[Front]) -> Vec<Front> {
    sorted(
        fronts
            .iter()
            .flat_map(|&front| line.images(front.x).map(move |x| Front { x, ..front }))
            .collect(),
    )
}

fn sorted(mut fronts: Vec<Front>) -> Vec<Front> {
    fronts.sort_by(|a, b| a.x.total_cmp(&b.x));
    fronts
}
