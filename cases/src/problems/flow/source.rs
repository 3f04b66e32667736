//! Sources that are given as formulas in the place, the time and the fields.

use std::sync::Arc;

use ringless_basis::jobs;
use ringless_formula::Formula;
use ringless_solvers::Equation;

use super::TIME;
use super::data::{FlowData, mesh};
use crate::RunError;
use crate::description::refusal;
use crate::events::Events;
use crate::problems::line::model::Model;

#[derive(Clone)]
pub(super) struct Source {
    /// Each with the number of the quantity that it adds to.
    terms: Vec<(usize, Formula)>,
    pub events: Events,
}

impl Source {
    /// From one or more lists, with a formula for each quantity. `None` if all vanish.
    pub fn new(formulas: Vec<Formula>, data: &FlowData) -> Result<Option<Self>, RunError> {
        let numbered = (0..data.fields.len()).cycle().zip(formulas);
        let terms: Vec<_> = numbered.filter(|(_, s)| s.to_string().parse() != Ok(0.0)).collect();
        let mut events = Events::default();
        for (number, (place, fields)) in data.places().zip(data.states()).enumerate() {
            let variables = [&place[..], &fields].concat();
            for (_, formula) in &terms {
                if fields.iter().all(|u| u.is_finite()) && !formula.at(&variables).is_finite() {
                    let cause =
                        format!("`{formula}` is not finite at {:?}", &place[..data.domain.len()]);
                    return Err(refusal("sources", cause));
                } else if number < 3 || (events.is_empty() && formula.compiled().depends_on(TIME)) {
                    events.add(formula, TIME, &variables, &data.schedule);
                }
            }
        }
        Ok((!terms.is_empty()).then_some(Self { terms, events }))
    }

    /// For a state at these nodes along each axis.
    pub fn add_to(&self, equation: Equation, model: &Arc<dyn Model>, nodes: &[&[f64]]) -> Equation {
        let terms: Vec<_> =
            self.terms.iter().map(|(i, formula)| (*i, formula.compiled())).collect();
        let (model, [_, y, z]) = (Arc::clone(model), mesh(&[&[&[0.0][..]], &nodes[1..]].concat()));
        equation.with_source(move |t, x, q, rate| {
            let points = x.len() * y.len();
            let mut rows: Vec<Vec<&mut [f64]>> = y.iter().map(|_| Vec::new()).collect();
            rate.chunks_mut(x.len())
                .zip((0..y.len()).cycle())
                .for_each(|(own, row)| rows[row].push(own));
            jobs::map(rows.into_iter().enumerate(), |(row, mut rates)| {
                let state = q.chunks(points).map(|q| &q[row * x.len()..][..x.len()]);
                let (fields, t) = (model.fields(&state.collect::<Vec<_>>().concat()), [t]);
                let place = [x, &y[row..=row], &z[row..=row], &t];
                let variables: Vec<&[f64]> =
                    place.into_iter().chain(fields.iter().map(Vec::as_slice)).collect();
                terms.iter().for_each(|(i, program)| program.add(&variables, rates[*i]));
            });
        })
    }
}
