//! Filtered Fourier collocation. The flux is formed at the nodes and differentiated mode by mode:
//!
//! ```text
//! dq̂ₖ/dt = −ik f̂ₖ + Lₖ q̂ₖ,    Lₖ = −ν k² + iδ k³
//! ```
//!
//! With dealiasing the flux is formed on half as many nodes again (the 3/2 rule), which makes a
//! quadratic f̂ exact for the modes that are kept.
//!
//! Between walls the period is twice the domain: each quantity is extended evenly or oddly, as
//! a mirror shows it, and its flux the other way.
//!
//! A system, and any law between open ends, takes its flux and its filter in [flux form](FluxForm).

use std::any::Any;
use std::f64::consts::TAU;

use ringless_basis::{Complex64, Grid};

use super::flux_form::FluxForm;
use super::{LineScheme, StepLimits, Terms};
use crate::Ends;
use crate::lanes::transform::{Transform, filter_factors};
use crate::physics::equation::AxisLaw;

pub(crate) struct Fourier {
    points: usize,
    spacing: f64,
    /// k for each mode; and ik, which is 0 for an even period's last mode, since that has no sine.
    wavenumbers: Vec<(f64, Complex64)>,
    pub transform: Transform,
    /// The finer one of the 3/2 rule, with the state on it.
    fine: Option<(Transform, Vec<f64>)>,
    /// σₖ; empty without a filter.
    filter: Vec<f64>,
    /// Scratch for f at the nodes, and for the modes of every quantity's rate.
    flux: Vec<f64>,
    rates: Vec<Complex64>,
    pub flux_form: Option<FluxForm>,
}

impl Fourier {
    pub fn new(grid: &Grid, components: usize, filter_order: u32, dealias: bool) -> Self {
        let (points, length) = (grid.points(), grid.interval().length());
        let (count, period) =
            if grid.is_periodic() { (points, length) } else { (2 * points - 2, 2.0 * length) };
        let wavenumber = |mode: usize| {
            let k = TAU * mode as f64 / period;
            (k, Complex64::new(0.0, if 2 * mode < count { k } else { 0.0 }))
        };
        let fine = dealias.then_some((3 * count).div_ceil(2));
        Self {
            points,
            spacing: period / count as f64,
            wavenumbers: (0..=count / 2).map(wavenumber).collect(),
            transform: Transform::new(count),
            fine: fine.map(|count| (Transform::new(count), vec![0.0; components * count])),
            filter: filter_factors(filter_order, count),
            flux: vec![0.0; components * fine.unwrap_or(points)],
            rates: vec![Complex64::ZERO; components * (count / 2 + 1)],
            flux_form: None,
        }
    }

    pub fn in_flux_form(self, flux_form: FluxForm) -> Self {
        Self { flux_form: Some(flux_form), filter: Vec::new(), ..self }
    }

    /// A scheme, if it is this one, in whose modes the linear terms are diagonal.
    pub fn of(space: &mut dyn LineScheme) -> Option<&mut Self> {
        (space as &mut dyn Any).downcast_mut()
    }

    /// Lₖ for each mode.
    pub fn linear(&self, terms: Terms) -> impl Iterator<Item = Complex64> {
        self.wavenumbers.iter().map(move |&(k, ik)| terms.factor(k, ik))
    }

    /// Leaves the modes of quantity i in the transform.
    pub fn analyse(&mut self, law: &AxisLaw, q: &[f64], i: usize) {
        self.transform.load(&q[i * self.points..][..self.points], law.parity(i));
        self.transform.analyse();
    }

    /// Writes the modes of −f(q)ₓ for every quantity, on a period or between walls.
    pub fn flux_modes(&mut self, law: &AxisLaw, q: &[f64], rates: &mut [Complex64]) {
        let Self { transform, fine, flux, wavenumbers, points, .. } = self;
        let paired = transform.values.len().div_ceil(2);
        if let Some((fine, state)) = fine {
            let parts = q.chunks(*points).zip(state.chunks_mut(fine.values.len()));
            for (i, (q, refined)) in parts.enumerate() {
                transform.load(q, law.parity(i));
                transform.analyse();
                fine.modes.fill(Complex64::ZERO);
                fine.modes[..paired].copy_from_slice(&transform.modes[..paired]);
                fine.synthesise();
                refined.copy_from_slice(&fine.values);
            }
        }
        let (transform, q) = fine.as_mut().map_or((transform, q), |(fine, state)| (fine, state));
        law.fluxes(q, flux);
        let fluxes = flux.chunks(q.len() / law.components);
        for (i, (f, rates)) in fluxes.zip(rates.chunks_mut(wavenumbers.len())).enumerate() {
            transform.load(f, -law.parity(i));
            transform.analyse();
            for ((rate, f_hat), (_, ik)) in
                rates.iter_mut().zip(&transform.modes).zip(&*wavenumbers)
            {
                *rate = -ik * f_hat;
            }
        }
    }
}

impl LineScheme for Fourier {
    fn rate(&mut self, law: &AxisLaw, ends: &Ends, terms: Terms, q: &[f64], rate: &mut [f64]) {
        if let Some(flux_form) = self.flux_form.as_mut().filter(|_| terms.flux) {
            flux_form.rate(law, ends, terms, q, rate);
            if !terms.has_linear() {
                return;
            }
        }
        let mut all = std::mem::take(&mut self.rates);
        let adds = terms.flux && self.flux_form.is_some();
        match terms.flux && !adds {
            true => self.flux_modes(law, q, &mut all),
            false => all.fill(Complex64::ZERO),
        }
        for (i, rates) in all.chunks_mut(self.wavenumbers.len()).enumerate() {
            if terms.has_linear() {
                self.analyse(law, q, i);
                let linear = self.linear(terms).zip(&self.transform.modes);
                rates.iter_mut().zip(linear).for_each(|(rate, (l, q_hat))| *rate += l * q_hat);
            }
            self.transform.modes.copy_from_slice(rates);
            self.transform.synthesise();
            let values =
                rate[i * self.points..][..self.points].iter_mut().zip(&self.transform.values);
            values.for_each(|(rate, value)| *rate = if adds { *rate + value } else { *value });
        }
        self.rates = all;
    }

    fn filter(&mut self, law: &AxisLaw, _: &Ends, q: &mut [f64]) {
        if self.filter.is_empty() {
            return;
        }
        for (i, q) in q.chunks_mut(self.points).enumerate() {
            self.transform.filter(q, law.parity(i), &self.filter);
        }
    }

    fn has_filter(&self) -> bool {
        !self.filter.is_empty()
    }

    fn damping(&mut self, law: &AxisLaw, ends: &Ends, terms: Terms, q: &[f64], rate: &mut [f64]) {
        match &mut self.flux_form {
            Some(flux_form) => flux_form.damping(law, ends, terms, q, rate),
            None => rate.fill(0.0),
        }
    }

    fn limits(&self) -> StepLimits {
        self.flux_form.as_ref().map_or(StepLimits::of_waves(self.spacing), FluxForm::limits)
    }

    fn reach(&self) -> usize {
        self.points
    }
}
