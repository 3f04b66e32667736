use std::sync::Arc;

use ringless_basis::fft::{self, ComplexToReal, RealToComplex};
use ringless_basis::{Complex64, ExponentialFilter};

/// A real function as values and as modes. Each transform spoils the side that it reads.
pub(crate) struct Transform {
    pub values: Vec<f64>,
    pub modes: Vec<Complex64>,
    forward: Arc<dyn RealToComplex<f64>>,
    inverse: Arc<dyn ComplexToReal<f64>>,
    scratch: Vec<Complex64>,
}

impl Transform {
    pub fn new(points: usize) -> Self {
        let (forward, inverse) = (fft::real_forward(points), fft::real_inverse(points));
        Self {
            values: forward.make_input_vec(),
            modes: forward.make_output_vec(),
            scratch: vec![
                Complex64::ZERO;
                forward.get_scratch_len().max(inverse.get_scratch_len())
            ],
            forward,
            inverse,
        }
    }

    pub fn analyse(&mut self) {
        (self.forward.process_with_scratch(&mut self.values, &mut self.modes, &mut self.scratch))
            .expect("the plan made the buffers");
        let scale = 1.0 / self.values.len() as f64;
        self.modes.iter_mut().for_each(|mode| *mode *= scale);
    }

    pub fn synthesise(&mut self) {
        // It objects only to a mean that is not real, which takes a NaN; the blow-up guard reports that.
        let _ = (self.inverse).process_with_scratch(
            &mut self.modes,
            &mut self.values,
            &mut self.scratch,
        );
    }

    /// Takes one period; or half of one with both its ends, and extends that with a sign.
    pub fn load(&mut self, u: &[f64], parity: f64) {
        let (own, mirrored) = self.values.split_at_mut(u.len());
        own.copy_from_slice(u);
        mirrored.iter_mut().zip(u.iter().rev().skip(1)).for_each(|(image, u)| *image = parity * u);
    }

    /// Multiplies each mode of u by a factor.
    pub fn filter(&mut self, u: &mut [f64], parity: f64, factors: &[f64]) {
        self.load(u, parity);
        self.analyse();
        self.modes.iter_mut().zip(factors).for_each(|(mode, sigma)| *mode *= sigma);
        self.synthesise();
        u.copy_from_slice(&self.values[..u.len()]);
    }
}

/// σₖ for the modes of a period of so many points; none if the order is 0.
pub(crate) fn filter_factors(order: u32, points: usize) -> Vec<f64> {
    let factors = |filter: ExponentialFilter| {
        (0..=points / 2).map(move |k| filter.factor(k as f64 / (points / 2) as f64))
    };
    ExponentialFilter::new(order).into_iter().flat_map(factors).collect()
}
