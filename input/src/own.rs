//! A snapshot file of our own, which names its grids.

use std::ops::Range;
use std::path::Path;
use std::rc::Rc;

use ringless_basis::Grid;

use crate::arrays::Array;
use crate::collection::fields;
use crate::roles::Role;
use crate::snapshots::{Dataset, SnapshotReader};
use crate::variable::{Content, Contents, Coordinates, Nodes, Spacing, StoredAxis, Variable};
use crate::{Fault, Hints};

pub(crate) fn read(path: &Path, hints: &Hints) -> Result<Contents, Fault> {
    let file = Rc::new(SnapshotReader::open(path)?);
    let axis = |name: &str, role, length, coordinates| {
        let label = file.layout().labels.iter().find(|label| label.name == name);
        let text = |key: &str| label.and_then(|label| label.attribute(key)).map(String::from);
        let axis = StoredAxis::new(text("long_name").unwrap_or(name.into()), length, coordinates);
        StoredAxis { role: Some(role), units: text("units"), calendar: text("calendar"), ..axis }
    };
    let variables = |field: &Dataset| {
        let side = |(name, grid): (&str, &Grid)| {
            let role = match name {
                "x" => Role::X,
                "y" => Role::Y,
                _ => Role::Z,
            };
            axis(name, role, grid.points(), Coordinates::Grid(grid.clone()))
        };
        let times = Nodes::new(file.times().to_vec(), "its times".into());
        let time = axis("t", Role::Time, file.times().len(), times.into());
        let axes: Vec<StoredAxis> = [time]
            .into_iter()
            .chain(file.layout().axes(field.extent).into_iter().map(side))
            .collect();

        let (file, name) = (Rc::clone(&file), field.name.clone());
        let read = move |ranges: &[Range<usize>]| file.block(&name, ranges);
        let shape = axes.iter().map(|axis| axis.length).collect();
        let mut array = Array::new(&field.name, shape, Content::Values, Rc::new(read));
        array.stated.units = field.attribute("units").map(Into::into);
        let variables = fields::of(&array, axes, hints, Spacing::Any)
            .unwrap_or_else(|cause| vec![Variable::unusable(&field.name, cause)]);
        let origin = field.attribute("origin").map(String::from);
        variables.into_iter().map(move |variable| Variable { origin: origin.clone(), ..variable })
    };
    let variables = file.layout().fields.iter().flat_map(variables).collect();
    Ok(Contents {
        case: file.layout().case.clone(),
        ..Contents::new("a Ringless snapshot file", variables)
    })
}
