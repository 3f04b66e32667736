//! Single bad samples, each of which would spoil the derivative all around it.

use ringless_basis::Sort;

use super::noise::{OUTLIER, deviation};
use super::window::Polynomial;

/// A sample is compared with the cubic through so many others on each side.
const REACH: usize = 5;
const DEGREE: usize = 3;
/// A longer run of samples that stand out is a feature of the signal.
const LONGEST_RUN: usize = 3;
/// On exact data, a peak that the grid nearly resolves stands out from its neighbours by less.
const ISOLATED: f64 = 50.0;

/// How a sample compares with the cubic through its neighbours.
#[derive(Clone, Copy)]
struct Comparison {
    expected: f64,
    /// The distance from that, scaled to have the variance of the data's noise.
    miss: f64,
    /// That of the neighbours about their cubic.
    scatter: f64,
}

/// Replaces each outlier by what its neighbours predict, and returns their places. No miss under
/// `least` counts.
pub(super) fn replace(x: &[f64], u: &mut [f64], least: f64) -> Vec<f64> {
    if u.len() < 6 * REACH {
        return Vec::new();
    }
    let mut is_suspect = vec![false; u.len()];
    let mut all: Vec<Comparison> = (0..u.len()).map(|j| compare(x, u, &is_suspect, j)).collect();
    let typical =
        |part: fn(&Comparison) -> f64| deviation(&all.iter().map(part).collect::<Vec<_>>());
    let limit = (OUTLIER * typical(|it| it.miss)).max(least);
    let usual_scatter = typical(|it| it.scatter).max(0.1 * least);

    // The worst first, since it makes its neighbours miss too.
    let mut order: Vec<usize> = (0..u.len()).filter(|&j| all[j].miss > limit).collect();
    order.sort_with(|&a, &b| all[b].miss.total_cmp(&all[a].miss));
    let mut suspects = Vec::new();
    for j in order.into_iter().take(u.len() / 2) {
        let near = j.saturating_sub(2 * REACH)..(j + 2 * REACH + 1).min(u.len());
        let is_crowded = is_suspect[near].iter().filter(|&&is| is).count() > REACH;
        if !is_crowded && compare(x, u, &is_suspect, j).miss > limit {
            is_suspect[j] = true;
            suspects.push(j);
        }
    }
    // A sample may have been suspected only for a neighbour that was suspected later.
    for &j in suspects.iter().rev() {
        is_suspect[j] = compare(x, u, &is_suspect, j).miss > limit;
    }
    suspects.iter().for_each(|&j| all[j] = compare(x, u, &is_suspect, j));

    let (mut outliers, mut end) = (Vec::new(), 0);
    for run in is_suspect.chunk_by(|a, b| a == b) {
        let nodes = end..end + run.len();
        end = nodes.end;
        let is_inside = nodes.start >= 2 && nodes.end + 2 <= u.len();
        // The cubic misses more where it is extrapolated.
        let contrast = if is_inside { 3.0 } else { 10.0 };
        // Beside a jump, a kink or a peak, the neighbours lie on no cubic.
        let is_outlier = |it: &Comparison| {
            (it.scatter <= 2.0 * usual_scatter && it.miss > contrast * it.scatter)
                || (is_inside && run.len() < LONGEST_RUN && it.miss > ISOLATED * it.scatter)
        };
        if run[0] && run.len() <= LONGEST_RUN && all[nodes.clone()].iter().all(is_outlier) {
            outliers.extend(nodes);
        }
    }
    outliers.iter().for_each(|&j| u[j] = all[j].expected);
    outliers.into_iter().map(|j| x[j]).collect()
}

fn compare(x: &[f64], u: &[f64], is_suspect: &[bool], j: usize) -> Comparison {
    let (left, right) =
        ((0..j).rev().filter(|&k| !is_suspect[k]), (j + 1..u.len()).filter(|&k| !is_suspect[k]));
    // Near an end, the other side makes up the count.
    let mut near: Vec<usize> = left.take(2 * REACH - right.clone().take(REACH).count()).collect();
    near.reverse();
    near.extend(right.take(2 * REACH - near.len()));
    let [at, values] = [x, u].map(|line| near.iter().map(|&k| line[k]).collect::<Vec<_>>());
    let cubic = Polynomial::fit(&at, &values, DEGREE);
    let point = cubic.at(x[j], 0);
    let miss = (u[j] - point.value).abs() / (1.0 + point.variance).sqrt();
    Comparison { expected: point.value, miss, scatter: cubic.scatter }
}
