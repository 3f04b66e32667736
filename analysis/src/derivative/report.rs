//! What the user is told about the derivatives of some lines.

use ringless_basis::rounded;
use ringless_solvers::healing::Healing;

use super::DerivativeMethod;
use super::choice::Done;

/// A sentence for each method that `auto` took.
pub(super) fn reasons(lines: &[Done]) -> Vec<String> {
    let all = [
        (
            DerivativeMethod::Spectral,
            "the spectral derivative, since the grid's series suits the data",
        ),
        (
            Healing::Endpoint.into(),
            "Bernoulli healing, since the data are smooth and have two ends",
        ),
        (
            DerivativeMethod::Piecewise,
            "the slope of the piecewise fit, since the data are too rough for a spectral derivative",
        ),
        (
            DerivativeMethod::Differences,
            "one-sided and central differences of high order, since the grid does not suit a spectral derivative of these data",
        ),
        (DerivativeMethod::Smoothed, "least squares in a moving window, since the data are noisy"),
    ];
    let sentence = |(method, reason): (DerivativeMethod, &str)| match lines
        .iter()
        .filter(|line| line.method == method)
        .count()
    {
        0 => None,
        count if count == lines.len() => Some(format!("Took {reason}.")),
        count => Some(format!("On {count} of {} lines took {reason}.", lines.len())),
    };
    all.into_iter().filter_map(sentence).collect()
}

pub(super) fn jumps(axis: &str, lines: &[Done]) -> Option<String> {
    let places = places(axis, lines, |line| &line.jumps)?;
    Some(format!("The data jump {places}; the derivative is that of each side."))
}

/// Of missing values, outliers, noise that may be signal, and too few points.
pub(super) fn warnings(axis: &str, lines: &[Done]) -> Vec<String> {
    let gaps: usize = lines.iter().map(|line| line.gaps).sum();
    let missing = (gaps > 0).then(|| {
        format!("values are missing, so the derivative is NaN at {gaps} points; the others were differentiated around these gaps")
    });
    let outliers = places(axis, lines, |line| &line.outliers).map(|places| {
        format!("the samples {places} lie far from their neighbours, and were left out as outliers; the method `differences` keeps them")
    });
    let noise =
        lines.iter().filter_map(|line| line.doubtful_noise).max_by(|a, b| a.0.total_cmp(&b.0));
    let noise = noise.map(|(size, width)| {
        format!("irregular waves of size {size:.1e} were taken as filtered noise, and smoothed over {width} points; if they are signal, use the method differences or spectral")
    });
    let unresolved = lines.iter().any(|line| line.is_unresolved).then(|| {
        "the points are too few to resolve the data, so the derivative may be far off".into()
    });
    [missing, outliers, noise, unresolved].into_iter().flatten().collect()
}

fn places(axis: &str, lines: &[Done], of: fn(&Done) -> &[f64]) -> Option<String> {
    Some(match (lines, lines.iter().filter(|line| !of(line).is_empty()).count()) {
        (_, 0) => return None,
        ([line], _) if of(line).len() <= 8 => {
            let places: Vec<String> = of(line).iter().map(|&x| rounded(x, 5)).collect();
            format!("at {axis} = {}", places.join(", "))
        }
        ([line], _) => format!("at {} places", of(line).len()),
        (_, count) => format!("on {count} lines"),
    })
}
