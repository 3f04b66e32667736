//! The figures of a run's history.

use std::path::Path;

use ringless_analysis::study::{Findings, Quantity};
use ringless_basis::rounded;
use ringless_output::figure::{Figure, Panel, Role, Trace};
use ringless_output::snapshots::SnapshotFile;

use crate::RunError;

/// The series of a history, with its `time` among them.
pub(super) struct Record(Vec<(String, Vec<f64>)>);

impl Record {
    pub fn read(path: &Path) -> Result<Self, RunError> {
        let file = SnapshotFile::open(path)?;
        file.frame_at(None)?;
        let mut series = vec![("time".into(), file.times().into())];
        // An earlier release that resumes a run leaves the series that it does not know too short.
        let names = file.layout().series.iter();
        series.extend(names.filter_map(|name| Some((name.clone(), file.series(name).ok()?))));
        Ok(Self(series))
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.0.iter().map(|(name, _)| name.as_str())
    }

    /// Empty if there is none of this name.
    pub fn series(&self, name: &str) -> &[f64] {
        self.0.iter().find(|(own, _)| own == name).map_or(&[], |(_, values)| values)
    }

    pub fn has(&self, name: &str) -> bool {
        !self.series(name).is_empty()
    }

    pub fn first(&self, name: &str) -> f64 {
        self.series(name).first().copied().unwrap_or_default()
    }

    pub fn last(&self, name: &str) -> f64 {
        self.series(name).last().copied().unwrap_or_default()
    }

    pub fn unresolved_from(&self) -> Option<f64> {
        let until = *self.series("resolved_until").last()?;
        (until < self.last("time")).then_some(until)
    }

    /// Some series over time, each with its label, and the time from which they are in doubt.
    fn panel(&self, y_label: &str, series: &[(&str, &str)], is_logarithmic: bool) -> Panel {
        let (mut traces, mut shown) = (Vec::new(), Vec::new());
        for (number, (name, label)) in series.iter().enumerate() {
            let points = self.series("time").iter().zip(self.series(name));
            let (t, y): (Vec<f64>, Vec<f64>) =
                points.filter(|(_, y)| !is_logarithmic || **y > 1e-13).unzip();
            let role = if number == 0 { Role::Main } else { Role::Other(number - 1) };
            traces.extend((!t.is_empty()).then(|| Trace::line(*label, role, &t, &y)));
            shown.extend(y);
        }
        if let Some(lost) = self.unresolved_from().filter(|_| !shown.is_empty()) {
            let (low, high) = ringless_basis::range_of(&shown);
            traces.push(Trace::line("last resolved", Role::Exact, &[lost; 2], &[low, high]));
        }
        let panel = Panel::new("t", y_label).with(traces);
        if is_logarithmic && !shown.is_empty() { panel.log_y() } else { panel }
    }
}

pub(super) fn show_balance(record: &Record, has_density: bool, findings: &mut Findings) {
    let terms = [
        ("energy", "energy"),
        ("work", "work of gravity"),
        ("dissipation", "dissipation"),
        ("energy_balance", "balance"),
    ];
    let mut panels = vec![record.panel("mean of ½ |u|²", &terms, false)];
    let mut caption = "The energy changes by the work of gravity, less the viscous dissipation. The balance is the rest of its change, which is the scheme's error.".to_string();
    if has_density {
        panels.push(record.panel("extrema of ρ", &[("rho_max", ""), ("rho_min", "")], false));
        caption += " The flow only moves the density about, so its extrema change only by ringing and by diffusion.";
    } else {
        panels.extend(
            record
                .has("enstrophy")
                .then(|| record.panel("mean of ½ ω²", &[("enstrophy", "")], false)),
        );
    }
    let title =
        if has_density { "Energy and the range of the density" } else { "Energy and enstrophy" };
    findings.show("history", Figure::new(title, panels), &caption);
}

pub(super) fn show_growth(record: &Record, has_density: bool, findings: &mut Findings) {
    let count = 1 + usize::from(has_density);
    let maxima = [("omega_max", "max |ω|"), ("grad_rho_max", "max |∇ρ|")];
    let integrals = [("omega_max_integral", "max |ω|"), ("grad_rho_max_integral", "max |∇ρ|")];
    let panels = [
        record.panel("maximum", &maxima[..count], has_density),
        record.panel("integral over time", &integrals[..count], false),
    ];
    let caption = "A solution can become singular only if these integrals become infinite (the Beale–Kato–Majda criterion). Once the grid no longer resolves the flow, the computed maxima are too low.";
    findings.show("growth", Figure::new("The growth of the vorticity", panels), caption);
}

pub(super) fn show_resolution(
    record: &Record,
    spectra: &SnapshotFile,
    of: Quantity,
    findings: &mut Findings,
) -> Result<(), RunError> {
    let (k, last) = (spectra.layout().x.nodes(), spectra.frame_at(None)?);
    let mut frames: Vec<usize> = (0..=4).map(|quarter| quarter * last / 4).collect();
    frames.dedup();
    let mut traces = Vec::new();
    for (number, &frame) in frames.iter().enumerate() {
        let sums = spectra.values(of.field, frame)?;
        let floor = 1e-28 * sums.iter().sum::<f64>();
        let (k, sums): (Vec<f64>, Vec<f64>) =
            k.iter().zip(sums).filter(|(_, sum)| *sum > floor).unzip();
        let label = format!("t = {}", rounded(spectra.times()[frame], 2));
        let draw = if k.len() > 8 { Trace::line } else { Trace::points };
        let role = Role::in_series(number, frames.len());
        traces.extend((!k.is_empty()).then(|| draw(label, role, &k, &sums)));
    }
    if traces.is_empty() {
        return Ok(());
    }
    let width = format!("{}_strip_width", of.field);
    let panels = [
        Panel::new("k", format!("spectrum of {}", of.symbol)).log_y().with(traces),
        record.panel("width δ of the strip", &[(&width, "")], true),
    ];
    let caption = "The spectrum of an analytic function falls as exp(−2δk), where δ is the distance to its nearest complex singularity. The filter makes its last, steep fall. The flow is resolved while δ is several cells.";
    findings.show(
        "resolution",
        Figure::new("The spectrum and the analyticity strip", panels),
        caption,
    );
    Ok(())
}
