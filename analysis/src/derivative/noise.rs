//! Telling the noise of measurements from the signal.

use ringless_basis::{fft, range_of};

use super::differences;

/// Noise spreads over at least so many modes, where a few true waves do not.
const LEAST_MODES: f64 = 8.0;
/// It changes its sign more often than a polynomial's error does.
const LEAST_CROSSINGS: usize = 20;
/// White noise fills half of all modes, by the count below; this share passes for that.
const WHITE: f64 = 0.25;
/// Noise that is not white may be this share of the data's standard deviation. On a short line all
/// noise must be white, and the shorter the line, the smaller.
const MOST_SHARE: f64 = 0.25;
pub(super) const SHORT_LINE: usize = 64;
/// A residual of so many standard deviations is no noise, but a front or a jump.
pub(super) const OUTLIER: f64 = 5.5;
/// Fewer levels are the steps of a staircase, which were meant.
const LEAST_LEVELS: usize = 12;

/// The least roughness of white noise, and of any noise, as shares of its size.
const ROUGH: f64 = 0.02;
const SMOOTH: f64 = 1e-7;

/// What the data show of their noise from one sample to the next.
#[derive(Clone, Copy)]
pub(super) struct Grain {
    /// The step between the levels of quantised values, or 0.
    step: f64,
    /// The usual error of differences of the best order, which exact data make very small.
    roughness: f64,
}

impl Grain {
    pub fn of(x: &[f64], u: &[f64]) -> Self {
        let step = quantisation_step(u);
        Self { step, roughness: deviation(&differences::slopes_and_errors(x, u).1).max(0.1 * step) }
    }
}

/// What a fit leaves of the data.
#[derive(Clone, Copy)]
pub(super) struct Noise {
    /// Its standard deviation.
    pub size: f64,
    /// Whether it is white, or the data's own rounding. Any other may be signal.
    pub is_sure: bool,
    /// Whether no residual stands out.
    pub is_even: bool,
}

impl Noise {
    /// `None` unless the residual is spread over the line and over many modes, as noise is.
    pub fn between(u: &[f64], fit: &[f64], grain: Grain) -> Option<Self> {
        let residual: Vec<f64> = u.iter().zip(fit).map(|(u, fit)| u - fit).collect();
        let size = root_mean_square(residual.iter().copied());
        // Where quantised data are flat, their rounding hides the noise.
        let deviation = deviation(&residual).max(grain.step / 12f64.sqrt());
        let largest = residual.iter().fold(0.0, |most, r| r.abs().max(most));
        if largest <= grain.step {
            return Some(Self { size, is_sure: true, is_even: true });
        }
        let mean = u.iter().sum::<f64>() / u.len() as f64;
        let share = size / root_mean_square(u.iter().map(|u| u - mean));
        let crossings = residual.windows(2).filter(|pair| pair[0] * pair[1] < 0.0).count();
        let (modes, band) = spread(residual);
        let is_white = modes >= WHITE * (u.len() / 2) as f64 && grain.roughness > ROUGH * size;
        let is_broad = modes >= LEAST_MODES.max(0.5 * WHITE * band) && crossings >= LEAST_CROSSINGS;
        let is_noise = match is_white {
            true => {
                u.len() >= SHORT_LINE
                    || share < 2.0 * MOST_SHARE * u.len() as f64 / SHORT_LINE as f64
            }
            false => is_broad && u.len() >= SHORT_LINE && share < MOST_SHARE,
        };
        let is_even = largest <= OUTLIER * deviation;
        (is_noise && grain.roughness > SMOOTH * size && deviation > 0.5 * size).then_some(Self {
            size,
            is_sure: is_white,
            is_even,
        })
    }
}

/// The count of modes that share a residual's power, (Σ p)² / Σ p², and the mode below which half of
/// that power lies.
fn spread(mut residual: Vec<f64>) -> (f64, f64) {
    let plan = fft::real_forward(residual.len());
    let mut modes = plan.make_output_vec();
    plan.process(&mut residual, &mut modes).expect("the plan made the buffers");
    let total: f64 = modes.iter().map(|c| c.norm_sqr()).sum();
    let shares = modes.iter().map(|c| c.norm_sqr() / total);
    let sums = shares.clone().scan(0.0, |sum, share| {
        *sum += share;
        Some(*sum)
    });
    (
        1.0 / shares.map(|share| share * share).sum::<f64>(),
        sums.take_while(|&sum| sum < 0.5).count() as f64,
    )
}

/// The step between the levels of quantised values, or 0.
pub(super) fn quantisation_step(u: &[f64]) -> f64 {
    let mut levels = u.to_vec();
    levels.sort_by(f64::total_cmp);
    levels.dedup();
    let gaps = || levels.windows(2).map(|pair| pair[1] - pair[0]);
    let (step, (low, high)) = (gaps().fold(f64::INFINITY, f64::min), range_of(u));
    // Printing may have moved the levels a little.
    let is_whole = |gap: f64| (gap / step - (gap / step).round()).abs() < 0.1;
    let is_quantised = (LEAST_LEVELS..u.len()).contains(&levels.len())
        && step > 1e-7 * (high - low)
        && gaps().all(is_whole);
    // Rounding bends a line up and down again all along it. Exact integers, as of a triangle wave, do not.
    let bends: Vec<f64> = u.windows(3).map(|u| u[0] - 2.0 * u[1] + u[2]).collect();
    let reversals = bends.windows(2).filter(|pair| pair[0] * pair[1] < -0.5 * step * step);
    let is_quantised = is_quantised && reversals.count() >= LEAST_LEVELS / 2;
    if is_quantised { step } else { 0.0 }
}

pub(super) fn root_mean_square(values: impl ExactSizeIterator<Item = f64>) -> f64 {
    let count = values.len() as f64;
    (values.map(|value| value * value).sum::<f64>() / count).sqrt()
}

/// The standard deviation of normal values about zero, from their median size.
pub(super) fn deviation(values: &[f64]) -> f64 {
    let mut sizes: Vec<f64> = values.iter().map(|value| value.abs()).collect();
    *sizes.select_nth_unstable_by(values.len() / 2, f64::total_cmp).1 / 0.6745
}
