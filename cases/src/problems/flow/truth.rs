//! What a flow is judged against.

use std::sync::{Arc, OnceLock};

use ringless_basis::Cut;

use super::data::{mesh, values_at};
use super::radial::Radial;
use super::run::Setup;
use crate::problem::EXACT;
use crate::problems::line::model::Model;

#[cfg_attr(not(feature = "files"), allow(dead_code, reason = "some keys are for the report"))]
pub(super) struct Judge {
    /// The same law on a line, if it is a fluid's.
    pub line: Option<Arc<dyn Model>>,
    pub radial: OnceLock<Option<Radial>>,
    pub cuts: Vec<(String, Cut)>,
    pub reference_cells: Option<usize>,
    pub baseline: Option<bool>,
}

impl Judge {
    /// The first field at a time, for every combination of some places along each axis.
    pub fn truth(&self, setup: &Setup, t: f64, places: &[&[f64]]) -> Option<Vec<f64>> {
        let radial = || self.radial.get_or_init(|| Radial::of(setup, self.line.clone()?)).as_ref();
        let values = match &setup.data.exact {
            Some(exact) => values_at(exact, &mesh(places), t),
            None => radial()?.profile(t)?.at(&mesh(places)),
        };
        values.iter().all(|u| u.is_finite()).then_some(values)
    }
}

/// What a sentence calls that truth.
pub(super) fn name(setup: &Setup) -> &'static str {
    if setup.data.exact.is_some() { EXACT } else { "a fine radial run on a line" }
}
