//! The figures and the numbers of a view.

use rayon::prelude::*;
use ringless_basis::Samples;
use ringless_output::figure::{Figure, Panel, Role, Trace};
use ringless_reconstruct::{Reconstruction, reconstruct};
use serde_json::{Value, json};

use super::form::Form;
use super::source::Scene;
use super::{derivative, fit};
use crate::CaseError;
use crate::plots::Comparison;
use crate::study::measures::{Measure, Yardstick};

/// The drawings' type has a fixed size. This many inches to the page's rem make it nearly the page's own.
const INCHES_PER_REM: f64 = 0.122;

/// What a view has to show, before it is drawn.
pub(super) struct View {
    /// The solution, its error, its coefficients and its poles.
    pub figures: [(&'static str, Figure); 4],
    pub table: Vec<Vec<String>>,
    pub explanation: String,
    pub warnings: Vec<String>,
    /// What follows the command that makes the data.
    pub command: String,
}

pub(super) fn describe(scene: &Scene, form: &mut Form) -> Result<Value, CaseError> {
    let view = if scene.differentiates {
        derivative::view(scene, form)?
    } else {
        reconstruction(scene, form)?
    };
    let side = |name: &str, usual: f64| {
        let given = form
            .given(name)
            .and_then(|text| text.parse().ok())
            .filter(|rems: &f64| rems.is_finite());
        INCHES_PER_REM * given.unwrap_or(usual).clamp(10.0, 80.0)
    };
    let size = (side("width", 28.0), side("height", 13.0));
    let drawing = |(title, figure): &(&str, Figure)| {
        let (svg, legend) = figure.bare(size);
        json!({"title": title, "svg": svg, "legend": legend})
    };
    let commands: Vec<&str> =
        scene.solve.as_deref().into_iter().chain([view.command.as_str()]).collect();
    Ok(json!({
        "figures": view.figures.par_iter().map(drawing).collect::<Vec<_>>(),
        "table": view.table,
        "explanation": view.explanation,
        "warnings": view.warnings,
        "command": commands.join(" &&\n"),
        "has_map": !scene.differentiates,
    }))
}

fn reconstruction(scene: &Scene, form: &mut Form) -> Result<View, CaseError> {
    let options = fit::read_options(scene, form)?;
    let (raw, yardstick) = (&scene.line, &*scene.yardstick);
    let result = reconstruct(raw, &options)?;
    let [coordinate, field] = scene.axes.each_ref().map(String::as_str);
    let results = vec![("reconstructed", &result)];
    let comparison = Comparison { field, coordinate, time: None, raw, results, yardstick };
    let error = || {
        let exact = comparison.errors(1, "").map(|figure| ("Error", figure));
        let estimated = || Some(("Estimated error", comparison.estimated_error()?));
        exact
            .or_else(estimated)
            .unwrap_or_else(|| ("Change from the raw data", change(scene, &result)))
    };
    let measures = [
        Measure::MeanError,
        Measure::max_error_on(raw.grid(), scene.shock_distance),
        Measure::Overshoot,
    ];
    let ((solution, error), (coefficients, mut table)) = rayon::join(
        || (comparison.solution(1), error()),
        || (comparison.coefficients(), table(yardstick, &measures, raw, &result)),
    );
    table.push(vec!["real poles".into(), String::new(), result.real_poles.len().to_string()]);
    let poles = if result.poles.is_empty() { "Poles: this fit has none" } else { "Poles" };
    Ok(View {
        figures: [
            ("Solution", solution),
            error,
            ("Coefficients", coefficients),
            (poles, comparison.poles()),
        ],
        table,
        explanation: result.explanation.clone(),
        warnings: result.warnings.clone(),
        command: format!(
            "ringless reconstruct {} {} --out view.csv --plot view.png --force",
            scene.input,
            fit::flags(&options)
        ),
    })
}

/// With no truth and no estimate, all that can be shown.
fn change(scene: &Scene, result: &Reconstruction) -> Figure {
    let x = &scene.yardstick.x;
    let pairs = result.evaluate(x).into_iter().zip(scene.line.interpolate(x));
    let sizes: Vec<f64> = pairs.map(|(after, before)| (after - before).abs()).collect();
    Figure::new(
        "",
        [Panel::new(&scene.axes[0], "|change|").log_y().with([Trace::line(
            "",
            Role::Main,
            x,
            &sizes,
        )])],
    )
}

/// A row for each measure that can be taken: its name, before and after.
pub(super) fn table(
    yardstick: &Yardstick,
    wanted: &[Measure],
    raw: &Samples,
    result: &Reconstruction,
) -> Vec<Vec<String>> {
    let measures = yardstick.available(wanted);
    let values =
        yardstick.judge_raw(&measures, raw).into_iter().zip(yardstick.judge(&measures, result));
    let row = |(measure, (before, after)): (&Measure, _)| {
        vec![measure.heading(), measure.show(before), measure.show(after)]
    };
    measures.iter().zip(values).map(row).collect()
}
