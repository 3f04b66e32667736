//! `ringless derive`.

use std::path::PathBuf;

use ringless::basis::{BasisError, GridKind, Interval, Samples};
use ringless::cases::{CaseError, plots};
use ringless::output::snapshots::{Extent, Field, Layout, SnapshotWriter, write_xdmf};
use ringless::output::source::Data;
use ringless::output::write_whole_with;
use ringless::solvers::healing::{CosineDerivative, Healing};
use ringless::solvers::ndarray::ArrayViewMut;

use crate::destination::{self, Format};
use crate::input::{Input, Selection, Time, side_named};
use crate::terminal::{print, tell};

/// All the frames that are differentiated are in memory at once.
const MOST_VALUES: usize = 1 << 29;

#[derive(clap::Args)]
pub struct Arguments {
    /// Where the result goes. By default HDF5 gets every time, and the others the last
    #[arg(long, value_name = "FILE.csv|h5|npy")]
    out: PathBuf,

    #[command(flatten)]
    selection: Selection,

    /// endpoint, collocation (the method of Winters's note) or cosine (no healing)
    #[arg(long, value_name = "NAME", default_value = "endpoint")]
    method: Healing,

    /// The odd order of the healing series [default: the best for the grid]
    #[arg(long, value_name = "Q", allow_negative_numbers = true)]
    order: Option<usize>,

    /// The axis to differentiate along: x, y or t [default: the line's own; x on a plane]
    #[arg(long, value_name = "NAME")]
    axis: Option<String>,

    /// Replace the output if it exists
    #[arg(long)]
    force: bool,

    #[command(flatten)]
    input: Input,
}

pub fn run(arguments: &Arguments) -> Result<(), CaseError> {
    let Arguments { input, selection, out, .. } = arguments;
    let (format, mut hints) = (Format::of(out, selection.time)?, input.hints());
    hints.has_two_ends = true;
    let source = input.open(&hints)?;
    destination::check(&source, out, arguments.force)?;
    let data = selection.data(&source)?;
    let axis = arguments.axis.as_deref().unwrap_or(plots::coordinate(&data, None)).to_lowercase();
    let kept = selection
        .time
        .unwrap_or(if format == Format::Hdf5 { Time::All } else { Time::Last })
        .frames(&data)?;
    let frames = if axis == "t" { Time::All.frames(&data)? } else { kept.clone() };
    let times: Vec<f64> = frames.clone().map(|frame| data.time(frame).unwrap_or(0.0)).collect();

    let grids = data.grids();
    let mut layout = Layout::new(grids[0].clone(), []);
    (layout.y, layout.case) = (grids.get(1).map(|&y| y.clone()), source.case.clone());
    let shape = [vec![times.len()], layout.shape(Extent::Whole)].concat();
    let (index, nodes) = match side_named(&data, &axis) {
        _ if axis == "t" && data.variable.times.is_some() => (0, &times[..]),
        Some(side) => (shape.len() - 1 - side, grids[side].nodes()),
        None => return Err(data.fault(format!("it has no axis `{axis}`")).into()),
    };
    let mut plan = CosineDerivative::new(
        nodes.len(),
        evenly_spaced(&data, &axis, nodes)?,
        arguments.method,
        arguments.order,
    )?;
    plan.warning().inspect(|warning| tell("warning", warning));
    if shape.iter().product::<usize>() > MOST_VALUES {
        return Err(data
            .fault(format!("derive takes at most {MOST_VALUES} values at once; choose one --time"))
            .into());
    }
    let mut values = Vec::new();
    for frame in frames.clone() {
        values.extend(data.values(frame)?);
    }
    plan.apply_along(
        ArrayViewMut::from_shape(shape, &mut values).expect("the values were read in this shape"),
        index,
    );
    if values.iter().any(|slope| !slope.is_finite()) {
        return Err(CaseError::Failed("the derivative overflows; scale the data down".into()));
    }

    let (name, method) =
        (format.field_name(&format!("d{}_d{axis}", data.variable.name())), arguments.method.name());
    let slopes = values.chunks(values.len() / times.len()).zip(times.iter().copied());
    let slopes: Vec<(&[f64], f64)> =
        slopes.skip(kept.start() - frames.start()).take(kept.count()).collect();
    match (format, &grids[..]) {
        (Format::Hdf5, _) => {
            let parameters = serde_json::json!({"order": plan.order()}).to_string();
            layout.fields =
                vec![Field::new(&name).with("method", method).with("parameters", parameters)];
            write_whole_with(out, |draft| {
                let mut writer = SnapshotWriter::create(draft, layout)?;
                slopes.iter().try_for_each(|(slope, t)| writer.append(*t, &[slope]))
            })?;
            write_xdmf(out)?;
        }
        (_, &[x, y]) => format.write_plane(out, [x, y], &name, slopes[0].0)?,
        _ => format.write_line(
            out,
            &[(plots::coordinate(&data, None), grids[0].nodes()), (&name, slopes[0].0)],
        )?,
    }
    let order = plan.order().map_or(String::new(), |order| format!(" of order {order}"));
    print(&format!("Wrote {name} to {}, by the {method} method{order}.", out.display()))
}

/// From the first node to the last.
fn evenly_spaced(data: &Data, axis: &str, nodes: &[f64]) -> Result<Interval, CaseError> {
    match Samples::recognise(nodes, nodes, Some(GridKind::Uniform), None) {
        _ if nodes.len() == 1 => Ok(Interval::REFERENCE),
        Ok(line) if nodes[0] < nodes[1] => Ok(line.grid().interval()),
        Ok(_) => Err(data.fault(format!("derive needs {axis} to rise")).into()),
        Err(BasisError::WrongGrid { miss, .. }) => Err(data
            .fault(format!(
                "derive needs even spacing along {axis}, but its values are off by {miss:.1e}"
            ))
            .into()),
        Err(cause) => Err(data.fault(cause).into()),
    }
}
