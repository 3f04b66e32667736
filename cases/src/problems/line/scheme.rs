//! The keys that choose a scheme, and set it up.

use ringless_basis::GridKind;
use ringless_solvers::{Discretisation, End, Ends, Scheme};
use serde::Deserialize;

use super::data::LineData;
use super::model::Model;
use crate::RunError;
use crate::description::refusal;
use crate::description::values::{Count, FilterOrder, Positive, SchemeName, count};
use crate::problems::solver::StepperKey;

/// The keys of every solver on a line, beside those of its data and its times.
#[derive(Deserialize)]
pub(super) struct LineKeys {
    elements: Option<Count<1, MOST_POINTS>>,
    points: f64,
    scheme: Option<SchemeName>,
    filter_order: Option<FilterOrder>,
    dealias: Option<bool>,
    limiter: Option<bool>,
    pub stepper: Option<StepperKey>,
    pub start: Option<Start>,
    pub shock_distance: Option<Positive>,
    pub reference_cells: Option<Count<16, 100_000>>,
}

/// What becomes of initial data that jump.
#[derive(Clone, Copy, PartialEq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Start {
    Projection,
    Samples,
}

/// The matrices of an element have the square of its points as entries.
const MOST_IN_ELEMENT: usize = 4097;
const MOST_POINTS: usize = 1 << 20;

/// What a solver's name stands for.
#[derive(Clone, Copy)]
pub(super) struct Preset {
    pub scheme: Scheme,
    pub ends: Option<[End; 2]>,
    /// Whether it is a paper's solver, whose scheme is the default, and whose report has that
    /// paper's measures.
    pub is_of_paper: bool,
}

impl Preset {
    pub const ANY: Self = Self { scheme: Scheme::Fourier, ends: None, is_of_paper: false };
    pub const INFLOW: Option<[End; 2]> = Some([End::Inflow; 2]);

    pub const fn of_paper(scheme: Scheme, ends: Option<[End; 2]>) -> Self {
        Self { scheme, ends, is_of_paper: true }
    }
}

/// The ends without their data.
fn bare_ends(data: &LineData) -> Ends {
    data.ends.map_or_else(Ends::periodic, |[left, right]| Ends::new(left, right))
}

pub(super) fn read(
    keys: &LineKeys,
    preset: Preset,
    model: &dyn Model,
    data: &LineData,
) -> Result<Discretisation, RunError> {
    let (equation, ends) = (model.equation(), bare_ends(data));
    let elements = keys.elements.map(|count| count.0);
    let spacing = data.domain.length() / keys.points;
    // The Fourier scheme is of low order at an open end, which only a jump elsewhere makes up for.
    let is_open = data.ends.is_some_and(|ends| ends != [End::Wall; 2]);
    let needs_exact_ends =
        is_open && data.jumps().is_empty() && !(data.has_flat_ends() && model.source().is_none());
    let has_one_wall = is_open && data.ends.is_some_and(|ends| ends.contains(&End::Wall));
    let scheme = match keys.scheme {
        Some(SchemeName(Some(scheme))) => scheme,
        _ if elements.is_some() => Scheme::Legendre,
        None if preset.is_of_paper => preset.scheme,
        _ if model.needs_entropy_fix(spacing) => Scheme::Weno5,
        _ if Scheme::Fourier.objection(&equation, &ends).is_none()
            && !needs_exact_ends
            && !has_one_wall =>
        {
            Scheme::Fourier
        }
        _ => Scheme::Legendre,
    };
    let counts = match scheme {
        Scheme::Legendre | Scheme::Chebyshev => {
            8..=(MOST_IN_ELEMENT * elements.unwrap_or(1)).min(MOST_POINTS)
        }
        Scheme::Fd4 => 5..=MOST_POINTS,
        _ => 8..=MOST_POINTS,
    };
    let points = count(keys.points, counts).map_err(|cause| refusal("points", cause))?;
    let mut on = match elements {
        Some(_) if scheme != Scheme::Legendre => {
            return Err(refusal("elements", "only the scheme legendre has elements"));
        }
        Some(elements @ 2..) => Discretisation::of_elements(elements, points, data.domain)
            .map_err(|cause| refusal("elements", cause))?,
        _ => Discretisation::new(scheme, points, data.domain, &ends)?,
    };
    on.filter_order = keys.filter_order.as_ref().map_or(on.filter_order, |order| order.0);
    on.dealias = keys.dealias.unwrap_or(false);
    on.limits = keys.limiter.unwrap_or(true);
    let is_papers_fd4 =
        preset.scheme == Scheme::Fd4 && scheme == Scheme::Fd4 && data.ends == Preset::INFLOW;
    on.boundary_order = model.boundary_order().or(is_papers_fd4.then_some(2));
    on.check(&equation, &ends)?;
    Ok(on)
}

/// The scheme in words.
pub(super) fn text(on: &Discretisation) -> String {
    let scheme = match on.grid.kind() {
        GridKind::Elements => format!("{} in {} elements", on.scheme, on.grid.elements().len()),
        _ => on.scheme.to_string(),
    };
    format!("the scheme {scheme} on {} points", on.grid.points())
}
