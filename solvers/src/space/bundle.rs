//! A bundle is a few lines side by side: their values at the first node, then at the second, and so
//! on. Each operation along a line then runs on vectors across the lines. A lane is one of them.

use ndarray::{ArrayView2, ArrayViewMut2, Axis};

use crate::lanes::vectors::Vectors;

const MOST: usize = Vectors::MOST_LANES;

/// The greatest size of the values on each line.
#[inline(always)]
pub(crate) fn greatest_of_lanes(values: &[f64], greatest: &mut [f64]) {
    let larger = |most: f64, value: f64| if value.abs() > most { value.abs() } else { most };
    // The count of lanes divides MOST.
    let ((whole, rest), mut most) = (values.as_chunks::<MOST>(), [0.0; MOST]);
    for values in whole {
        most = std::array::from_fn(|k| larger(most[k], values[k]));
    }
    greatest.fill(0.0);
    for (k, &value) in most.iter().chain(rest).enumerate() {
        let own = &mut greatest[k & (greatest.len() - 1)];
        *own = larger(*own, value);
    }
}

/// The same of all values.
#[inline(always)]
pub(crate) fn greatest(values: &[f64]) -> f64 {
    let mut most = [0.0];
    greatest_of_lanes(values, &mut most);
    most[0]
}

/// Where one quantity lies in some bundles that follow each other in an array.
#[derive(Clone, Copy)]
pub(super) struct Spacing {
    pub lanes: usize,
    /// From one bundle to the next, in nodes.
    pub nodes: usize,
}

/// Makes bundles of some lines, which are rows. The last line fills any lanes that are left.
pub(super) fn gather(lines: ArrayView2<f64>, bundles: &mut [f64], spacing: Spacing) {
    let (Spacing { lanes, nodes }, count) = (spacing, lines.nrows());
    let whole = lines.split_at(Axis(0), count - count % lanes).0;
    match lanes {
        8 => gather_whole::<8>(whole, bundles.as_chunks_mut().0, nodes),
        4 => gather_whole::<4>(whole, bundles.as_chunks_mut().0, nodes),
        2 => gather_whole::<2>(whole, bundles.as_chunks_mut().0, nodes),
        _ => gather_whole::<1>(whole, bundles.as_chunks_mut().0, nodes),
    }
    for line in whole.nrows()..count.next_multiple_of(lanes) {
        let places = bundles[whole.nrows() * nodes + line % lanes..].iter_mut().step_by(lanes);
        places.zip(lines.row(line.min(count - 1))).for_each(|(place, value)| *place = *value);
    }
}

/// The reverse. The values are added to the lines, or replace them.
pub(super) fn scatter(bundles: &[f64], spacing: Spacing, adds: bool, lines: ArrayViewMut2<f64>) {
    let (Spacing { lanes, nodes }, count) = (spacing, lines.nrows());
    let (whole, mut rest) = lines.split_at(Axis(0), count - count % lanes);
    for (lane, line) in rest.outer_iter_mut().enumerate() {
        let values = bundles[whole.nrows() * nodes + lane..].iter().step_by(lanes);
        line.into_iter().zip(values).for_each(|(out, value)| put(out, adds, *value));
    }
    match lanes {
        8 => scatter_whole::<8>(bundles.as_chunks().0, nodes, adds, whole),
        4 => scatter_whole::<4>(bundles.as_chunks().0, nodes, adds, whole),
        2 => scatter_whole::<2>(bundles.as_chunks().0, nodes, adds, whole),
        _ => scatter_whole::<1>(bundles.as_chunks().0, nodes, adds, whole),
    }
}

#[inline(always)]
fn put(out: &mut f64, adds: bool, value: f64) {
    *out = if adds { *out + value } else { value };
}

/// The lines lie one after another in memory, or side by side. They are read in that order.
fn gather_whole<const W: usize>(lines: ArrayView2<f64>, bundles: &mut [[f64; W]], nodes: usize) {
    let points = lines.ncols();
    if let Some(lines) = lines.to_slice() {
        for (lines, bundle) in lines.chunks(W * points).zip(bundles.chunks_mut(nodes)) {
            let rows: [&[f64]; W] = std::array::from_fn(|lane| &lines[lane * points..][..points]);
            let bundle = &mut bundle[..points];
            (0..points).for_each(|j| bundle[j] = std::array::from_fn(|lane| rows[lane][j]));
        }
        return;
    }
    for (j, node) in lines.axis_iter(Axis(1)).enumerate() {
        for (number, values) in node.to_slice().unwrap_or_default().as_chunks().0.iter().enumerate()
        {
            bundles[number * nodes + j] = *values;
        }
    }
}

fn scatter_whole<const W: usize>(
    bundles: &[[f64; W]],
    nodes: usize,
    adds: bool,
    mut lines: ArrayViewMut2<f64>,
) {
    let points = lines.ncols();
    if let Some(lines) = lines.as_slice_mut() {
        for (lines, bundle) in lines.chunks_mut(W * points).zip(bundles.chunks(nodes)) {
            for (lane, line) in (0..W).zip(lines.chunks_mut(points)) {
                line.iter_mut().zip(bundle).for_each(|(out, node)| put(out, adds, node[lane]));
            }
        }
        return;
    }
    for (j, node) in lines.axis_iter_mut(Axis(1)).enumerate() {
        let parts = node.into_slice().unwrap_or_default().as_chunks_mut::<W>().0;
        for (number, out) in parts.iter_mut().enumerate() {
            let values = bundles[number * nodes + j];
            *out = if adds { std::array::from_fn(|lane| out[lane] + values[lane]) } else { values };
        }
    }
}
