//! Sources that are given as formulas in x, t and the fields.

use ringless_basis::{Grid, rounded};
use ringless_formula::Formula;
use ringless_solvers::Equation;

use super::data::{LineData, MOST_FIELDS};
use super::projection;
use crate::description::refusal;
use crate::events::Events;
use crate::{RunError, Schedule};

pub(crate) struct Source {
    /// One for each field.
    pub formulas: Vec<Formula>,
    /// The longest step that follows its dependence on the fields.
    pub longest_step: f64,
    pub events: Events,
    /// A state of the data.
    state: Vec<f64>,
}

impl Source {
    /// It is examined at some states. `None` if it vanishes.
    pub fn new(
        key: &str,
        formulas: Vec<Formula>,
        data: &LineData,
        states: &[Vec<f64>],
    ) -> Result<Option<Self>, RunError> {
        if formulas.iter().all(|formula| formula.to_string().parse() == Ok(0.0)) {
            return Ok(None);
        }
        let (x, mut rate, mut events) = (data.domain.cell_centres(64), 0.0f64, Events::default());
        let mut values = x.clone();
        for formula in &formulas {
            let program = formula.compiled();
            let slopes: Vec<_> = (0..formulas.len()).map(|i| formula.derivative(2 + i)).collect();
            for (t, q) in
                data.times().step_by(256).flat_map(|t| states.iter().map(move |q| ([t], q)))
            {
                let variables: Vec<&[f64]> = [&x[..], &t].into_iter().chain(q.chunks(1)).collect();
                program.write(&variables, &mut values);
                if let Some(j) = values.iter().position(|s| !s.is_finite()) {
                    let fields = data
                        .fields
                        .iter()
                        .zip(q)
                        .map(|(field, q)| format!(", {} = {q}", field.name));
                    return Err(refusal(
                        key,
                        format!(
                            "it is not finite at x = {}, t = {}{}",
                            x[j],
                            t[0],
                            String::from_iter(fields)
                        ),
                    ));
                }
                for slope in &slopes {
                    slope.write(&variables, &mut values);
                    rate = values
                        .iter()
                        .filter(|slope| slope.is_finite())
                        .fold(rate, |most, slope| slope.abs().max(most));
                }
            }
            // A source may act on a small part of the domain, and vanish at one of the states.
            let [first, last] = [&states[0], &states[states.len() - 1]];
            let mut places = vec![x[x.len() / 2 + 3]];
            if program.depends_on(0) {
                let middle = [0.0, 0.5 * (data.schedule.start() + data.schedule.end())];
                let changes =
                    formula.changes(0, &[&middle[..], last].concat(), [data.end(0), data.end(1)]);
                let near = 1e-9 * data.domain.length();
                places.extend(
                    changes.iter().take(2).map(|change| change.at + near).chain([x[5], x[58]]),
                );
            }
            let has_fields = (0..first.len()).any(|i| program.depends_on(2 + i));
            for (number, &x) in
                places.iter().chain(places.first().filter(|_| has_fields)).enumerate()
            {
                let q = if number < places.len() { last } else { first };
                events.add(formula, 1, &[&[x, 0.0][..], q].concat(), &data.schedule);
            }
            // One that is also brief has vanished at all of those.
            for &x in x.iter().filter(|_| program.depends_on(0)) {
                if events.is_empty() {
                    events.add(formula, 1, &[&[x, 0.0][..], last].concat(), &data.schedule);
                }
            }
        }
        Ok(Some(Self {
            formulas,
            longest_step: 0.25 / rate,
            events,
            state: states[states.len() - 1].clone(),
        }))
    }

    /// A source is taken at the nodes alone, so they must get its integral right.
    pub fn warning(&self, grid: &Grid, schedule: &Schedule) -> Option<String> {
        let (times, domain) = (self.events.times(schedule, 2), grid.interval());
        let errors = |formula: &Formula, t: f64| {
            let variables = [&[0.0, t][..], &self.state].concat();
            let changes = formula.changes(0, &variables, [domain.start(), domain.end()]);
            projection::is_needed(grid, &changes).then_some(())?;
            let s = |x: f64| formula.at(&[&[x][..], &variables[1..]].concat());
            let (means, samples) = (
                projection::cell_means(grid, &s, &changes),
                Vec::from_iter(grid.nodes().iter().map(|&x| s(x))),
            );
            let size = grid.integrate(&Vec::from_iter(means.iter().map(|mean| mean.abs())));
            Some((grid.integrate(&samples) - grid.integrate(&means)).abs() / size)
                .filter(|&share| share > 0.01)
        };
        let share = self
            .formulas
            .iter()
            .find_map(|formula| times.iter().find_map(|&t| errors(formula, t)))?;
        Some(format!(
            "the source changes within a cell, so its values at the nodes miss its integral by {} %; use more points, or smooth it",
            rounded(100.0 * share, 1)
        ))
    }

    pub fn add_to(&self, equation: Equation) -> Equation {
        let programs: Vec<_> = self.formulas.iter().map(Formula::compiled).collect();
        equation.with_source(move |t, x, q, rate| {
            let (t, mut variables) = ([t], [x; MOST_FIELDS + 2]);
            variables[1] = &t;
            variables[2..]
                .iter_mut()
                .zip(q.chunks(x.len()))
                .for_each(|(variable, q)| *variable = q);
            programs
                .iter()
                .zip(rate.chunks_mut(x.len()))
                .for_each(|(program, rate)| program.add(&variables, rate));
        })
    }
}
