//! Finding elements behind rising coordinates.

use std::collections::BTreeMap;
use std::ops::Range;

use super::printed::{fitted_interval, largest_gap, printing_error};
use crate::GridKind::{ChebyshevGauss, ChebyshevLobatto, LegendreGauss, LegendreLobatto};
use crate::{Grid, GridKind, Interval};

/// Nodes in one element, where only their count can show its ends.
const MOST_NODES: usize = 64;

/// Two elements that each compute the node on their common face may differ in its last digits,
/// either way. Here the two copies are equal.
pub(super) fn with_faces_joined(x: &[f64]) -> Vec<f64> {
    let mut joined = x.to_vec();
    let tolerance = if x.is_empty() { 0.0 } else { printing_error(x) };
    for (j, near) in x.windows(4).enumerate() {
        let [before, gap, after] = [0, 1, 2].map(|k| (near[k + 1] - near[k]).abs());
        if gap <= tolerance && gap < 0.02 * before.min(after) {
            joined[j + 2] = joined[j + 1];
        }
    }
    joined
}

/// The grid, and for each of its nodes the number of its coordinate.
pub(super) fn recognise(
    x: &[f64],
    kind: Option<GridKind>,
    interval: Option<Interval>,
) -> Option<(Grid, Vec<usize>)> {
    let (count, span) = (x.len(), x.last()? - x.first()?);
    // Lobatto elements that each have their own node on a face may differ in their counts.
    let runs = x.chunk_by(|a, b| b - a > 1e-12 * span).scan(0, |end, run| {
        *end += run.len();
        Some(*end - run.len()..*end)
    });
    let doubled = std::iter::once((runs.collect(), [LegendreLobatto, ChebyshevLobatto]));
    let even = |nodes: usize, step: usize| -> Vec<Range<usize>> {
        (0..count / step).map(|j| j * step..j * step + nodes).collect()
    };
    let apart = (2..=MOST_NODES).filter(|nodes| count.is_multiple_of(*nodes)).flat_map(|nodes| {
        [[LegendreGauss, ChebyshevGauss], [LegendreLobatto, ChebyshevLobatto]]
            .map(|kinds| (even(nodes, nodes), kinds))
    });
    // Any grid is elements of two shared nodes, and a gently stretched one nearly those of three.
    // A period may leave out its last face.
    let shared = (4..=MOST_NODES).filter(|nodes| count % (nodes - 1) <= 1);
    let shared = shared.map(|nodes| (even(nodes, nodes - 1), [LegendreLobatto, ChebyshevLobatto]));
    let is_allowed =
        |own: &GridKind| kind.is_none_or(|kind| [*own, GridKind::Elements].contains(&kind));
    doubled.chain(apart).chain(shared).find_map(|(parts, kinds)| {
        let grid = kinds
            .into_iter()
            .filter(is_allowed)
            .find_map(|kind| fitted(x, &parts, kind, interval))?;
        Some((grid, parts.into_iter().flatten().map(|j| j % count).collect()))
    })
}

/// The elements that have these parts of the coordinates as their nodes, if there are such.
fn fitted(
    x: &[f64],
    parts: &[Range<usize>],
    kind: GridKind,
    interval: Option<Interval>,
) -> Option<Grid> {
    // Two short runs are likelier a table with a repeated row.
    if parts.len() < 2 || x.len() < 6 {
        return None;
    }
    let (tolerance, mut rules, mut faces) = (printing_error(x), BTreeMap::new(), Vec::new());
    let nodes = |part: &Range<usize>| &x[part.start..part.end.min(x.len())];
    for part in parts {
        let rule =
            rules.entry(part.len()).or_insert_with(|| kind.rule(part.len())).as_ref().ok()?;
        let (own, xi) = (nodes(part), &rule.nodes[..nodes(part).len()]);
        let scale = (own[own.len() - 1] - own[0]) / (xi[xi.len() - 1] - xi[0]);
        let place = |at: f64| own[0] + scale * (at - xi[0]);
        let start = faces.pop().unwrap_or(place(-1.0));
        let miss =
            largest_gap(own, xi.iter().map(|&xi| place(xi))).max((start - place(-1.0)).abs());
        if miss > tolerance.min(0.02 * scale / own.len() as f64) {
            return None;
        }
        faces.extend([0.5 * start + 0.5 * place(-1.0), place(1.0)]);
    }
    // Faces that are equally spaced but for their printing are taken to be exactly so.
    let even: Vec<f64> =
        (0..faces.len()).map(|j| 2.0 * j as f64 / parts.len() as f64 - 1.0).collect();
    let domain = interval.or_else(|| fitted_interval(&even, &faces).ok())?;
    let evenly: Vec<f64> = even.iter().map(|&xi| domain.point(xi)).collect();
    if largest_gap(&faces, evenly.iter().copied()) <= tolerance.min(1e-3 * (evenly[1] - evenly[0]))
    {
        faces = evenly;
    } else if interval.is_some() {
        let (last, ends) = (parts.len(), [domain.start(), domain.end()]);
        let miss = largest_gap(&ends, [faces[0], faces[last]].into_iter());
        [faces[0], faces[last]] = (miss <= tolerance).then_some(ends)?;
    }
    Grid::of_elements(kind, &faces, &parts.iter().map(Range::len).collect::<Vec<_>>()).ok()
}
