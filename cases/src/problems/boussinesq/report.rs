//! A run's report.

use std::path::Path;

use ringless_analysis::study::{Findings, Quantity, Study};
use ringless_basis::{Cut, rounded};
use ringless_input::{Hints, Source};
use ringless_output::snapshots::SnapshotFile;

use super::figures::{self, Record};
use crate::RunError;
use crate::folder::{HISTORY, SPECTRA};
use crate::problem::by_name;

pub(super) fn analyse(
    study: &Study,
    cuts: &[(String, Cut)],
    run: &Path,
) -> Result<Findings, RunError> {
    let (record, mut findings) = (Record::read(&run.join(HISTORY))?, Findings::default());
    if !record.has("mass") {
        return Err(RunError::Refused(format!("the series of {HISTORY} cannot be read")));
    }
    let (low, high) = (record.first("rho_min"), record.first("rho_max"));
    let has_density = high - low > 1e-13 * high.abs();
    let field = match has_density {
        true => Quantity::new("rho", "ρ", "density"),
        false => Quantity::new("omega", "ω", "vorticity"),
    };
    study.pictures(field, &mut findings)?;
    summarise(&record, has_density, &mut findings);
    figures::show_balance(&record, has_density, &mut findings);
    // A run of an earlier release has no more than that.
    if record.has("omega_max") {
        figures::show_growth(&record, has_density, &mut findings);
        if run.join(SPECTRA).exists() {
            let spectra = SnapshotFile::open(&run.join(SPECTRA))?;
            figures::show_resolution(&record, &spectra, field, &mut findings)?;
        }
    }
    study.plane(field, &by_name(cuts.into()), &mut findings)?;
    findings.table_note += &format!(" The exact {} never leaves its initial range.", field.noun);
    if has_density {
        let history = Source::open(&run.join(HISTORY), &Hints::default())?;
        study.follow_cut(&history.data(Some(field.field))?, field, &cuts[0].0, &mut findings)?;
    }
    Ok(findings)
}

fn summarise(record: &Record, has_density: bool, findings: &mut Findings) {
    let (time, mass) = (record.last("time"), record.series("mass"));
    let drift = mass.iter().fold(0.0, |most, m| (m - mass[0]).abs().max(most));
    for name in record.names() {
        findings.record(name, &record.last(name));
    }
    findings.record("mean_drift", &drift);
    let range = |at: fn(&Record, &str) -> f64| {
        format!("[{}, {}]", rounded(at(record, "rho_min"), 5), rounded(at(record, "rho_max"), 5))
    };
    findings.remarks.push(match has_density {
        true => format!(
            "At t = {} the density spans {}, where it began in {}. The solver conserved its mean to within {:.0e}.",
            rounded(time, 5),
            range(Record::last),
            range(Record::first),
            drift.max(f64::EPSILON * mass[0].abs())
        ),
        false => "The density is constant, so this report is about the vorticity.".into(),
    });
    if !record.has("omega_max") {
        return;
    }
    let verdict = match record.unresolved_from() {
        Some(lost) => format!("only until t = {}", rounded(lost, 3)),
        None => "throughout".into(),
    };
    findings.remarks.push(format!(
        "At the end max |ω| is {}, and its integral over time is {}. The grid resolves the flow {verdict}.",
        rounded(record.last("omega_max"), 5),
        rounded(record.last("omega_max_integral"), 3),
    ));
    let grid = |at: fn(&Record, &str) -> f64| {
        format!("{} × {}", at(record, "points_x"), at(record, "points_y"))
    };
    let (first, last) = (grid(Record::first), grid(Record::last));
    if first != last {
        findings.remarks.push(format!("The grid grew from {first} to {last} points."));
    }
}
