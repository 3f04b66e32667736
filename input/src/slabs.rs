//! A frame after its cuts, read slab by slab so that a volume is never in memory whole.

use std::ops::Range;

use crate::arrays::blocks::{lengths, offsets, size, strides};
use crate::sides::Side;
use crate::variable::{MOST_FRAME, Variable};
use crate::{Fault, Hints};

/// The values that are read at once.
const SLAB: usize = 1 << 21;

/// What is wanted of a side.
pub(crate) enum Wanted {
    Nodes(Vec<usize>),
    /// The sum over its nodes, with a weight for each.
    Cut(Vec<f64>),
}

/// The values on the sides that are not cut, the first of them varying fastest.
pub(crate) fn read(
    variable: &Variable,
    frame: usize,
    hints: &Hints,
    sides: &[(&Side, Wanted)],
) -> Result<Vec<f64>, Fault> {
    if sides.iter().any(|(_, wanted)| matches!(wanted, Wanted::Nodes(nodes) if nodes.is_empty())) {
        return Ok(Vec::new());
    }
    // By stored axis: the indices to read, and each one's weight and share in the place of the result.
    let rank = variable.axes.len();
    let (mut ranges, mut terms, mut count) = (vec![0..0; rank], vec![Vec::new(); rank], 1usize);
    // The nodes that share a value: their stride and count, the one that is read, and its twin.
    let mut copies = Vec::new();
    for (side, wanted) in sides {
        let mut own = vec![(0.0, 0); variable.axes[side.axis].length];
        let stored = |node: usize| side.sources.as_ref().map_or(node, |sources| sources[node]);
        match wanted {
            Wanted::Cut(weights) => {
                weights.iter().enumerate().for_each(|(node, weight)| own[stored(node)].0 += weight)
            }
            Wanted::Nodes(nodes) => {
                for (j, &node) in nodes.iter().enumerate() {
                    match &mut own[stored(node)] {
                        term if term.0 == 0.0 => *term = (1.0, j.saturating_mul(count)),
                        term => copies.push((count, nodes.len(), term.1 / count, j)),
                    }
                }
                count = count.saturating_mul(nodes.len());
            }
        }
        if side.falls {
            own.reverse();
        }
        let is_used = |term: &(f64, usize)| term.0 != 0.0;
        let first = own.iter().position(is_used).unwrap_or(0);
        ranges[side.axis] = first..own.iter().rposition(is_used).map_or(first, |last| last + 1);
        terms[side.axis] = own;
    }
    if count > MOST_FRAME {
        return Err(Fault::TooLarge(format!(
            "it has {count} values; the limit is {MOST_FRAME} in a frame or a cut"
        )));
    }

    let mut result = vec![0.0; count];
    for slab in slabs(&ranges) {
        let values = variable.values(frame, &slab, hints)?;
        let (last, outer) = slab.split_last().expect("a field has an axis");
        let (shape, row_terms) = (lengths(outer), &terms[rank - 1][last.clone()]);
        let steps = strides(&shape);
        for (row, values) in values.chunks(last.len()).enumerate() {
            let each = (0..outer.len())
                .map(|axis| terms[axis][outer[axis].start + row / steps[axis] % shape[axis]]);
            let (weight, start) =
                each.fold((1.0, 0), |(weight, start), term| (weight * term.0, start + term.1));
            for (value, (own_weight, offset)) in values.iter().zip(row_terms) {
                // What is not wanted may be NaN.
                if weight * own_weight != 0.0 {
                    result[start + offset] += weight * own_weight * value;
                }
            }
        }
    }
    for (stride, points, from, to) in copies {
        let blocks = result.chunks_mut(stride * points);
        blocks.for_each(|block| block.copy_within(from * stride..(from + 1) * stride, to * stride));
    }
    Ok(result)
}

/// Blocks of bounded size that fill a block, in the order of storage.
fn slabs(ranges: &[Range<usize>]) -> Vec<Vec<Range<usize>>> {
    let steps = strides(&lengths(ranges));
    let axis = steps.iter().position(|&step| step <= SLAB).unwrap_or(0);
    let (thickness, range) = ((SLAB / steps[axis].max(1)).max(1), &ranges[axis]);
    let (outer, ends) =
        (&ranges[..axis], ranges[..axis].iter().map(|range| range.end).collect::<Vec<_>>());
    let places = strides(&ends);
    let slabs = offsets(outer, &places).flat_map(|place| {
        let index: Vec<_> = places
            .iter()
            .zip(&ends)
            .map(|(step, end)| place / step % end)
            .map(|j| j..j + 1)
            .collect();
        range.clone().step_by(thickness).map(move |start| {
            let own = start..(start + thickness).min(range.end);
            [&index[..], std::slice::from_ref(&own), &ranges[axis + 1..]].concat()
        })
    });
    slabs.filter(|slab| size(lengths(slab)) > 0).collect()
}
