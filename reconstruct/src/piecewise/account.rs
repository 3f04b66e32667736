//! What the user is told about a piecewise fit.

use super::Piecewise;
use super::diagnosis::Origin;
use super::series::modes::Family;
use crate::reconstruction::places;

/// More places than this are counted, not listed.
const MOST_LISTED: usize = 6;

pub(super) fn explanation(fit: &Piecewise) -> String {
    let jumps: Vec<f64> = fit.jumps().iter().map(|jump| jump.x).collect();
    let kinks: Vec<f64> = fit.kinks().iter().map(|kink| kink.x).collect();
    let listed = |(name, x): (&str, &Vec<f64>)| match x.len() {
        0 => None,
        1 => Some(format!("a {name} at {}", places(x, fit.domain))),
        2..=MOST_LISTED => Some(format!("{name}s at {}", places(x, fit.domain))),
        count => Some(format!("{count} {name}s")),
    };
    let edges: Vec<String> =
        [("jump", &jumps), ("kink", &kinks)].into_iter().filter_map(listed).collect();
    let edges = match (edges.is_empty(), fit.origin) {
        (true, Origin::Computed { .. }) => "steep fronts but no jump".into(),
        (true, _) => "no jump".into(),
        (false, _) => edges.join(" and "),
    };
    match fit.origin {
        Origin::Samples => {
            let noise = match fit.noise.level > 30.0 * fit.noise.rounding.max(1e-13) {
                true => format!(", with noise of {:.0e},", fit.noise.level * fit.scale.radius),
                false => String::new(),
            };
            format!(
                "The data have {edges}, and their nodes do not ring, so they were taken as samples{noise} and each smooth piece was fitted to its own nodes."
            )
        }
        Origin::Series { family, top } => {
            let family = match family {
                Family::Fourier => "Fourier",
                Family::Legendre => "Legendre",
                Family::Chebyshev => "Chebyshev",
            };
            format!(
                "The data are the {family} series, cut at mode {top}, of a function with {edges}, so its pieces and their ends were fitted to those modes."
            )
        }
        Origin::Computed { .. } => format!(
            "The data have {edges}, and err at their fronts as a computed solution does, so the short waves were filtered out on each side, and each front was put where it keeps the integral."
        ),
    }
}

pub(super) fn parameters(fit: &Piecewise) -> Vec<(String, f64)> {
    let pieces = fit.edges().count() + usize::from(!fit.is_periodic);
    let own = match fit.origin {
        Origin::Samples => ("noise", fit.noise.level * fit.scale.radius),
        Origin::Series { top, .. } => ("last_mode", top as f64),
        Origin::Computed { points } => ("points_read", points as f64),
    };
    [("pieces", pieces.max(1) as f64), own].map(|(name, value)| (name.into(), value)).into()
}
