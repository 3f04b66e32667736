//! Data that jump, cut to the waves that a Fourier scheme holds.
//!
//! Cell means blur a jump, which widens every fan, and they alias a curved one into a staircase,
//! which wrinkles the contact. So the means are taken on a grid that is twice as fine, and a
//! low-pass filter halves that along each axis.

use std::f64::consts::PI;
use std::ops::Range;

use ringless_basis::{Grid, jobs};

use super::data::FlowData;
use super::initial::{MEAN_POINTS, Rows, joined};
use crate::problems::line::model::Model;

/// The filter reads so many fine nodes on each side.
const REACH: usize = 16;

/// A windowed sinc that also undoes the means. The even weights add up to ½, and so do the odd
/// ones, so the integral is kept.
fn weights() -> Vec<f64> {
    let sinc = |k: f64| match k.abs() {
        0.0 => 0.5,
        k if k % 2.0 == 0.0 || k >= REACH as f64 => 0.0,
        k => (0.5 * PI * k).sin() / (PI * k) * (0.5 * PI * k / REACH as f64).cos().powi(2),
    };
    let offsets = || (0..=2 * REACH).map(|k| k as f64 - REACH as f64);
    let odd_sum = offsets().map(sinc).sum::<f64>() - 0.5;
    let weight = |k: f64| sinc(k) * if k == 0.0 { 1.0 } else { 0.5 / odd_sum };
    offsets()
        .map(|k| weight(k) - (weight(k - 1.0) - 2.0 * weight(k) + weight(k + 1.0)) / 24.0)
        .collect()
}

/// The fine nodes that the filter reads for a node. Beyond an end they are mirrored.
fn read_for(node: usize, fine: &Grid) -> impl Iterator<Item = usize> {
    let period = if fine.is_periodic() { fine.points() } else { 2 * fine.points() - 2 };
    let all = (0..=2 * REACH).map(move |k| (2 * node + k + REACH * (period - 1)) % period);
    all.map(move |j| if j < fine.points() { j } else { period - j })
}

/// The state on some rows. `None` if it rings so much that it is not physical.
pub(super) fn state(
    data: &FlowData,
    model: &dyn Model,
    grids: &[Grid],
    rows: Range<usize>,
) -> Option<Vec<f64>> {
    let doubled =
        |grid: &Grid| grid.uniform(Some(2 * grid.points() - usize::from(!grid.is_periodic()))).ok();
    let fine: Vec<Grid> = grids.iter().map(doubled).collect::<Option<_>>()?;
    let (means, weights, last) =
        (Rows::new(data, model, &fine, Some(MEAN_POINTS / 4)), weights(), grids.len() - 1);
    let mut is_read = vec![false; fine[last].points()];
    rows.clone().flat_map(|row| read_for(row, &fine[last])).for_each(|row| is_read[row] = true);
    let read_along = |(own, fine): (&Grid, &Grid)| {
        (0..own.points()).flat_map(|node| read_for(node, fine)).collect()
    };
    let places: Vec<Vec<usize>> = grids.iter().zip(&fine).map(read_along).collect();
    let halved = jobs::map(is_read.iter().enumerate(), |(row, is_read)| {
        let (mut q, mut stride) = (is_read.then(|| means.row(row))?.ok()?.0, 1);
        for axis in 0..last {
            let mut shorter =
                Vec::with_capacity(q.len() / fine[axis].points() * grids[axis].points());
            for layer in q.chunks(stride * fine[axis].points()) {
                for places in places[axis].chunks(weights.len()) {
                    let sum = |k: usize| {
                        places
                            .iter()
                            .zip(&weights)
                            .map(|(j, w)| w * layer[j * stride + k])
                            .sum::<f64>()
                    };
                    shorter.extend((0..stride).map(sum));
                }
            }
            (q, stride) = (shorter, stride * grids[axis].points());
        }
        Some(q)
    });
    let rows = jobs::map(rows, |row| {
        let mut q = vec![0.0; halved[2 * row].as_ref()?.len()];
        for (j, weight) in read_for(row, &fine[last]).zip(&weights) {
            q.iter_mut().zip(halved[j].as_ref()?).for_each(|(q, value)| *q += weight * value);
        }
        model.is_physical(&q).then_some(q)
    });
    drop(halved);
    Some(joined(&rows.into_iter().collect::<Option<Vec<_>>>()?, data.fields.len()))
}
