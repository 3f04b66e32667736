//! Boussinesq convection on a periodic rectangle, by filtered Fourier collocation.
//!
//! ```text
//! ρₜ + u·∇ρ = κ Δρ
//! ωₜ + u·∇ω = ν Δω + g_y ρₓ − gₓ ρ_y
//! −Δψ = ω,    u = (ψ_y, −ψₓ)
//! ```
//!
//! These are eqs. 4.5 to 4.8 of Min, Kaber and Don, *Fourier–Padé approximations and filtering for
//! spectral simulations of an incompressible Boussinesq convection problem*, for a body force ρ g.
//! The paper prints the source of g = (0, −1), but its bubble is that of g = (1, 0).
//!
//! `plain.rs` has the right-hand side as the equations read. `kernel/` computes the same faster.

mod kernel;
mod modes;
mod parameters;
mod plain;
mod poisson;
mod vectors;

use std::f64::consts::{PI, TAU};

use ringless_basis::{ExponentialFilter, Grid, GridKind};

use crate::{Evolution, Ranks, SolverError, Stage, require_grid};
use kernel::{Kernel, Update};
use modes::Modes;
pub use parameters::Parameters;
pub use poisson::Poisson;
use poisson::PoissonSolver;
use vectors::Vectors;

/// The semi-discrete scheme. Its [state](Self::state) holds the modes of ρ and ω.
/// Fields are arrays of rows: y is the slow index. It runs on rayon's current threads,
/// and its results do not depend on their number.
///
/// The environment variable `RINGLESS_SIMD` caps its vector instructions at `avx512`, `avx2`, `sse4`
/// or `scalar`.
pub struct Boussinesq {
    parameters: Parameters,
    modes: Modes,
    poisson: PoissonSolver,
    /// `None` where only the plain right-hand side applies.
    kernel: Option<Kernel>,
    vectors: Vectors,
    /// The speed that buoyancy will soon give a fluid that starts at rest.
    buoyant_speed: f64,
    /// The mean of ρ² at the start, which the equations never raise.
    initial_square: f64,
}

impl Boussinesq {
    /// The scheme on two Fourier grids, for an initial density.
    pub fn new(
        x: &Grid,
        y: &Grid,
        parameters: Parameters,
        rho: &[f64],
    ) -> Result<Self, SolverError> {
        Self::on_ranks(x, y, parameters, rho, &Ranks::default())
    }

    /// The same on one of several ranks. Each field is then this rank's [share](Ranks::share) of the
    /// rows, and all ranks must make the same calls.
    pub fn on_ranks(
        x: &Grid,
        y: &Grid,
        parameters: Parameters,
        rho: &[f64],
        ranks: &Ranks,
    ) -> Result<Self, SolverError> {
        let allowed = Vectors::allowed();
        if let Some(cause) = ranks.first_text(allowed.as_ref().err().map(String::as_str)) {
            return Err(SolverError::Setup(cause));
        }
        // The ranks' blocks must be equally wide, whatever their processors.
        let level = ranks.least(allowed.map_or(0, |own| own as usize));
        Self::with_vectors([x, y], parameters, rho, ranks, Vectors::ALL[level])
    }

    fn with_vectors(
        [x, y]: [&Grid; 2],
        parameters: Parameters,
        rho: &[f64],
        ranks: &Ranks,
        vectors: Vectors,
    ) -> Result<Self, SolverError> {
        let refuse = |cause: String| Err(SolverError::Setup(cause));
        require_grid(x, GridKind::Fourier).and(require_grid(y, GridKind::Fourier))?;
        let Parameters { gravity: [gx, gy], viscosity, diffusivity, .. } = parameters;
        if !(viscosity >= 0.0
            && diffusivity >= 0.0
            && (gx + gy + viscosity + diffusivity).is_finite())
        {
            return refuse(
                "gravity must be finite, and the viscosity and diffusivity zero or positive".into(),
            );
        }
        if rho.len() != x.points() * ranks.share(y.points()).len() {
            return refuse("the density needs one value at each node".into());
        }
        if ranks.count() > 1 && !Self::has_kernel(x.points(), y.points(), parameters.poisson) {
            return refuse(
                "this run cannot be split among ranks: that takes poisson = fft, and even counts of points with no prime factor above 61".into(),
            );
        }
        let filter = ExponentialFilter::new(parameters.filter_order);
        let modes = Modes::new([x, y], filter, vectors.lanes(), ranks.clone());
        let (low, high) = ranks.range_of(rho);
        let [square] = ranks.sum([rho.iter().map(|rho| rho * rho).sum()]);
        let size = x.interval().length().min(y.interval().length()) / TAU;
        Ok(Self {
            poisson: PoissonSolver::new(parameters.poisson, x, y)?,
            kernel: (parameters.poisson == Poisson::Fft)
                .then(|| Kernel::new(&modes, vectors))
                .flatten(),
            vectors,
            buoyant_speed: (gx.hypot(gy) * (high - low) * size).sqrt(),
            initial_square: square / (x.points() * y.points()) as f64,
            parameters,
            modes,
        })
    }

    fn has_kernel(x_points: usize, y_points: usize, poisson: Poisson) -> bool {
        poisson == Poisson::Fft && Kernel::suits(x_points) && Kernel::suits(y_points)
    }

    /// The vector instructions that it runs on, as `RINGLESS_SIMD` names them, or `neon`.
    pub fn vector_level(&self) -> &'static str {
        self.vectors.name()
    }

    /// About how many bytes a run needs, with its integrator and a snapshot.
    pub fn memory_needed(x_points: usize, y_points: usize, poisson: Poisson) -> f64 {
        let (nx, ny) = (x_points as f64, y_points as f64);
        let arrays = match poisson {
            _ if Self::has_kernel(x_points, y_points, poisson) => 13.0 * nx * ny,
            Poisson::Fft => 32.0 * nx * ny,
            Poisson::BartelsStewart => 36.0 * nx * ny + 8.0 * (nx * nx + ny * ny),
        };
        8.0 * arrays
    }

    /// The state with these fields. The last mode of an even side, which has no sine, is dropped.
    ///
    /// Its layout depends on the processor, so store the [density](Self::density) and the
    /// [vorticity](Self::vorticity), not the state.
    ///
    /// # Panics
    /// If a field does not have one value for each node.
    pub fn state(&self, rho: &[f64], omega: &[f64]) -> Vec<f64> {
        let mut state = vec![0.0; self.modes.state_length()];
        for (field, values) in [rho, omega].into_iter().enumerate() {
            self.modes.store(field, &self.modes.analyse(values), &mut state);
        }
        state
    }

    /// ρ at the nodes.
    pub fn density(&self, state: &[f64]) -> Vec<f64> {
        self.modes.synthesise(self.modes.each(modes::RHO, state))
    }

    /// ω at the nodes.
    pub fn vorticity(&self, state: &[f64]) -> Vec<f64> {
        self.modes.synthesise(self.modes.each(modes::OMEGA, state))
    }

    /// The mean of ½ |u|², by Parseval's identity.
    pub fn kinetic_energy(&self, state: &[f64]) -> f64 {
        let energy = |(omega, (kx, ky)): (ringless_basis::Complex64, (f64, f64))| match (kx, ky) {
            (0.0, 0.0) => 0.0,
            // The modes with kₓ < 0 are not stored, and hold as much again.
            _ => omega.norm_sqr() / (kx * kx + ky * ky) * if kx == 0.0 { 0.5 } else { 1.0 },
        };
        let modes = self.modes.each(modes::OMEGA, state).zip(self.modes.wavenumbers());
        self.modes.ranks.sum([modes.map(energy).sum()])[0]
    }
}

impl Evolution for Boussinesq {
    const MOST_CFL: f64 = 4.0;

    fn rhs(&mut self, _t: f64, state: &[f64], rate: &mut [f64]) {
        self.forget();
        let Self { kernel, modes, parameters, poisson, .. } = self;
        let update =
            Update { parameters, shares: [0.0, 0.0, 1.0], is_first: true, filtered: false };
        match kernel {
            Some(kernel) => kernel.combine(modes, update, state, rate),
            None => plain::rhs(modes, parameters, poisson, state, rate),
        }
        self.forget();
    }

    fn takes_own_steps(&self) -> bool {
        self.kernel.is_some()
    }

    /// SSPRK3, with each stage written over the last.
    fn own_step(&mut self, t: f64, dt: f64, start: &[f64], next: &mut [f64]) -> bool {
        let Self { kernel: Some(kernel), modes, parameters, .. } = self else { return false };
        for (number, Stage { weight, is_last, .. }) in Stage::of_step(t, dt).into_iter().enumerate()
        {
            let shares = [1.0 - weight, weight, weight * dt];
            let update = Update { parameters, shares, is_first: number == 0, filtered: is_last };
            kernel.combine(modes, update, start, next);
        }
        true
    }

    /// The wavenumbers reach π/Δx, and SSPRK3 is stable up to √3 i and down to −2.5.
    fn stable_step(&mut self, state: &[f64]) -> f64 {
        let cells_crossed = match &mut self.kernel {
            Some(kernel) => self.modes.ranks.max([kernel.advect(&self.modes, state)])[0],
            None => plain::cells_crossed(&self.modes, state),
        };
        let [dx, dy] = self.modes.spacing;
        let advection = PI * cells_crossed.max(self.buoyant_speed / dx.min(dy));
        let diffusion = self.parameters.viscosity.max(self.parameters.diffusivity)
            * ((PI / dx).powi(2) + (PI / dy).powi(2));
        1.0 / (advection / 1.7 + diffusion / 2.5)
    }

    fn forget(&mut self) {
        self.kernel.iter_mut().for_each(Kernel::forget);
    }

    fn filter(&mut self, state: &mut [f64]) {
        self.forget();
        plain::filter(&self.modes, state);
    }

    fn has_blown_up(&self, state: &[f64]) -> bool {
        let known = self.kernel.as_ref().and_then(|kernel| kernel.squares(state));
        let own = known.unwrap_or_else(|| plain::squares(&self.modes, state));
        let [rho_square, omega_square] = self.modes.ranks.sum(own);
        // The two fields share transforms, so even a density of zero gets rounding noise from ω.
        !(rho_square <= 4.0 * self.initial_square + 1e-16 * omega_square
            && omega_square.is_finite())
    }
}

#[cfg(test)]
mod tests {
    use ringless_basis::Interval;

    use super::*;
    use crate::{Integrator, StepSize};

    /// Rough data, so that every mode matters; sizes with every radix, and with part-filled blocks.
    #[test]
    fn the_kernel_agrees_with_the_plain_right_hand_side() {
        let parameters = Parameters {
            gravity: [0.7, -0.4],
            viscosity: 0.01,
            diffusivity: 0.02,
            ..Parameters::default()
        };
        let small =
            [(64, 64), (2, 4), (16, 128), (30, 42), (100, 22), (122, 54), (12, 20), (10, 6)];
        let long = [256, 384, 500, 512, 640, 768, 1000, 1024, 2048, 4096];
        for (nx, ny) in small.into_iter().chain(long.into_iter().flat_map(|n| [(n, 12), (8, n)])) {
            let grid = |points, length| {
                Grid::new(GridKind::Fourier, points, Interval::new(1.0, length).unwrap()).unwrap()
            };
            let [rho, omega] = [1.1, 1.7].map(|seed| {
                (0..nx * ny).map(|j| (seed * (j * j) as f64).sin()).collect::<Vec<_>>()
            });
            let run = |vectors: Vectors, is_plain: bool| {
                let grids = [&grid(nx, 5.0), &grid(ny, 8.0)];
                let mut scheme =
                    Boussinesq::with_vectors(grids, parameters, &rho, &Ranks::default(), vectors)
                        .unwrap();
                assert!(scheme.kernel.is_some());
                scheme.kernel.take_if(|_| is_plain);
                let state = scheme.state(&rho, &omega);
                let mut rate = state.clone();
                scheme.rhs(0.0, &state, &mut rate);
                let dt = scheme.stable_step(&state);
                let mut run = Integrator::new(scheme, state, 0.0, StepSize::Cfl(0.9));
                run.advance_to(3.0 * dt).unwrap();
                [rate, vec![dt], run.state().to_vec()]
            };
            for vectors in Vectors::ALL.into_iter().filter(|&vectors| vectors <= Vectors::highest())
            {
                for (fast, plain) in run(vectors, false).iter().zip(run(vectors, true)) {
                    let size = plain.iter().fold(0.0, |most, value| value.abs().max(most));
                    assert!(
                        fast.iter().zip(plain).all(|(a, b)| (a - b).abs() <= 1e-13 * size),
                        "{nx} × {ny} on {vectors:?}"
                    );
                }
            }
        }
    }
}
