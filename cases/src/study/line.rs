//! The study of fields on a line: every snapshot is reconstructed, and the last one is judged.

use ringless_basis::Samples;
use ringless_output::rounded;
use ringless_output::snapshots::{Field, Layout};
use ringless_reconstruct::{Method, Reconstruction, reconstruct};
use serde_json::{Value, json};

use super::measures::{Measure, Yardstick};
use super::{Findings, Study, record};
use crate::CaseError;
use crate::case::{Plan, Recipe};
use crate::exact::Truth;
use crate::plots::Comparison;

/// The subjects are the fields to judge, each with its truth at the last time.
pub(crate) fn analyse(
    study: &Study,
    plan: &Plan,
    subjects: &[(&str, Option<&Truth>)],
    measures: &[Measure],
) -> Result<Findings, CaseError> {
    let results = reconstruct_all(study, plan)?;
    let (file, last) = (&study.snapshots, study.snapshots.frame_at(None)?);
    let time = Some(file.times()[last]).filter(|&t| t != 0.0);
    let mut all = Findings { warnings: plan.warnings.clone(), ..Findings::default() };
    for (field, results) in file.layout().fields.iter().zip(results.chunks(plan.recipes.len())) {
        let Some(&(field, truth)) = subjects.iter().find(|(name, _)| *name == field.name) else {
            continue;
        };
        let raw = file.samples(field, last)?;
        let (yardstick, mut findings) = (Yardstick::new(raw.grid(), truth), Findings::default());
        let when = time.map_or(String::new(), |t| format!(" at t = {}", rounded(t, 5)));
        findings.remarks.push(format!("Reconstructed {field}{when}: {}", results[0].explanation));
        findings.warnings.extend(results[0].warnings.clone());
        findings.summary.insert("field".into(), json!(field));
        findings.summary.insert("time".into(), json!(file.times()[last]));
        let named: Vec<_> = plan.recipes.iter().zip(results).collect();
        tabulate(&raw, &named, &yardstick, measures, &mut findings);
        let results =
            named.iter().map(|&(recipe, result)| (recipe.title.as_str(), result)).collect();
        Comparison { coordinate: "x", field, time, raw: &raw, results, yardstick: &yardstick }
            .add_figures(&mut findings);
        if subjects.len() > 1 {
            findings.table[1..].iter_mut().for_each(|row| row[0] = format!("{field}, {}", row[0]));
        }
        all.absorb(field, findings);
    }
    Ok(all)
}

/// Writes `reconstruction.h5`, and returns the last snapshot's results, by field and then by recipe.
fn reconstruct_all(study: &Study, plan: &Plan) -> Result<Vec<Reconstruction>, CaseError> {
    let (file, layout) = (&study.snapshots, study.snapshots.layout());
    let (mut outputs, frames) = (Vec::new(), file.times().len());
    let jobs = layout.fields.len() * plan.recipes.len() * frames;
    for field in &layout.fields {
        for recipe in &plan.recipes {
            let (mut results, mut options) = (Vec::new(), recipe.options.clone());
            let is_pade = options.method_for(&layout.x) == Method::FourierPade;
            options.galerkin = is_pade && plan.series_field == Some(&field.name);
            for frame in 0..frames {
                study.observer.report(
                    "reconstructing",
                    (outputs.len() * frames + frame) as f64 / jobs as f64,
                )?;
                results.push(reconstruct(&file.samples(&field.name, frame)?, &options)?);
            }
            let output = Field::new(recipe.dataset(&field.name))
                .with("long_name", format!("{}, {}", field.name, recipe.title));
            outputs.push((output, results));
        }
    }
    let mut fine = Layout::new(layout.x.uniform(None)?, []);
    fine.case = layout.case.clone();
    record::write_reconstructions(&study.output, fine, file.times(), None, &outputs)?;
    Ok(outputs.into_iter().filter_map(|(_, mut results)| results.pop()).collect())
}

fn tabulate(
    raw: &Samples,
    results: &[(&Recipe, &Reconstruction)],
    yardstick: &Yardstick,
    wanted: &[Measure],
    findings: &mut Findings,
) {
    let measures = yardstick.available(wanted);
    let headings = measures.iter().map(|measure| measure.heading());
    let header = [String::new()].into_iter().chain(headings).chain(["real poles".into()]);
    findings.table.push(header.collect());
    let mut add_row = |title: &str, values: Vec<f64>, poles: &[f64], mut entry: Value| {
        let mut row = vec![title.to_owned()];
        for (measure, value) in measures.iter().zip(values) {
            entry[measure.key()] = json!(value);
            row.push(measure.show(value));
        }
        let places: Vec<String> = poles.iter().map(|&x| rounded(x, 3)).collect();
        row.push(match places.len() {
            0 => "none".into(),
            1..=3 => format!("x = {}", places.join(", ")),
            count => count.to_string(),
        });
        findings.table.push(row);
        entry
    };
    let raw_entry = add_row("raw", yardstick.judge_raw(&measures, raw), &[], json!({}));
    let mut entries = results.iter().map(|(recipe, result)| {
        let entry = add_row(
            &recipe.title,
            yardstick.judge(&measures, result),
            &result.real_poles,
            record::describe(result, raw.grid()),
        );
        (recipe.label.clone().unwrap_or_default(), entry)
    });
    let main = entries.next().map(|(_, entry)| entry);
    let comparisons: Value = entries.collect();
    findings.summary.insert("raw".into(), raw_entry);
    findings.summary.insert("reconstruction".into(), json!(main));
    findings.summary.insert("comparisons".into(), comparisons);

    let points = yardstick.x.len();
    findings.table_note = match &yardstick.exact {
        Some((truth, _)) => {
            let shocks = truth.shocks.iter().map(|s| json!({"x": s.x, "size": s.size}));
            findings.summary.insert("shocks".into(), shocks.collect());
            format!("Errors are against the {} solution, on {points} uniform points.", truth.label)
        }
        None => "No exact solution is known for this case, so there are no errors; the key `exact` takes one.".into(),
    };
}

/// Adds how far the mean of a conserved field moved over the snapshots.
pub(crate) fn check_conservation(
    study: &Study,
    field: &str,
    findings: &mut Findings,
) -> Result<(), CaseError> {
    let file = &study.snapshots;
    let mean = |frame| {
        Ok::<_, CaseError>(
            file.samples(field, frame)?.integral() / file.layout().x.interval().length(),
        )
    };
    let (first, mut drift) = (mean(0)?, 0.0f64);
    for frame in 1..file.times().len() {
        drift = drift.max((mean(frame)? - first).abs());
    }
    if file.times().len() > 1 {
        findings.remarks.push(format!("The solver kept the mean of {field} to {drift:.0e}."));
        findings.summary.insert("mean_drift".into(), json!(drift));
    }
    Ok(())
}
