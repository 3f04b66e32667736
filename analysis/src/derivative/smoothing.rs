//! The derivative of noisy data: the choice of a moving window at each point.
//!
//! 1. As a window widens, the derivative first changes less and less, since it holds less noise, and
//!    then more and more, since it loses the signal. The least change marks the scale that parts the
//!    two, and the changes before it give the noise's power there. This needs no model of the noise,
//!    which may be filtered or quantised.
//! 2. At each point, the window widens as long as the confidence intervals of all narrower ones
//!    have a value in common.
//! 3. The results of a few degrees are averaged, each weighted by the inverse of its variance.

use ringless_basis::Sort;

use super::noise::{Grain, Noise, SHORT_LINE, root_mean_square};
use super::window::{Point, Window};

const LEAST_POINTS: usize = 12;
/// Unless the residual is plainly noise, the change of the derivative must have fallen by this factor.
/// On a short line it always must, by the second.
const FALL: [f64; 2] = [1.1, 1.5];
/// The variance of the change from a window to the next, as a share of the narrower one's variance.
const CHANGE: f64 = 0.45;
/// Half a confidence interval, in standard deviations.
const CONFIDENCE: f64 = 2.5;

pub(super) struct Smoothed {
    pub derivative: Vec<f64>,
    /// What the best single window leaves.
    pub noise: Noise,
    pub width: usize,
}

/// `None` unless the data have noise of at least a size. With a size of 0, they are known to have some.
pub(super) fn smoothed(
    x: &[f64],
    u: &[f64],
    order: usize,
    least: f64,
    grain: Grain,
) -> Option<Smoothed> {
    if x.len() < LEAST_POINTS.max(order + 8) {
        return None;
    }
    // In cells, or the variances of high derivatives would overflow.
    let cell = (x[x.len() - 1] - x[0]) / x.len() as f64;
    let x = &x.iter().map(|place| (place - x[0]) / cell).collect::<Vec<_>>();
    let (best, noise, power) =
        best_window(x, u, order, grain, least == 0.0).filter(|found| found.1.size > least)?;
    let mut sums = vec![(0.0, 0.0); x.len()];
    for degree in (order + 1).max(3)..=order + 4 {
        let mut windows = Window::all(degree, x.len(), order);
        let narrowest = best.width * (degree + 1) * 2 / (5 * (best.degree + 1));
        windows.drain(..windows.partition_point(|window| window.width < narrowest).max(1) - 1);
        for (sum, point) in sums.iter_mut().zip(adaptive(x, u, order, &windows, power, best.width))
        {
            *sum = (sum.0 + point.derivative / point.variance, sum.1 + 1.0 / point.variance);
        }
    }
    let derivative =
        sums.iter().map(|(sum, weight)| sum / weight / cell.powi(order as i32)).collect();
    Some(Smoothed { derivative, noise, width: best.width })
}

/// Step 1: the window, its residual, and the variance of white noise with the same power at that scale.
fn best_window(
    x: &[f64],
    u: &[f64],
    order: usize,
    grain: Grain,
    is_known: bool,
) -> Option<(Window, Noise, f64)> {
    let is_short = x.len() < SHORT_LINE && !is_known;
    let windows = Window::all(order + 3, x.len(), order);
    let (mut changes, mut powers, mut recent) =
        (Vec::<f64>::new(), Vec::new(), Vec::<Vec<Point>>::new());
    for (j, window) in windows.iter().enumerate() {
        let next = window.fit(x, u, order);
        let change = |before: &[Point], unit: fn(&Point) -> f64| {
            root_mean_square(
                before.iter().zip(&next).map(|(a, b)| (a.derivative - b.derivative) / unit(a)),
            )
        };
        // Over two steps too, since symmetry can leave one step without effect.
        for (before, steps) in recent.iter().rev().zip(1..) {
            changes[j - steps] = changes[j - steps].max(change(before, |_| 1.0));
        }
        powers
            .extend(recent.last().map(|last| change(last, |a| a.variance.sqrt()).powi(2) / CHANGE));
        changes.push(0.0);
        recent.push(next);
        recent.drain(..recent.len().saturating_sub(2));
    }
    changes.pop();

    // Past the signal's own scale the changes fall again, so a minimum counts only if it leaves noise.
    let is_minimum = |&j: &usize| {
        changes[j] <= changes[j.max(1) - 1]
            && changes.get(j + 1).is_none_or(|&next| changes[j] < next)
    };
    // Where there is known to be noise, any other window that leaves noise is the last resort.
    let mut candidates: Vec<usize> =
        (0..changes.len()).filter(|j| is_known || is_minimum(j)).collect();
    candidates.sort_with(|a, b| {
        is_minimum(b).cmp(&is_minimum(a)).then(changes[*a].total_cmp(&changes[*b]))
    });
    candidates.into_iter().find_map(|j| {
        let (fit, before) = (windows[j].fit(x, u, 0), &powers[j.saturating_sub(3)..j.max(1)]);
        let noise =
            Noise::between(u, &fit.iter().map(|point| point.value).collect::<Vec<_>>(), grain)?;
        let has_fallen =
            changes[..j].iter().any(|&earlier| earlier > FALL[usize::from(is_short)] * changes[j]);
        let power = before.iter().sum::<f64>() / before.len() as f64;
        (has_fallen || (noise.is_sure && noise.is_even && !is_short))
            .then_some((windows[j], noise, power))
    })
}

/// Step 2. The choice is averaged over `reach` points, so that it does not follow the noise.
fn adaptive(
    x: &[f64],
    u: &[f64],
    order: usize,
    windows: &[Window],
    power: f64,
    reach: usize,
) -> Vec<Point> {
    let (mut fits, mut common) = (Vec::new(), vec![(f64::NEG_INFINITY, f64::INFINITY); x.len()]);
    // At each point, the count of windows that agree.
    let mut agreed = vec![0; x.len()];
    for window in windows {
        fits.push(window.fit(x, u, order));
        for ((point, (low, high)), count) in
            fits[fits.len() - 1].iter().zip(&mut common).zip(&mut agreed)
        {
            let radius = CONFIDENCE * (power * point.variance).sqrt();
            (*low, *high) =
                (low.max(point.derivative - radius), high.min(point.derivative + radius));
            *count += usize::from(low <= high);
        }
        if !agreed.contains(&fits.len()) {
            break;
        }
    }
    let mut sums = vec![0];
    agreed.iter().for_each(|count| sums.push(sums[sums.len() - 1] + count));
    let at = |j: usize| {
        let (from, to) = (j.saturating_sub(reach / 2), (j + reach / 2 + 1).min(x.len()));
        // The last window that agrees is already biased, so the one before it is taken.
        let choice = ((sums[to] - sums[from]) as f64 / (to - from) as f64 - 2.0).max(0.0);
        let [a, b] = [choice.floor(), choice.ceil()].map(|number| fits[number as usize][j]);
        let between = |a: f64, b: f64| a + choice.fract() * (b - a);
        Point {
            derivative: between(a.derivative, b.derivative),
            variance: between(a.variance, b.variance),
            ..a
        }
    };
    (0..x.len()).map(at).collect()
}
