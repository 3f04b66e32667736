//! The view of a reconstruction.

use ringless_analysis::plots::Comparison;
use ringless_analysis::{AnalysisError, Measure, reconstruct};
use ringless_basis::Samples;
use ringless_output::figure::{Figure, Panel, Role, Trace};
use ringless_reconstruct::{Method, Reconstruction};

use crate::form::Form;
use crate::scene::Scene;
use crate::view::View;
use crate::{ExplorerError, options};

pub(crate) fn view(scene: &Scene, form: &mut Form) -> Result<View, ExplorerError> {
    let options = options::read_options(scene, form)?;
    let through = scene.plane.as_ref().filter(|_| options.method_for(scene.grid()) == Method::Auto);
    let fit = match through {
        Some((plane, cut)) => plane.cut(cut, &options)?,
        None => reconstruct(&scene.line, &options)?,
    };
    let test_points = &*scene.test_points;
    let (raw, result) = (&scene.line.to_samples().map_err(AnalysisError::from)?, fit.line()?);
    // The small drawings beside a plane have no room for the name of the cut.
    let name = scene.plane.as_ref().map_or(scene.line.name(), |(plane, _)| plane.field.name());
    let line = scene.line.clone().renamed(name);
    let title = if options.method == Some(Method::None) { "unchanged" } else { "reconstructed" };
    let comparison = Comparison::new(&line, None, &[(title, &fit)], test_points)?;
    let error = || {
        let exact = comparison.errors(1, "").map(|figure| ("Error", figure));
        let estimated = || Some(("Estimated error", comparison.estimated_error()?));
        exact
            .or_else(estimated)
            .unwrap_or_else(|| ("Change from the raw data", change(scene, raw, result)))
    };
    let wanted = Measure::of_any_line(raw.grid(), scene.shock_distance);
    let ((solution, error), (coefficients, measures)) = rayon::join(
        || (comparison.solution(1), error()),
        || (comparison.coefficients(), test_points.compare(&wanted, raw, result)),
    );
    let is_pade = matches!(options.method, Some(Method::PadeLegendre | Method::FourierPade));
    let mut figures = vec![("Solution", solution), error, ("Coefficients", coefficients)];
    let real_poles = (is_pade || !result.poles.is_empty()).then_some(result.real_poles.len());
    if real_poles.is_some() {
        let poles = if result.poles.is_empty() { "Poles: this fit has none" } else { "Poles" };
        figures.push((poles, comparison.poles()));
    }
    let pictures = scene
        .plane
        .as_ref()
        .map(|(plane, cut)| plane.pictures(cut, &options, scene.origin.as_deref()));
    Ok(View {
        pictures: pictures.transpose()?.unwrap_or_default(),
        figures,
        // The pictures of a plane need the room.
        has_map: is_pade || scene.plane.is_none(),
        measures,
        real_poles,
        explanation: result.explanation.clone(),
        warnings: result.warnings.clone(),
        command: format!(
            "ringless reconstruct {} {} --measure --plot view.png --force",
            scene.input,
            options::flags(&options)
        ),
    })
}

/// With no truth and no estimate, all that can be shown.
fn change(scene: &Scene, raw: &Samples, result: &Reconstruction) -> Figure {
    let x = scene.test_points.x();
    let pairs = result.evaluate(x).into_iter().zip(raw.interpolate(x));
    let sizes: Vec<f64> = pairs.map(|(after, before)| (after - before).abs()).collect();
    Figure::new(
        "",
        [Panel::new(scene.line.axes()[0].name(), "|change|").log_y().with([Trace::line(
            "",
            Role::Main,
            x,
            &sizes,
        )])],
    )
}
