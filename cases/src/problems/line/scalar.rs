//! uₜ + f(u)ₓ + δ uₓₓₓ = ν uₓₓ + s(x, t, u), with f and s as formulas.

use std::sync::Arc;

use ringless_analysis::Truth;
use ringless_basis::{Interval, rounded};
use ringless_solvers::burgers::{self, Burgers};
use ringless_solvers::{Discretisation, End, Equation, Scheme};
use serde::Deserialize;

use super::data::{DataKeys, DataRules, FieldKeys, FirstField, LineData};
use super::model::Model;
use super::problem;
use super::scheme::{LineKeys, Preset};
use super::source::Source;
use crate::description::values::{Count, NotNegative};
use crate::description::{Description, choose, keys_of};
use crate::exact::{Antiderivative, CELLS, Data, cole_hopf, entropy};
use crate::flux::{Flux, Shape};
use crate::problems::solver::{Built, Context, FILTER_ADVICE, Solver};
use crate::schedule::TimeKeys;

pub(crate) const SOLVER: Solver = Solver {
    name: "scalar",
    keys: &[
        keys_of::<ScalarKeys>,
        keys_of::<LineKeys>,
        keys_of::<DataKeys>,
        keys_of::<FirstField>,
        keys_of::<TimeKeys>,
    ],
    reconstructs: true,
    build: |keys, context| build(keys, context, Preset::ANY),
};

pub(crate) const BURGERS_LEGENDRE: Solver = Solver {
    name: "burgers-legendre",
    build: |keys, context| build(keys, context, Preset::of_paper(Scheme::Legendre, None)),
    ..SOLVER
};

pub(crate) const BURGERS_FOURIER: Solver = Solver {
    name: "burgers-fourier",
    build: |keys, context| build(keys, context, Preset::of_paper(Scheme::Fourier, None)),
    ..SOLVER
};

pub(crate) const BURGERS_FD4: Solver = Solver {
    name: "burgers-fd4",
    build: |keys, context| build(keys, context, Preset::of_paper(Scheme::Fd4, Preset::INFLOW)),
    ..SOLVER
};

/// Central differences ring at any cell Reynolds number above 2, but stay bounded at this one.
const SAFE_REYNOLDS: f64 = 10.0;

#[derive(Deserialize)]
struct ScalarKeys {
    flux: String,
    viscosity: NotNegative,
    dispersion: Option<f64>,
    source: Option<String>,
    boundary_order: Option<Count<2, 4>>,
}

struct Scalar {
    flux: Flux,
    /// The flux, if it is one of the papers'.
    burgers: Option<Burgers>,
    viscosity: f64,
    dispersion: f64,
    source: Option<Source>,
    boundary_order: Option<usize>,
}

fn build(keys: &Description, context: &Context, preset: Preset) -> Built {
    let ScalarKeys { flux, viscosity: NotNegative(viscosity), dispersion, source, boundary_order } =
        keys.read()?;
    let follows_exact = !preset.is_of_paper || preset.scheme == Scheme::Fd4;
    let fields = vec![(FieldKeys::new("u", "u", "", false), FirstField::read(keys)?)];
    let rules = DataRules { follows_exact, viscosity, ..DataRules::new(fields, preset.ends) };
    let data = LineData::read(keys, context, rules)?;
    let built_in =
        choose(&flux, [("u^2", burgers::Flux::Square), ("u^2/2", burgers::Flux::HalfSquare)]);
    let source =
        source.map(|text| context.formula("source", &text, &["x", "t", "u"])).transpose()?;
    let range = data.range();
    let states: Vec<_> =
        (0..=16).map(|k| vec![range.0 + (range.1 - range.0) * f64::from(k) / 16.0]).collect();
    let has_source = source.as_ref().is_some_and(|source| source.to_string().parse() != Ok(0.0));
    let scalar = Scalar {
        flux: context.flux("flux", &flux, range, has_source)?,
        burgers: built_in.ok().map(|flux| Burgers::new(flux, viscosity)).transpose()?,
        viscosity,
        dispersion: dispersion.unwrap_or(0.0),
        source: Source::new("source", Vec::from_iter(source), &data, &states)?,
        boundary_order: boundary_order.map(|order| order.0),
    };
    problem::build(keys, preset, data, Arc::new(scalar))
}

impl Scalar {
    /// The initial data beyond the ends too, such that the solution on the whole line is ours; and
    /// their period, if they have one.
    fn extended(&self, data: &LineData) -> Option<(Data, Option<Interval>)> {
        let (u0, [start, end]) = (data.initial[0].clone(), [0, 1].map(|side| data.end(side)));
        let Some(ends) = data.ends else {
            return Some((Arc::new(move |x| u0.at(&[x])), Some(data.domain)));
        };
        if ends == [End::Wall; 2] {
            let parity = self.flux.parity?;
            let mirrored =
                move |x: f64| if x <= end { u0.at(&[x]) } else { parity * u0.at(&[2.0 * end - x]) };
            return Some((Arc::new(mirrored), Interval::new(start, 2.0 * end - start).ok()));
        }
        let (slowest, fastest) = self.flux.speeds;
        if ends.contains(&End::Wall) {
            None
        } else if self.flux.shape == Shape::Linear {
            // What will enter at a time is now as far outside as it moves until then.
            let ([left, right], t0) = (data.outside[0].clone(), data.schedule.start());
            let waiting = move |x: f64| match x {
                x if x < start => left.at(&[t0 + ((start - x) / fastest).max(0.0)]),
                x if x > end => right.at(&[t0 + ((end - x) / fastest).max(0.0)]),
                x => u0.at(&[x]),
            };
            Some((Arc::new(waiting), None))
        } else {
            // Otherwise a wave that has left might come back.
            let u = data.profile(0);
            let leaves_for_good =
                slowest * fastest >= 0.0 || u.is_sorted() || u.iter().rev().is_sorted();
            let held: Data = Arc::new(move |x| u0.at(&[x.clamp(start, end)]));
            (leaves_for_good && data.has_steady_ends()).then_some((held, None))
        }
    }
}

impl Model for Scalar {
    fn equation(&self) -> Equation {
        let law = self.burgers.map_or_else(|| self.flux.equation(), Burgers::equation);
        let equation = law.with_viscosity(self.viscosity).with_dispersion(self.dispersion);
        self.source.iter().fold(equation, |equation, source| source.add_to(equation))
    }

    fn text(&self) -> Vec<String> {
        let flux = self.flux.formula.to_string().replace("u^2", "u²");
        let dispersion =
            (self.dispersion != 0.0).then(|| format!(" + {} ∂³u/∂x³", self.dispersion));
        let viscosity = (self.viscosity != 0.0).then(|| format!("{} ∂²u/∂x²", self.viscosity));
        let right: Vec<String> = viscosity
            .into_iter()
            .chain(self.source.iter().map(|s| s.formulas[0].to_string()))
            .collect();
        let right = if right.is_empty() { "0".into() } else { right.join(" + ") };
        let transport = if flux.parse::<f64>().is_ok() {
            String::new()
        } else {
            format!(" + ∂({flux})/∂x")
        };
        vec![format!("∂u/∂t{transport}{} = {right}", dispersion.unwrap_or_default())]
    }

    fn exact(&self, data: &LineData, t: f64) -> Option<Truth> {
        (self.dispersion == 0.0 && self.source.is_none()).then_some(())?;
        let ((u0, period), time) = (self.extended(data)?, t - data.schedule.start());
        let u: Data = match self.viscosity {
            0.0 => entropy::solution(
                &self.flux.formula,
                u0,
                period.unwrap_or(data.domain),
                period.is_some(),
                CELLS,
                time,
            )?,
            _ => Arc::new(cole_hopf::solution(
                self.burgers?,
                Antiderivative::new(u0, period?, CELLS)?,
                time,
            )?),
        };
        Some(Truth::new(move |x| u(x), data.domain, data.ends.is_none()))
    }

    fn needs_entropy_fix(&self, spacing: f64) -> bool {
        let is_inviscid = 2.0 * self.viscosity < self.flux.fastest() * spacing;
        self.flux.shape == Shape::Mixed && self.dispersion == 0.0 && is_inviscid
    }

    fn source(&self) -> Option<&Source> {
        self.source.as_ref()
    }

    fn stays_smooth(&self, spacing: f64) -> bool {
        self.flux.is_linear() || 4.0 * self.viscosity > self.flux.fastest() * spacing
    }

    /// Every chord of the flux from the inside toward the outside has an outward speed.
    fn flows_out(&self, outward: f64, inside: &[f64], outside: &[f64]) -> bool {
        let (flux, [u, v]) = (&self.flux, [inside[0], outside[0]]);
        let mut chords = (1..=16)
            .map(|k| (v - u) * f64::from(k) / 16.0)
            .map(|du| (flux.at(u + du) - flux.at(u)) * du);
        let stays_in_range = self.source.is_none() || flux.is_linear();
        self.viscosity == 0.0
            && stays_in_range
            && outward * flux.slope(u) >= 0.0
            && chords.all(|chord| outward * chord >= 0.0)
    }

    fn boundary_order(&self) -> Option<usize> {
        self.boundary_order
    }

    fn advice(&self, _: &LineData, on: &Discretisation) -> String {
        if self.source.is_some() {
            return format!("if the source does not make it grow so, {FILTER_ADVICE}");
        } else if on.boundary_order.is_none() {
            return FILTER_ADVICE.into();
        }
        let (nu, transport) = (self.viscosity, self.flux.fastest() * on.grid.least_spacing());
        let points =
            ((on.grid.points() - 1) as f64 * transport / (nu * SAFE_REYNOLDS)).ceil() + 1.0;
        let finer =
            if points < 1e6 { format!(", or points={points} with cfl=0.9") } else { String::new() };
        format!(
            "FD4 diverges when the front is far thinner than a cell (the cell Reynolds number is {}), so try viscosity={}{finer}",
            rounded(transport / nu, 2),
            rounded(transport / SAFE_REYNOLDS, 2)
        )
    }
}
