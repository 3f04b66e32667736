use ringless_basis::Interval;

use crate::physics::equation::AxisLaw;
use crate::physics::gas::Gas;
use crate::physics::speeds::Speeds;
use crate::space::ghosts::GHOSTS;
use crate::space::weno::Weno;
use crate::space::{LineScheme, Terms};
use crate::time::stability::is_within;
use crate::{End, Ends, Equation, Evolution};

/// The Euler equations by the WENO5 scheme of Jiang and Shu, quantity by quantity, at the centres of equal cells.
/// Beyond the ends the gas keeps its initial state.
pub struct EulerWeno {
    law: AxisLaw,
    scheme: Weno,
    speeds: Speeds,
    spacing: f64,
}

impl EulerWeno {
    /// The scheme and its initial state, from (ρ, u, p) as a function of x.
    pub fn new(
        gas: Gas,
        domain: Interval,
        cells: usize,
        initial: impl Fn(f64) -> [f64; 3],
    ) -> (Self, Vec<f64>) {
        let spacing = domain.length() / cells as f64;
        let padded = (0..cells + 2 * GHOSTS).map(|j| {
            let x = domain.start() + (j as f64 - GHOSTS as f64 + 0.5) * spacing;
            // The data may be undefined beyond the domain.
            let is_valid =
                |w: &[f64; 3]| w[0] > 0.0 && w[2] > 0.0 && w.iter().all(|w| w.is_finite());
            Some(initial(x))
                .filter(is_valid)
                .unwrap_or_else(|| initial(x.clamp(domain.start(), domain.end())))
        });
        let padded: Vec<[f64; 3]> = padded.collect();
        let scheme = Weno::new(cells, spacing, 3).classical(&gas.state(padded.clone()));
        let whole = Self {
            law: Equation::of(gas.on_line()).along(0),
            scheme,
            speeds: Speeds::new(cells),
            spacing,
        };
        (whole, gas.state(padded[GHOSTS..GHOSTS + cells].iter().copied()))
    }
}

impl Evolution for EulerWeno {
    fn rhs(&mut self, _t: f64, state: &[f64], rate: &mut [f64]) {
        let ends = Ends::new(End::Inflow, End::Inflow);
        self.scheme.rate(&self.law, &ends, Terms::FLUX, state, rate);
    }

    fn stable_step(&mut self, state: &[f64]) -> f64 {
        self.spacing / self.speeds.greatest(&self.law, state)
    }

    fn has_blown_up(&self, state: &[f64]) -> bool {
        !is_within(state, f64::MAX) || state[..state.len() / 3].iter().any(|&rho| rho <= 0.0)
    }
}

// Its law is plain data, and it holds no closure.
impl std::panic::UnwindSafe for EulerWeno {}
impl std::panic::RefUnwindSafe for EulerWeno {}
