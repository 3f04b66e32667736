//! How a run on a line is judged: its truth, its measures, and WENO5 on as many points.

use std::path::Path;

use ringless_analysis::study::{Findings, Judged, Study};
use ringless_analysis::{Measure, Observer, Truth};
use ringless_basis::{Grid, GridKind, Interval, Samples};
use ringless_output::snapshots::{Dataset, Layout, SnapshotWriter};
use ringless_solvers::{End, Scheme};

use super::run::Setup;
use super::scheme::{self, Preset};
use crate::exact::{self, Antiderivative, CELLS};
use crate::keys::Keys;
use crate::{RunError, Simulation, folder};

/// The fields of a run at some times.
type Frames = Vec<Vec<Vec<f64>>>;

pub(super) struct Judge {
    /// The scheme of the paper whose measures are taken.
    paper: Option<Scheme>,
    shock_distance: Option<f64>,
    /// The size of the WENO5 run that stands in for an exact solution.
    reference_cells: Option<usize>,
}

impl Judge {
    pub fn read(keys: &Keys, preset: Preset) -> Result<Self, RunError> {
        Ok(Self {
            paper: preset.is_of_paper.then_some(preset.scheme),
            shock_distance: keys.optional("shock_distance", |key| keys.above(key, 0.0))?,
            reference_cells: keys
                .optional("reference_cells", |key| keys.count(key, 16..=100_000))?,
        })
    }

    pub fn exact(&self, Setup { model, data, .. }: &Setup, t: f64) -> Option<Truth> {
        let given = data.exact.as_ref().map(|exact| exact::of_formula(exact, data.domain, t));
        match given {
            Some(truth) if self.paper == Some(Scheme::Fd4) => {
                Some(truth.with_steepest_front(data.domain))
            }
            Some(truth) => Some(truth),
            None if t == data.schedule.start() => Some(data.at_start(0)),
            None => model.exact(data, t),
        }
    }

    pub fn truths(
        &self,
        setup: &Setup,
        times: &[f64],
        observer: &dyn Observer,
    ) -> Result<Vec<Option<Truth>>, RunError> {
        let mut truths: Vec<_> = times.iter().map(|&t| self.exact(setup, t)).collect();
        if let Some(cells) = self.reference_cells.filter(|_| truths.iter().any(Option::is_none)) {
            let (grid, frames) = reference(setup, cells, times, observer)?;
            for (truth, fields) in
                truths.iter_mut().zip(frames).filter(|(truth, _)| truth.is_none())
            {
                *truth = Some(truth_from(&grid, &fields[0], setup.data.domain)?);
            }
        }
        Ok(truths)
    }

    pub fn analyse(&self, setup: &Setup, study: &Study, run: &Path) -> Result<Findings, RunError> {
        let (end, Setup { data, on, .. }) = (study.last_time(), setup);
        let (mut truth, mut findings) = (self.exact(setup, end), Findings::default());
        if let Some(cells) =
            self.reference_cells.filter(|_| truth.is_none() || self.paper.is_some())
        {
            let (grid, frames) = reference(setup, cells, &[end], study.observer)?;
            truth = truth.or(Some(truth_from(&grid, &frames[0][0], data.domain)?));
            let fields =
                data.fields.iter().map(|field| Dataset::new(field.name).with("method", "weno5"));
            let mut layout = Layout::new(grid, fields);
            layout.case = study.source.case().map(Into::into);
            SnapshotWriter::create(&run.join(folder::REFERENCE), layout)?
                .append(end, &frames[0])?;
        }
        let stepper = setup.line()?.stepper();
        if self.paper != Some(on.scheme)
            || stepper != "SSPRK3"
            || on.grid.kind() == GridKind::Elements
        {
            findings.remarks.push(format!("Solved by {}, with {stepper}.", scheme::text(on)));
        }
        let (field, measures) = (data.fields[0].name, self.measures(setup, truth.as_ref()));
        study.lines(&[Judged::new(field, truth.as_ref())], &measures, &mut findings)?;
        findings.record("scheme", &on.scheme.name());

        let is_closed =
            data.ends.is_none() || (data.ends == Some([End::Wall; 2]) && data.fields.len() > 1);
        if is_closed && setup.model.source_step().is_none() {
            study.mean_drift(field, &mut findings)?;
            findings.warnings.extend(lost_mass(setup, end));
        }
        let has_rival = self.paper.is_none() && on.scheme != Scheme::Weno5;
        if let Some(truth) = truth.filter(|truth| has_rival && !truth.shocks().is_empty()) {
            let rival = setup.by_weno(on.grid.points().max(8))?;
            match frames_of(&mut *rival.start(None)?, &[end], study.observer) {
                Ok(mut frames) => {
                    let u = Samples::new(rival.on.grid, frames[0].swap_remove(0))?;
                    study.rival(
                        Judged::new(field, Some(&truth)),
                        "WENO5",
                        &u,
                        &measures,
                        &mut findings,
                    )?;
                }
                Err(failed @ RunError::Reference(..)) => findings.warnings.push(failed.to_string()),
                Err(other) => return Err(other),
            }
        }
        Ok(findings)
    }

    fn measures(&self, setup: &Setup, truth: Option<&Truth>) -> Vec<Measure> {
        if self.paper == Some(Scheme::Fd4) {
            return vec![Measure::MaxErrorAtNodes, Measure::MeanError, Measure::Overshoot];
        } else if self.paper.is_none() || self.reference_cells.is_none() {
            let away = Measure::max_error_away(&setup.on.grid, self.shock_distance);
            return vec![Measure::MeanError, Measure::MedianError, away, Measure::Overshoot];
        }
        // Ahead of the shock, from a round number a fiftieth of the domain away.
        let length = setup.data.domain.length();
        let unit = 10f64.powf((length / 100.0).log10().floor());
        let ahead = truth.and_then(|truth| truth.shocks().last());
        let ahead = ahead.map(|shock| {
            Measure::MeanErrorBeyond(((shock.x + 0.02 * length) / unit).round() * unit)
        });
        [Measure::MeanError].into_iter().chain(ahead).chain([Measure::Overshoot]).collect()
    }
}

/// A formula for the whole real line stops being the solution when its waves reach an end.
fn lost_mass(Setup { data, .. }: &Setup, t: f64) -> Option<String> {
    let integral = |t: f64, of: fn(f64) -> f64| {
        let exact = data.exact.clone()?;
        Some(
            Antiderivative::new(
                std::sync::Arc::new(move |x| of(exact.at(&[x, t]))),
                data.domain,
                CELLS / 16,
            )?
            .total,
        )
    };
    let start = data.schedule.start();
    ((integral(t, |u| u)? - integral(start, |u| u)?).abs() > 1e-4 * integral(start, f64::abs)?).then(|| {
        "the formula `exact` does not keep its integral over the domain, as the solution must, so the errors against it mean little".into()
    })
}

/// The grid of a WENO5 run, and its fields at each time.
fn reference(
    setup: &Setup,
    cells: usize,
    times: &[f64],
    observer: &dyn Observer,
) -> Result<(Grid, Frames), RunError> {
    if let Some(mut run) = setup.model.reference(&setup.data, cells) {
        let centres = setup.data.domain.cell_centres(cells);
        let grid =
            Grid::new(GridKind::Uniform, cells, Interval::new(centres[0], centres[cells - 1])?)?;
        return Ok((grid, frames_of(&mut *run, times, observer)?));
    }
    let setup = setup.by_weno(cells)?;
    Ok((setup.on.grid.clone(), frames_of(&mut *setup.start(None)?, times, observer)?))
}

fn frames_of(
    run: &mut dyn Simulation,
    times: &[f64],
    observer: &dyn Observer,
) -> Result<Frames, RunError> {
    let frame = |&target: &f64| {
        while run.time() < target {
            observer.report("running WENO5", run.time() / times[times.len() - 1])?;
            run.step_toward(target).map_err(|cause| RunError::Reference("WENO5", cause))?;
        }
        Ok(run.fields())
    };
    times.iter().map(frame).collect()
}

/// The broken line through the values, which does not ring even on a period.
fn truth_from(grid: &Grid, values: &[f64], domain: Interval) -> Result<Truth, RunError> {
    let u = match grid.is_periodic() {
        true => Samples::new(
            Grid::new(GridKind::Uniform, values.len() + 1, domain)?,
            [values, &values[..1]].concat(),
        )?,
        false => Samples::new(grid.clone(), values.to_vec())?,
    };
    let truth = Truth::new(move |x| u.interpolate(&[x])[0], domain, false);
    Ok(truth.with_steepest_front(domain).labelled("WENO5"))
}
