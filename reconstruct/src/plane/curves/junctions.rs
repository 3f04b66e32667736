//! An edge with a jump does not end in the open: it runs on in another, or ends on one.
//!
//! Tracing stops short of such a place, where the edges blur each other. So the gaps are closed here.

use ringless_basis::Sort;

use super::neighbours::Neighbours;
use super::spline::{Node, Spline};
use crate::plane::torus::Point;

/// The widest gap that is closed, in cells.
const GAP: f64 = 5.0;
/// Points to a span of the lines that are worked on.
const DENSITY: usize = 8;
/// Two ends are joined if their jumps differ by less than this share.
const MISMATCH: f64 = 0.35;
/// An end is taken back by so many points before it is aimed, since the fit holds it least well.
const SLACK: usize = 6;

/// An edge has faded out when its jump is this share of its largest.
const FADED: f64 = 0.3;

type Line = (Vec<Node>, Option<Point>);

/// The splines with their gaps closed, and their control points [spaced](Spline::along) anew.
pub(super) fn joined(splines: &[Spline], size: Point, crowding: f64) -> Vec<Spline> {
    let mut lines = chained(splines.iter().map(line).collect(), size);
    extend(&mut lines, size);
    lines.iter().map(|(nodes, lap)| Spline::along(nodes, *lap, crowding)).collect()
}

/// Only the gaps between two ends are closed.
pub(super) fn linked(splines: &[Spline], size: Point) -> Vec<Spline> {
    let lines = chained(splines.iter().map(line).collect(), size);
    lines.iter().map(|(nodes, lap)| Spline::along(nodes, *lap, 0.0)).collect()
}

/// The splines that are closed, or that fade out or meet another at both ends.
pub(crate) fn without_loose_ends(mut splines: Vec<Spline>, size: Point) -> Vec<Spline> {
    let lines: Vec<Line> = splines.iter().map(line).collect();
    let (owners, points) = points_of(&lines, size, 0.5 * GAP);
    let mut is_kept = vec![true; lines.len()];
    let is_loose = |number: usize, is_kept: &[bool]| {
        let (nodes, lap) = &lines[number];
        let largest = nodes.iter().map(|node| node.jump).fold(0.0, f64::max);
        let is_met = |end: usize| {
            let mut is_met = false;
            points.around(nodes[end].at, |point, _| {
                let (line, j) = owners[point];
                is_met |= is_kept[line]
                    && (line != number || j.abs_diff(end) > 4 * DENSITY)
                    && lines[line].0[j].jump > FADED * nodes[end].jump;
            });
            is_met
        };
        lap.is_none()
            && [0, nodes.len() - 1]
                .into_iter()
                .any(|end| nodes[end].jump > FADED * largest && !is_met(end))
    };
    while let Some(loose) =
        (0..lines.len()).find(|&number| is_kept[number] && is_loose(number, &is_kept))
    {
        is_kept[loose] = false;
    }
    let mut verdicts = is_kept.into_iter();
    splines.retain(|_| verdicts.next() == Some(true));
    splines
}

fn line(spline: &Spline) -> Line {
    let mut nodes = spline.line(DENSITY);
    nodes.truncate(nodes.len() - usize::from(spline.lap.is_some()));
    (nodes, spline.lap)
}

/// The points of all the lines, each with the number of its line and its own number there.
fn points_of(lines: &[Line], size: Point, reach: f64) -> (Vec<(usize, usize)>, Neighbours) {
    let owners = lines
        .iter()
        .enumerate()
        .flat_map(|(line, (nodes, _))| (0..nodes.len()).map(move |j| (line, j)));
    (
        owners.collect(),
        Neighbours::new(
            size,
            reach,
            lines.iter().flat_map(|(nodes, _)| nodes.iter().map(|node| node.at)),
        ),
    )
}

/// Joins the end of each open line to the start of one that continues it.
fn chained(lines: Vec<Line>, size: Point) -> Vec<Line> {
    let starts = Neighbours::new(size, GAP, lines.iter().map(|(nodes, _)| nodes[0].at));
    let mut gaps = Vec::new();
    for (from, (nodes, _)) in lines.iter().enumerate().filter(|(_, line)| line.1.is_none()) {
        let (end, heading) =
            (nodes[nodes.len() - 1], nodes[nodes.len() - 1].at - nodes[nodes.len() - 2].at);
        starts.around(end.at, |to, way| {
            let (next, lap) = &lines[to];
            let (own, other) = (nodes[nodes.len() - DENSITY].jump, next[DENSITY - 1].jump);
            let is_ahead =
                way.dot(&heading.normalize()).min(way.dot(&(next[1].at - next[0].at).normalize()))
                    < 1.5;
            if lap.is_none()
                && is_ahead
                && nodes.len().min(next.len()) > 3 * SLACK
                && (own - other).abs() < MISMATCH * own.max(other)
            {
                gaps.push((way.norm(), from, to, end.at - way - next[0].at));
            }
        });
    }
    gaps.sort_with(|a, b| a.0.total_cmp(&b.0));
    let (mut successors, mut is_continued) = (vec![None; lines.len()], vec![false; lines.len()]);
    for (_, from, to, shift) in gaps {
        if successors[from].is_none() && !is_continued[to] {
            (successors[from], is_continued[to]) = (Some((to, shift)), true);
        }
    }
    // Open chains from their first lines, and then the loops.
    let mut order: Vec<usize> = (0..lines.len()).collect();
    order.sort_on(|&number| is_continued[number]);
    let mut lines: Vec<Option<Line>> = lines.into_iter().map(Some).collect();
    let chain = |first: usize| {
        let ((mut nodes, mut lap), mut last, mut shift) =
            (lines[first].take()?, first, Point::zeros());
        while let Some((next, more)) = successors[last] {
            (last, shift) = (next, shift + more);
            nodes.truncate(nodes.len() - SLACK);
            match lines[next].take() {
                Some((more, _)) => nodes.extend(
                    more.iter().skip(SLACK).map(|node| Node { at: node.at + shift, ..*node }),
                ),
                None => {
                    lap = Some(shift);
                    nodes.drain(..SLACK);
                    break;
                }
            }
        }
        Some((nodes, lap))
    };
    order.into_iter().filter_map(chain).collect()
}

/// Runs each open end straight on to the line that it is heading for.
fn extend(lines: &mut [Line], size: Point) {
    let (owners, points) = points_of(lines, size, GAP);
    for (number, (nodes, _)) in lines
        .iter_mut()
        .enumerate()
        .filter(|(_, line)| line.1.is_none() && line.0.len() > 4 * SLACK)
    {
        for own in [nodes.len() - 1, 0] {
            let inner = nodes[nodes.len() - 1 - SLACK];
            let heading = (inner.at - nodes[nodes.len() - 1 - SLACK - DENSITY / 2].at).normalize();
            let mut best = (0.5, None);
            points.around(inner.at, |point, way| {
                let (line, j) = owners[point];
                let (ahead, aside) = (-way.dot(&heading), way.perp(&heading).abs());
                if ahead > 0.0
                    && aside < best.0
                    && (line != number || j.abs_diff(own) > 4 * DENSITY)
                {
                    best = (aside, Some(ahead));
                }
            });
            if let Some(ahead) = best.1 {
                nodes.truncate(nodes.len() - SLACK);
                nodes.push(Node { at: inner.at + ahead * heading, ..inner });
            }
            nodes.reverse();
        }
    }
}
