//! Steps to test that the modes do not show. They speak for the whole line at once, so strong
//! waves in one place hide a small step in another.

use ringless_basis::GridKind;

use super::front::APART;
use crate::edges::hats::{WIDTHS, hats};
use crate::piecewise::breaks::Sighting;
use crate::piecewise::line::Line;
use crate::piecewise::mosaic::Edge;

/// Nearer than this many cells to a like edge that the modes show, they have judged a step already.
const JUDGED: f64 = 6.0;
/// The least step that is taken from the nodes alone, in data of range 2.
pub(super) const LEAST_STEP: f64 = 0.1;
/// Hats agree if none gives less than this share of another's size.
const AGREE: f64 = 0.4;

/// Where another field jumps, and where Mexican hats of three widths agree on a step.
pub(super) fn find(line: &Line, seen: &[Sighting], shared: &[Edge]) -> Vec<Sighting> {
    let ends = if line.is_periodic() { GridKind::Uniform } else { line.kind };
    let all = WIDTHS.map(|width| hats(&line.u, ends, width, 0..line.len() as isize - 1));
    let size = |cell: usize| all[1][cell];
    let is_step = |&cell: &usize| {
        all.iter().all(|hats| (AGREE..1.0 / AGREE).contains(&(hats[cell] / size(cell))))
            && size(cell).abs() > LEAST_STEP.max(size(cell - 1).abs()).max(size(cell + 1).abs())
    };
    let is_judged = |cell: usize, by: &Sighting| {
        let is_as_large = by.is_kink || by.size.abs() > AGREE * size(cell).abs();
        is_as_large && line.cells_between(by.x, line.border(cell)) <= JUDGED
    };
    let steps = (line.own.start.max(1)..line.own.end.min(line.len() - 2)).filter(is_step);
    let own = steps.filter(|&cell| !seen.iter().any(|by| is_judged(cell, by)));
    let is_new = |&x: &f64| seen.iter().all(|seen| line.cells_between(seen.x, x) > APART);
    let others = shared.iter().map(|edge| edge.x).filter(is_new);
    let sighting = |x: f64| Sighting {
        is_kink: false,
        x,
        size: size(line.cell(x)),
        deviation: 1.0,
        blur: 1.0,
    };
    own.map(|cell| line.border(cell)).chain(others).map(sighting).collect()
}
