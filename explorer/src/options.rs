//! From the controls of a method to its options, and to the flags that say the same.

use ringless_analysis::reconstruct;
use ringless_basis::Grid;
use ringless_reconstruct::degree_map::modes;
use ringless_reconstruct::{Filter, Method, Options};
use serde_json::Value;

use crate::ExplorerError;
use crate::form::Form;
use crate::scene::Scene;

const MOST_DENOMINATOR: usize = 24;

/// The letters that the papers have for the numerator's and the denominator's degree.
pub(crate) fn letters(grid: &Grid) -> [&'static str; 2] {
    if grid.is_periodic() { ["K", "M"] } else { ["M", "L"] }
}

pub(crate) fn most_denominator(grid: &Grid) -> usize {
    let (top, per_degree) = modes(grid);
    MOST_DENOMINATOR.min(top / per_degree)
}

pub(crate) fn read_options(scene: &Scene, form: &mut Form) -> Result<Options, ExplorerError> {
    let grid = scene.grid();
    let pade = if grid.is_periodic() { Method::FourierPade } else { Method::PadeLegendre };
    let methods = [
        ("pade", pade.name(), pade),
        ("auto", "auto", Method::Auto),
        ("piecewise", "piecewise", Method::Piecewise),
        ("patched", "patched", Method::Patched),
        ("singular-pade", "singular-pade", Method::SingularPade),
        ("aaa", "aaa", Method::Aaa),
        ("filter", "filter", Method::Filter),
        ("gegenbauer", "gegenbauer", Method::Gegenbauer),
        ("freud", "freud", Method::Freud),
        ("total-variation", "total-variation", Method::TotalVariation),
        ("none", "none", Method::None),
    ];
    form.accept("method", &[Method::PadeLegendre.name(), Method::FourierPade.name()], "pade");
    // A lecture starts with poles to look at, and a plane or a user's own data with the best method.
    let chosen = form.choice(
        "method",
        "Method",
        &methods.map(|(name, label, _)| (name, label)),
        (scene.solve.is_none() || scene.plane.is_some()).into(),
    )?;
    let mut options = Options::new(methods[chosen].2);
    if methods[chosen].2.finds_edges() {
        let origins = [
            ("judged", "of unknown origin"),
            ("samples", "samples"),
            ("series", "a truncated series"),
            ("computed", "solver output"),
        ];
        let stated = origins.iter().position(|(name, _)| Some(*name) == scene.origin.as_deref());
        let origin = form.choice("origin", "The data are", &origins, stated.unwrap_or(0))?;
        options.origin = origins[origin].0.parse().ok();
    }
    match methods[chosen].2 {
        Method::Filter => {
            let shape = form.named("filter", "Shape", Filter::ALL, Filter::name)?;

            options.order =
                shape.has_order().then(|| form.count("order", "Order p", 1..=32, 8)).transpose()?;
            options.filter = Some(shape);
        }
        Method::Gegenbauer => {
            options.order = Some(form.count("order", "Weight λ", 1..=24, 6)?);
            options.degree = Some(form.count("degree", "Degree m", 0..=24, 6)?);
        }
        Method::SingularPade if is_by_hand(form)? => {
            options.denominator =
                Some(form.count("denominator", "Denominator", 0..=MOST_DENOMINATOR, 2)?);
        }
        Method::Aaa if is_by_hand(form)? => {
            options.degree = Some(form.count("degree", "Degree", 0..=60, 12)?);
        }
        Method::Freud if is_by_hand(form)? => {
            options.order = Some(form.count("order", "Weight's order n", 1..=24, 4)?);
            options.degree = Some(form.count("degree", "Degree m", 0..=48, 8)?);
        }
        Method::TotalVariation if is_by_hand(form)? => {
            let fidelity = form.count(
                "fidelity",
                "Fidelity λ",
                [1, 2, 5, 10, 20, 50, 100, 200, 500, 1000],
                20,
            )?;
            options.fidelity = Some(fidelity as f64);
            options.iterations = Some(form.count(
                "iterations",
                "Iterations",
                [0, 1, 2, 5, 10, 20, 50, 100, 200],
                50,
            )?);
        }
        method if method == pade => read_degrees(scene, form, &mut options)?,
        _ => {}
    }
    Ok(options)
}

/// Whether sliders set a method's parameters, which otherwise come from the data.
fn is_by_hand(form: &mut Form) -> Result<bool, ExplorerError> {
    form.switch("by_hand", "Set its parameters by hand", false)
}

/// Degrees that the address leaves out are searched for, and then stand on the sliders.
fn read_degrees(
    scene: &Scene,
    form: &mut Form,
    options: &mut Options,
) -> Result<(), ExplorerError> {
    let ((top, per_degree), [above, below]) = (modes(scene.grid()), letters(scene.grid()));
    let is_open = form.given("numerator").is_none() || form.given("denominator").is_none();
    let searched = is_open.then(|| reconstruct(&scene.line, options).ok()).flatten();
    let found = |name: &str| Some(searched.as_ref()?.line().ok()?.parameter(name)? as usize);

    // The denominator has the first call on the modes, so that raising it lowers the numerator.
    let stops = 0..=most_denominator(scene.grid());
    let denominator = form.count(
        "denominator",
        &format!("Denominator {below}"),
        stops,
        found("denominator").unwrap_or(0),
    )?;
    let stops = 0..=top - per_degree * denominator;
    options.numerator = Some(form.count(
        "numerator",
        &format!("Numerator {above}"),
        stops,
        found("numerator").unwrap_or(top),
    )?);
    options.denominator = Some(denominator);
    options.remove_poles =
        form.switch("remove_poles", "Remove real poles", found("removed_poles") > Some(0))?;
    let tolerances = ["none", "1e-14", "1e-10", "1e-6", "1e-3"];
    options.tolerance =
        form.named("tolerance", "Rank tolerance", &tolerances, |name| name)?.parse().ok();
    // Only this form has poles that are exactly real, as the map needs.
    options.galerkin = scene.grid().is_periodic();
    form.button("search", "Search for degrees", &["numerator", "denominator", "remove_poles"]);
    Ok(())
}

pub(crate) fn flags(options: &Options) -> String {
    let flag = |(name, value): (&String, &Value)| {
        let value = match value {
            Value::Bool(_) => String::new(),
            Value::String(text) => format!(" {text}"),
            number => format!(" {number}"),
        };
        format!("--{}{value}", name.replace('_', "-"))
    };
    let given = serde_json::to_value(options).unwrap_or_default();
    given.as_object().into_iter().flatten().map(flag).collect::<Vec<_>>().join(" ")
}
