//! From the model's probabilities on the faces to a list of edges.

use ringless_basis::{Interval, Sort};

use crate::model::Prediction;
use crate::piecewise::line::Line;
use crate::piecewise::numerics::smooth_step;
use crate::piecewise::polynomial::EdgeKind;

/// An edge is drawn from the first probability on, listed from the second, and whole from the third.
const PROBABILITIES: [f64; 3] = [0.3, 0.5, 0.7];
/// In cells. Edges that are nearer are one.
const APART: f64 = 2.0;

/// A jump or a kink that the model sees.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Candidate {
    pub kind: EdgeKind,
    pub x: f64,
    pub probability: f64,
    /// The size of a jump and the uncertainty of its place, once the pieces have been fitted.
    pub size: f64,
    pub uncertainty: f64,
}

impl Candidate {
    /// How much of it is drawn.
    pub fn share(&self) -> f64 {
        smooth_step(PROBABILITIES[0], PROBABILITIES[2], self.probability)
    }

    pub fn is_listed(&self) -> bool {
        self.probability > PROBABILITIES[1]
    }
}

/// The probability around a position, which is counted in the line's own nodes, and its centroid.
/// Faces count less from half the `reach` on.
fn around(line: &Line, on_faces: &[f64], position: f64, reach: f64) -> (f64, f64) {
    let (mut sum, mut moment) = (f64::MIN_POSITIVE, 0.0);
    for face in position.floor() as isize - 4..=position.floor() as isize + 4 {
        let own = if line.is_periodic() { face.rem_euclid(on_faces.len() as isize) } else { face };
        let offset = face as f64 + 0.5 - position;
        let weight = on_faces.get(own as usize).unwrap_or(&0.0)
            * smooth_step(reach, 0.5 * reach, offset.abs());
        (sum, moment) = (sum + weight, moment + weight * offset);
    }
    (sum, position + moment / sum)
}

/// The candidates that are listed as jumps.
pub(crate) fn jumps(line: &Line, prediction: &Prediction) -> Vec<Candidate> {
    let all = candidates(line, prediction).into_iter();
    all.filter(|edge| edge.kind == EdgeKind::Jump && edge.is_listed()).collect()
}

/// Those of the domain, from left to right.
pub(super) fn candidates(line: &Line, prediction: &Prediction) -> Vec<Candidate> {
    let mut found: Vec<Candidate> = Vec::new();
    for (kind, on_faces) in
        [(EdgeKind::Jump, &prediction.jumps), (EdgeKind::Kink, &prediction.kinks)]
    {
        let at = |face: usize| match line.is_periodic() {
            true => on_faces[face.wrapping_add(on_faces.len()) % on_faces.len()],
            false => *on_faces.get(face).unwrap_or(&0.0),
        };
        let is_peak =
            |&face: &usize| at(face) >= at(face.wrapping_sub(1)).max(at(face + 1)).max(0.03);
        let candidate = |face: usize| {
            let position =
                (0..6).fold(face as f64 + 0.5, |at, _| around(line, on_faces, at, 2.0).1);
            let (probability, _) = around(line, on_faces, position, 3.5);
            let x = line.place(line.own.start as f64 + position);
            let x = if line.is_periodic() { Interval::REFERENCE.wrap(x) } else { x };
            Candidate { kind, x, probability, size: 0.0, uncertainty: line.spacing(x) }
        };
        found.extend((0..on_faces.len()).filter(is_peak).map(candidate));
    }
    found.retain(|edge| edge.share() > 0.0);
    kept_apart(line, found)
}

/// The likeliest stay, and a kink keeps further from a jump.
fn kept_apart(line: &Line, mut all: Vec<Candidate>) -> Vec<Candidate> {
    let rank =
        |edge: &Candidate| edge.probability * if edge.kind == EdgeKind::Jump { 2.0 } else { 1.0 };
    all.sort_with(|a, b| a.x.total_cmp(&b.x));
    let stays = |j: usize| {
        let others = (1..all.len().min(4)).flat_map(|by| [j + by, j + all.len() - by]);
        others.map(|k| k % all.len()).all(|k| {
            let least = APART * if all[j].kind == all[k].kind { 1.0 } else { 1.5 };
            line.cells_between(all[j].x, all[k].x) > least
                || (rank(&all[j]), j) > (rank(&all[k]), k)
        })
    };
    (0..all.len()).filter(|&j| stays(j)).map(|j| all[j]).collect()
}

/// Moves the jumps so that they add some mass, the least certain ones the most.
pub(super) fn keep_mass(line: &Line, edges: &mut [Candidate], missing: f64) {
    let mut jumps: Vec<_> = edges.iter_mut().filter(|edge| edge.kind == EdgeKind::Jump).collect();
    let total: f64 = jumps.iter().map(|edge| (edge.size * edge.uncertainty).powi(2)).sum();
    for edge in jumps.iter_mut().filter(|_| total > 0.0) {
        let most = edge.uncertainty.min(0.3 * line.spacing(edge.x));
        edge.x -= (missing * edge.size * edge.uncertainty.powi(2) / total).clamp(-most, most);
    }
}

/// The edges of one field among several. A jump gets the mean of its places in all of them, each
/// weighted by its precision, so that every field has it at the same place.
pub(super) fn agreed(
    line: &Line,
    prediction: &Prediction,
    own: Vec<Candidate>,
    others: &[Vec<Candidate>],
) -> Vec<Candidate> {
    let (jumps, mut edges): (Vec<_>, Vec<_>) =
        own.iter().partition(|edge| edge.kind == EdgeKind::Jump);
    let all: Vec<Candidate> = jumps.iter().chain(others.iter().flatten()).copied().collect();
    for leader in kept_apart(line, all.clone()) {
        let is_near = |edge: &&Candidate| line.cells_between(edge.x, leader.x) <= APART;
        let (mut sum, mut moment) = (0.0, 0.0);
        for edge in all.iter().filter(is_near) {
            let weight = edge.share() / edge.uncertainty.powi(2);
            (sum, moment) =
                (sum + weight, moment + weight * Interval::REFERENCE.wrap(edge.x - leader.x));
        }
        let x = leader.x + moment / sum;
        // A field that is smooth there, as the pressure is at a contact, gets no edge.
        let (chance, _) =
            around(line, &prediction.jumps, line.position(x) - line.own.start as f64, 3.5);
        let probability = leader.probability.min(10.0 * chance);
        edges.push(Candidate { x, probability, uncertainty: sum.powf(-0.5), ..leader });
    }
    edges.retain(|edge| edge.share() > 0.0);
    kept_apart(line, edges)
}
