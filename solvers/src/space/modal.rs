//! The operator of a Fourier line in its modes, where the linear terms are diagonal.

use ringless_basis::Complex64;

use super::Terms;
use super::fourier::Fourier;
use super::operator::Operator;
use crate::physics::equation::AxisLaw;

impl Operator {
    /// Lₖ for each mode of each quantity; `None` on another scheme.
    pub fn linear_modes(&mut self) -> Option<Vec<Complex64>> {
        let (terms, (law, scheme)) = (Terms::linear(&self.equation), self.axes[0].parts());
        Some(Fourier::of(scheme)?.linear(terms).collect::<Vec<_>>().repeat(law.components))
    }

    fn fourier(&mut self) -> (&AxisLaw, &mut Fourier) {
        let (law, scheme) = self.axes[0].parts();
        (law, Fourier::of(scheme).expect("only the Fourier scheme takes exponential steps"))
    }

    /// Adds the modes of every quantity.
    pub fn add_modes(&mut self, q: &[f64], modes: &mut [Complex64]) {
        let (law, fourier) = self.fourier();
        for (i, modes) in modes.chunks_mut(fourier.transform.modes.len()).enumerate() {
            fourier.analyse(law, q, i);
            modes.iter_mut().zip(&fourier.transform.modes).for_each(|(sum, mode)| *sum += mode);
        }
    }

    /// The values from those modes.
    pub fn synthesise(&mut self, modes: &[Complex64], q: &mut [f64]) {
        let (points, (_, Fourier { transform, .. })) = (self.slab.points(), self.fourier());
        for (modes, q) in modes.chunks(transform.modes.len()).zip(q.chunks_mut(points)) {
            transform.modes.copy_from_slice(modes);
            transform.synthesise();
            q.copy_from_slice(&transform.values[..q.len()]);
        }
    }

    /// The modes of −f(q)ₓ + s. `source` is scratch for their values.
    pub fn nonlinear_modes(
        &mut self,
        t: f64,
        q: &[f64],
        source: &mut [f64],
        rates: &mut [Complex64],
    ) {
        let (law, fourier) = self.fourier();
        if fourier.flux_form.is_some() {
            self.rate(Terms::FLUX, t, q, source);
            rates.fill(Complex64::ZERO);
            return self.add_modes(source, rates);
        }
        fourier.flux_modes(law, q, rates);
        if self.equation.source.is_some() {
            source.fill(0.0);
            self.add_source(t, q, source);
            self.add_modes(source, rates);
        }
    }
}
