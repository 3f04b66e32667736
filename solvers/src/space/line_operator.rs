//! A scheme with its limiter: all that acts on one line.

use super::limiter::Limiter;
use super::{LineScheme, Terms};
use crate::Ends;
use crate::physics::equation::AxisLaw;

pub(super) struct LineOperator {
    pub scheme: Box<dyn LineScheme>,
    /// With scratch for the linear terms, which it does not limit.
    pub limiter: Option<(Limiter, Vec<f64>)>,
}

impl LineOperator {
    /// The limiter keeps an Euler step of Δt physical. With Δt = 0 it does nothing.
    pub fn rate(
        &mut self,
        (law, ends): (&AxisLaw, &Ends),
        terms: Terms,
        dt: f64,
        q: &[f64],
        rate: &mut [f64],
    ) {
        let Some((limiter, linear)) = self.limiter.as_mut().filter(|_| terms.flux && dt > 0.0)
        else {
            return self.scheme.rate(law, ends, terms, q, rate);
        };
        self.scheme.rate(law, ends, Terms::FLUX, q, rate);
        limiter.limit_rate(law, ends, dt, q, rate);
        if terms.has_linear() {
            self.scheme.rate(law, ends, Terms { flux: false, ..terms }, q, linear);
            rate.iter_mut().zip(linear).for_each(|(rate, linear)| *rate += *linear);
        }
    }

    pub fn filter(&mut self, law: &AxisLaw, ends: &Ends, q: &mut [f64]) {
        let mut filter = |q: &mut [f64]| self.scheme.filter(law, ends, q);
        match &mut self.limiter {
            Some((limiter, _)) => limiter.limit_filter(law, ends, q, &mut filter),
            None => filter(q),
        }
    }
}
