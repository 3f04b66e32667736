//! What the tiles found, as one report.

use ringless_basis::Sort;

use super::side::Side;
use crate::plane::auto::Report;
use crate::plane::edge::{self, Edge};

/// Parts that end within so many cells of each other are of one curve.
const JOINED: f64 = 6.0;

/// From each tile's spans and report.
pub(super) fn of(sides: &[Side; 2], tiles: &[([usize; 2], Report)]) -> Report {
    let mut edges: Vec<Edge> = Vec::new();
    let mut first_curve = 0;
    for (spans, report) in tiles {
        edges
            .extend(report.edges.iter().flat_map(|edge| in_core(sides, *spans, edge, first_curve)));
        first_curve += edge::curves(&report.edges);
    }
    join(sides, &mut edges);

    let treatments: Vec<&str> =
        tiles.iter().filter_map(|(_, report)| report.treatment.as_deref()).collect();
    let count_of = |own: &str| treatments.iter().filter(|&&other| other == own).count();
    let mut explanation = format!(
        "Worked in {} overlapping tiles, of which {} kept the raw interpolant. {}",
        tiles.len(),
        tiles.len() - treatments.len(),
        edge::found(&edges)
    );
    let usual = treatments.iter().copied().max_by_key(|own| count_of(own));
    if let Some(usual) = usual {
        explanation += &format!(" In {} of them: {usual}", count_of(usual));
    }
    let mut warnings: Vec<String> =
        tiles.iter().flat_map(|(_, report)| report.warnings.clone()).collect();
    warnings.sort_with(Ord::cmp);
    warnings.dedup();
    let parameters = vec![
        ("tiles".into(), tiles.len() as f64),
        ("treated_tiles".into(), treatments.len() as f64),
    ];
    Report {
        explanation,
        treatment: usual.map(Into::into),
        parameters,
        warnings,
        edges,
        rings: false,
    }
}

/// The parts of a tile's edge that the tile answers for, in the plane's coordinates.
fn in_core(sides: &[Side; 2], spans: [usize; 2], edge: &Edge, first_curve: usize) -> Vec<Edge> {
    let point = |j: usize| {
        Some([
            sides[0].in_core(spans[0], edge.x[j])?,
            sides[1].in_core(spans[1], edge.y[j])?,
            edge.jump[j],
        ])
    };
    let points: Vec<Option<[f64; 3]>> = (0..edge.x.len()).map(point).collect();
    let part = |run: &[Option<[f64; 3]>]| {
        let [x, y, jump] = [0, 1, 2].map(|k| run.iter().flatten().map(|point| point[k]).collect());
        Edge {
            curve: first_curve + edge.curve,
            closed: edge.closed && run.len() == points.len(),
            x,
            y,
            jump,
        }
    };
    points.split(Option::is_none).filter(|run| run.len() > 1).map(part).collect()
}

/// Gives parts that meet one number, and numbers the curves from 0.
fn join(sides: &[Side; 2], edges: &mut [Edge]) {
    let ends_of = |edge: &Edge| {
        [0, edge.x.len() - 1].map(|j| [sides[0].cells_to(edge.x[j]), sides[1].cells_to(edge.y[j])])
    };
    let ends: Vec<[[f64; 2]; 2]> = edges.iter().map(ends_of).collect();
    let is_near = |a: &[f64; 2], b: &[f64; 2]| {
        (0..2).all(|axis| {
            let (grid, gap) = (&sides[axis].grid, (a[axis] - b[axis]).abs());
            gap < JOINED || grid.is_periodic() && grid.points() as f64 - gap < JOINED
        })
    };
    for (a, b) in (0..edges.len()).flat_map(|a| (0..a).map(move |b| (a, b))) {
        let (old, new) = (edges[a].curve, edges[b].curve);
        if old != new && ends[a].iter().any(|a| ends[b].iter().any(|b| is_near(a, b))) {
            edges.iter_mut().filter(|edge| edge.curve == old).for_each(|edge| edge.curve = new);
        }
    }
    edges.sort_on(|edge| edge.curve);
    for (number, parts) in edges.chunk_by_mut(|a, b| a.curve == b.curve).enumerate() {
        parts.iter_mut().for_each(|part| part.curve = number);
    }
}
