//! The report of a run on a line: its measures, and its baseline.

use std::path::Path;

use ringless_analysis::study::{Findings, Judged, Study};
use ringless_analysis::{Measure, Truth};
use ringless_basis::GridKind;
use ringless_output::snapshots::{Dataset, Layout, SnapshotWriter};
use ringless_solvers::{End, Scheme};

use super::baseline;
use super::run::Setup;
use super::scheme;
use super::truth::{Judge, reference, truth_from};
use crate::exact::{Antiderivative, CELLS};
use crate::{RunError, folder};

impl Judge {
    pub fn analyse(&self, setup: &Setup, study: &Study, run: &Path) -> Result<Findings, RunError> {
        let (end, Setup { data, on, .. }) = (study.last_time(), setup);
        let (mut truth, mut findings) = (self.exact(setup, end), Findings::default());
        if let Some(cells) =
            self.reference_cells.filter(|_| truth.is_none() || self.paper.is_some())
        {
            let (grid, frames) =
                reference(setup, (cells, self.paper.is_some()), &[end], study.observer)?;
            truth = truth.or(Some(truth_from(&grid, &frames[0][0], data.domain)?));
            let fields =
                data.fields.iter().map(|field| Dataset::new(&field.name).with("method", "weno5"));
            let mut layout = Layout::new(grid, fields);
            layout.case = study.source.case().map(Into::into);
            SnapshotWriter::create(&run.join(folder::REFERENCE), layout)?
                .append(end, &frames[0])?;
        }
        let stepper = setup.system()?.method();
        if self.paper != Some(on.scheme)
            || stepper != "SSPRK3"
            || on.grid.kind() == GridKind::Elements
        {
            findings.remarks.push(format!("Solved by {}, with {stepper}.", scheme::text(on)));
        }
        let (field, measures) = (&data.fields[0].name, self.measures(setup, truth.as_ref()));
        study.lines(&[Judged::new(field, truth.as_ref())], &measures, &mut findings)?;
        crate::problem::show_space_time(study, run, true, &mut findings)?;
        findings.record("scheme", &on.scheme.name());

        let is_closed =
            data.ends.is_none() || (data.ends == Some([End::Wall; 2]) && data.fields.len() > 1);
        if is_closed && setup.model.source().is_none() {
            study.mean_drift(field, &mut findings)?;
            findings.warnings.extend(lost_mass(setup, end));
        }
        let has_rival = self.paper.is_none() && on.scheme != Scheme::Weno5;
        if let Some(truth) = truth.filter(|truth| has_rival && !truth.shocks().is_empty()) {
            let most_points = self
                .reference_cells
                .filter(|_| truth.label() != "exact")
                .map_or(1 << 16, |cells| cells / 2);
            match baseline::compare(setup, study, (&truth, &measures), most_points, &mut findings) {
                Err(failed @ RunError::Reference(..)) => findings.warnings.push(failed.to_string()),
                other => other?,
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
