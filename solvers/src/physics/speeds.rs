//! The speed of the fastest wave in a state.

use ringless_basis::range_of;

use super::equation::AxisLaw;

/// A scalar flux may be steepest between the values at the nodes, so their range is searched.
const SAMPLES: usize = 65;

pub(crate) struct Speeds {
    scratch: Vec<f64>,
}

impl Speeds {
    pub fn new(points: usize) -> Self {
        Self { scratch: vec![0.0; points.max(SAMPLES)] }
    }

    pub fn greatest(&mut self, law: &AxisLaw, q: &[f64]) -> f64 {
        if law.components == 1 {
            return self.greatest_between(law, range_of(q));
        }
        self.at_nodes(law, q)
    }

    /// Of a scalar law.
    pub fn greatest_between(&mut self, law: &AxisLaw, (low, high): (f64, f64)) -> f64 {
        let mut u: [f64; SAMPLES] =
            std::array::from_fn(|k| low + (high - low) * k as f64 / (SAMPLES - 1) as f64);
        u[SAMPLES - 1] = high;
        self.at_nodes(law, &u)
    }

    pub fn at_nodes(&mut self, law: &AxisLaw, q: &[f64]) -> f64 {
        let points = q.len() / law.components;
        self.scratch.resize(self.scratch.len().max(points), 0.0);
        let speeds = &mut self.scratch[..points];
        law.speeds(q, speeds);
        speeds.iter().fold(0.0, |most, speed| speed.abs().max(most))
    }
}
