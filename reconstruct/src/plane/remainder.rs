//! What the edges leave of the data, less what is noise or a scheme's error.
//!
//! The remainder is split into octaves. Each is kept where it is well above the error that is
//! expected of it there, and fades out where it is not.

use ringless_basis::{Complex64, jobs};

use super::plateau::Bounds;
use super::spectrum::Spectrum;
use super::torus::low_pass;

/// The wavenumbers between the octaves, where the data end at π.
const OCTAVES: [f64; 4] = [2.0, 1.15, 0.62, 0.32];
/// The width of each border, as a share of its wavenumber.
const SPREAD: f64 = 0.28;
/// An octave is halved where its energy is so many times that of the noise.
const MARGIN: f64 = 3.0;
/// A scheme's error in the highest octave, as a share of an edge's own modes, and its fall from one to the next.
const LAYER: f64 = 3.2;
const FALL: f64 = 0.045;
/// That error ends around this wavenumber, over this width.
const TAPER: [f64; 2] = [2.4, 0.4];
/// A spot is too small for the window, so it counts with this share of its own square.
const PEAK: f64 = 0.3;
/// The window of the local energies, in radians of an octave's lowest wave.
const WINDOW: f64 = 2.5;

/// A spot has so many times the energy that is within this many cells around it. A line has under 4.
const ALONE: f64 = 6.0;
const AROUND: f64 = 5.0;

/// What is expected to be error.
pub(super) enum Error<'a> {
    /// White, with this standard deviation in a cell.
    Noise(f64),
    /// The numerical layers of edges with these modes, in data that end at a share of π.
    Layers(&'a [Complex64], f64),
}

pub(super) fn without(left: &Spectrum, error: &Error) -> Spectrum {
    let (torus, remainder) = (&left.torus, &left.modes);
    let scale = if let Error::Layers(_, share) = error { *share } else { 1.0 };
    let below =
        |octave: usize, k: f64| low_pass(k / scale, OCTAVES[octave], SPREAD * OCTAVES[octave]);
    let mut kept = torus.filtered(remainder, &torus.radial(|k| below(OCTAVES.len() - 1, k)));
    for (octave, lowest) in OCTAVES.iter().enumerate() {
        let above = |k: f64| if octave == 0 { 1.0 } else { below(octave - 1, k) };
        let band = torus.radial(|k| above(k) - below(octave, k));
        let (width, waves) = (WINDOW / (scale * lowest), torus.filtered(remainder, &band));
        let energies = torus.local_energy(waves.clone(), width);
        let errors = match error {
            Error::Noise(deviation) => {
                vec![MARGIN * deviation * deviation * torus.noise_gain(&band); waves.len()]
            }
            Error::Layers(edges, _) => {
                let size = LAYER * FALL.powi(octave as i32);
                // Without a taper, the cut of the edges' own modes would ring over the whole plane.
                let taper = torus.radial(|k| size * low_pass(k, TAPER[0], TAPER[1]));
                let band: Vec<f64> = band.iter().zip(taper).map(|(a, b)| a * b).collect();
                torus.local_energy(torus.filtered(edges, &band), width)
            }
        };
        jobs::update(&mut kept, |j, kept| {
            let (wave, energy, error) = (waves[j], energies[j], errors[j]);
            *kept += wave / (1.0 + (error / energy.max(PEAK * wave * wave).max(1e-300)).powi(3));
        });
    }
    left.with(torus.modes(&kept))
}

/// Ringing runs along a front or spreads from it. What a field has lost in one spot alone was a
/// feature of the data, and is put back. A lone trough of ringing under a plateau is not.
pub(super) fn restore_spots(data: &Spectrum, cutoff: f64, bounds: &Bounds, field: &mut [f64]) {
    let mut lost = data.torus.field(data.modes.clone());
    jobs::update(&mut lost, |j, lost| *lost -= field[j]);
    let near = data.torus.local_energy(lost.clone(), 1.0 / cutoff);
    let mut around = near.clone();
    data.torus.blur(&mut around, AROUND / cutoff);
    jobs::update(field, |point, value| {
        let (lost, near, around) = (lost[point], near[point], around[point]);
        let spot = lost / (1.0 + (ALONE * around.abs() / near.max(1e-300)).powi(8));
        *value = bounds.limit(point, *value, *value + spot);
    });
}
