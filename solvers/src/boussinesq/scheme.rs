//! The scheme: its state, its right-hand side and its limits.

use std::f64::consts::{PI, TAU};

use ringless_basis::{ExponentialFilter, Grid, GridKind, Interval};

use super::kernel::{Kernel, Update};
use super::modes::{self, Modes};
use super::poisson::PoissonSolver;
use super::spectra::Spectra;
use super::{Parameters, Poisson, plain};
use crate::lanes::vectors::Vectors;
use crate::time::ssprk3::Stage;
use crate::{Ranks, SolverError, StepLimit};

/// The semi-discrete scheme. Its [state](Self::state) holds the modes of ρ and ω.
/// Fields are arrays of rows: y is the slow index. It runs on rayon's current threads,
/// and its results do not depend on their number.
///
/// The environment variable `RINGLESS_SIMD` caps its vector instructions at `avx512`, `avx2`, `sse4`
/// or `scalar`.
pub struct Boussinesq {
    pub(super) parameters: Parameters,
    pub(super) modes: Modes,
    poisson: PoissonSolver,
    /// `None` where only the plain right-hand side applies.
    pub(super) kernel: Option<Kernel>,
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

    pub(super) fn with_vectors(
        [x, y]: [&Grid; 2],
        parameters: Parameters,
        rho: &[f64],
        ranks: &Ranks,
        vectors: Vectors,
    ) -> Result<Self, SolverError> {
        let refuse = |cause: String| Err(SolverError::Setup(cause));
        if let Some(grid) = [x, y].into_iter().find(|grid| grid.kind() != GridKind::Fourier) {
            return refuse(format!("this scheme needs {} points, not {grid}", GridKind::Fourier));
        }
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
        let (low, high) = ranks.range_of(rho);
        let [square] = ranks.sum([rho.iter().map(|rho| rho * rho).sum()]);
        let size = x.interval().length().min(y.interval().length()) / TAU;
        let scales = [
            (gx.hypot(gy) * (high - low) * size).sqrt(),
            square / (x.points() * y.points()) as f64,
        ];
        Self::on_grids([x, y], parameters, scales, ranks, vectors)
    }

    /// The same problem on another grid.
    pub(super) fn on_points(&self, points: [usize; 2]) -> Result<Self, SolverError> {
        let [x, y] = [0, 1].map(|axis| {
            Grid::new(GridKind::Fourier, points[axis], self.modes.sides[axis])
                .map_err(|cause| SolverError::Setup(cause.to_string()))
        });
        let scales = [self.buoyant_speed, self.initial_square];
        Self::on_grids([&x?, &y?], self.parameters, scales, &self.modes.ranks, self.vectors)
    }

    fn on_grids(
        [x, y]: [&Grid; 2],
        parameters: Parameters,
        [buoyant_speed, initial_square]: [f64; 2],
        ranks: &Ranks,
        vectors: Vectors,
    ) -> Result<Self, SolverError> {
        if ranks.count() > 1 && !Self::has_kernel(x.points(), y.points(), parameters.poisson) {
            return Err(SolverError::Setup(
                "this run cannot be split among ranks: that takes poisson = fft, and even counts of points with no prime factor above 61".into(),
            ));
        }
        let filter = ExponentialFilter::new(parameters.filter_order);
        let modes = Modes::new([x, y], filter, vectors.lanes(), ranks.clone());
        Ok(Self {
            poisson: PoissonSolver::new(parameters.poisson, x, y)?,
            kernel: (parameters.poisson == Poisson::Fft)
                .then(|| Kernel::new(&modes, vectors))
                .flatten(),
            vectors,
            buoyant_speed,
            initial_square,
            parameters,
            modes,
        })
    }

    pub(super) fn points(&self) -> [usize; 2] {
        [self.modes.nx, self.modes.ny]
    }

    /// How many modes along an axis of so many points can be trusted: those that the filter leaves
    /// nearly alone, within the two thirds that aliasing spares.
    pub(super) fn kept_modes(&self, points: usize) -> usize {
        let filter = ExponentialFilter::new(self.parameters.filter_order);
        let is_kept = |m: &usize| {
            filter.is_none_or(|filter| filter.factor(2.0 * *m as f64 / points as f64) > 1.0 - 1e-4)
        };
        (0..points / 3).take_while(is_kept).count()
    }

    /// The wavenumbers at which a run on these grids gives its [spectra](super::BoussinesqRun::spectra).
    pub fn shells(x: &Grid, y: &Grid) -> Result<Grid, SolverError> {
        let (count, width) = modes::shells([x, y].map(Grid::points), [x, y].map(Grid::interval));
        Interval::new(0.0, (count - 1) as f64 * width)
            .and_then(|interval| Grid::new(GridKind::Uniform, count, interval))
            .map_err(|cause| SolverError::Setup(cause.to_string()))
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
        self.spectra(state, false).energy
    }

    pub(super) fn spectra(&self, state: &[f64], with_shells: bool) -> Spectra {
        Spectra::of(&self.modes, &self.parameters, state, with_shells)
    }

    /// The least and the greatest ρ − ρ̄, max |ω| and max |∇ρ| at the nodes. The kernel then needs
    /// its state again.
    pub(super) fn extrema(&mut self, state: &[f64]) -> [f64; 4] {
        let [depth, height, omega, slope] = self.modes.ranks.max(match &mut self.kernel {
            Some(kernel) => kernel.extrema(&self.modes, state),
            None => plain::extrema(&self.modes, state),
        });
        [-depth, height, omega, slope.sqrt()]
    }

    /// Hands a state to the kernel, which the next two methods need.
    pub(crate) fn load(&mut self, state: &[f64]) {
        self.kernel.iter_mut().for_each(|kernel| kernel.load(&self.modes, state));
    }

    /// The wavenumbers reach π/Δx, and SSPRK3 is stable up to √3 i and down to −2.5.
    pub(crate) fn step_limit(&mut self, state: &[f64]) -> StepLimit {
        let cells_crossed = match &mut self.kernel {
            Some(kernel) => self.modes.ranks.max([kernel.advect(&self.modes)])[0],
            None => plain::cells_crossed(&self.modes, state),
        };
        let [dx, dy] = self.modes.spacing;
        let advection = PI * cells_crossed.max(self.buoyant_speed / dx.min(dy));
        let diffusion = self.parameters.viscosity.max(self.parameters.diffusivity)
            * ((PI / dx).powi(2) + (PI / dy).powi(2));
        StepLimit::new(1.0 / (advection / 1.7 + diffusion / 2.5), 4.0)
    }

    /// The kernel's SSPRK3, with each stage written over the last; `None` if there is no kernel.
    /// Returns this rank's Σ |ρ̂|² and Σ |ω̂|² of the result, which is then the kernel's state.
    pub(crate) fn fused_step(
        &mut self,
        dt: f64,
        start: &[f64],
        next: &mut [f64],
    ) -> Option<[f64; 2]> {
        let (kernel, parameters, mut squares) = (self.kernel.as_mut()?, &self.parameters, None);
        for (number, Stage { weight, is_last, .. }) in
            Stage::of_step(0.0, dt).into_iter().enumerate()
        {
            let shares = [1.0 - weight, weight, weight * dt];
            let update = Update { parameters, shares, is_first: number == 0, filtered: is_last };
            squares = Some(kernel.combine(&self.modes, update, start, next));
        }
        squares
    }

    pub(crate) fn rate(&mut self, state: &[f64], rate: &mut [f64]) {
        self.load(state);
        let Self { kernel, modes, parameters, poisson, .. } = self;
        let Some(kernel) = kernel else {
            return plain::rhs(modes, parameters, poisson, state, rate);
        };
        let shares = [0.0, 0.0, 1.0];
        kernel.combine(
            modes,
            Update { parameters, shares, is_first: true, filtered: false },
            state,
            rate,
        );
    }

    pub(crate) fn apply_filter(&self, state: &mut [f64]) {
        plain::filter(&self.modes, state);
    }

    /// Takes this rank's Σ |ρ̂|² and Σ |ω̂|², if they are known.
    pub(crate) fn is_bounded(&self, state: &[f64], squares: Option<[f64; 2]>) -> bool {
        let own = squares.unwrap_or_else(|| plain::squares(&self.modes, state));
        let [rho_square, omega_square] = self.modes.ranks.sum(own);
        // The two fields share transforms, so even a density of zero gets rounding noise from ω.
        rho_square <= 4.0 * self.initial_square + 1e-16 * omega_square && omega_square.is_finite()
    }
}
