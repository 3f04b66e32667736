//! [Fourier collocation](super::fourier) of a scalar law, on a bundle of periodic lines.

use std::f64::consts::TAU;

use ringless_basis::{Complex64, ExponentialFilter, Grid};

use super::{LineScheme, StepLimits, Terms};
use crate::Ends;
use crate::lanes::convolution::Convolution;
use crate::lanes::vectors::Vectors;
use crate::physics::equation::AxisLaw;

pub(super) struct FourierBundle {
    spacing: f64,
    /// It has the factors −ik for f, and Lₖ for u.
    rate: Convolution,
    filter: Option<Convolution>,
}

impl FourierBundle {
    pub fn new(grid: &Grid, terms: Terms, filter_order: u32, vectors: Vectors) -> Self {
        let (points, length) = (grid.points(), grid.interval().length());
        let convolution = |factors: &dyn Fn(usize) -> (Complex64, Complex64)| {
            let factors: (Vec<_>, Vec<_>) = (0..=points / 2).map(factors).unzip();
            Convolution::new((points, points), factors.into(), Some(vectors))
        };
        let rate = convolution(&|mode| {
            let k = TAU * mode as f64 / length;
            let ik = Complex64::new(0.0, if 2 * mode < points { k } else { 0.0 });
            (-ik, terms.factor(k, ik))
        });
        let filter = ExponentialFilter::new(filter_order).map(|filter| {
            convolution(&|k| (filter.factor(2.0 * k as f64 / points as f64).into(), 0.0.into()))
        });
        Self { spacing: length / points as f64, rate, filter }
    }
}

impl LineScheme for FourierBundle {
    fn rate(&mut self, law: &AxisLaw, _: &Ends, terms: Terms, u: &[f64], rate: &mut [f64]) {
        let [f, own] = self.rate.inputs();
        if terms.flux {
            law.fluxes(u, f)
        } else {
            f.fill(0.0)
        }
        let weights = terms.has_linear().then(|| {
            own.copy_from_slice(u);
            &[1.0; Vectors::MOST_LANES][..]
        });
        rate.copy_from_slice(&self.rate.apply(weights)[..u.len()]);
    }

    fn filter(&mut self, _: &AxisLaw, _: &Ends, u: &mut [f64]) {
        if let Some(filter) = &mut self.filter {
            filter.inputs()[0].copy_from_slice(u);
            u.copy_from_slice(&filter.apply(None)[..u.len()]);
        }
    }

    fn has_filter(&self) -> bool {
        self.filter.is_some()
    }

    fn lanes(&self) -> usize {
        self.rate.lanes()
    }

    fn limits(&self) -> StepLimits {
        StepLimits::of_waves(self.spacing)
    }

    fn reach(&self) -> usize {
        usize::MAX
    }
}
