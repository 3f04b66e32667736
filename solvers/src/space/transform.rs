use std::sync::Arc;

use ringless_basis::fft::{self, ComplexToReal, Fft, Planner, RealToComplex};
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

/// Transforms two real periods at once, as the parts of a complex one.
pub(super) struct PairedTransform {
    plans: [Arc<dyn Fft<f64>>; 2],
    pub line: Vec<Complex64>,
    scratch: Vec<Complex64>,
}

impl PairedTransform {
    pub fn new(points: usize) -> Self {
        let mut planner = Planner::default();
        let plans = [planner.forward(points), planner.inverse(points)];
        let scratch = plans[0].get_inplace_scratch_len().max(plans[1].get_inplace_scratch_len());
        Self { plans, line: vec![Complex64::ZERO; points], scratch: vec![Complex64::ZERO; scratch] }
    }

    /// From the factors of the modes k ≥ 0, writes those that `multiply` takes.
    pub fn complete(&self, half: impl Iterator<Item = Complex64>, all: &mut Vec<Complex64>) {
        let count = self.line.len();
        all.clear();
        all.extend(half.map(|factor| factor / count as f64));
        (all.len()..count).for_each(|k| all.push(all[count - k].conj()));
    }

    pub fn multiply_line(&mut self, factors: &[Complex64]) {
        self.plans[0].process_with_scratch(&mut self.line, &mut self.scratch);
        self.line.iter_mut().zip(factors).for_each(|(z, factor)| *z *= factor);
        self.plans[1].process_with_scratch(&mut self.line, &mut self.scratch);
    }

    /// Multiplies the modes of every line. Lines of different quantities share no transform, since
    /// the larger would spoil the smaller with its rounding.
    pub fn multiply(&mut self, q: &mut [f64], components: usize, factors: &[Complex64]) {
        let (count, each) = (self.line.len(), q.len() / components);
        for pair in q.chunks_mut(each).flat_map(|lines| lines.chunks_mut(2 * count)) {
            let (first, second) = pair.split_at_mut(count);
            let parts = first.iter().zip(if second.is_empty() { &*first } else { &*second });
            self.line.iter_mut().zip(parts).for_each(|(z, (&a, &b))| *z = Complex64::new(a, b));
            self.multiply_line(factors);
            first.iter_mut().zip(&self.line).for_each(|(u, z)| *u = z.re);
            second.iter_mut().zip(&self.line).for_each(|(u, z)| *u = z.im);
        }
    }
}

/// σₖ for the modes of a period of so many points; none if the order is 0.
pub(crate) fn filter_factors(order: u32, points: usize) -> Vec<f64> {
    let factors = |filter: ExponentialFilter| {
        (0..=points / 2).map(move |k| filter.factor(k as f64 / (points / 2) as f64))
    };
    ExponentialFilter::new(order).into_iter().flat_map(factors).collect()
}
