//! The flux f* through a face between two states.

use std::sync::Arc;

use super::law::ConservationLaw;

/// Gets the axis and the states on the left and on the right of some faces, and writes f*.
type Rule = Arc<dyn Fn(usize, &[f64], &[f64], &mut [f64]) + Send + Sync>;

/// How the flux through the ends, and between elements, follows from the states on both sides.
#[derive(Clone, Default)]
#[non_exhaustive]
pub enum NumericalFlux {
    /// The local Lax–Friedrichs flux; for a scalar law whose waves all go one way, the upwind flux.
    #[default]
    LaxFriedrichs,
    /// Godunov's flux of a scalar law, with the zeros of f′: the least f between the two states if
    /// they rise, and else the greatest.
    Godunov(Vec<f64>),
    /// A function of your own. It gets the axis and the states on the left and on the right of some
    /// faces, as a [`ConservationLaw`] gets its nodes, and writes f*.
    Custom(Rule),
}

/// The states on both sides of some faces, with room for their fluxes and speeds.
pub(crate) struct FaceStates {
    pub sides: [Vec<f64>; 2],
    fluxes: [Vec<f64>; 2],
    /// On the left, on the right, and of a scalar law midway between the two.
    speeds: [Vec<f64>; 3],
}

impl FaceStates {
    pub fn new(components: usize, faces: usize) -> Self {
        let pair = || [(); 2].map(|()| vec![0.0; components * faces]);
        Self { sides: pair(), fluxes: pair(), speeds: [(); 3].map(|()| vec![0.0; faces]) }
    }
}

impl NumericalFlux {
    pub(crate) fn write(
        &self,
        law: &dyn ConservationLaw,
        axis: usize,
        states: &mut FaceStates,
        f_star: &mut [f64],
    ) {
        let FaceStates { sides: [left, right], fluxes: [f, g], speeds } = states;
        if let Self::Custom(rule) = self {
            return rule(axis, left, right, f_star);
        }
        law.flux_along(axis, left, f);
        law.flux_along(axis, right, g);
        if let Self::Godunov(sonic_points) = self {
            for (j, f_star) in f_star.iter_mut().enumerate() {
                let extreme = if left[j] <= right[j] { f64::min } else { f64::max };
                *f_star = extreme(f[j], g[j]);
                for &u in sonic_points.iter().filter(|&u| (u - left[j]) * (u - right[j]) < 0.0) {
                    law.flux_along(axis, &[u], &mut f[j..=j]);
                    *f_star = extreme(*f_star, f[j]);
                }
            }
            return;
        }
        law.speed_along(axis, left, &mut speeds[0]);
        law.speed_along(axis, right, &mut speeds[1]);
        let faces = speeds[0].len();
        if left.len() == faces {
            // A flux that is not convex may be steepest between the two.
            (0..faces).for_each(|j| f_star[j] = 0.5 * (left[j] + right[j]));
            law.speed_along(axis, f_star, &mut speeds[2]);
        }
        for (j, face) in (0..left.len()).zip((0..faces).cycle()) {
            let speeds = speeds.each_ref().map(|speeds| speeds[face]);
            f_star[j] = lax_friedrichs(speeds, [left[j], right[j]], [f[j], g[j]]);
        }
    }
}

/// For one quantity. The speed midway is zero for a system, which is thus never upwinded.
pub(crate) fn lax_friedrichs(speeds: [f64; 3], [left, right]: [f64; 2], [f, g]: [f64; 2]) -> f64 {
    if speeds.iter().all(|speed| speed * speeds[0] > 0.0) {
        return if speeds[0] > 0.0 { f } else { g };
    }
    let speed = speeds.iter().fold(0.0, |most, speed| speed.abs().max(most));
    0.5 * (f + g) - 0.5 * speed * (right - left)
}
