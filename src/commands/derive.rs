//! `ringless derive`.

use std::path::{Path, PathBuf};

use ringless::basis::{BasisError, Grid, GridKind, Interval, Samples};
use ringless::cases::CaseError;
use ringless::output::snapshots::{Extent, Field, Layout, SnapshotWriter};
use ringless::output::table::write_csv;
use ringless::output::write_whole_with;
use ringless::solvers::healing::{CosineDerivative, Healing};
use ringless::solvers::ndarray::ArrayViewMut;

use crate::input::{Input, Selection, Source, Time, frames, refuse};
use crate::terminal::{print, tell};

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    selection: Selection,

    /// Where the result goes. By default HDF5 gets every time, and CSV the last
    #[arg(long, value_name = "FILE.csv|FILE.h5")]
    out: PathBuf,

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
}

/// A field over (t, x) or (t, y, x).
struct Block {
    layout: Layout,
    times: Vec<f64>,
    values: Vec<f64>,
}

pub fn run(arguments: &Arguments) -> Result<(), CaseError> {
    let out = &arguments.out;
    let hdf5 = arguments.selection.writes_hdf5(out)?;
    let input = arguments.selection.open()?;
    let axis = arguments.axis.as_deref().unwrap_or(input.coordinate()).to_lowercase();
    input.check_output(out, arguments.force)?;
    let time = arguments.selection.time.unwrap_or(if hdf5 { Time::All } else { Time::Last });
    let mut block = read(&input, if axis == "t" { Time::All } else { time })?;
    if !hdf5 && block.layout.y.is_some() {
        return Err(refuse(out, "a CSV file holds one line; for a plane, write FILE.h5"));
    }

    let shape = [vec![block.times.len()], block.layout.shape(Extent::Whole)].concat();
    let (index, nodes) = match (axis.as_str(), &block.layout.y) {
        (name, _) if name == input.coordinate() => (shape.len() - 1, block.layout.x.nodes()),
        ("y", Some(y)) => (1, y.nodes()),
        ("t", _) if matches!(input.source, Source::Snapshots(_)) => (0, &block.times[..]),
        _ => return Err(refuse(&input.path, format!("it has no axis `{axis}`"))),
    };
    let interval = match nodes {
        [_] => Interval::REFERENCE,
        _ => evenly_spaced(&input.path, &axis, nodes, nodes)?.grid().interval(),
    };
    let mut plan = CosineDerivative::new(nodes.len(), interval, arguments.method, arguments.order)?;
    plan.warning().inspect(|warning| tell("warning", warning));
    let array = ArrayViewMut::from_shape(shape, &mut block.values)
        .expect("the values were read in this shape");
    plan.apply_along(array, index);
    if block.values.iter().any(|slope| !slope.is_finite()) {
        return Err(CaseError::Failed("the derivative overflows; scale the data down".into()));
    }

    let order = plan.order().map_or(String::new(), |order| format!(" of order {order}"));
    let (name, method) = (format!("d{}_d{axis}", input.field), arguments.method.name());
    let parameters = serde_json::json!({"order": plan.order()}).to_string();
    block.layout.fields =
        vec![Field::new(&name).with("method", method).with("parameters", parameters)];
    let kept = match (&input.source, axis.as_str()) {
        (Source::Snapshots(file), "t") => frames(file, time)?,
        _ => 0..=block.times.len() - 1,
    };
    write(out, (!hdf5).then(|| input.coordinate()), &block, kept)?;
    print(&format!("Wrote {name} to {}, by the {method} method{order}.", out.display()))
}

fn evenly_spaced(path: &Path, axis: &str, x: &[f64], values: &[f64]) -> Result<Samples, CaseError> {
    Samples::recognise(x, values, Some(GridKind::Uniform), None).map_err(|cause| match cause {
        BasisError::WrongGrid { miss, .. } => refuse(
            path,
            format!("derive needs even spacing along {axis}, but its values are off by {miss:.1e}"),
        ),
        _ => refuse(path, cause),
    })
}

fn read(input: &Input, time: Time) -> Result<Block, CaseError> {
    let on = |x: &Grid| Layout::new(x.clone(), []);
    match &input.source {
        Source::Table(table) => {
            let line = evenly_spaced(&input.path, "x", table.x()?, table.field(&input.field)?)?;
            Ok(Block { layout: on(line.grid()), times: vec![0.0], values: line.values().to_vec() })
        }
        Source::Snapshots(file) => {
            let (frames, grids) = (frames(file, time)?, file.grids_of(&input.field));
            let mut layout = on(grids[grids.len() - 1]);
            layout.y = (grids.len() == 2).then(|| grids[0].clone());
            layout.case = file.layout().case.clone();
            let mut values = Vec::new();
            for frame in frames.clone() {
                values.extend(file.values(&input.field, frame)?);
            }
            Ok(Block { layout, times: file.times()[frames].to_vec(), values })
        }
    }
}

fn write(
    out: &Path,
    csv_coordinate: Option<&str>,
    block: &Block,
    frames: std::ops::RangeInclusive<usize>,
) -> Result<(), CaseError> {
    let snapshots: Vec<&[f64]> =
        block.values.chunks(block.values.len() / block.times.len()).collect();
    if let Some(coordinate) = csv_coordinate {
        let slope = (block.layout.fields[0].name.as_str(), snapshots[*frames.end()]);
        return Ok(write_csv(out, &[(coordinate, block.layout.x.nodes()), slope])?);
    }
    write_whole_with(out, |draft| {
        let mut writer = SnapshotWriter::create(draft, block.layout.clone())?;
        frames
            .into_iter()
            .try_for_each(|frame| Ok(writer.append(block.times[frame], &[snapshots[frame]])?))
    })
}
