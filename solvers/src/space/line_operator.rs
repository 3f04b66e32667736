//! A scheme with its limiter: all that acts on one line, or on a bundle.

use ringless_basis::Grid;

use super::gentle::Change;
use super::limiter::Limiter;
use super::{LineScheme, Terms};
use crate::Ends;
use crate::physics::equation::AxisLaw;

pub(super) struct LineOperator {
    pub scheme: Box<dyn LineScheme>,
    limited: Option<Limited>,
}

/// The limiter works on one line at a time.
struct Limited {
    limiter: Limiter,
    /// That of a whole bundle.
    change: Change,
    /// Scratch for a line: its ends, its state and its rate.
    ends: Ends,
    line: [Vec<f64>; 2],
}

impl LineOperator {
    pub fn new(scheme: Box<dyn LineScheme>, law: &AxisLaw, grid: &Grid, limits: bool) -> Self {
        let limited = Limiter::of(law, grid).filter(|_| limits).map(|limiter| Limited {
            limiter,
            change: Change::new(law.components, grid.points(), scheme.lanes()),
            ends: Ends::of_bundle(law.components, 1),
            line: [(); 2].map(|()| vec![0.0; law.components * grid.points()]),
        });
        Self { scheme, limited }
    }

    pub fn limiter(&mut self) -> Option<&mut Limiter> {
        self.limited.as_mut().map(|limited| &mut limited.limiter)
    }

    /// The limiter keeps an Euler step of Δt physical. With Δt = 0 it does nothing.
    pub fn rate(
        &mut self,
        (law, ends): (&AxisLaw, &Ends),
        terms: Terms,
        dt: f64,
        q: &[f64],
        rate: &mut [f64],
    ) {
        let Some(Limited { limiter, change, ends: own, line: [line, scratch] }) =
            self.limited.as_mut().filter(|_| terms.flux && dt > 0.0)
        else {
            return self.scheme.rate(law, ends, terms, q, rate);
        };
        self.scheme.rate(law, ends, Terms::FLUX, q, rate);
        match self.scheme.lanes() {
            1 => limiter.limit_rate(law, ends, dt, q, rate),
            lanes => change.harsh_lanes(law, q, Some((dt, rate))).for_each(|lane| {
                own.take_lines(ends, lane..lane + 1, (law.components, 1));
                take(q, lane, line);
                take(rate, lane, scratch);
                limiter.limit_rate(law, own, dt, line, scratch);
                put(scratch, lane, rate, lanes);
            }),
        }
        // The linear terms are not limited. A limited scheme that has them takes no bundles.
        if terms.has_linear() {
            self.scheme.rate(law, ends, Terms { flux: false, ..terms }, q, scratch);
            rate.iter_mut().zip(scratch).for_each(|(rate, linear)| *rate += *linear);
        }
    }

    /// Neither does one that has a filter.
    pub fn filter(&mut self, law: &AxisLaw, ends: &Ends, q: &mut [f64]) {
        let mut filter = |q: &mut [f64]| self.scheme.filter(law, ends, q);
        match &mut self.limited {
            Some(limited) => limited.limiter.limit_filter(law, ends, q, &mut filter),
            None => filter(q),
        }
    }

    /// Makes a state physical, if there is a limiter.
    pub fn repair(&mut self, law: &AxisLaw, q: &mut [f64]) {
        if let Some(Limited { limiter, line: [line, _], .. }) = &mut self.limited {
            for lane in 0..self.scheme.lanes() {
                take(q, lane, line);
                limiter.repair(law, line);
                put(line, lane, q, self.scheme.lanes());
            }
        }
    }
}

fn take(bundle: &[f64], lane: usize, line: &mut [f64]) {
    let nodes = bundle.chunks_exact(bundle.len() / line.len());
    line.iter_mut().zip(nodes).for_each(|(value, node)| *value = node[lane]);
}

fn put(line: &[f64], lane: usize, bundle: &mut [f64], lanes: usize) {
    line.iter().zip(bundle.chunks_exact_mut(lanes)).for_each(|(value, node)| node[lane] = *value);
}
