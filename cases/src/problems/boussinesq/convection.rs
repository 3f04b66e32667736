//! A run in progress, and the names under which it stores its diagnostics.

use ringless_basis::{Cut, rounded};
use ringless_solvers::boussinesq::{BoussinesqRun, Diagnostics};
use ringless_solvers::{SolverError, TimeLoop};

use crate::problem::entry_number;
use crate::problems::rectangle::Rectangle;
use crate::{RunError, Simulation};

type Series = (&'static str, fn(&mut Diagnostics) -> &mut f64);

/// Those of the history. New ones go last, since a file of an earlier release has only the first few.
pub(super) const SERIES: [Series; 18] = [
    ("mass", |own| &mut own.mass),
    ("energy", |own| &mut own.energy),
    ("rho_min", |own| &mut own.rho_min),
    ("rho_max", |own| &mut own.rho_max),
    ("omega_max", |own| &mut own.omega_max),
    ("grad_rho_max", |own| &mut own.grad_rho_max),
    ("omega_max_integral", |own| &mut own.omega_max_integral),
    ("grad_rho_max_integral", |own| &mut own.grad_rho_max_integral),
    ("enstrophy", |own| &mut own.enstrophy),
    ("work", |own| &mut own.work),
    ("dissipation", |own| &mut own.dissipation),
    ("energy_balance", |own| &mut own.energy_balance),
    ("tail", |own| &mut own.tail),
    ("resolved_until", |own| &mut own.resolved_until),
    ("points_x", |own| &mut own.points[0]),
    ("points_y", |own| &mut own.points[1]),
    ("rho_strip_width", |own| &mut own.strip_widths[0]),
    ("omega_strip_width", |own| &mut own.strip_widths[1]),
];
/// The snapshots leave out the two fitted ones.
pub(super) const IN_SNAPSHOTS: usize = 16;

/// Those at a time, with as many values as a snapshot has stored.
pub(super) fn stored(time: f64, values: &[f64]) -> Diagnostics {
    let mut diagnostics = Diagnostics::default();
    (diagnostics.time, diagnostics.resolved_until) = (time, time);
    SERIES.iter().zip(values).for_each(|((_, place), value)| *place(&mut diagnostics) = *value);
    diagnostics
}

/// Its fields are this rank's rows.
pub(super) struct Convection {
    pub run: TimeLoop<BoussinesqRun>,
    /// The initial data, with the last modes that the state drops; until the first step.
    pub untouched: Option<Vec<Vec<f64>>>,
    pub domain: Rectangle,
    pub history_interval: f64,
    pub warnings: Vec<String>,
    /// The latest that were taken.
    pub diagnostics: Diagnostics,
}

impl Convection {
    fn series(&mut self) -> impl Iterator<Item = Vec<f64>> + use<> {
        self.diagnostics = self.run.stepper().diagnostics();
        let mut own = self.diagnostics;
        // The time loop lands exactly on a snapshot's time, which a sum of steps may miss by rounding.
        if own.resolved_until == own.time {
            own.resolved_until = self.time();
        }
        if let Some(fields) = &self.untouched {
            (own.rho_min, own.rho_max) = self.domain.ranks.range_of(&fields[0]);
        }
        SERIES.map(|(_, place)| vec![*place(&mut own)]).into_iter()
    }
}

impl Simulation for Convection {
    fn time(&self) -> f64 {
        self.run.time()
    }

    fn steps_to(&mut self, target: f64) -> Result<f64, SolverError> {
        self.run.steps_to(target)
    }

    /// It takes the diagnostics where a history would, so that their integrals do not depend on one.
    fn step_toward(&mut self, target: f64) -> Result<(), SolverError> {
        self.untouched = None;
        let before = entry_number(self.time(), self.history_interval);
        self.run.step_toward(target)?;
        if entry_number(self.time(), self.history_interval) > before {
            self.diagnostics = self.run.stepper().diagnostics();
        }
        Ok(())
    }

    fn fields(&mut self) -> Vec<Vec<f64>> {
        let series = self.series().take(IN_SNAPSHOTS);
        let mut fields =
            self.untouched.take().unwrap_or_else(|| self.run.stepper().fields().into());
        fields.extend(series);
        fields
    }

    fn history(&mut self) -> Result<Vec<Vec<f64>>, RunError> {
        let (series, cut) = (self.series(), self.domain.cuts[0].1);
        let along = if let Cut::AtY(_) = cut { &self.domain.x } else { &self.domain.y };
        let line = self.run.stepper().density_along(cut).sample(along.points());
        Ok([line].into_iter().chain(series).chain(self.run.stepper().spectra()).collect())
    }

    fn warnings(&mut self) -> Vec<String> {
        let Diagnostics { time, resolved_until, .. } = self.diagnostics;
        let lost = (resolved_until < time).then(|| format!(
            "the grid resolves the flow only until t = {}: after that, max |ω|, max |∇ρ| and the thinnest fronts depend on the grid; use more points",
            rounded(resolved_until, 3)
        ));
        self.warnings.iter().cloned().chain(lost).collect()
    }
}
