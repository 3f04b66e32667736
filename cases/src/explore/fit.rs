//! From the controls of a method to its options, and to the flags that say the same.

use ringless_basis::{Grid, Samples};
use ringless_reconstruct::{Filter, Method, Options, reconstruct};

use super::form::Form;
use super::source::Scene;
use crate::CaseError;

const MOST_DENOMINATOR: usize = 24;

/// The highest mode of a grid, and how many modes each degree of a denominator uses up.
pub(super) fn modes(grid: &Grid) -> (usize, usize) {
    if grid.is_periodic() { (grid.points() / 2, 2) } else { (grid.points() - 1, 1) }
}

/// The letters that the papers have for the numerator's and the denominator's degree.
pub(super) fn letters(grid: &Grid) -> [&'static str; 2] {
    if grid.is_periodic() { ["K", "M"] } else { ["M", "L"] }
}

pub(super) fn most_denominator(grid: &Grid) -> usize {
    let (top, per_degree) = modes(grid);
    MOST_DENOMINATOR.min(top / per_degree)
}

pub(super) fn read_options(scene: &Scene, form: &mut Form) -> Result<Options, CaseError> {
    let grid = scene.line.grid();
    let pade = if grid.is_periodic() { Method::FourierPade } else { Method::PadeLegendre };
    let methods = [
        ("pade", pade.name(), pade),
        ("auto", "auto", Method::Auto),
        ("piecewise", "piecewise", Method::Piecewise),
        ("patched", "patched", Method::Patched),
        ("filter", "filter", Method::Filter),
        ("gegenbauer", "gegenbauer", Method::Gegenbauer),
        ("none", "none", Method::None),
    ];
    // A lecture starts with poles to look at, and a user's own data with the best method.
    let chosen = form.choice(
        "method",
        "Method",
        &methods.map(|(name, label, _)| (name, label)),
        scene.solve.is_none().into(),
    )?;
    let mut options = Options::new(methods[chosen].2);
    match methods[chosen].2 {
        Method::Filter => {
            let shape = form.named("filter", "Shape", Filter::ALL, Filter::name)?;
            let has_order = matches!(shape, Filter::Exponential | Filter::Vandeven);
            options.order =
                has_order.then(|| form.count("order", "Order p", 1..=32, 8)).transpose()?;
            options.filter = Some(shape);
        }
        Method::Gegenbauer => {
            options.order = Some(form.count("order", "Weight λ", 1..=24, 6)?);
            options.degree = Some(form.count("degree", "Degree m", 0..=24, 6)?);
        }
        method if method == pade => read_degrees(&scene.line, form, &mut options)?,
        _ => {}
    }
    Ok(options)
}

/// Degrees that the address leaves out are searched for, and then stand on the sliders.
fn read_degrees(line: &Samples, form: &mut Form, options: &mut Options) -> Result<(), CaseError> {
    let ((top, per_degree), [above, below]) = (modes(line.grid()), letters(line.grid()));
    let is_open = form.given("numerator").is_none() || form.given("denominator").is_none();
    let searched = is_open.then(|| reconstruct(line, options).ok()).flatten();
    let found = |name: &str| Some(searched.as_ref()?.parameter(name)? as usize);

    // The denominator has the first call on the modes, so that raising it lowers the numerator.
    let stops = 0..=most_denominator(line.grid());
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
    // Only this form has poles that are exactly real, as the map needs.
    options.galerkin = line.grid().is_periodic();
    form.button("search", "Search for degrees", &["numerator", "denominator", "remove_poles"]);
    Ok(())
}

pub(super) fn flags(options: &Options) -> String {
    let count = |count: Option<usize>| count.map(|count| count.to_string());
    let values = [
        ("method", options.method.map(|method| method.name().into())),
        ("numerator", count(options.numerator)),
        ("denominator", count(options.denominator)),
        ("filter", options.filter.map(|filter| filter.name().into())),
        ("order", count(options.order)),
        ("degree", count(options.degree)),
    ];
    let values =
        values.into_iter().filter_map(|(name, value)| Some(format!("--{name} {}", value?)));
    let switches = [("--galerkin", options.galerkin), ("--remove-poles", options.remove_poles)];
    let switches = switches.into_iter().filter(|switch| switch.1).map(|switch| switch.0.into());
    values.chain(switches).collect::<Vec<_>>().join(" ")
}
