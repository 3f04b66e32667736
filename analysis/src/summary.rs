//! A fit in plain data, as the JSON of the command line and of a run has it.

use ringless_basis::Axis;
use ringless_reconstruct::{Edge, Front, Jump, Kink, Method};
use serde::{Serialize, Serializer};
use serde_json::Number;

use crate::Fit;

/// What is known of a fit, beside its values. A plane has `edges`, and a line the other lists.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Summary {
    /// The method that was used.
    pub method: Method,
    /// A sentence or two on what was done.
    pub explanation: String,
    /// The method's parameters. They are written as a map.
    #[serde(serialize_with = "by_name")]
    pub parameters: Vec<(String, f64)>,
    /// The jumps, from left to right.
    pub jumps: Vec<Jump>,
    /// The kinks, from left to right.
    pub kinks: Vec<Kink>,
    /// The smeared steps, from left to right.
    pub fronts: Vec<Front>,
    /// The curves across which a plane jumps.
    pub edges: Vec<Edge>,
    /// The error estimate over the domain, if the method has one.
    pub error_estimate: Option<Estimate>,
    /// The real and the imaginary part of each pole.
    pub poles: Vec<[f64; 2]>,
    /// The same of the residue at each pole. JSON has `null` for one that overflows.
    pub residues: Vec<[f64; 2]>,
    /// The places of the real poles inside the domain.
    pub real_poles: Vec<f64>,
    /// What the user should know before trusting the result.
    pub warnings: Vec<String>,
}

/// The typical sizes of an error estimate.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the names say it all")]
pub struct Estimate {
    pub mean: f64,
    pub median: f64,
}

impl Fit {
    /// Its method, parameters, edges, poles and warnings.
    pub fn summary(&self) -> Summary {
        let (line, axes) = (self.line().ok(), self.raw().axes());
        let most = [8192, 256, 48][axes.len() - 1];
        let centres =
            |axis: &Axis| axis.grid().interval().cell_centres((4 * axis.grid().points()).min(most));
        let points: Vec<Vec<f64>> = axes.iter().map(centres).collect();
        let estimate = self.errors_at(&points.iter().map(Vec::as_slice).collect::<Vec<_>>()).map(
            |mut errors| {
                errors.sort_by(f64::total_cmp);
                let mean = errors.iter().sum::<f64>() / errors.len() as f64;
                Estimate { mean, median: errors[errors.len() / 2] }
            },
        );
        Summary {
            method: self.method(),
            explanation: self.explanation().into(),
            parameters: self.parameters().into(),
            jumps: line.map_or(Vec::new(), |line| line.jumps.clone()),
            kinks: line.map_or(Vec::new(), |line| line.kinks.clone()),
            fronts: line.map_or(Vec::new(), |line| line.fronts.clone()),
            edges: self.edges().into(),
            error_estimate: estimate,
            poles: line.iter().flat_map(|line| &line.poles).map(|z| [z.re, z.im]).collect(),
            residues: line.iter().flat_map(|line| &line.residues).map(|z| [z.re, z.im]).collect(),
            real_poles: line.map_or(Vec::new(), |line| line.real_poles.clone()),
            warnings: self.warnings().into(),
        }
    }
}

/// Whole numbers are written without a point.
pub(crate) fn by_name<S: Serializer>(values: &[(String, f64)], to: S) -> Result<S::Ok, S::Error> {
    let number = |value: f64| match value as i64 {
        whole if whole as f64 == value => Some(whole.into()),
        _ => Number::from_f64(value),
    };
    to.collect_map(values.iter().map(|(name, value)| (name, number(*value))))
}
