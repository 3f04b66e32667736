//! The truth of a problem whose data depend on the distance r from a centre alone: a fine WENO5 run
//! on a line. In d dimensions the spreading of the flow is a source,
//!
//! ```text
//! qₜ + f(q)ᵣ = −(d − 1) (u/r) (ρ, ρu, E + p)
//! ```

use std::sync::{Arc, OnceLock};

use ringless_basis::{Interval, range_of};
use ringless_solvers::{Discretisation, End, Ends, Scheme, StepSize, Stepper, System, TimeLoop};

use super::data::{mesh, values_at};
use super::run::Setup;
use crate::problems::line::data::changes_of;
use crate::problems::line::initial::projected;
use crate::problems::line::model::Model;

/// The line has so many times as many points as the run has along it, within some bounds.
const REFINEMENT: f64 = 12.0;
const POINTS: [f64; 2] = [2000.0, 6000.0];
/// The symmetry is tested at up to so many nodes a side.
const TESTED: [usize; 2] = [256, 48];

pub(super) struct Radial {
    setup: Setup,
    /// The law on a line.
    model: Arc<dyn Model>,
    centre: [f64; 3],
    /// The first field at each snapshot.
    stored: OnceLock<Vec<Option<Profile>>>,
}

/// A field at equally spaced distances from the centre.
#[derive(Clone)]
pub(super) struct Profile {
    centre: [f64; 3],
    spacing: f64,
    pub values: Arc<[f64]>,
}

impl Profile {
    pub fn at(&self, points: &[Vec<f64>; 3]) -> Vec<f64> {
        let value = |r: f64| {
            let j = ((r / self.spacing) as usize).min(self.values.len() - 2);
            self.values[j] + (r / self.spacing - j as f64) * (self.values[j + 1] - self.values[j])
        };
        distances(self.centre, points).into_iter().map(value).collect()
    }
}

fn distances(centre: [f64; 3], points: &[Vec<f64>; 3]) -> Vec<f64> {
    let square =
        |j: usize| (0..3).map(|axis| (points[axis][j] - centre[axis]).powi(2)).sum::<f64>();
    (0..points[0].len()).map(|j| square(j).sqrt()).collect()
}

impl Radial {
    /// `None` unless the data are radial about the middle of the domain, or about the origin.
    pub fn of(setup: &Setup, model: Arc<dyn Model>) -> Option<Self> {
        let (data, rank) = (&setup.data, setup.on.len());
        (setup.source.is_none() && !data.has_functions() && !data.sides.has_inflow())
            .then_some(())?;
        let thinned = |on: &Discretisation| {
            on.grid
                .nodes()
                .iter()
                .copied()
                .step_by(on.grid.points().div_ceil(TESTED[rank - 2]))
                .collect()
        };
        let nodes: Vec<Vec<f64>> = setup.on.iter().map(thinned).collect();
        let nodes = mesh(&nodes.iter().map(Vec::as_slice).collect::<Vec<_>>());
        let is_radial = |&centre: &[f64; 3]| {
            let r = distances(centre, &nodes);
            data.initial.iter().enumerate().all(|(i, formula)| {
                let (axis, values) =
                    (i.checked_sub(1).filter(|&axis| axis < rank), values_at(formula, &nodes, 0.0));
                // A node may lie on a jump.
                let sides = [1.0 - 1e-11, 1.0 + 1e-11].map(|factor| {
                    let mut along_x = centre.map(|x| vec![x; r.len()]);
                    along_x[0].iter_mut().zip(&r).for_each(|(x, r)| *x += factor * r);
                    values_at(&data.initial[axis.map_or(i, |_| 1)], &along_x, 0.0)
                });
                let size = values.iter().fold(0.0, |most, u| u.abs().max(most));
                (0..r.len()).filter(|&j| r[j] > 0.0).all(|j| {
                    let cosine = axis.map_or(1.0, |axis| (nodes[axis][j] - centre[axis]) / r[j]);
                    let (low, high) = range_of(&sides.each_ref().map(|side| cosine * side[j]));
                    (low - 1e-8 * size..=high + 1e-8 * size).contains(&values[j])
                })
            })
        };
        let middle =
            std::array::from_fn(|axis| data.domain.get(axis).map_or(0.0, |side| side.point(0.0)));
        let is_inside =
            |centre: &[f64; 3]| data.domain.iter().zip(centre).all(|(side, &x)| side.contains(x));
        let centre = [middle, [0.0; 3]].into_iter().filter(is_inside).find(is_radial)?;
        Some(Self { setup: setup.alone(), model, centre, stored: OnceLock::new() })
    }

    /// The first field at a time, unless a wave has reached a side that would answer it.
    pub fn profile(&self, t: f64) -> Option<Profile> {
        let times = self.setup.data.schedule.snapshots();
        match times.iter().position(|&own| own == t) {
            Some(frame) => self
                .stored
                .get_or_init(|| self.solve(times).unwrap_or_default())
                .get(frame)?
                .clone(),
            None => self.solve(&[t])?.pop()?,
        }
    }

    /// The distances to the farthest corner, to the nearest side, and to the nearest that sends
    /// waves back. A wall through the centre is a line of symmetry, and does not count.
    fn extent(&self) -> (f64, [f64; 2]) {
        let (data, mut squares, mut nearest) = (&self.setup.data, 0.0, [f64::INFINITY; 2]);
        for (axis, (side, x)) in data.domain.iter().zip(self.centre).enumerate() {
            let ways = [x - side.start(), side.end() - x];
            squares += ways[0].max(ways[1]).powi(2);
            for (side, way) in ways.into_iter().enumerate() {
                match data.sides.kind(axis, side) {
                    Some(End::Wall) if way == 0.0 => {}
                    Some(End::Outflow) => nearest[0] = nearest[0].min(way),
                    _ => nearest = nearest.map(|own| own.min(way)),
                }
            }
        }
        (squares.sqrt(), nearest)
    }

    fn solve(&self, times: &[f64]) -> Option<Vec<Option<Profile>>> {
        let (Setup { data, on, .. }, (farthest, nearest)) = (&self.setup, self.extent());
        let (length, rank) = (1.05 * farthest, on.len());
        let own = on[0].grid.points() as f64 * length / data.domain[0].length();
        let points = (REFINEMENT * own).clamp(POINTS[0], POINTS[1]) as usize;
        let (line, ends) = (
            Interval::new(self.centre[0], self.centre[0] + length).ok()?,
            Ends::new(End::Wall, End::Outflow),
        );
        let on = Discretisation::new(Scheme::Weno5, points, line, &ends).ok()?;
        let mut formulas = data.along(0, self.centre);
        formulas.drain(2..=rank);
        let state = projected(&on, &*self.model, &formulas, &changes_of(&formulas, line, false));
        let state = state.unwrap_or_else(|| {
            let mut state: Vec<f64> =
                formulas.iter().flat_map(|u| u.at_points(&[on.grid.nodes()])).collect();
            self.model.conserve(&mut state);
            state
        });

        let (spacing, plain, mut flux) =
            (length / (points - 1) as f64, self.model.equation(), state.clone());
        let equation = self.model.equation().with_source(move |_, _, q, rate| {
            plain.law().flux_along(0, q, &mut flux);
            // The pressure pushes the momentum along r, but does not spread with it.
            (0..points).for_each(|j| flux[points + j] = q[points + j].powi(2) / q[j]);
            for (rate, flux) in rate.chunks_mut(points).zip(flux.chunks(points)) {
                let spreading = |j: usize| (rank - 1) as f64 * flux[j] / (j as f64 * spacing);
                // At the centre f/r is f′.
                rate.iter_mut().enumerate().for_each(|(j, rate)| *rate -= spreading(j.max(1)));
            }
        });
        let mut system = System::new(equation, [(on, ends)], &state).ok()?;
        system.set_state(0.0, state.clone());
        // Past a side the gas must start at rest, or the line would send waves in from there.
        let is_calm = |fields: &[Vec<f64>], from: f64| {
            let (first, (low, high)) = ((from / spacing) as usize, range_of(&fields[1]));
            let is_flat = |u: &Vec<f64>| {
                let ((low, high), (least, most)) = (range_of(u), range_of(u.iter().skip(first)));
                most - least <= 1e-6 * (high - low)
            };
            first >= points
                || (fields.iter().all(is_flat)
                    && fields[1][points - 1].abs() <= 1e-6 * (high - low))
        };
        is_calm(&self.model.fields(&state), nearest[0]).then_some(())?;
        let (mut run, mut is_undisturbed) = (TimeLoop::new(system, 0.0, StepSize::Cfl(1.0)), true);
        let profile = |&t: &f64| {
            run.advance_to(t).ok()?;
            let mut fields = self.model.fields(run.stepper().state());
            is_undisturbed &= is_calm(&fields, nearest[1]);
            is_undisturbed.then(|| Profile {
                centre: self.centre,
                spacing,
                values: fields.swap_remove(0).into(),
            })
        };
        Some(times.iter().map(profile).collect())
    }
}
