//! Plans of the fast transforms.
//!
//! The transform libraries are generic, so each crate that made its own plans would compile every
//! one of their algorithms again. These functions are compiled once.

use std::cell::RefCell;
use std::sync::Arc;

use realfft::RealFftPlanner;
pub use realfft::{ComplexToReal, RealToComplex};
use rustdct::DctPlanner;
pub use rustdct::{Dst1, TransformType2And3};
pub use rustfft::Fft;
use rustfft::FftPlanner;

/// Plans complex transforms, and keeps each plan for the next call.
pub struct Planner(FftPlanner<f64>);

impl Default for Planner {
    fn default() -> Self {
        Self(FftPlanner::new())
    }
}

impl Planner {
    /// Σⱼ uⱼ exp(−2πi jk/n).
    pub fn forward(&mut self, points: usize) -> Arc<dyn Fft<f64>> {
        self.0.plan_fft_forward(points)
    }

    /// Σₖ cₖ exp(2πi jk/n).
    pub fn inverse(&mut self, points: usize) -> Arc<dyn Fft<f64>> {
        self.0.plan_fft_inverse(points)
    }
}

/// From real values to their modes k ≥ 0.
pub fn real_forward(points: usize) -> Arc<dyn RealToComplex<f64>> {
    with_real_planner(points, RealFftPlanner::plan_fft_forward)
}

/// From the modes k ≥ 0 to real values.
pub fn real_inverse(points: usize) -> Arc<dyn ComplexToReal<f64>> {
    with_real_planner(points, RealFftPlanner::plan_fft_inverse)
}

/// The lines of a plane all ask for the same plans, so each thread keeps those of its last few sizes.
fn with_real_planner<P>(points: usize, plan: fn(&mut RealFftPlanner<f64>, usize) -> P) -> P {
    thread_local!(static RECENT: RefCell<Vec<(usize, RealFftPlanner<f64>)>> = RefCell::default());
    RECENT.with_borrow_mut(|recent| {
        let known = recent.iter().position(|(size, _)| *size == points);
        let own = known.map_or_else(|| (points, RealFftPlanner::new()), |j| recent.remove(j));
        recent.truncate(2);
        recent.insert(0, own);
        plan(&mut recent[0].1, points)
    })
}

/// The sine transforms of n cells: type II on their midpoints, and type I on their inner nodes.
pub fn sines(cells: usize) -> (Arc<dyn TransformType2And3<f64>>, Arc<dyn Dst1<f64>>) {
    let mut planner = DctPlanner::new();
    (planner.plan_dst2(cells), planner.plan_dst1(cells - 1))
}
