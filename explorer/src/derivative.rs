//! The view of a healed derivative. The plain cosine derivative stands where the raw data would.

use ringless_analysis::plots::{Comparison, parts_panel, spectra};
use ringless_analysis::{
    AnalysisError, DerivativeMethod, DerivativeOptions, Measure, derive, reconstruct,
};
use ringless_output::figure::{Figure, Panel};
use ringless_reconstruct::{Method, Options};
use ringless_solvers::healing::{CosineDerivative, Healing};

use crate::ExplorerError;
use crate::form::Form;
use crate::scene::Scene;
use crate::view::View;

pub(crate) fn view(scene: &Scene, form: &mut Form) -> Result<View, ExplorerError> {
    let method =
        form.named("method", "Method", &[Healing::Collocation, Healing::Endpoint], Healing::name)?;
    let order = form.count(
        "order",
        "Order Q",
        (1..=11).step_by(2),
        if method == Healing::Collocation { 7 } else { 5 },
    )?;
    Ok(healed_view(scene, method, order)?)
}

fn healed_view(scene: &Scene, method: Healing, order: usize) -> Result<View, AnalysisError> {
    let (f, grid, test_points) = (scene.line.as_slice(), scene.grid(), &*scene.test_points);
    let slope = |method, order| {
        let mut options = DerivativeOptions::default();
        (options.method, options.order) = (Some(DerivativeMethod::Healed(method)), order);
        derive(&scene.line, &options)
    };
    let (plain, healing) =
        (slope(Healing::Cosine, None)?.field.renamed("df/dx"), slope(method, Some(order))?);
    let parts =
        CosineDerivative::new(grid.points(), grid.interval(), method, Some(order))?.parts(f);
    let healed = reconstruct(&healing.field, &Options::new(Method::None))?;
    let comparison = Comparison::new(&plain, None, &[("healed", &healed)], test_points)?;
    let split = parts_panel(grid, [f, &parts.left, &parts.right, &parts.smooth]);
    let unknown =
        || ("Error: the case gives no exact derivative", Figure::new("", [Panel::new("x", "")]));
    Ok(View {
        pictures: Vec::new(),
        has_map: false,
        figures: vec![
            ("Derivative", comparison.solution(1)),
            comparison.errors(1, "").map_or_else(unknown, |figure| ("Error", figure)),
            ("Coefficients", Figure::new("", [spectra(f, &parts.smooth)?.0])),
            ("Parts", Figure::new("", [split])),
        ],
        real_poles: None,
        measures: test_points.compare(
            &[Measure::MeanError, Measure::MaxErrorAway(0.0)],
            &plain.to_samples()?,
            healed.line()?,
        ),
        explanation: format!(
            "The series S₀ and S_L, of order {order}, take the kinks out of f's even extension."
        ),
        warnings: healing.report.warnings,
        command: format!(
            "ringless derive {} --method {} --order {order} --measure --out view.csv --force",
            scene.input,
            method.name()
        ),
    })
}
