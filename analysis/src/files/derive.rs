use std::path::Path;

use ringless_basis::{Axis, BasisError};
use ringless_input::{Data, Source, Variable};
use ringless_output::snapshots::{SnapshotWriter, write_xdmf, xdmf_warning};
use ringless_output::write_whole_with;

use super::destination::{self, FileFormat};
use super::selection::{Selection, Time};
use super::store;
use crate::derivative::{Nodes, differentiate, labels};
use crate::{AnalysisError, DerivativeOptions, DerivativeReport, check_memory};

/// All the frames that are differentiated are in memory at once.
const MOST_VALUES: usize = 1 << 29;

/// Differentiates a stored field, along its time too if the axis is `t`, and writes the result as
/// `.csv`, `.npy` or `.h5`. By default HDF5 gets every time, and the others the last.
/// Returns the derivative's name, and how it was taken.
///
/// Open the source with [`has_two_ends`](ringless_input::Hints::has_two_ends), or a last value that
/// equals the first may be dropped as the end of a period. With
/// [`allows_missing`](ringless_input::Hints::allows_missing), missing values are gaps, where the result is NaN.
pub fn derive_file(
    data: &Data,
    selection: &Selection,
    options: &DerivativeOptions,
    out: &Path,
    replace: bool,
) -> Result<(String, DerivativeReport), AnalysisError> {
    let format = FileFormat::of(out, selection)?;
    destination::check(data.source(), out, replace)?;
    let kept =
        selection.frames(data, if format == FileFormat::Hdf5 { Time::All } else { Time::Last })?;
    let axes = data.axes_after(&selection.cuts)?;
    if axes.len() > 2 && format == FileFormat::Csv {
        return Err(AnalysisError::VolumeInTable);
    }
    let [time_name, time_units, _] = data.variable().time_labels();
    let usual = axes[axes.len() - 1].name();
    let name = options.axis.as_ref().map_or(usual.into(), |name| data.own_name(name));
    let is_time = name.eq_ignore_ascii_case("t") || time_name == Some(&name);
    let (along, nodes, stride, read) = match (Axis::find(&axes, &name), data.variable().times()) {
        (Ok(number), _) => {
            let (axis, later) = (&axes[number], &axes[number + 1..]);
            (
                (axis.name(), axis.units()),
                Ok(Nodes::Grid(axis.grid().clone())),
                points(later),
                kept.clone(),
            )
        }
        (_, Some(times)) if is_time => {
            (("t", time_units), Nodes::of("t", times), points(&axes), 0..=times.len() - 1)
        }
        (Err(cause), _) => return Err(unknown_axis(cause, data)),
    };
    if read.clone().count().saturating_mul(points(&axes)) > MOST_VALUES {
        return Err(AnalysisError::TooManyValues(MOST_VALUES));
    }
    check_memory(16.0 * read.clone().count() as f64 * points(&axes) as f64, 1)?;

    let mut values = Vec::new();
    for frame in read.clone() {
        values.extend(data.at_nodes(frame, &selection.cuts, &[])?);
    }
    let report =
        nodes.and_then(|nodes| differentiate(&mut values, stride, (along.0, nodes), options));
    let mut report = report.map_err(|cause| cause.in_field(data))?;
    let frames =
        || values.chunks(points(&axes)).zip(read.clone()).filter(|(_, frame)| kept.contains(frame));
    let (name, units) = labels((data.variable().name(), data.variable().units()), along, options);
    if format != FileFormat::Hdf5 {
        let last = frames().last().map_or(&[][..], |(values, _)| values);
        format.write_values(out, &axes, &[((&name, units.as_deref()), last)])?;
        return Ok((name, report));
    }

    let grids: Vec<_> = axes.iter().map(|axis| axis.grid().clone()).collect();
    let mut layout = store::layout_for(&grids, &axes, data);
    let parameters = serde_json::json!({"order": report.order}).to_string();
    let dataset = destination::dataset(&name, units.as_deref(), &layout);
    layout.fields.push(dataset.with("method", report.method.name()).with("parameters", parameters));
    write_whole_with(out, |draft| {
        let mut writer = SnapshotWriter::create(draft, layout.clone())?;
        writer
            .append_all(frames().map(|(values, frame)| (data.time(frame).unwrap_or(0.0), [values])))
    })?;
    write_xdmf(out)?;
    report.warnings.extend(xdmf_warning(out, &layout));
    Ok((name, report))
}

/// The same for the last frame of a line whose points are on no known grid, as `.csv` or `.npy`.
/// `None` if the field is no such line.
pub fn derive_points(
    source: &Source,
    variable: &Variable,
    options: &DerivativeOptions,
    out: &Path,
    replace: bool,
) -> Option<Result<(String, DerivativeReport), AnalysisError>> {
    let (mut x, mut values) = source.points(variable)?;
    let (axis, axis_units) = variable.line_labels()?;
    if x.first() > x.last() {
        x.reverse();
        values.reverse();
    }
    let is_own = |name: &String| [axis, "x", "t"].iter().any(|own| own.eq_ignore_ascii_case(name));
    let nodes = Nodes::of(axis, &x).ok().filter(|_| options.axis.as_ref().is_none_or(is_own))?;
    let mut write = || {
        let format = FileFormat::of(out, &Selection::default())?;
        if format == FileFormat::Hdf5 {
            return Err(AnalysisError::Extension(
                out.into(),
                ".csv or .npy, since these points are on no known grid",
            ));
        }
        destination::check(source, out, replace)?;
        let report = differentiate(&mut values, 1, (axis, nodes.clone()), options)?;
        let (name, units) =
            labels((variable.name(), variable.units()), (axis, axis_units), options);
        format.write_columns(
            out,
            &[((axis, axis_units), &x), ((&name, units.as_deref()), &values)],
        )?;
        Ok((name, report))
    };
    Some(write())
}

fn points(axes: &[Axis]) -> usize {
    axes.iter().map(|axis| axis.grid().points()).product()
}

/// Time is an axis here too.
fn unknown_axis(mut cause: BasisError, data: &Data) -> AnalysisError {
    if let (BasisError::UnknownAxis { axes, .. }, Some(_)) = (&mut cause, data.variable().times()) {
        axes.push("t".into());
    }
    AnalysisError::from(cause).in_field(data)
}

impl AnalysisError {
    fn in_field(self, data: &Data) -> Self {
        Self::InField { location: data.location(), cause: self.into() }
    }
}
