//! A snapshot file of our own, which names its grids.

use std::ops::Range;
use std::path::Path;
use std::rc::Rc;

use super::variable::{Axis, Coordinates, Variable};
use super::{Contents, cause_of};
use crate::snapshots::{Extent, Field, SnapshotFile};

pub(super) fn read(path: &Path) -> Result<Contents, String> {
    let file = Rc::new(SnapshotFile::open(path).map_err(cause_of)?);
    let variable = |field: &Field| {
        let (grids, file, name) =
            (file.grids_of(&field.name), Rc::clone(&file), field.name.clone());
        let names = if grids.len() == 2 || field.extent == Extent::AlongY {
            &["y", "x"][..]
        } else {
            &["x"]
        };
        let axes = grids.into_iter().zip(names).map(|(grid, &name)| Axis {
            name: name.into(),
            length: grid.points(),
            coordinates: Coordinates::Grid(grid.clone()),
        });
        let times = Some(file.times().to_vec());
        let read = move |frame: usize, ranges: &[Range<usize>]| file.block(&name, frame, ranges);
        Variable { times, ..Variable::new(&field.name, axes.collect(), Box::new(read)) }
    };
    let variables = file.layout().fields.iter().map(variable).collect();
    Ok(Contents {
        case: file.layout().case.clone(),
        ..Contents::new("a Ringless snapshot file", variables)
    })
}
