//! A scalar on a periodic rectangle, by filtered Fourier collocation.

use std::sync::{Arc, Mutex, PoisonError};

use ringless_basis::Grid;

use super::law::{Law, OfSize};
use super::line::{Line, evolves_as_line};
use crate::{Discretisation, Ends, Equation, Scheme, SolverError, System};

/// What moves the scalar.
pub struct Transport(Equation);

impl Transport {
    /// The fluxes along x and y.
    pub fn by_fluxes(f: impl Law<1>, g: impl Law<1>) -> Self {
        Self(Equation::of_axes(vec![Box::new(OfSize(Arc::new(f))), Box::new(OfSize(Arc::new(g)))]))
    }

    /// As [`Equation::of_velocity`].
    pub fn by_velocity(
        velocity: impl FnMut(f64, [&mut [f64]; 2]) + Send + 'static,
        speeds: [f64; 2],
    ) -> Self {
        let mut velocity = Mutex::new(velocity);
        let write = move |t, fields: &mut [Vec<f64>]| {
            if let [a, b] = fields {
                velocity.get_mut().unwrap_or_else(PoisonError::into_inner)(t, [a, b]);
            }
        };
        Self(Equation::of_velocity(write, &speeds))
    }
}

/// The semi-discrete system. Its state is u at the nodes, row by row.
pub struct Plane {
    line: Line,
}

impl Plane {
    /// The system for some initial data. A `filter_order` of 0 means no filter.
    pub fn new(
        transport: Transport,
        viscosity: f64,
        [x, y]: [&Grid; 2],
        filter_order: u32,
        initial: &[f64],
    ) -> Result<Self, SolverError> {
        let axes = [x, y].map(|grid| {
            let on = Discretisation::on(Scheme::Fourier, grid.clone());
            (Discretisation { filter_order, ..on }, Ends::periodic())
        });
        Ok(Self { line: Line(System::new(transport.0.with_viscosity(viscosity), axes, initial)?) })
    }
}

evolves_as_line!(Plane, 4.0);
