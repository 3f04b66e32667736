//! A run that watches its own resolution: it keeps the diagnostics, and refines its grid.

use ringless_basis::Cut;
use ringless_basis::fourier::FourierSeries;

use super::modes::{OMEGA, RHO};
use super::spectra::Spectra;
use super::{Boussinesq, BoussinesqStepper, Diagnostics};
use crate::{SolverError, StepLimit, Stepper};

/// A coarser grid than the final one is refined when its tail passes this.
const REFINE_AT: f64 = 1e-6;
/// From about this tail on, max |ω| and max |∇ρ| err by over 1 %.
const UNRESOLVED_AT: f64 = 1e-2;
/// The grid grows through these times the powers of two, since their transforms are fast.
const SIZES: [usize; 4] = [16, 20, 24, 27];
/// The spectra are taken after so many steps, in which a front moves about three cells.
const STEPS_BETWEEN_SPECTRA: usize = 8;

/// A [`BoussinesqStepper`] with its [`Diagnostics`], on a grid that may grow. The integrals over
/// time are by the trapezoidal rule. On several ranks, all must make the same calls.
pub struct BoussinesqRun {
    stepper: BoussinesqStepper,
    /// While the stepper's grid is coarser: the scheme of the final grid, and room for its state.
    final_grid: Option<(Boussinesq, Vec<f64>)>,
    spectra: Spectra,
    diagnostics: Diagnostics,
    time: f64,
    /// The time of the extrema in `diagnostics`, and the steps since then.
    extrema_time: f64,
    steps: usize,
}

impl BoussinesqRun {
    /// From a [state](Boussinesq::state) of the final grid's scheme, at the time of some earlier
    /// diagnostics, whose integrals it continues. It starts on `least_points` along x and y, or on
    /// as many more as the state needs.
    pub fn new(
        scheme: Boussinesq,
        state: Vec<f64>,
        earlier: Diagnostics,
        least_points: [usize; 2],
    ) -> Result<Self, SolverError> {
        let spectra = scheme.spectra(&state, false);
        let points = enough_points(&scheme, &spectra, least_points);
        let (stepper, final_grid) = if points == scheme.points() {
            (BoussinesqStepper::new(scheme, state), None)
        } else {
            (moved(&scheme, &state, scheme.on_points(points)?), Some((scheme, state)))
        };
        let (time, diagnostics) = (earlier.time, Diagnostics { energy: spectra.energy, ..earlier });
        let mut run =
            Self { stepper, final_grid, spectra, diagnostics, time, extrema_time: time, steps: 0 };
        run.measure();
        // A new grid does not make up for what the data had lost on an earlier one.
        if earlier.tail > UNRESOLVED_AT {
            run.diagnostics.tail = earlier.tail;
        }
        Ok(run)
    }

    /// Those of the present state. Each call costs about a third of a step on the final grid.
    pub fn diagnostics(&mut self) -> Diagnostics {
        if self.steps > 0 {
            self.measure();
        }
        self.diagnostics
    }

    /// For ρ and for ω, the sums of |f̂|² over the modes whose |k| is nearest to each of the final
    /// grid's [shells](Boussinesq::shells). They add up to the field's variance.
    pub fn spectra(&mut self) -> [Vec<f64>; 2] {
        self.diagnostics();
        let shells = self.final_scheme().modes.shells();
        [RHO, OMEGA].map(|field| {
            let sum = |shell: usize| self.spectra.shells.get(shell).map_or(0.0, |sum| sum[field]);
            (0..shells).map(sum).collect()
        })
    }

    /// ρ and ω at the nodes of the final grid.
    pub fn fields(&mut self) -> [Vec<f64>; 2] {
        self.fill_final_state();
        let (scheme, state) = match &self.final_grid {
            Some((scheme, state)) => (scheme, &state[..]),
            None => (self.stepper.scheme(), self.stepper.state()),
        };
        [scheme.density(state), scheme.vorticity(state)]
    }

    /// ρ along a line.
    pub fn density_along(&self, cut: Cut) -> FourierSeries {
        self.stepper.scheme().modes.along(cut, RHO, self.stepper.state())
    }

    fn final_scheme(&self) -> &Boussinesq {
        self.final_grid.as_ref().map_or(self.stepper.scheme(), |(scheme, _)| scheme)
    }

    fn fill_final_state(&mut self) {
        if let Some((scheme, state)) = &mut self.final_grid {
            scheme.modes.copy_from(&self.stepper.scheme().modes, self.stepper.state(), state);
        }
    }

    /// Follows the energy and the tails, and refines the grid if it must.
    fn take_spectra(&mut self, with_shells: bool) {
        let (before, scheme) = (self.diagnostics, self.stepper.scheme());
        let (spectra, dt) =
            (scheme.spectra(self.stepper.state(), with_shells), self.time - before.time);
        let work = 0.5 * dt * (self.spectra.power + spectra.power);
        let variances = self.spectra.variance(OMEGA) + spectra.variance(OMEGA);
        let dissipation = 0.5 * dt * scheme.parameters.viscosity * variances;
        self.refine(&spectra);

        let scheme = self.stepper.scheme();
        let kept = scheme.points().map(|points| scheme.kept_modes(points));
        let tails = [0, 1].map(|axis| spectra.tail(axis, kept[axis]));
        // An axis with nothing in its tail cuts no shell short.
        let limits = (0..2).filter(|&axis| tails[axis] > 0.0);
        let limits = limits.map(|axis| kept[axis] as f64 * scheme.modes.unit(axis));
        let (limit, tail) = (limits.fold(f64::INFINITY, f64::min), tails[0].max(tails[1]));
        let is_resolved =
            before.resolved_until == before.time && tail.max(before.tail) <= UNRESOLVED_AT;
        self.diagnostics = Diagnostics {
            time: self.time,
            mass: spectra.means[RHO],
            energy: spectra.energy,
            enstrophy: 0.5 * (spectra.variance(OMEGA) + spectra.means[OMEGA].powi(2)),
            work: before.work + work,
            dissipation: before.dissipation + dissipation,
            energy_balance: before.energy_balance + (spectra.energy - before.energy) - work
                + dissipation,
            tail,
            resolved_until: if is_resolved { self.time } else { before.resolved_until },
            points: scheme.points().map(|points| points as f64),
            strip_widths: [RHO, OMEGA]
                .map(|field| spectra.strip_width(field, scheme.modes.shell_width(), limit)),
            ..before
        };
        self.spectra = spectra;
    }

    fn refine(&mut self, spectra: &Spectra) {
        let Some((last, _)) = &self.final_grid else { return };
        let (scheme, state) = (self.stepper.scheme(), self.stepper.state());
        let points = enough_points(last, spectra, scheme.points());
        if points != scheme.points() {
            // Whatever was accepted for the first grid and the final one is accepted between them.
            let between = (points != last.points()).then(|| last.on_points(points).ok()).flatten();
            if let Some(finer) = between.or_else(|| Some(self.final_grid.take()?.0)) {
                self.stepper = moved(scheme, state, finer);
            }
        }
    }

    /// Brings all the diagnostics up to date.
    fn measure(&mut self) {
        self.take_spectra(true);
        self.fill_final_state();
        let [low, high, omega_max, grad_rho_max] = match &mut self.final_grid {
            Some((scheme, state)) => scheme.extrema(state),
            None => self.stepper.extrema(),
        };
        let (own, half) = (&mut self.diagnostics, 0.5 * (self.time - self.extrema_time));
        own.omega_max_integral += half * (own.omega_max + omega_max);
        own.grad_rho_max_integral += half * (own.grad_rho_max + grad_rho_max);
        (own.rho_min, own.rho_max) = (own.mass + low, own.mass + high);
        (own.omega_max, own.grad_rho_max) = (omega_max, grad_rho_max);
        (self.extrema_time, self.steps) = (self.time, 0);
    }
}

impl Stepper for BoussinesqRun {
    fn state(&self) -> &[f64] {
        self.stepper.state()
    }

    fn step_limit(&mut self) -> StepLimit {
        self.stepper.step_limit()
    }

    fn step(&mut self, t: f64, dt: f64) -> bool {
        if !self.stepper.step(t, dt) {
            return false;
        }
        (self.time, self.steps) = (t + dt, self.steps + 1);
        if self.steps.is_multiple_of(STEPS_BETWEEN_SPECTRA) {
            // In so many steps the fluid crosses a twentieth of the domain.
            let [nx, ny] = self.stepper.scheme().points();
            if self.steps >= nx.max(ny) / 8 { self.measure() } else { self.take_spectra(false) }
        }
        true
    }
}

/// The stepper of a scheme, with the modes of another scheme's state.
fn moved(from: &Boussinesq, state: &[f64], to: Boussinesq) -> BoussinesqStepper {
    let mut moved = vec![0.0; to.modes.state_length()];
    to.modes.copy_from(&from.modes, state, &mut moved);
    BoussinesqStepper::new(to, moved)
}

/// The first counts of points from `least` on that resolve some spectra, or else the final ones.
fn enough_points(last: &Boussinesq, spectra: &Spectra, least: [usize; 2]) -> [usize; 2] {
    [0, 1].map(|axis| {
        // The filter slowly wears down the modes just below the tail, so they must be small too.
        let resolves = |kept: usize| {
            spectra.tail(axis, kept) <= REFINE_AT
                && spectra.tail(axis, kept / 2) <= REFINE_AT.sqrt()
                && spectra.decays_from(axis, kept)
        };
        let (mut points, most) = (least[axis], last.points()[axis]);
        while points < most && !resolves(last.kept_modes(points)) {
            let mut sizes = (1..).flat_map(|n| SIZES.map(|size| size << n));
            points = sizes.find(|&size| size > points).unwrap_or(most);
        }
        points.min(most)
    })
}
