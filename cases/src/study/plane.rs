//! The study of a density on a plane: pictures, the reconstructed field and its cuts, and the history of the first cut.

use rayon::prelude::*;
use ringless_basis::{Grid, Samples, range_of};
use ringless_output::figure::{Figure, Panel, Role, Trace};
use ringless_output::rounded;
use ringless_output::snapshots::{Extent, Field, Layout, SnapshotFile};
use ringless_output::source::{Hints, Source};
use ringless_reconstruct::{
    Method, Options, PlaneReconstruction, Reconstruction, reconstruct, reconstruct_plane,
};
use serde_json::{Value, json};

use super::measures::Yardstick;
use super::record::Planes;
use super::{Findings, Study, record};
use crate::CaseError;
use crate::case::Plan;
use crate::case::cuts::NamedCut;
use crate::plots::{self, Comparison};

pub(crate) fn analyse(
    study: &Study,
    plan: &Plan,
    cuts: &[NamedCut],
) -> Result<Findings, CaseError> {
    let mut findings = Findings {
        table: vec![["", "raw min", "raw max", "reconstructed min", "reconstructed max"].map(Into::into).into()],
        table_note: "The extrema of ρ at the last time, on a fine grid. The exact density never leaves its initial range.".into(),
        warnings: plan.warnings.clone(),
        ..Findings::default()
    };
    let (file, history) = (&study.snapshots, SnapshotFile::open(&study.history)?);
    let (frames, source) = (
        plots::spread(0..=file.frame_at(None)?, 6),
        Source::open(&study.input, &Hints::default())?,
    );
    findings.show(
        "density",
        plots::pictures(&source.select(source.find(Some("rho"))?)?, &frames)?,
        "The density at the nodes, on one colour scale.",
    );
    summarise(&history, &mut findings)?;
    let lines = study_cuts(study, plan, cuts, &mut findings)?;
    store_with_whole_field(study, &plan.recipes[0].options, &lines, &mut findings)?;
    follow_cut(study, &history, &plan.recipes[0].options, &mut findings)?;
    Ok(findings)
}

fn summarise(history: &SnapshotFile, findings: &mut Findings) -> Result<(), CaseError> {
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
        findings.summary.insert(key.into(), json!(value));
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

/// Reconstructs each cut of each snapshot, and judges those of the last.
fn study_cuts(
    study: &Study,
    plan: &Plan,
    cuts: &[NamedCut],
    findings: &mut Findings,
) -> Result<Vec<(Field, Vec<Reconstruction>)>, CaseError> {
    let (file, times) = (&study.snapshots, study.snapshots.times());
    let (mut outputs, mut entries) = (Vec::new(), Vec::new());
    for (NamedCut { name, cut, .. }, number) in cuts.iter().zip(1..) {
        study.observer.report("reconstructing", f64::from(number - 1) / cuts.len() as f64)?;
        let lines: Vec<Samples> =
            (0..times.len()).map(|frame| file.cut("rho", frame, *cut)).collect::<Result<_, _>>()?;
        let mut last_results = Vec::new();
        for recipe in &plan.recipes {
            let results = reconstruct_each(study, &lines, &recipe.options)?;
            last_results.extend(results.last().cloned());
            let field = Field::new(recipe.dataset(&format!("rho_cut{number}"))).with("cut", name);
            outputs.push((field.over(Extent::along(*cut)), results));
        }

        let (raw, main) = (&lines[lines.len() - 1], &last_results[0]);
        let [raw_range, range] = ranges(raw, main);
        findings.remarks.push(format!("Along {name}: {}", main.explanation));
        findings
            .warnings
            .extend(main.warnings.iter().map(|warning| format!("along {name}, {warning}")));
        findings.table.push(table_row(name, [raw_range, range]));
        entries.push(json!({"cut": name, "raw_range": raw_range, "range": range, "reconstruction": record::describe(main, raw.grid())}));

        let results =
            plan.recipes.iter().map(|recipe| recipe.title.as_str()).zip(&last_results).collect();
        let (field, yardstick) = (&format!("ρ along {name}"), &Yardstick::new(raw.grid(), None));
        let comparison = Comparison {
            field,
            coordinate: cut.coordinate(),
            time: times.last().copied(),
            raw,
            results,
            yardstick,
        };
        findings.show(&format!("cut{number}"), comparison.solution(usize::MAX), &main.explanation);
        if let Some(figure) = comparison.close_up() {
            findings.show(
                &format!("cut{number}_close_up"),
                figure,
                "The same where the fit changes the most, with the values at the nodes.",
            );
        }
    }
    findings.summary.insert("cuts".into(), Value::Array(entries));
    Ok(outputs)
}

/// Writes `reconstruction.h5`: the cuts, and the whole field if the main method takes one.
fn store_with_whole_field(
    study: &Study,
    options: &Options,
    lines: &[(Field, Vec<Reconstruction>)],
    findings: &mut Findings,
) -> Result<(), CaseError> {
    let (file, times) = (&study.snapshots, study.snapshots.times());
    let (x, y) = (&file.layout().x, file.layout().y.as_ref().unwrap_or(&file.layout().x));
    let fine = [record::plane_side(x, None)?, record::plane_side(y, None)?];
    let mut layout = Layout::new(fine[0].clone(), []);
    (layout.y, layout.case) = (Some(fine[1].clone()), file.layout().case.clone());
    let mut at = |frame: usize| {
        study.observer.report("reconstructing", frame as f64 / times.len() as f64)?;
        let values = file.values("rho", frame)?;
        let result = reconstruct_plane(x, y, &values, options)?;
        if frame + 1 == times.len() {
            let raw = reconstruct_plane(x, y, &values, &Options::new(Method::None))?;
            let fields =
                [&raw, &result].map(|field| field.evaluate(fine[0].nodes(), fine[1].nodes()));
            judge_whole_field(&result, &fine, &fields, times[frame], findings);
        }
        Ok(result)
    };
    let planes = options
        .method_for(x)
        .takes_planes()
        .then(|| Planes { field: Field::new("rho"), at: &mut at });
    record::write_reconstructions(&study.output, layout, times, planes, lines)
}

fn judge_whole_field(
    result: &PlaneReconstruction,
    grids: &[Grid; 2],
    fields: &[Vec<f64>; 2],
    time: f64,
    findings: &mut Findings,
) {
    let [raw_range, range]: [[f64; 2]; 2] = fields.each_ref().map(|field| range_of(field).into());
    let mass = fields[1].iter().sum::<f64>() / fields[1].len() as f64;
    findings.remarks.insert(1, format!("Over the whole plane: {}", result.explanation));
    findings.table.insert(1, table_row("whole field", [raw_range, range]));
    let entry = json!({"raw_range": raw_range, "range": range, "mass": mass, "reconstruction": record::describe_plane(result)});
    findings.summary.insert("field".into(), entry);
    let caption = "Above, the density. Below, only its lowest values, where the ringing shows.";
    let figure = plots::plane_before_and_after("rho", Some(time), grids, fields);
    findings.show("whole_field", figure, caption);
}

fn table_row(name: &str, ranges: [[f64; 2]; 2]) -> Vec<String> {
    [name.to_owned()]
        .into_iter()
        .chain(ranges.as_flattened().iter().map(|value| format!("{value:.4}")))
        .collect()
}

fn reconstruct_each(
    study: &Study,
    lines: &[Samples],
    options: &Options,
) -> Result<Vec<Reconstruction>, CaseError> {
    let observer = study.observer;
    lines
        .par_iter()
        .map(|line| {
            observer.check_stop("reconstructing").and_then(|()| Ok(reconstruct(line, options)?))
        })
        .collect()
}

/// The least and the greatest value, before and after.
fn ranges(raw: &Samples, result: &Reconstruction) -> [[f64; 2]; 2] {
    let x = Yardstick::new(raw.grid(), None).x;
    [raw.interpolate(&x), result.evaluate(&x)].map(|u| range_of(&u).into())
}

/// The paper's figures 4.9 and 4.10.
fn follow_cut(
    study: &Study,
    history: &SnapshotFile,
    options: &Options,
    findings: &mut Findings,
) -> Result<(), CaseError> {
    let frames = plots::spread(0..=history.frame_at(None)?, 31);
    let lines: Vec<Samples> =
        frames.iter().map(|&frame| history.samples("rho", frame)).collect::<Result<_, _>>()?;
    let extrema: Vec<_> = lines
        .iter()
        .zip(reconstruct_each(study, &lines, options)?)
        .map(|(raw, result)| ranges(raw, &result))
        .collect();
    let t: Vec<f64> = frames.iter().map(|&frame| history.times()[frame]).collect();
    let panel = |end: usize| {
        let trace = |(stage, (label, role)): (usize, (&str, Role))| {
            Trace::line(
                label,
                role,
                &t,
                &extrema.iter().map(|ranges| ranges[stage][end]).collect::<Vec<_>>(),
            )
        };
        let traces =
            [("raw", Role::Raw), ("reconstructed", Role::Main)].into_iter().enumerate().map(trace);
        Panel::new("t", ["min ρ", "max ρ"][end]).with(traces)
    };
    let name = history.layout().fields[0].attribute("cut").unwrap_or_default();
    let caption =
        "Once the front is thinner than a cell, the raw extrema are those of the ringing.";
    findings.show(
        "extrema",
        Figure::new(format!("Extrema of ρ along {name}"), [panel(1), panel(0)]),
        caption,
    );
    Ok(())
}
