//! The scheme as the equations read: one whole transform for each derivative.
//!
//! It serves the Bartels–Stewart solver and the sizes that the kernel does not take,
//! and the kernel is tested against it.

use ringless_basis::Complex64;

use super::Parameters;
use super::modes::{Modes, OMEGA, RHO, Spectrum};
use super::poisson::PoissonSolver;

const I: Complex64 = Complex64::I;

pub(super) fn rhs(
    modes: &Modes,
    parameters: &Parameters,
    poisson: &PoissonSolver,
    state: &[f64],
    rate: &mut [f64],
) {
    let (rho, omega) = (modes.load(RHO, state), modes.load(OMEGA, state));
    let [u, v] = velocity(modes, &poisson.stream_function(modes, &omega));
    let advection = |f: &Spectrum| {
        let [f_x, f_y] = gradient(modes, f);
        let product: Vec<f64> = (0..u.len()).map(|j| u[j] * f_x[j] + v[j] * f_y[j]).collect();
        modes.analyse(&product)
    };
    let (mut rho_t, mut omega_t) = (advection(&rho), advection(&omega));
    let Parameters { gravity: [g_x, g_y], viscosity: nu, diffusivity: kappa, .. } = *parameters;
    for (m, (k_x, k_y)) in modes.wavenumbers().enumerate() {
        let laplacian = -(k_x * k_x + k_y * k_y);
        rho_t[m] = -rho_t[m] + kappa * laplacian * rho[m];
        omega_t[m] = -omega_t[m] + nu * laplacian * omega[m] + I * (g_y * k_x - g_x * k_y) * rho[m];
    }
    rate.fill(0.0);
    modes.store(RHO, &rho_t, rate);
    modes.store(OMEGA, &omega_t, rate);
}

/// (fₓ, f_y) at the nodes.
fn gradient(modes: &Modes, f: &Spectrum) -> [Vec<f64>; 2] {
    [modes.map(f, |f, k_x, _| I * k_x * f), modes.map(f, |f, _, k_y| I * k_y * f)]
        .map(|f| modes.synthesise(f))
}

/// (ψ_y, −ψₓ) at the nodes.
fn velocity(modes: &Modes, psi: &Spectrum) -> [Vec<f64>; 2] {
    let [psi_x, psi_y] = gradient(modes, psi);
    [psi_y, psi_x.iter().map(|slope| -slope).collect()]
}

/// max (|u|/Δx + |v|/Δy).
pub(super) fn cells_crossed(modes: &Modes, state: &[f64]) -> f64 {
    let [u, v] =
        velocity(modes, &PoissonSolver::Fft.stream_function(modes, &modes.load(OMEGA, state)));
    let [dx, dy] = modes.spacing;
    u.iter().zip(v).fold(0.0, |most, (u, v)| (u.abs() / dx + v.abs() / dy).max(most))
}

/// The greatest ρ̄ − ρ, ρ − ρ̄, |ω| and |∇ρ|².
pub(super) fn extrema(modes: &Modes, state: &[f64]) -> [f64; 4] {
    let mut rho = modes.load(RHO, state);
    rho[0] = Complex64::ZERO;
    let [rho_x, rho_y] = gradient(modes, &rho);
    let (rho, omega) = (modes.synthesise(rho), modes.synthesise(modes.load(OMEGA, state)));
    (0..rho.len()).fold([0.0; 4], |most, j| {
        let own = [-rho[j], rho[j], omega[j].abs(), rho_x[j].powi(2) + rho_y[j].powi(2)];
        [0, 1, 2, 3].map(|k| own[k].max(most[k]))
    })
}

pub(super) fn filter(modes: &Modes, state: &mut [f64]) {
    for field in [RHO, OMEGA] {
        let mut f = modes.load(field, state);
        f.iter_mut().zip(modes.sigmas()).for_each(|(f, sigma)| *f *= sigma);
        modes.store(field, &f, state);
    }
}

/// Σ |ρ̂|² and Σ |ω̂|² over the stored modes.
pub(super) fn squares(modes: &Modes, state: &[f64]) -> [f64; 2] {
    [RHO, OMEGA].map(|field| modes.each(field, state).map(|f| f.norm_sqr()).sum())
}
