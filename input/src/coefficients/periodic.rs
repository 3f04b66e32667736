//! Fourier coefficients in each convention, brought to the FFT's order and transformed.

use std::f64::consts::TAU;

use ringless_basis::fft::Planner;
use ringless_basis::{Complex64, Grid, GridKind, Interval, Samples};

use crate::{Assumption, Family, Fault, Hints, Part};

/// Coefficients that were printed to six digits are symmetric, or real, to this share of their size.
const PRINTED: f64 = 1e-5;

/// `modes` are the wavenumbers, if the file lists any.
pub(super) fn samples(
    mut c: Vec<Complex64>,
    modes: &[f64],
    family: Family,
    hints: &Hints,
) -> Result<(Samples, Option<Assumption>), Fault> {
    let period = hints.interval.map_or_else(|| Interval::new(0.0, TAU), Ok)?;
    let listed = modes.iter().position(|&k| k == 0.0).filter(|_| modes.iter().any(|&k| k < 0.0));
    let zero = match family {
        Family::Rfft => None,
        Family::Fft => listed.or(Some(0)),
        _ => listed.or_else(|| place_of_zero(&c, hints.part.is_some())),
    };
    let mut doubt = None;
    if let Some(zero) = zero {
        c.rotate_left(zero);
        // Listed modes may reach further on one side of zero than on the other.
        let negative = listed.map_or(c.len() / 2, |_| modes.iter().filter(|&&k| k < 0.0).count());
        let positive = c.len() - 1 - negative;
        let absent = positive.saturating_sub(negative + 1) + negative.saturating_sub(positive + 1);
        c.splice(positive + 1..=positive, vec![Complex64::ZERO; absent]);
    } else {
        (c, doubt) = with_negative_modes(c, family)?;
    }
    if hints.part.is_none() && asymmetry(&c, 0).max(c[0].im.abs()) > PRINTED * size(&c) {
        return Err(Fault::ComplexSeries);
    }

    let (count, turns) = (c.len(), period.start() / period.length());
    if family == Family::Fourier {
        // The transform counts its phase from the first node.
        for (j, c) in c.iter_mut().enumerate() {
            let k = if 2 * j < count { j as f64 } else { j as f64 - count as f64 };
            *c *= Complex64::cis(TAU * k * turns);
        }
        doubt =
            doubt.or(((turns - turns.round()).abs() > 1e-9).then_some(Assumption::PhaseFromZero));
    } else {
        c.iter_mut().for_each(|c| *c /= count as f64);
    }
    Planner::default().inverse(count).process(&mut c);
    let values = c.iter().map(|&u| hints.part.unwrap_or(Part::Real).of(u)).collect();
    Ok((Samples::new(Grid::new(GridKind::Fourier, count, period)?, values)?, doubt))
}

/// Where k = 0 is, if these are the modes of both signs: first, in the FFT's order, or in the middle.
/// Unless they are said to be a complex function's, only symmetry shows that.
fn place_of_zero(c: &[Complex64], is_complex: bool) -> Option<usize> {
    let (count, top) = (c.len(), (c.len() - 1) / 2);
    let side = |zero: usize, last: usize| (1..=last).map(move |k| c[(zero + k) % count].norm());
    let is_symmetric = |&zero: &usize| {
        is_complex || (top > 1 && asymmetry(c, zero) < PRINTED * side(zero, top).sum::<f64>())
    };
    // Symmetry about the first entry and about the middle one can be the same thing. Modes fall with |k|.
    let weight = |zero: usize| side(zero + count - top / 2 - 1, top / 2 * 2 + 1).sum::<f64>();
    let zeros = [count / 2, 0].into_iter().filter(is_symmetric);
    zeros.max_by(|&a, &b| weight(a).total_cmp(&weight(b)))
}

/// Σ |cₖ − c̄₋ₖ|, which vanishes for a real function.
fn asymmetry(c: &[Complex64], zero: usize) -> f64 {
    let gap =
        |k: usize| (c[(zero + k) % c.len()] - c[(zero + c.len() - k) % c.len()].conj()).norm();
    (1..=(c.len() - 1) / 2).map(gap).sum()
}

fn size(c: &[Complex64]) -> f64 {
    c.iter().map(|c| c.norm()).sum()
}

/// From c₀, …, c_K of a real function to all its modes.
fn with_negative_modes(
    mut c: Vec<Complex64>,
    family: Family,
) -> Result<(Vec<Complex64>, Option<Assumption>), Fault> {
    let (count, last, total) = (c.len(), c[c.len() - 1], size(&c));
    let is_complex = |c: &Complex64| c.im.abs() > PRINTED * c.norm().max(1e-10 * total);
    let (others_are_complex, eighth) = (c[1..count - 1].iter().any(is_complex), count / 8);
    // Only an even count of samples has a last mode, at the Nyquist frequency, that is always real.
    let has_nyquist = family == Family::Rfft && last.im == 0.0;
    let doubt = match family {
        _ if c[0].im.abs() > PRINTED * total => return Err(Fault::ComplexSeries),
        Family::Rfft => {
            let is_sure = if has_nyquist { others_are_complex } else { is_complex(&last) };
            (!is_sure).then_some(Assumption::SampleCount(2 * count - 1 - usize::from(has_nyquist)))
        }
        // The modes of a complex function fall toward the middle of the list, or rise toward it.
        _ if eighth > 0
            && [count - eighth, count / 2].iter().any(|&from| {
                let before = if from == count / 2 { 0 } else { count / 2 };
                size(&c[from..][..eighth]) > 2.0 * size(&c[before..][..eighth]) + PRINTED * total
            }) =>
        {
            Some(Assumption::OneSided)
        }
        _ => {
            let is_lone = last.im == 0.0 && last.re.abs() > PRINTED * total && others_are_complex;
            is_lone.then_some(Assumption::NoNyquistMode)
        }
    };
    let negative: Vec<_> =
        c[1..count - usize::from(has_nyquist)].iter().map(Complex64::conj).collect();
    c.extend(negative.into_iter().rev());
    Ok((c, doubt))
}
