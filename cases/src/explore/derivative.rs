//! The view of a healed derivative. The plain cosine derivative stands where the raw data would.

use ringless_basis::{Grid, Samples};
use ringless_output::figure::{Figure, Panel};
use ringless_reconstruct::{Method, Options, reconstruct};
use ringless_solvers::healing::{CosineDerivative, Healing};

use super::form::Form;
use super::source::Scene;
use super::view::{View, table};
use crate::CaseError;
use crate::exact::Truth;
use crate::plots::Comparison;
use crate::study::derivative::{parts_panel, spectra};
use crate::study::measures::{Measure, Yardstick};

/// A derivative is judged at the nodes alone.
pub(super) fn yardstick(grid: &Grid, exact: Option<&Samples>) -> Yardstick {
    let truth = exact
        .cloned()
        .map(|exact| Truth::new(move |x| exact.interpolate(&[x])[0], grid.interval(), false));
    Yardstick::at(grid.nodes().to_vec(), grid, truth.as_ref())
}

pub(super) fn view(scene: &Scene, form: &mut Form) -> Result<View, CaseError> {
    let method =
        form.named("method", "Method", &[Healing::Collocation, Healing::Endpoint], Healing::name)?;
    let order = form.count(
        "order",
        "Order Q",
        (1..=11).step_by(2),
        if method == Healing::Collocation { 7 } else { 5 },
    )?;
    let (f, grid, yardstick) = (scene.line.values(), scene.line.grid(), &*scene.yardstick);
    let plan = |method, order| CosineDerivative::new(grid.points(), grid.interval(), method, order);
    let slope = |plan: &CosineDerivative| {
        let mut slope = f.to_vec();
        plan.clone().apply(&mut slope);
        Samples::new(grid.clone(), slope)
    };
    let healing = plan(method, Some(order))?;
    let (raw, parts) = (&slope(&plan(Healing::Cosine, None)?)?, healing.parts(f));
    let healed = reconstruct(&slope(&healing)?, &Options::new(Method::None))?;
    let results = vec![("healed", &healed)];
    let comparison =
        Comparison { field: "df/dx", coordinate: "x", time: None, raw, results, yardstick };
    let split = parts_panel(grid, [f, &parts.left, &parts.right, &parts.smooth]);
    let unknown =
        || ("Error: the case gives no exact derivative", Figure::new("", [Panel::new("x", "")]));
    Ok(View {
        figures: [
            ("Derivative", comparison.solution(1)),
            comparison.errors(1, "").map_or_else(unknown, |figure| ("Error", figure)),
            ("Coefficients", Figure::new("", [spectra(f, &parts.smooth)?.0])),
            ("Parts", Figure::new("", [split])),
        ],
        table: table(yardstick, &[Measure::MeanError, Measure::MaxErrorAway(0.0)], raw, &healed),
        explanation: format!(
            "The series S₀ and S_L, of order {order}, take the kinks out of f's even extension."
        ),
        warnings: healing.warning().map(String::from).into_iter().collect(),
        command: format!(
            "ringless derive {} --method {} --order {order} --out view.csv --force",
            scene.input,
            method.name()
        ),
    })
}
