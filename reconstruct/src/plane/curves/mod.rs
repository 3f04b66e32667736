//! Edges as curves, found in a band of modes.
//!
//! The steepest lines of the data are [traced](trace), and [fitted](fit) as the [layers] of a
//! potential. Stretches that fail a [check] on other modes are dropped. What is then left of the
//! data shows the lesser edges.

mod band;
mod check;
mod equations;
mod fit;
mod junctions;
mod layers;
mod neighbours;
pub(super) mod sharp;
mod spline;
mod system;
mod trace;

use super::spectrum::Spectrum;
use band::Band;
use check::Check;
use fit::Errors;
pub(super) use junctions::without_loose_ends;
pub(super) use spline::{Node, Spline};

const PASSES: usize = 3;
/// Gauss–Newton steps between two checks.
const STEPS: usize = 5;
/// While lesser edges are still missing, a misfit may be this share of the jump.
const LOOSE: f64 = 0.45;
/// Lesser edges are looked for if this share of the length so far passes the final check.
const PROMISING: f64 = 0.15;
/// If edges with this share of the energy pass it, the others may have the second misfit.
const CLEAN: f64 = 0.85;
const TANGLED: f64 = 0.3;
/// One pass traces so many times the width of the plane, at most. That bounds the work on texture.
const LENGTH: f64 = 7.0;
/// A narrower plane counts as this wide.
const SMALL: f64 = 160.0;
/// Above this much noise, the band starts at a wavenumber at which an edge is stronger.
const NOISY: f64 = 1e-3;
const NOISY_LOW: f64 = 1.0;

/// A field is continuous across a curve if it jumps by less than this share of its greatest jump.
const CONTINUOUS: f64 = 0.2;

/// How closely some data follow their edges. Wavenumbers are π at the last mode.
pub(super) struct Settings {
    /// The weights of the fit rise around this wavenumber.
    pub low: f64,
    /// The check takes the modes between these.
    pub check_low: f64,
    pub check_top: f64,
    /// The misfit that an edge may have, as a share of its jump.
    pub limit: f64,
    /// The share of the misfit that counts as noise, and so smooths the curve.
    pub stiffness: f64,
    /// The fit ends when a step moves the edges by less than this many cells, in the mean.
    pub settled: f64,
    /// Beside an edge, a parallel one needs this share of its jump.
    pub echoes: f64,
    /// A radian of turning gets as many control points as so many cells of length.
    pub crowding: f64,
    /// Opposite edges that are nearer, in cells, are a ridge or a spot whose shape the data do not tell.
    pub narrowest: f64,
}

/// Another field's curves, with the jumps and the kinks that these data have across them.
pub(super) fn along(data: &Spectrum, settings: &Settings, mut splines: Vec<Spline>) -> Vec<Spline> {
    let band = Band::new(&data.torus, &data.modes, settings.low);
    // The penalties would hold a jump at the zero that it starts from.
    for (share, steps) in [(0.0, 1), (settings.stiffness, 3)] {
        fit::refine(
            &band,
            Errors { noise: 0.0, share, settled: 0.0, holds_places: true },
            &mut splines,
            steps,
        );
        let jump = |spline: &Spline| (spline.energy() / spline.length()).sqrt();
        let greatest = splines.iter().map(jump).fold(0.0, f64::max);
        splines.retain(|spline| jump(spline) > CONTINUOUS * greatest);
    }
    splines
}

/// The edges of data with a range of 1.
pub(super) fn find(data: &Spectrum, settings: &Settings) -> Vec<Spline> {
    let (torus, check) =
        (&data.torus, Check::new(data, settings.check_low, settings.check_top, settings.narrowest));
    let (mut band, mut splines) = (Band::new(torus, &data.modes, settings.low), Vec::new());
    let Settings { stiffness, settled, .. } = *settings;
    let mut errors = Errors { noise: 0.0, share: stiffness, settled, holds_places: false };
    let strict = [settings.limit; 2];
    let length = |splines: &[Spline]| splines.iter().map(Spline::length).sum::<f64>();
    let passed = |band: &Band, errors: Errors, splines: &[Spline], limit: [f64; 2]| {
        let residual = if splines.is_empty() { Vec::new() } else { band.residual(splines) };
        check.passed(splines, &residual, limit, errors.noise)
    };
    let refitted = |band: &Band, errors: Errors, splines: &[Spline]| {
        let mut splines = junctions::joined(splines, torus.size, settings.crowding);
        fit::refine(band, errors, &mut splines, STEPS);
        splines
    };
    // Noise may show only when the edges that ring over it are gone.
    let look = |band: &mut Band, errors: &mut Errors, splines: &[Spline]| {
        let residual = band.residual(splines);
        let noise = data.noise(&residual);
        if noise > NOISY && errors.noise <= NOISY && settings.low > NOISY_LOW {
            band.start_at(NOISY_LOW);
        }
        errors.noise = if noise > 0.0 { noise } else { errors.noise };
        residual
    };
    let mut residual = look(&mut band, &mut errors, &splines);
    for _ in torus.steps(PASSES) {
        let before = length(&splines);
        let room = LENGTH * torus.size.product().sqrt().max(SMALL);
        let new = trace::edges(torus, &residual, &splines, settings.echoes, room);
        if new.is_empty() {
            break;
        }
        splines.extend(junctions::linked(&new, torus.size));
        fit::refine(&band, errors, &mut splines, STEPS);
        splines = refitted(&band, errors, &passed(&band, errors, &splines, [LOOSE; 2]));
        residual = look(&mut band, &mut errors, &splines);
        let sure = length(&check.passed(&splines, &residual, strict, errors.noise));
        if length(&splines) < before + trace::SHORTEST || sure < PROMISING * length(&splines) {
            break;
        }
    }
    // In a field that is nearly all clean edges, a stretch that fails is a tangle of them, not texture.
    let energy = |splines: &[Spline]| splines.iter().map(Spline::energy).sum::<f64>();
    let sure = check.passed(&splines, &residual, strict, errors.noise);
    let is_clean = energy(&sure) > CLEAN * energy(&splines);
    let limit = if is_clean { [settings.limit.max(TANGLED), settings.limit] } else { strict };
    splines = check.passed(&splines, &residual, limit, errors.noise);
    // What a stretch was explaining for its neighbours shows when it is gone.
    for _ in 0..2 {
        splines = passed(&band, errors, &refitted(&band, errors, &splines), limit);
    }
    splines
}
