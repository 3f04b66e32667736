//! A flow as a problem: the keys of its scheme, and what its truth is.

use std::sync::{Arc, OnceLock};

#[cfg(feature = "files")]
use ringless_analysis::study::{Findings, Study};
use ringless_basis::layout::{Dataset, Layout};
use ringless_basis::{Cut, rounded};
use ringless_solvers::{Discretisation, Scheme};
use serde::Deserialize;

use super::VARIABLES;
use super::data::{DomainKeys, FlowData};
use super::run::{Setup, discretised};
use super::source::Source;
use super::truth::{self, Judge};
use crate::description::values::{Count, FilterOrder, OneOrList, SchemeName};
use crate::description::{Description, refusal};
use crate::problems::line::data::changes_of;
use crate::problems::line::model::Model;
use crate::problems::line::projection::narrow_feature;
use crate::problems::line::scheme::Start;
use crate::problems::solver::{Built, StepperKey};
use crate::problems::{memory, rectangle};
use crate::{Problem, RunError, Schedule, Simulation, Snapshot};

/// An element's matrices have the square of its points as entries.
const MOST_IN_ELEMENT: usize = 1025;
/// The copies of the state that a run holds while it writes a snapshot, and those that RK4 adds.
const COPIES: [f64; 2] = [7.0, 5.0];

#[derive(Deserialize)]
pub(super) struct SchemeKeys {
    scheme: Option<SchemeName>,
    /// Along x. The other axes get elements of as many points.
    elements: Option<Count<1, 65536>>,
    filter_order: Option<FilterOrder>,
    limiter: Option<bool>,
    stepper: Option<StepperKey>,
    start: Option<Start>,
    cuts: Option<OneOrList<String>>,
    /// Along x, of the finer run that stands in for a truth.
    reference_cells: Option<Count<16, 65536>>,
    baseline: Option<bool>,
}

/// What a solver makes of the keys of its equation.
pub(super) struct Law {
    pub model: Arc<dyn Model>,
    /// The same law on a line, if it is a fluid's.
    pub radial: Option<Arc<dyn Model>>,
    pub source: Option<Source>,
    pub text: Vec<String>,
}

struct FlowProblem {
    setup: Setup,
    judge: Judge,
    text: Vec<String>,
}

pub(super) fn build(keys: &Description, data: FlowData, law: Law) -> Built {
    let (own, points) = (keys.read::<SchemeKeys>()?, DomainKeys::points(keys)?);
    let elements = own.elements.map(|count| count.0);
    let scheme = own.scheme.and_then(|name| name.0);
    let scheme =
        scheme.unwrap_or(if elements.is_some() { Scheme::Legendre } else { Scheme::Fourier });
    let is_polynomial = matches!(scheme, Scheme::Legendre | Scheme::Chebyshev);
    let stepper = own.stepper.and_then(StepperKey::explicit);
    let copies = COPIES[0] + COPIES[1] * f64::from(stepper.is_some());
    let values = points.iter().fold(data.fields.len() as f64, |values, &side| values * side as f64);
    if own.stepper == Some(StepperKey::Stiff) {
        return Err(refusal("stepper", "a plane or a volume takes only explicit steps"));
    } else if elements.is_some() && scheme != Scheme::Legendre {
        return Err(refusal("elements", "only the scheme legendre has elements"));
    } else if is_polynomial
        && points
            .iter()
            .any(|&side| elements.map_or(side, |count| points[0] / count) > MOST_IN_ELEMENT)
    {
        return Err(refusal("points", format!("an element has at most {MOST_IN_ELEMENT} a side")));
    } else if data.ranks.count() > points[points.len() - 1] {
        return Err(refusal("points", "each rank needs a node along the last axis"));
    } else if let Some(shortage) = memory::shortage_on(8.0 * copies * values, &data.ranks) {
        return Err(refusal("points", shortage));
    }
    let along = |(axis, &side): (usize, &usize)| {
        let mut on = match elements.map(|count| (count * side + points[0] / 2) / points[0]) {
            Some(count @ 2..) => Discretisation::of_elements(count, side, data.domain[axis])
                .map_err(|cause| refusal("elements", cause))?,
            _ => discretised(&data, axis, scheme, side)?,
        };
        on.filter_order = own.filter_order.as_ref().map_or(on.filter_order, |order| order.0);
        on.limits = own.limiter.unwrap_or(true);
        Ok(on)
    };
    let on: Vec<_> = points.iter().enumerate().map(along).collect::<Result<_, RunError>>()?;
    let written = own.cuts.as_ref().map_or(&[][..], OneOrList::items);
    let cuts = match &on[..] {
        [x, y] => rectangle::cuts(keys, written, [&x.grid, &y.grid])?,
        _ if written.is_empty() || keys.has_old_cuts => Vec::new(),
        _ => {
            return Err(refusal("cuts", "the report of a volume draws no cuts"));
        }
    };
    let setup = Setup {
        model: Arc::clone(&law.model),
        source: law.source.clone(),
        step: data.schedule.step(),
        samples: own.start == Some(Start::Samples),
        stepper,
        data,
        on,
    };
    setup.axes()?;
    let (reference_cells, baseline) = (own.reference_cells.map(|count| count.0), own.baseline);
    let judge =
        Judge { line: law.radial, radial: OnceLock::new(), cuts, reference_cells, baseline };
    Ok(Box::new(FlowProblem { setup, judge, text: law.text }))
}

impl Problem for FlowProblem {
    fn layout(&self) -> Layout {
        let (mut grids, fields) = (self.setup.grids().into_iter(), &self.setup.data.fields);
        let mut layout = Layout::new(
            self.setup.on[0].grid.clone(),
            fields.iter().map(|field| Dataset::computed(&field.name)),
        );
        (layout.y, layout.z) = (grids.nth(1), grids.next());
        layout
    }

    fn equations(&self) -> Vec<String> {
        [self.text.clone(), self.setup.data.text()].concat()
    }

    fn schedule(&self) -> &Schedule {
        &self.setup.data.schedule
    }

    fn start(&self, saved: Option<Snapshot>) -> Result<Box<dyn Simulation>, RunError> {
        self.setup.start(saved)
    }

    fn scheme(&self) -> Option<Scheme> {
        Some(self.setup.on[0].scheme)
    }

    fn cuts(&self) -> Vec<(String, Cut)> {
        self.judge.cuts.clone()
    }

    fn truth_on_plane(&self, t: f64, x: &[f64], y: &[f64]) -> Option<Vec<f64>> {
        (self.setup.on.len() == 2).then(|| self.judge.truth(&self.setup, t, &[x, y]))?
    }

    fn truth_name(&self) -> &'static str {
        truth::name(&self.setup)
    }

    /// Narrow features are looked for on the lines through the middle and through the origin.
    fn warnings(&self) -> Vec<String> {
        let Setup { data, on, step, .. } = &self.setup;
        let middle =
            std::array::from_fn(|axis| data.domain.get(axis).map_or(0.0, |side| side.point(0.0)));
        let origin = std::array::from_fn(|axis| {
            data.domain.get(axis).map_or(0.0, |side| 0f64.clamp(side.start(), side.end()))
        });
        let mut lines = (0..on.len())
            .flat_map(|axis| [(axis, middle), (axis, origin)])
            .filter(|_| !data.has_functions());
        let narrow = lines.find_map(|(axis, place)| {
            let changes = changes_of(&data.along(axis, place), data.domain[axis], data.sides.is_periodic(axis));
            let x = narrow_feature(&on[axis].grid, &changes)?;
            let x = rounded(if x.abs() < 1e-9 * data.domain[axis].length() { 0.0 } else { x }, 4);
            Some(format!("the initial data have a feature near {} = {x} that is narrower than a cell, so the run may miss it", VARIABLES[axis]))
        });
        let brief = self.setup.axes().ok().and_then(|(_, events)| events.warning(*step));
        narrow
            .into_iter()
            .chain(brief)
            .chain(super::ends::warnings(data, &self.setup.grids()))
            .collect()
    }

    fn advice(&self) -> String {
        "try a stronger filter (filter_order=8), a smaller cfl, more points or scheme=weno5".into()
    }

    #[cfg(feature = "files")]
    fn analyse(&self, study: &Study, _: &std::path::Path) -> Result<Findings, RunError> {
        super::report::analyse(&self.setup, &self.judge, study)
    }
}
