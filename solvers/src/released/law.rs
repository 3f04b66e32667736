use std::sync::Arc;

use crate::physics::burgers::Burgers;
use crate::physics::gas::Gas;
use crate::physics::law::nodes;
use crate::physics::numerical_flux::lax_friedrichs;
use crate::physics::shallow_water::ShallowWater;
use crate::{ConservationLaw, Equation, NumericalFlux, at_nodes};

/// A [`ConservationLaw`] on a line, for N quantities, with its [`NumericalFlux`].
#[deprecated = "implement `ConservationLaw`"]
pub trait Law<const N: usize>: Send + Sync + 'static {
    /// f(q).
    fn flux(&self, q: [f64; N]) -> [f64; N];

    /// The speed of the fastest wave. For a scalar law it is f′(u), with its sign.
    fn speed(&self, q: [f64; N]) -> f64;

    /// The flux through a face between two states; by default [`NumericalFlux::LaxFriedrichs`].
    fn face_flux(&self, left: [f64; N], right: [f64; N]) -> [f64; N] {
        let (f, g) = (self.flux(left), self.flux(right));
        let midway = || self.speed(std::array::from_fn(|i| 0.5 * (left[i] + right[i])));
        let speeds = [self.speed(left), self.speed(right), if N == 1 { midway() } else { 0.0 }];
        std::array::from_fn(|i| lax_friedrichs(speeds, [left[i], right[i]], [f[i], g[i]]))
    }

    /// As [`ConservationLaw::parities_along`].
    fn parities(&self) -> Option<[f64; N]> {
        None
    }

    /// As [`ConservationLaw::positive_component`].
    fn positive(&self) -> Option<usize> {
        None
    }

    /// Whether a state meets the limiter's other conditions, such as a positive pressure.
    fn is_physical(&self, _q: [f64; N]) -> bool {
        true
    }

    /// As [`ConservationLaw::flux_along`].
    fn fluxes(&self, q: &[f64], f: &mut [f64]) {
        at_nodes(q, f, |q| self.flux(q));
    }

    /// As [`ConservationLaw::speed_along`].
    fn speeds(&self, q: &[f64], speeds: &mut [f64]) {
        at_nodes(q, speeds, |q| [self.speed(q)]);
    }
}

pub(super) struct OfSize<L, const N: usize>(pub Arc<L>);

impl<L: Law<N>, const N: usize> ConservationLaw for OfSize<L, N> {
    fn components(&self) -> usize {
        N
    }

    fn flux_along(&self, _: usize, q: &[f64], f: &mut [f64]) {
        self.0.fluxes(q, f);
    }

    fn speed_along(&self, _: usize, q: &[f64], speeds: &mut [f64]) {
        self.0.speeds(q, speeds);
    }

    fn parities_along(&self, _: usize) -> Option<Vec<f64>> {
        self.0.parities().map(Vec::from)
    }

    fn positive_component(&self) -> Option<usize> {
        self.0.positive()
    }

    fn pressures(&self, q: &[f64], pressures: &mut [f64]) {
        at_nodes(q, pressures, |q| [if self.0.is_physical(q) { 1.0 } else { f64::MIN }]);
    }
}

impl Equation {
    /// The law alone.
    #[deprecated = "use `Equation::of`"]
    pub fn new<const N: usize>(law: impl Law<N>) -> Self {
        let law = Arc::new(law);
        let equation = Self::of(OfSize(Arc::clone(&law)));
        equation.with_numerical_flux(NumericalFlux::Custom(Arc::new(move |_, left, right, f| {
            for (j, (left, right)) in nodes(left).zip(nodes(right)).enumerate() {
                let (faces, f_star) = (f.len() / N, law.face_flux(left, right));
                (0..N).for_each(|i| f[i * faces + j] = f_star[i]);
            }
        })))
    }
}

macro_rules! as_law {
    ($type:ty, $size:literal $(, $more:item)?) => {
        impl Law<$size> for $type {
            fn flux(&self, q: [f64; $size]) -> [f64; $size] {
                let mut f = q;
                self.flux_along(0, &q, &mut f);
                f
            }

            fn speed(&self, q: [f64; $size]) -> f64 {
                let mut speed = [0.0];
                self.speed_along(0, &q, &mut speed);
                speed[0]
            }

            fn parities(&self) -> Option<[f64; $size]> {
                self.parities_along(0)?.try_into().ok()
            }

            fn positive(&self) -> Option<usize> {
                self.positive_component()
            }

            fn is_physical(&self, q: [f64; $size]) -> bool {
                let mut pressure = [0.0];
                self.pressures(&q, &mut pressure);
                pressure[0] > 0.0
            }

            fn fluxes(&self, q: &[f64], f: &mut [f64]) {
                self.flux_along(0, q, f);
            }

            $($more)?
        }
    };
}
as_law!(Gas, 3);
as_law!(ShallowWater, 2);
as_law!(
    Burgers,
    1,
    fn face_flux(&self, [left]: [f64; 1], [right]: [f64; 1]) -> [f64; 1] {
        [Burgers::flux(*self, left.max(0.0)).max(Burgers::flux(*self, right.min(0.0)))]
    }
);
