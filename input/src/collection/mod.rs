//! Fields among named arrays: which of them are coordinates, and of which axis.

mod axes;
mod elements;
pub(crate) mod fields;
mod index;
mod mesh;

use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use ringless_basis::Sort;

use crate::arrays::Array;
use crate::roles::{self, Role};
use crate::variable::{Content, Coordinates, Spacing, StoredAxis, Variable};
use crate::{Fault, Hints};
use axes::{Lookup, role_of};
use index::{Index, groups};
use mesh::Mesh;

/// Every array that is no coordinate and no single number, the likeliest field first.
pub(crate) fn variables(arrays: Vec<Array>, hints: &Hints, spacing: Spacing) -> Vec<Variable> {
    let arrays: Vec<Rc<Array>> = elements::as_lines(arrays).into_iter().map(Rc::new).collect();
    let (index, meshes) = (Index::of(&arrays), meshes(&arrays));
    let look_up = |array| {
        let array: &Array = array;
        let beside = groups(&array.path).find_map(|group| meshes.get(group));
        Lookup::new(array, &index, beside.map_or(&[], Vec::as_slice), hints)
    };
    let is_asked_for = |array: &Array| {
        hints
            .axes
            .iter()
            .any(|name| name.trim_start_matches('/') == array.path || name == array.name())
    };
    let auxiliaries = |array| names_in(&index, array, &array.stated.auxiliaries);
    let bounds = |array| names_in(&index, array, array.stated.bounds.as_slice());
    let aside: HashSet<&str> =
        arrays.iter().flat_map(|array| [auxiliaries(array), bounds(array)]).flatten().collect();

    // Those that are named like coordinates come last, and are fields only if no field took them.
    let rank = |array: &Array| roles::of_array(array.name()).map(|(rank, _)| usize::MAX - rank);
    let mut order: Vec<&Rc<Array>> = arrays
        .iter()
        .filter(|array| array.stated.scale.is_none() && array.length() != Some(1))
        .collect();
    order.sort_on(|array| rank(array));
    let (mut taken, mut found) = (HashSet::new(), Vec::new());
    for array in order {
        let is_named = rank(array).is_some() && !matches!(array.content, Content::Complex);
        if array.length().is_some() && (taken.contains(&array.path) || is_asked_for(array)) {
            continue;
        }
        let lookup = look_up(array);
        let coordinates: Vec<Rc<Array>> = lookup
            .iter()
            .flat_map(|lookup| &lookup.axes)
            .filter_map(|axis| axis.coordinate.clone())
            .collect();
        let is_spare = is_named && (array.length().is_none() || coordinates.is_empty());
        if is_named
            && array.length().is_some()
            && coordinates.is_empty()
            && !found.is_empty()
            && is_in_order(array)
        {
            continue;
        }
        let is_aside = array.stated.is_aside
            || aside.contains(array.path.as_str())
            || (is_spare && array.name() != "T")
            || taken.contains(&array.path);
        taken.extend(coordinates.iter().map(|line| line.path.clone()));
        let variables = of_array(array, lookup, hints, spacing)
            .unwrap_or_else(|cause| vec![Variable::unusable(&array.path, cause)]);
        found.extend(variables.into_iter().map(|variable| (is_aside, variable)));
    }
    found.sort_on(|(is_aside, variable)| {
        let has = |flaw: fn(&StoredAxis) -> bool| variable.axes.iter().any(flaw);
        let is_unplaced = has(|axis| matches!(axis.coordinates, Coordinates::Unknown))
            || variable.axes.is_empty();
        (
            *is_aside,
            is_unplaced,
            has(|axis| axis.role == Some(Role::Time)),
            variable.is_complex(),
            variable.name() != "u",
        )
    });
    found.into_iter().map(|(_, variable)| variable).collect()
}

fn is_in_order(line: &Array) -> bool {
    line.line().is_ok_and(|x| x.is_sorted() || x.iter().rev().is_sorted())
}

fn names_in<'a>(index: &Index<'a>, array: &Rc<Array>, names: &[String]) -> Vec<&'a str> {
    names
        .iter()
        .filter_map(|name| index.sibling(array, name))
        .map(|other| other.path.as_str())
        .collect()
}

/// By each group that they are in, the likeliest first.
fn meshes(arrays: &[Rc<Array>]) -> HashMap<&str, Vec<Mesh>> {
    const MOST: usize = 16;
    let is_place = |array: &&Rc<Array>| {
        array.length().is_none()
            && array.axes.iter().all(|axis| axis.coordinate.is_none())
            && role_of(array).is_some_and(|role| role != Role::Mode)
            && roles::of_array(array.name()).is_some()
    };
    let mut named: Vec<&Rc<Array>> = arrays.iter().filter(is_place).collect();
    named.sort_on(|array| {
        (array.path.matches('/').count(), roles::of_array(array.name()).map(|(rank, _)| rank))
    });
    let mut meshes: HashMap<&str, Vec<Mesh>> = HashMap::new();
    for (array, mesh) in named.into_iter().filter_map(|array| Some((array, Mesh::of(array)?))) {
        for group in groups(&array.path) {
            let listed = meshes.entry(group).or_default();
            if listed.len() < MOST {
                listed.push(mesh.clone());
            }
        }
    }
    meshes
}

fn of_array(
    array: &Array,
    lookup: Result<Lookup, Fault>,
    hints: &Hints,
    spacing: Spacing,
) -> Result<Vec<Variable>, Fault> {
    if let Content::Unusable(cause) = &array.content {
        return Err(cause.clone());
    }
    let lookup = lookup?;
    let axes = lookup.axes.iter().map(|axis| axis.stored(spacing)).collect();
    let mut variables = fields::of(array, axes, hints, spacing)?;
    for variable in &mut variables {
        variable.assumptions.extend_from_slice(&lookup.assumptions);
        if let (None, Some(time)) = (&variable.times, lookup.only_time()) {
            variable.times = time.line().ok().filter(|t| t[0].is_finite());
            variable.time_axis = Some(StoredAxis {
                units: time.stated.units.clone(),
                calendar: time.stated.calendar.clone(),
                ..StoredAxis::new(time.name(), 1, Coordinates::Unknown)
            });
        }
    }
    Ok(variables)
}
