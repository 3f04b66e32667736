//! A run's report.

use std::path::Path;

use ringless_analysis::study::{Findings, Quantity, Study};
use ringless_basis::{Cut, rounded};
use ringless_input::{Hints, Source};
use ringless_output::figure::{Figure, Panel, Role, Trace};
use ringless_output::snapshots::SnapshotFile;

use crate::RunError;
use crate::problem::by_name;

pub(super) fn analyse(
    study: &Study,
    cuts: &[(String, Cut)],
    history: &Path,
) -> Result<Findings, RunError> {
    let (density, mut findings) = (Quantity::new("rho", "ρ", "density"), Findings::default());
    study.pictures(density, &mut findings)?;
    summarise(history, &mut findings)?;
    study.plane(density, &by_name(cuts.into()), &mut findings)?;
    findings.table_note += " The exact density never leaves its initial range.";
    let history = Source::open(history, &Hints::default())?;
    study.follow_cut(&history.data(Some(density.field))?, density, &cuts[0].0, &mut findings)?;
    Ok(findings)
}

/// What the history says of the mass, the energy and the range of the density.
fn summarise(path: &Path, findings: &mut Findings) -> Result<(), RunError> {
    let history = SnapshotFile::open(path)?;
    let (t, series) = (history.times(), |name| history.series(name));
    let (mass, energy, low, high) =
        (series("mass")?, series("energy")?, series("rho_min")?, series("rho_max")?);
    let (last, drift) =
        (history.frame_at(None)?, mass.iter().fold(0.0, |most, m| (m - mass[0]).abs().max(most)));
    let range = |frame: usize| format!("[{}, {}]", rounded(low[frame], 5), rounded(high[frame], 5));
    findings.remarks.push(format!(
        "At t = {} the density spans {}, where it began in {}. The solver kept its mean to {drift:.0e}.",
        rounded(t[last], 5),
        range(last),
        range(0)
    ));
    for (key, value) in [
        ("time", t[last]),
        ("mass", mass[last]),
        ("mean_drift", drift),
        ("energy", energy[last]),
        ("rho_min", low[last]),
        ("rho_max", high[last]),
    ] {
        findings.record(key, &value);
    }
    let panels = [
        Panel::new("t", "mean of ½ |u|²").with([Trace::line("", Role::Main, t, &energy)]),
        Panel::new("t", "extrema of ρ")
            .with([&low, &high].map(|y| Trace::line("", Role::Raw, t, y))),
    ];
    let caption = "The flow only moves the density about, so its extrema change only by ringing and by diffusion.";
    findings.show("history", Figure::new("Energy and the range of the density", panels), caption);
    Ok(())
}
