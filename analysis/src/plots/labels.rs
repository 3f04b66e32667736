use ringless_basis::{Axis, Field, rounded};
use ringless_output::figure::{Panel, Picture, Style};

/// " at t = 1.5", or nothing.
pub(crate) fn at_time(time: Option<f64>) -> String {
    time.map_or(String::new(), |t| format!(" at t = {}", rounded(t, 5)))
}

pub(super) fn of_field(field: &Field) -> String {
    with_units(field.name(), field.units())
}

pub(super) fn of_axis(axis: &Axis) -> String {
    with_units(axis.name(), axis.units())
}

pub(crate) fn with_units(name: &str, units: Option<&str>) -> String {
    units.map_or(name.into(), |units| format!("{name} [{units}]"))
}

/// A plane in colours, with its last axis across.
pub fn picture(plane: &Field, range: (f64, f64)) -> Panel {
    picture_within(plane, range, &Style::default())
}

/// The same within the limits of a style.
pub(super) fn picture_within(plane: &Field, range: (f64, f64), style: &Style) -> Panel {
    let (y, x) = (&plane.axes()[0], &plane.axes()[1]);
    let picture = Picture::within(
        &of_field(plane),
        [(x.grid(), style.x_limits), (y.grid(), style.y_limits)],
        plane.as_slice(),
        range,
    );
    Panel::new(of_axis(x), of_axis(y)).showing(picture)
}
