//! The limiter's share θ of each face's flux: the greatest that leaves both of its nodes physical.
//!
//! Each bound is a concave function of the state, so it lies above its chord from θ = 0 to θ = 1.

use multiversion::multiversion;

use super::bundle::greatest;
use crate::physics::equation::AxisLaw;

/// A density or a pressure may fall to this share of the safe one.
const LEAST_SHARE: f64 = 0.1;
/// In a near vacuum a little momentum is a huge speed. So a speed may exceed that of the neighbours
/// only up to so many times the greatest in the dense fluid, which has this share of the top density.
const MOST_SPEED: f64 = 1.2;
const DENSE: f64 = 1e-2;

pub(super) struct Shares {
    /// θ at each face, with both ends.
    pub values: Vec<f64>,
    /// The number of the quantity that must stay positive.
    density: usize,
    /// Scratch for a state that is tried, and for values at the nodes.
    tried: Vec<f64>,
    scalars: [Vec<f64>; 6],
}

impl Shares {
    pub fn new(density: usize, components: usize, points: usize) -> Self {
        let scalars = [(); 6].map(|()| vec![0.0; points]);
        Self {
            values: vec![0.0; points + 1],
            density,
            tried: vec![0.0; components * points],
            scalars,
        }
    }

    /// From the safe state, the fluxes A of every quantity, and the cells' lengths.
    pub fn find(&mut self, law: &AxisLaw, safe: &[f64], fluxes: &[f64], weights: &[f64]) {
        find(self, law, safe, fluxes, weights);
    }
}

#[multiversion(targets("x86_64+avx2"))]
fn find(shares: &mut Shares, law: &AxisLaw, safe: &[f64], fluxes: &[f64], weights: &[f64]) {
    let Shares { values, density: number, tried, scalars } = shares;
    let (points, [safe_pressures, fastest, slack, own, pressures, speeds]) =
        (weights.len(), scalars);
    let density = &safe[*number * points..][..points];
    law.pressures(safe, safe_pressures);
    law.speeds(safe, speeds);
    let dense = DENSE * greatest(density);
    (0..points).for_each(|j| own[j] = if density[j] > dense { speeds[j] } else { 0.0 });
    fastest.fill(MOST_SPEED * greatest(own));
    for (to, from) in [(0, 0), (0, 1), (1, 0)] {
        fastest[to..]
            .iter_mut()
            .zip(&speeds[from..])
            .for_each(|(most, c)| *most = most.max(c.abs()));
    }
    (0..points).for_each(|j| slack[j] = density[j] * (fastest[j] - speeds[j].abs()));

    values.fill(1.0);
    // A node's face on the left, and then that on the right.
    for (side, twice) in [2.0, -2.0].into_iter().enumerate() {
        let changes = |i: usize| {
            fluxes[i * (points + 1) + side..].iter().zip(weights).map(move |(a, w)| twice * a / w)
        };
        for ((own, change), &safe) in own.iter_mut().zip(changes(*number)).zip(density) {
            *own = reach(safe, safe + change, LEAST_SHARE * safe);
        }
        for (i, (tried, safe)) in tried.chunks_mut(points).zip(safe.chunks(points)).enumerate() {
            for ((tried, safe), (own, change)) in
                tried.iter_mut().zip(safe).zip(own.iter().zip(changes(i)))
            {
                *tried = safe + own * change;
            }
        }
        law.pressures(tried, pressures);
        law.speeds(tried, speeds);
        let (values, density) =
            (&mut values[side..][..points], &tried[*number * points..][..points]);
        for j in 0..points {
            let by_pressure =
                reach(safe_pressures[j], pressures[j], LEAST_SHARE * safe_pressures[j]);
            let by_speed = reach(slack[j], density[j] * (fastest[j] - speeds[j].abs()), 0.0);
            values[j] = values[j].min(own[j] * by_pressure.min(by_speed));
        }
    }
}

/// How much of the way from a safe value to a tried one stays above a bound.
#[inline(always)]
fn reach(safe: f64, tried: f64, least: f64) -> f64 {
    match tried >= least && safe >= 0.0 {
        true => 1.0,
        false => (safe - least).max(0.0) / (safe - tried).max(safe - least).max(f64::MIN_POSITIVE),
    }
}
