use std::path::Path;

use ringless_basis::BasisError;
use ringless_input::{Source, Variable};
use ringless_output::figure::{Figure, Panel, Role, Style, Trace};

use super::destination;
use super::selection::{Selection, Time};
use crate::{AnalysisError, plots};

/// Draws a stored field as `.png`, `.svg` or `.pdf`, or animates it as `.gif`; by default from all
/// its frames. A single line needs no known grid.
pub fn plot_file(
    source: &Source,
    variable: &Variable,
    selection: &Selection,
    out: &Path,
    replace: bool,
) -> Result<(), AnalysisError> {
    plot_file_styled(source, variable, (selection, &Style::default()), out, replace)
}

/// The same with limits, labels or colours of your own.
pub fn plot_file_styled(
    source: &Source,
    variable: &Variable,
    (selection, style): (&Selection, &Style),
    out: &Path,
    replace: bool,
) -> Result<(), AnalysisError> {
    let has_times = variable.times().is_some();
    let is_animation =
        has_times && out.extension().is_some_and(|end| end.eq_ignore_ascii_case("gif"));
    match is_animation {
        true => destination::check(source, out, replace)?,
        false => destination::check_figure(source, out, replace)?,
    }
    let is_plain =
        !has_times && selection.cuts.is_empty() && !matches!(selection.time, Some(Time::At(_)));
    let figure = if let Some((x, values)) = is_plain.then(|| source.points(variable)).flatten() {
        let (field, file) = (variable.name(), source.path().file_name().unwrap_or_default());
        let trace = Trace::line("", Role::Main, &x, &values);
        let (axis, units) = variable.line_labels().unwrap_or_default();
        let panel =
            Panel::new(plots::with_units(axis, units), plots::with_units(field, variable.units()))
                .with([trace]);
        Figure::new(format!("{field} in {}", file.to_string_lossy()), [panel])
    } else {
        let data = source.select(variable)?;
        let frames = selection.frames(&data, Time::All)?;
        let axes = data.axes_after(&selection.cuts)?;
        for (axis, limits) in axes.iter().rev().zip([style.x_limits, style.y_limits]) {
            let interval = axis.grid().interval();
            if let Some(own) =
                limits.filter(|own| own.start() >= interval.end() || own.end() <= interval.start())
            {
                let (axis, position) = (axis.name().into(), own.point(0.0));
                return Err(BasisError::OutsideAxis { axis, position, interval }.into());
            }
        }
        if let rank @ 3.. = axes.len() {
            return Err(AnalysisError::Rank(rank));
        } else if is_animation {
            return plots::animate(&data, &selection.cuts, frames, style, out);
        }
        plots::overview(&data, &selection.cuts, frames, style)?
    };
    Ok(figure.styled(style).save(out).map(drop)?)
}
