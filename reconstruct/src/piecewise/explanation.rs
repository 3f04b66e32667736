//! What the user is told about a piecewise fit.

use super::Piecewise;
use super::diagnosis::DataKind;
use super::polynomial::EdgeKind;
use super::series::modes::Family;
use crate::reconstruction::{Curve, places};
use crate::{Method, Origin, Reconstruction};

/// More places than this are counted, not listed.
const MOST_LISTED: usize = 6;

impl Piecewise {
    pub fn into_reconstruction(self, method: Method) -> Reconstruction {
        let (explanation, parameters) = (explanation(&self), parameters(&self));
        let mut result = self.with_curve(method, self.clone(), explanation);
        result.parameters = parameters;
        result
    }

    /// Its edges and warnings, with other values.
    pub fn with_curve(
        &self,
        method: Method,
        curve: impl Curve + 'static,
        explanation: String,
    ) -> Reconstruction {
        let mut result = Reconstruction::new(method, curve, explanation);
        (result.jumps, result.kinks, result.fronts) = (self.jumps(), self.kinks(), self.fronts());
        (result.is_resolved, result.rings) = (self.resolved_to().is_some(), self.rings());
        result.warnings.extend(warning(self));
        result
    }

    /// Its edges in words; `None` if it has none.
    pub fn found(&self) -> Option<String> {
        let listed = |(name, kind): (&str, EdgeKind)| {
            let x: Vec<f64> = self.edges_of(kind).iter().map(|edge| edge.0).collect();
            let at = match kind {
                EdgeKind::Front => {
                    let fronts = self.fronts().into_iter().filter(|front| x.contains(&front.x));
                    let widths: Vec<String> =
                        fronts.map(|front| format!("{:.1e}", front.width)).collect();
                    format!("{} ({} wide)", places(&x, self.domain), widths.join(", "))
                }
                _ => places(&x, self.domain),
            };
            match x.len() {
                0 => None,
                1 => Some(format!("1 {name}, at x = {at}")),
                count @ 2..=MOST_LISTED => Some(format!("{count} {name}s, at x = {at}")),
                count => Some(format!("{count} {name}s")),
            }
        };
        let kinds = [
            ("jump", EdgeKind::Jump),
            ("smeared front", EdgeKind::Front),
            ("kink", EdgeKind::Kink),
        ];
        let edges: Vec<String> = kinds.into_iter().filter_map(listed).collect();
        (!edges.is_empty()).then(|| edges.join(", and "))
    }
}

fn warning(fit: &Piecewise) -> Option<String> {
    match (fit.origin, fit.kind) {
        (None, DataKind::Resolved { is_geometric: true, .. }) if fit.is_guess => Some(
            "the grid resolves these data, but they look like jumps that a scheme has smeared, and the error estimate allows for that: set `origin` to samples if their fronts are true".into(),
        ),
        (None, kind) if fit.is_guess => {
            let done = if matches!(kind, DataKind::Computed { .. }) { "removed" } else { "kept" };
            Some(format!(
                "these data may be exact samples, or have a scheme's ringing and smearing, which was {done}: set `origin` to samples to keep every wave and front, or to computed if they are errors"
            ))
        }
        (Some(Origin::Series), DataKind::Computed { .. }) => Some(
            "no piecewise smooth function has exactly these modes, so the series was treated as solver output".into(),
        ),
        _ => None,
    }
}

fn explanation(fit: &Piecewise) -> String {
    let edges = fit.found().unwrap_or_else(|| "no jump".into());
    match fit.kind {
        DataKind::Resolved { .. } | DataKind::Samples => {
            let noise = match fit.noise.level > 30.0 * fit.noise.rounding.max(1e-13) {
                true => format!(" with noise of {:.0e}", fit.noise.level * fit.scale.radius),
                false => String::new(),
            };
            let reason = if fit.origin == Some(Origin::Samples) {
                "as was asked"
            } else {
                "since their values show no Gibbs oscillations"
            };
            format!(
                "Found {edges}. Treated the data as samples{noise}, {reason}: fitted each smooth piece to its own nodes."
            )
        }
        DataKind::Series { family, top } => {
            let family = match family {
                Family::Fourier => "Fourier",
                Family::Legendre => "Legendre",
                Family::Chebyshev => "Chebyshev",
            };
            format!(
                "Found {edges}. Treated the data as a {family} series truncated at mode {top}: fitted the smooth pieces and their ends to those modes."
            )
        }
        DataKind::Computed { .. } => {
            let placed = match fit.jumps().len() {
                0 => "kept the integral",
                1 => "placed the jump to conserve the integral",
                _ => "placed each jump to conserve the integral",
            };
            format!(
                "Found {edges}. Treated the data as solver output: removed the ringing by a model that was fitted to simulated runs and signals, smoothed each piece by least squares, and {placed}."
            )
        }
    }
}

fn parameters(fit: &Piecewise) -> Vec<(String, f64)> {
    let pieces = fit.edges().filter(|edge| edge.layer == 0.0 || fit.rings()).count()
        + usize::from(!fit.is_periodic);
    let own = match fit.kind {
        DataKind::Resolved { .. } | DataKind::Samples => None,
        DataKind::Series { top, .. } => Some(("last_mode", top as f64)),
        DataKind::Computed { points, .. } => Some(("points_read", points as f64)),
    };
    let noise = ("noise", fit.noise.level * fit.scale.radius);
    let unseen = matches!(fit.kind, DataKind::Computed { .. })
        .then(|| ("solver_error", fit.polynomial.mean_unseen() * fit.scale.radius));
    let all = [("pieces", pieces.max(1) as f64), noise].into_iter().chain(own).chain(unseen);
    all.map(|(name, value)| (name.into(), value)).collect()
}
