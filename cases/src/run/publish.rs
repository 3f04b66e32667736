//! The figures, `summary.json` and `report.html`.

use std::path::Path;

use ringless_analysis::files::write_json;
use ringless_analysis::study::Findings;
use ringless_basis::jobs;
use ringless_output::report::Report;
use serde::Serialize;
use serde_json::{Map, Value};

use crate::folder::{FIGURES, REPORT, SUMMARY};
use crate::{Case, RunError};

#[derive(Serialize)]
struct RunSummary<'a> {
    case: &'a str,
    program_version: &'a str,
    #[serde(flatten)]
    findings: &'a Map<String, Value>,
    warnings: &'a [String],
    figures: Vec<&'a str>,
}

pub(super) fn publish(case: &Case, folder: &Path, findings: &Findings) -> Result<(), RunError> {
    let files: Vec<_> = (findings.exhibits.iter())
        .flat_map(|exhibit| {
            ["svg", "png"].map(|format| (exhibit, format!("{FIGURES}/{}.{format}", exhibit.name)))
        })
        .collect();
    let drawings = jobs::map(&files, |(exhibit, name)| exhibit.figure.save(&folder.join(name)));
    let drawings: Vec<Vec<u8>> = drawings.into_iter().collect::<Result<_, _>>()?;

    let summary = RunSummary {
        case: case.name(),
        program_version: env!("CARGO_PKG_VERSION"),
        findings: &findings.summary,
        warnings: &findings.warnings,
        figures: files.iter().map(|(_, name)| name.as_str()).collect(),
    };
    write_json(&folder.join(SUMMARY), &summary)?;

    let mut report = Report::new(&format!("{}: {}", case.name(), case.title()));
    case.problem().equations().iter().for_each(|line| report.equation(line));
    report.heading("Result");
    findings.remarks.iter().for_each(|remark| report.paragraph(remark));
    findings.warnings.iter().for_each(|warning| report.warning(warning));
    report.table(&findings.table);
    findings.footnotes.iter().for_each(|note| report.paragraph(note));
    report.heading("How to read the table");
    findings.table_note.lines().for_each(|line| report.paragraph(line));
    report.heading("Figures");
    for (exhibit, svg) in findings.exhibits.iter().zip(drawings.iter().step_by(2)) {
        report.figure(svg, exhibit.figure.title(), &exhibit.caption);
    }
    report.heading("Parameters");
    report.listing(&case.to_toml());
    report.paragraph(&format!("Made by Ringless {}.", env!("CARGO_PKG_VERSION")));
    Ok(report.save(&folder.join(REPORT))?)
}
