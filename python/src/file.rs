use std::path::PathBuf;

use pyo3::prelude::*;
use ringless::analysis::{Observer, check_memory};
use ringless::basis::{Axis, BasisError, NamedCut};
use ringless::input::{self, Fault, InputError, Source};

use crate::failure::{of_file, refusal, warning, with_advice};
use crate::request::GivenHints;
use crate::values::Values;
use crate::variable::{Coordinate, Variable, attributes};
use crate::work::{Watch, Worker};

/// All that is read is in memory at once.
const MOST_VALUES: usize = 1 << 30;

/// One frame by its time, or the last; or else all.
type Frame = Option<Option<f64>>;

#[derive(IntoPyObject)]
pub struct Contents {
    variables: Vec<Variable>,
    case: Option<String>,
    warnings: Vec<String>,
}

/// Reads the named fields; or, if none is named, all that can be read.
#[pyfunction]
pub fn read(
    py: Python<'_>,
    path: PathBuf,
    hints: GivenHints,
    fields: Vec<String>,
    is_one_frame: bool,
    time: Option<f64>,
    worker: Worker,
) -> PyResult<Contents> {
    let ((hints, cuts), frame) = (hints.into_parts()?, is_one_frame.then_some(time));
    worker.run(py, move |watch| {
        let source = Source::open(&path, &hints).map_err(of_file)?;
        let wanted: Vec<_> = match fields.is_empty() {
            true => source.variables().iter().collect(),
            false => fields
                .iter()
                .map(|name| source.find(Some(name)).map_err(of_file))
                .collect::<PyResult<_>>()?,
        };
        check_size(&wanted, frame, &cuts)?;
        let (mut variables, mut warnings, mut refusals) = (Vec::new(), Vec::new(), Vec::new());
        for stored in &wanted {
            match variable(&source, stored, frame, &cuts, watch) {
                Ok((mut variable, assumed)) => {
                    if wanted.iter().filter(|other| other.name() == stored.name()).count() > 1 {
                        variable.name = stored.path().into();
                    }
                    variables.push(variable);
                    warnings.extend(assumed);
                }
                Err(error) => refusals.push(error),
            }
        }
        if !refusals.is_empty() && (variables.is_empty() || !fields.is_empty()) {
            return Err(of_file(refusals.swap_remove(0)));
        }
        warnings.extend(refusals.iter().map(|error| format!("left out {}", with_advice(error))));
        Ok(Contents { variables, case: source.case().map(Into::into), warnings })
    })
}

fn check_size(wanted: &[&input::Variable], frame: Frame, cuts: &[NamedCut]) -> PyResult<()> {
    let size = |variable: &&input::Variable| {
        let mut lengths: Vec<usize> = variable.shape().iter().map(|axis| axis.1).collect();
        lengths.sort_unstable();
        let frames = variable.times().filter(|_| frame.is_none()).map_or(1, <[f64]>::len);
        lengths.into_iter().skip(cuts.len()).fold(frames, usize::saturating_mul)
    };
    match wanted.iter().map(size).fold(0, usize::saturating_add) {
        count @ ..=MOST_VALUES => check_memory(8.0 * count as f64, 1)
            .map_err(|cause| refusal(format!("{cause}; choose a part with field=, time= or cut="))),
        count => Err(refusal(format!(
            "{count} values are too many to hold at once, and {MOST_VALUES} the most; choose some with field=, time= or cut="
        ))),
    }
}

/// With what was assumed about it.
fn variable(
    source: &Source,
    stored: &input::Variable,
    frame: Frame,
    cuts: &[NamedCut],
    watch: &Watch,
) -> Result<(Variable, Vec<String>), InputError> {
    let [time_name, units, calendar] = stored.time_labels();
    let time = |frames: std::ops::Range<usize>| {
        // Codes have many names for the time, and users one.
        let name = time_name.filter(|&name| name == "time").unwrap_or(stored.clock());
        let labels = attributes([("units", units), ("calendar", calendar)]);
        stored.times().map(|times| Coordinate::new(name, &times[frames], labels))
    };
    let with = |axes: Vec<Coordinate>, values| Variable {
        name: stored.name().into(),
        axes,
        values: Values(values),
        attributes: attributes([("units", stored.units()), ("origin", stored.origin())]),
    };
    let all = 0..stored.times().map_or(1, <[f64]>::len);
    let data = match source.select(stored) {
        Ok(data) => data,
        // Such a line can still be drawn and differentiated.
        Err(error) => {
            let is_uneven = matches!(*error.fault, Fault::Basis(BasisError::IrregularGrid { .. }));
            let is_whole = is_uneven && frame.is_none() && cuts.is_empty();
            let points = stored.line_labels().filter(|_| is_whole).zip(source.all_points(stored));
            let ((name, units), (x, values)) = points.ok_or(error)?;
            let x = Coordinate::new(name, &x, attributes([("units", units)]));
            let assumed = stored.assumptions().iter().map(warning).collect();
            return Ok((with(time(all).into_iter().chain([x]).collect(), values), assumed));
        }
    };
    let frames = match frame.filter(|_| stored.times().is_some()) {
        Some(time) => data.frame_at(time).map(|frame| frame..frame + 1)?,
        None => all,
    };
    let mut values = Vec::new();
    for frame in frames.clone().take_while(|_| !watch.should_stop()) {
        watch.progress("reading", (frame - frames.start) as f64 / frames.len() as f64);
        values.extend_from_slice(data.field(frame, cuts)?.as_slice());
    }
    let side = |axis: &Axis| {
        Coordinate::on(axis.name(), axis.grid(), attributes([("units", axis.units())]))
    };
    let axes = time(frames).into_iter().chain(data.axes_after(cuts)?.iter().map(side)).collect();
    let located = |assumption| format!("{}: {}", data.location(), warning(assumption));
    Ok((with(axes, values), data.assumptions().into_iter().map(located).collect()))
}
