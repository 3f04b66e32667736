//! A cut series: its modes stay, and those of the edges carry it on beyond the cut.

use std::f64::consts::PI;

use super::{Edges, Outcome};
use crate::plane::axis::Axis;
use crate::plane::curves::{Settings, Spline, sharp};
use crate::plane::remainder;
use crate::plane::spectrum::Spectrum;
use crate::plane::surface::{Surface, at_nodes};
use crate::plane::tail;

const SETTINGS: Settings = Settings {
    low: 2.8,
    check_low: 1.2,
    check_top: 3.05,
    limit: 0.08,
    stiffness: 0.08,
    settled: 1e-3,
    echoes: 0.1,
    crowding: 4.0,
    narrowest: 0.8,
};
/// With less than this left unexplained, the field is taken for piecewise smooth.
const CLEAN: f64 = 0.05;
/// With less than this, it may be one under noise.
const MOSTLY: f64 = 0.4;
/// The remainder is noise if its upper modes are at most this much stronger than in its quiet parts.
const EVEN: f64 = 1.25;
/// Fainter noise may be a true grain. It is taken out only if the edges gain more than that could lose.
const LOUD: f64 = 0.01;
/// The error estimate, over the amplitude of the remainder's upper modes and over the noise.
const SAFETY: f64 = 3.2;
const NOISE_LEFT: f64 = 0.5;
/// The sums over the edges are about this accurate.
const FLOOR: f64 = 2e-5;

pub(crate) fn edges(data: &Spectrum) -> Edges {
    Edges::find(data, 1.0, &SETTINGS, |_, splines, _| splines)
}

/// None if there is nothing to add to the series.
pub(crate) fn reconstruct(data: &Spectrum, axes: &[Axis; 2], edges: Edges) -> Option<Outcome> {
    let (torus, is_clean) = (&data.torus, edges.unexplained < CLEAN);
    let mut left = data.minus(&sharp::blurred(torus, &edges.splines, 0.0));
    // Programs differ in what they store as the mode at exactly π. The edges know it better.
    if is_clean {
        left.scale(&torus.table(|k| f64::from(k.max() < PI - 1e-9)));
    }
    let noise = if edges.unexplained < MOSTLY { noise_in(&left, &edges) } else { 0.0 };
    if noise > 0.0 {
        left = remainder::without_noise(&left, noise);
    }
    let tail = tail::of(&left);
    let rest = match (noise > 0.0, tail.is_some()) {
        (false, false) if edges.splines.is_empty() => return None,
        (true, _) => " Filtered out white noise where the signal is below it.",
        (_, true) if !is_clean => {
            " Away from the fitted edges, chose the missing modes to reduce the total variation."
        }
        _ => "",
    };
    let amplitude = at_nodes(axes, torus, &tail::upper_amplitude(torus, &left.modes, 0.5));
    let errors =
        amplitude.iter().map(|amplitude| SAFETY * amplitude + NOISE_LEFT * noise + FLOOR).collect();
    let mut field = tail.unwrap_or_else(|| vec![0.0; torus.width * torus.height]);
    torus.add(left.modes, &mut field);
    let surface = Surface::new(axes, torus, field, edges.splines);
    let explanation = format!(
        "Treated the data as a truncated series: kept its modes, and extrapolated the higher ones.{rest}"
    );
    Some(Outcome { surface, errors, explanation, trusted: 1.0, noise })
}

/// The noise of a remainder that has nothing else in its upper modes. Texture is not the same everywhere.
fn noise_in(left: &Spectrum, edges: &Edges) -> f64 {
    let (noise, band) =
        (left.noise(&left.modes), left.torus.radial(|k| f64::from(k > 0.9 && k < PI)));
    let is_even = left.torus.energy(&left.modes, &band)
        < (EVEN * noise).powi(2) * left.torus.noise_gain(&band);
    // The modes of a jump a beyond π have the energy a²/π² for each cell of its length.
    let gained = edges.splines.iter().map(Spline::energy).sum::<f64>()
        / (PI * PI * left.torus.size.product());
    if is_even && (noise > LOUD || noise * noise < gained) { noise } else { 0.0 }
}
