//! What the edges leave of a series, less its noise.
//!
//! The remainder is split into octaves. Each is kept where it is well above the noise, and fades
//! out where it is not.

use ringless_basis::jobs;

use super::spectrum::Spectrum;
use super::torus::low_pass;

/// The wavenumbers between the octaves, where the data end at π.
const OCTAVES: [f64; 4] = [2.0, 1.15, 0.62, 0.32];
/// The width of each border, as a share of its wavenumber.
const SPREAD: f64 = 0.28;
/// An octave is halved where its energy is so many times that of the noise.
const MARGIN: f64 = 3.0;
/// A spot is too small for the window, so it counts with this share of its own square.
const PEAK: f64 = 0.3;
/// The window of the local energies, in radians of an octave's lowest wave.
const WINDOW: f64 = 2.5;

/// The noise is white, with this standard deviation in a cell.
pub(super) fn without_noise(left: &Spectrum, deviation: f64) -> Spectrum {
    let (torus, remainder) = (&left.torus, &left.modes);
    let below = |octave: usize, k: f64| low_pass(k, OCTAVES[octave], SPREAD * OCTAVES[octave]);
    let mut kept = torus.filtered(remainder, &torus.radial(|k| below(OCTAVES.len() - 1, k)));
    for (octave, lowest) in OCTAVES.iter().enumerate() {
        let above = |k: f64| if octave == 0 { 1.0 } else { below(octave - 1, k) };
        let band = torus.radial(|k| above(k) - below(octave, k));
        let waves = torus.filtered(remainder, &band);
        let energies = torus.local_energy(waves.clone(), WINDOW / lowest);
        let noise = MARGIN * deviation * deviation * torus.noise_gain(&band);
        jobs::update(&mut kept, |j, kept| {
            let energy = energies[j].max(PEAK * waves[j] * waves[j]).max(1e-300);
            *kept += waves[j] / (1.0 + (noise / energy).powi(3));
        });
    }
    left.with(torus.modes(&kept))
}
