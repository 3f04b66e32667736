//! Exact solutions on a periodic rectangle, at the points of a grid, row by row.

use std::collections::BTreeMap;
use std::sync::Arc;

use ringless_basis::{Interval, jobs};

use super::entropy;
use ringless_formula::{Formula, Program};

/// The initial data, for any x and y.
pub(crate) type Initial = Arc<dyn Fn(f64, f64) -> f64 + Send + Sync>;

/// Advection: the data at the foot of each path, which RK4 follows back in so many steps.
/// The velocity is in x, y and t.
pub(crate) fn advected(
    u0: &Initial,
    velocity: &[Program; 2],
    domain: [Interval; 2],
    [x, y]: [&[f64]; 2],
    t: f64,
    steps: usize,
) -> Vec<f64> {
    let dt = -t / steps as f64;
    let row = |&y: &f64| {
        let mut place = [x.to_vec(), vec![y; x.len()]];
        let (mut probe, mut slope) = (place.clone(), place.clone());
        for step in 0..steps {
            let start = place.clone();
            for (offset, weight) in [(0.0, 1.0), (0.5, 2.0), (0.5, 2.0), (1.0, 1.0)] {
                for axis in 0..2 {
                    for ((probe, x), a) in
                        probe[axis].iter_mut().zip(&start[axis]).zip(&slope[axis])
                    {
                        *probe = domain[axis].wrap(x + offset * dt * a);
                    }
                }
                for axis in 0..2 {
                    let time = t + (step as f64 + offset) * dt;
                    velocity[axis].write(&[&probe[0], &probe[1], &[time]], &mut slope[axis]);
                    place[axis]
                        .iter_mut()
                        .zip(&slope[axis])
                        .for_each(|(x, a)| *x += weight * dt / 6.0 * a);
                }
            }
        }
        place[0].iter().zip(&place[1]).map(|(&x, &y)| u0(x, y)).collect::<Vec<_>>()
    };
    jobs::map(y, row).concat()
}

/// uₜ + a f(u)ₓ + b f(u)_y = 0 is a law in one dimension along each line with the direction (a, b).
/// Its solution is found once for all the points of a line. `reach` is how far a wave gets along it.
pub(crate) fn along_lines(
    u0: &Initial,
    flux: &Formula,
    [a, b]: [f64; 2],
    reach: f64,
    [x, y]: [&[f64]; 2],
    t: f64,
) -> Option<Vec<f64>> {
    let (square, point) = (a * a + b * b, |j: usize| (x[j % x.len()], y[j / x.len()]));
    let along = |j: usize| (a * point(j).0 + b * point(j).1) / square;
    let across = |j: usize| (a * point(j).1 - b * point(j).0) / square;
    let size = (0..x.len() * y.len()).map(|j| across(j).abs()).fold(1e-300, f64::max);
    let mut lines: BTreeMap<i64, Vec<usize>> = BTreeMap::new();
    for j in 0..x.len() * y.len() {
        lines.entry((across(j) / size * 1e11).round() as i64).or_default().push(j);
    }
    let solve = |points: &Vec<usize>| {
        let (u0, offset) = (Arc::clone(u0), across(points[0]));
        let data = Arc::new(move |s: f64| u0(a * s - b * offset, b * s + a * offset));
        let (first, last) = (along(points[0]), along(points[points.len() - 1]));
        let stretch = Interval::new(first.min(last) - reach, first.max(last) + reach).ok()?;
        let u = entropy::solution(
            flux,
            data,
            stretch,
            false,
            (4 * points.len() as i64).clamp(128, 4096),
            t,
        )?;
        Some(points.iter().map(|&j| (j, u(along(j)))).collect::<Vec<_>>())
    };
    let mut values = vec![0.0; x.len() * y.len()];
    let solved: Option<Vec<_>> =
        jobs::map(&lines, |(_, points)| solve(points)).into_iter().collect();
    solved?.into_iter().flatten().for_each(|(j, u)| values[j] = u);
    Some(values)
}
