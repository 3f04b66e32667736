//! The figures, `summary.json` and `report.html`.

use rayon::prelude::*;
use ringless_output::report::Report;
use ringless_output::write_whole;
use serde_json::{Value, json};

use super::folder::{FIGURES, Folder, REPORT, SUMMARY};
use crate::study::Findings;
use crate::{Case, CaseError};

pub(super) fn publish(case: &Case, folder: &Folder, findings: &Findings) -> Result<(), CaseError> {
    let files: Vec<_> = (findings.exhibits.iter())
        .flat_map(|exhibit| {
            ["svg", "png"].map(|format| (exhibit, format!("{FIGURES}/{}.{format}", exhibit.name)))
        })
        .collect();
    let drawings = files.par_iter().map(|(exhibit, name)| exhibit.figure.save(&folder.file(name)));
    let drawings: Vec<Vec<u8>> = drawings.collect::<Result<_, _>>()?;

    let mut summary = json!({"case": case.name(), "program_version": env!("CARGO_PKG_VERSION")});
    for (key, value) in &findings.summary {
        summary[key] = value.clone();
    }
    summary["warnings"] = json!(findings.warnings);
    summary["figures"] = files.iter().map(|(_, name)| name.as_str()).collect::<Value>();
    write_whole(&folder.file(SUMMARY), format!("{summary:#}\n").as_bytes())?;

    let mut report = Report::new(&format!("{}: {}", case.name(), case.title()));
    case.problem.equations().iter().for_each(|line| report.equation(line));
    report.heading("Result");
    findings.remarks.iter().for_each(|remark| report.paragraph(remark));
    findings.warnings.iter().for_each(|warning| report.warning(warning));
    report.table(&findings.table);
    report.paragraph(&findings.table_note);
    report.heading("Figures");
    for (exhibit, svg) in findings.exhibits.iter().zip(drawings.iter().step_by(2)) {
        report.figure(svg, exhibit.figure.title(), &exhibit.caption);
    }
    report.heading("Parameters");
    report.listing(&case.to_toml());
    report.paragraph(&format!("Made by Ringless {}.", env!("CARGO_PKG_VERSION")));
    Ok(report.save(&folder.file(REPORT))?)
}
