//! Computed data: the nodes ring, and each edge is a layer a few cells wide.
//!
//! The edges that the [modes](super::breaks) show are tested on the nodes, where the error is
//! [separated](separation) from the solution. Each piece of the solution is then fitted as exact
//! samples are, and the jumps are put where they keep the data's mass.

mod atoms;
mod band;
mod ends;
mod fit;
mod front;
mod hints;
mod layer;
mod peaks;
mod pooling;
mod ringing;
mod separation;
mod split;

use ringless_basis::{Interval, Sort};

use super::breaks::Sighting;
use super::line::Line;
use super::mosaic::Edge;
use super::samples::gaps::{Gap, has_sudden_onset};
use front::{APART, Front};
use peaks::Peak;
use split::{Split, sorted, with_images};

/// An edge under this share of a neighbour is a lobe of its ringing. The share halves in `2 APART` cells.
const ECHO: f64 = 0.25;

/// The steps and kinks of a line, and its peaks.
pub(crate) struct Fronts {
    fronts: Vec<Front>,
    peaks: Vec<Peak>,
}

impl Fronts {
    /// Measures on the nodes what the modes show, and keeps what holds. `shared` are the jumps of
    /// other fields.
    pub fn measure(line: &Line, sightings: &[Sighting], shared: &[Edge]) -> Self {
        let mut found = Self { fronts: Vec::new(), peaks: peaks::find(line) };
        let mut guesses: Vec<Front> = sightings.iter().map(Front::guessed).collect();
        for step in guesses.iter_mut().filter(|front| !front.is_kink()) {
            step.is_confirmed = shared.iter().any(|edge| line.cells_between(edge.x, step.x) < 1.0);
        }
        guesses.extend(hints::find(line, sightings, shared).iter().map(Front::guessed));
        found.keep_apart(line, guesses);
        for is_tested in [false, false, true] {
            if !found.fronts.is_empty() {
                let split = Split::new(line, &found.fronts, &found.peaks, is_tested);
                let measured = found.fronts.iter().map(|front| split.measured(front));
                found.keep_apart(
                    line,
                    measured
                        .filter(|front| {
                            front.holds(line)
                                || (is_tested && (front.is_kink() || front.is_certain(line)))
                        })
                        .collect(),
                );
            }
        }
        // Beside a front that is thinner than the grid, only the scheme can have smeared a thin one.
        let is_inviscid = found.fronts.iter().any(Front::is_unresolved);
        let mut fronts = found.fronts.clone();
        for front in fronts.iter_mut().filter(|front| !front.is_kink()) {
            front.is_contact = is_inviscid && front.is_thin();
            let own = front.edge(line);
            let alike = shared.iter().filter(|edge| (edge.x - own.x).abs() < line.spacing(own.x));
            if let Some(other) = alike.min_by(|a, b| a.uncertainty.total_cmp(&b.uncertainty)) {
                front.x +=
                    (other.x - own.x) / (1.0 + (other.uncertainty / own.uncertainty).powi(2));
            }
        }
        found.keep_apart(line, fronts);
        found
    }

    /// Takes the fronts that are inside the domain, and no side of a peak or lobe of a larger one.
    fn keep_apart(&mut self, line: &Line, mut fronts: Vec<Front>) {
        fronts.retain(|front| {
            let is_inside = (line.x[0]..line.x[line.len() - 1]).contains(&front.x);
            is_inside
                && front.size.is_normal()
                && !self.peaks.iter().any(|peak| peak.covers(line.position(front.x)))
        });
        let rank = |front: &Front| front.height(line) * if front.is_kink() { 0.5 } else { 1.0 };
        fronts.sort_with(|a, b| rank(b).total_cmp(&rank(a)));
        let mut kept: Vec<Front> = Vec::new();
        for mut front in fronts {
            if line.is_periodic() {
                front.x = Interval::REFERENCE.wrap(front.x);
            }
            let is_clear_of = |other: &Front| {
                let gap = line.cells_between(front.x, other.x) / APART;
                // Beside a kink, the solver's dip has a kink of its own.
                let (nearest, share) = match (front.is_kink(), other.is_kink()) {
                    (true, true) if gap < 3.0 => (1.0, 2.0 * ECHO),
                    (true, false) => (2.0, ECHO / (1.0 + 0.25 * gap * gap)),
                    _ => (1.0, ECHO / (1.0 + 0.25 * gap * gap)),
                };
                gap > nearest
                    && (front.is_confirmed || front.height(line) > share * other.height(line))
            };
            if kept.iter().all(is_clear_of) {
                kept.push(front);
            }
        }
        self.fronts = sorted(kept);
    }

    /// Whether there is a jump, even one that does not ring.
    pub fn has_jump(&self, line: &Line) -> bool {
        self.fronts.iter().any(|front| front.is_captured(line))
    }

    /// On a view that is made to be coarse every front is thin, so only strong ringing tells.
    pub fn has_ringing_jump(&self, line: &Line) -> bool {
        let mut jumps =
            self.fronts.iter().filter(|front| front.is_unresolved() || front.has_wake());
        jumps.any(|jump| jump.rings_clearly(line) && !jump.rings_faintly(line))
    }

    /// Whether the nodes ring beside any of them. Beside a certain gap they cannot. Waves beside a
    /// peak are a wave packet, unless the data are known to be cut off.
    pub fn ring(&self, line: &Line, gaps: &[Gap], is_cut: bool) -> bool {
        let is_clean =
            |cell: usize| gaps.iter().any(|gap| gap.is_certain() && gap.left.abs_diff(cell) <= 2);
        let rings = |front: &Front| front.rings_clearly(line) && !is_clean(line.cell(front.x));
        self.fronts.iter().any(rings)
            || (is_cut && self.peaks.iter().any(|peak| peak.ringing.is_lasting))
    }

    /// Whether the waves beside the largest step begin from nothing on a line, as a circuit's do.
    pub fn start_suddenly(&self, line: &Line) -> bool {
        let steps = self.fronts.iter().filter(|front| !front.is_kink());
        let largest = steps.max_by(|a, b| a.size.abs().total_cmp(&b.size.abs()));
        largest
            .is_some_and(|step| step.is_dispersive() && has_sudden_onset(line, line.cell(step.x)))
    }

    /// The steps and kinks, and their periodic images.
    pub fn edges(&self, line: &Line) -> Vec<Edge> {
        with_images(line, &self.fronts).iter().map(|front| front.edge(line)).collect()
    }
}
