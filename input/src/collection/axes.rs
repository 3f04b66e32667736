//! Which axis of an array is which, and where its coordinates are.
//!
//! The evidence counts in this order: the user's hints, what the file states, names, and lengths.

use std::rc::Rc;

use ringless_basis::Sort;

use super::index::{Candidate, Index};
use super::mesh::Mesh;
use crate::arrays::Array;
use crate::roles::{self, Role};
use crate::variable::{Content, Coordinates, Spacing, StoredAxis, is_monotonic, last_part};
use crate::{Assumption, Fault, Hints};

/// An axis while it is looked up.
#[derive(Clone)]
pub(super) struct Found {
    length: usize,
    name: Option<String>,
    pub coordinate: Option<Rc<Array>>,
    /// The role that the user gave it.
    role: Option<Role>,
    /// Whether nothing more may be guessed about it.
    is_settled: bool,
}

pub(super) struct Lookup<'a> {
    array: &'a Array,
    index: &'a Index<'a>,
    pub axes: Vec<Found>,
    pub assumptions: Vec<Assumption>,
    is_guess: bool,
}

impl<'a> Lookup<'a> {
    /// `meshes` are those that are named like coordinates, beside the array.
    pub fn new(
        array: &'a Array,
        index: &'a Index,
        meshes: &[Mesh],
        hints: &Hints,
    ) -> Result<Self, Fault> {
        let stated = array.axes.iter().zip(&array.shape).map(|(axis, &length)| Found {
            length,
            name: axis.name.clone(),
            coordinate: axis.coordinate.clone().filter(|scale| fits(scale, length)),
            role: None,
            is_settled: length == 1,
        });
        let mut lookup =
            Self { array, index, axes: stated.collect(), assumptions: Vec::new(), is_guess: false };
        lookup.take_auxiliaries();
        for axis in &mut lookup.axes {
            axis.coordinate = axis
                .coordinate
                .take()
                .or_else(|| named(index, array, axis.name.as_ref()?, axis.length));
        }
        lookup.take_hints(hints)?;
        lookup.take_meshes(meshes);
        lookup.take_by_length();
        lookup.take_records_as_time();
        if lookup.is_guess {
            let long = lookup.axes.iter().filter(|axis| axis.length != 1);
            let names = long.map(|axis| axis.path_or_name().unwrap_or("_").into());
            lookup.assumptions.push(Assumption::AxisOrder(names.collect()));
        }
        Ok(lookup)
    }

    /// CF's further coordinates serve an axis that has none, or only a count.
    fn take_auxiliaries(&mut self) {
        let (array, index) = (self.array, self.index);
        let mut lines: Vec<(&str, Rc<Array>)> = Vec::new();
        for other in array.stated.auxiliaries.iter().filter_map(|name| index.sibling(array, name)) {
            let (axis, line) = match other.length() {
                Some(1) => continue,
                Some(_) => (other.own_axis(), other.clone()),
                None => match Mesh::of(other) {
                    Some(mesh) => (other.axes.get(mesh.axis), mesh.line),
                    None => continue,
                },
            };
            if line.line().is_ok_and(|x| is_monotonic(&x)) {
                lines.extend(axis.and_then(|axis| axis.name.as_deref()).map(|name| (name, line)));
            }
        }
        lines.sort_on(|(_, line)| role_of(line).is_none());
        for axis in &mut self.axes {
            let mut own = lines.iter().filter(|(name, line)| {
                axis.name.as_deref() == Some(name) && fits(line, axis.length)
            });
            let Some((_, line)) = own.next() else { continue };
            let is_count = |scale: &Rc<Array>| {
                role_of(line).is_some()
                    && axis.role().is_none_or(|role| role == Role::Mode)
                    && scale.line().is_ok_and(|j| j.windows(2).all(|j| j[1] == j[0] + 1.0))
            };
            if axis.coordinate.as_ref().is_none_or(is_count) {
                self.is_guess |=
                    own.any(|(_, rival)| role_of(rival).is_some() == role_of(line).is_some());
                axis.take(line);
            }
        }
    }

    fn take_hints(&mut self, hints: &Hints) -> Result<(), Fault> {
        for (key, _) in &hints.select {
            let selected = key.parse().ok().and_then(|number: usize| self.axes.get_mut(number));
            selected.into_iter().for_each(|axis| axis.is_settled = true);
        }
        if hints.axes.is_empty() {
            return Ok(());
        }
        let (rank, names) = (self.axes.len(), hints.axes.len());
        let mut axes: Vec<_> =
            self.axes.iter_mut().filter(|axis| names == rank || axis.length != 1).collect();
        if axes.len() != names {
            return Err(Fault::AxisNames { axes: axes.len(), names });
        }
        self.is_guess = false;
        for (axis, name) in axes.iter_mut().zip(&hints.axes).filter(|(_, name)| *name != "_") {
            let name = name.trim_start_matches('/');
            let own_role = roles::of_axis(last_part(name));
            let is_own = |scale: &Rc<Array>| scale.name() == name || scale.path == name;
            match named(self.index, self.array, name, axis.length) {
                _ if axis.coordinate.as_ref().is_some_and(is_own) => {}
                Some(line) => axis.take(&line),
                // The name then only says what the file's own axis stands for.
                None if axis.coordinate.is_some() => axis.role = own_role.or(Some(Role::Space)),
                None => axis.name = Some(last_part(name).into()),
            }
            // An axis that the user names is one to read along.
            axis.role = axis
                .role
                .or(axis.role().filter(|&role| role != Role::Member))
                .or(Some(Role::Space));
        }
        Ok(())
    }

    fn take_meshes(&mut self, meshes: &[Mesh]) {
        for mesh in meshes.iter().filter(|mesh| mesh.line.path != self.array.path) {
            let shape = &self.array.shape;
            let first = match () {
                () if shape.ends_with(&mesh.shape) => shape.len() - mesh.shape.len(),
                () if shape.starts_with(&mesh.shape) => 0,
                () => continue,
            };
            let (number, role) = (first + mesh.axis, role_of(&mesh.line));
            // A line of the same values has the plainer name.
            let (length, x) = (shape[number], mesh.line.line().ok());
            let twin = self
                .index
                .fitting(self.array, length)
                .into_iter()
                .map(|candidate| candidate.array.clone())
                .find(|line| role_of(line) == role && line.line().ok() == x);
            let is_taken =
                self.axes.iter().any(|axis| axis.coordinate.is_some() && axis.role() == role);
            // A temperature may vary along one axis too.
            let has_line =
                mesh.line.name() == "T" && !self.index.fitting(self.array, length).is_empty();
            let axis = &mut self.axes[number];
            if axis.coordinate.is_none()
                && !axis.is_settled
                && axis.role().is_none_or(|own| Some(own) == role)
                && !is_taken
                && (twin.is_some() || !has_line)
            {
                self.is_guess |= twin.is_none() && mesh.line.name() == "T";
                axis.take(twin.as_ref().unwrap_or(&mesh.line));
            }
        }
    }

    /// From the last axis to the first, each takes the likeliest line of its length that is left.
    fn take_by_length(&mut self) {
        let is_open = |axis: &Found| axis.coordinate.is_none() && !axis.is_settled;
        for number in (0..self.axes.len()).rev().filter(|&number| self.array.shape[number] > 1) {
            let axis = &self.axes[number];
            if !is_open(axis) {
                continue;
            }
            let is_free = |candidate: &Rc<Candidate>| {
                let (line, role) = (&candidate.array, role_of(&candidate.array));
                let is_alike = |other: &Found| {
                    other.coordinate.is_some()
                        && (other.name.as_deref() == Some(line.name())
                            || (other.role() == role && role != Some(Role::Space)))
                };
                let suits = match (&axis.name, line.own_axis().and_then(|own| own.name.as_ref())) {
                    (Some(name), Some(own)) if line.stated.scale.is_none() => name == own,
                    (Some(_), _) => axis.role() == role,
                    (None, own) => own.is_none() || line.stated.scale.is_some(),
                };
                suits && !self.axes.iter().any(is_alike)
            };
            let mut fitting = self.index.fitting(self.array, axis.length);
            fitting.retain(is_free);
            if fitting.is_empty() && self.array.length().is_none() {
                // The time after the last frame may be stored too.
                fitting = self.index.fitting(self.array, axis.length + 1);
                fitting.retain(|time| role_of(&time.array) == Some(Role::Time) && is_free(time));
                self.is_guess |= !fitting.is_empty();
            }
            let Some((first, others)) = fitting.split_first() else { continue };
            let is_rival = |other: &Rc<Candidate>| {
                let is_twin = role_of(&other.array) == role_of(&first.array)
                    && other.array.line().ok() == first.array.line().ok();
                other.is_monotonic()
                    && !is_twin
                    && (self.array.length().is_none() || other.array.name() != "T")
            };
            let has_like = axis.name.is_none()
                && self.axes[..number].iter().any(|other| {
                    is_open(other) && other.name.is_none() && other.length == axis.length
                });
            self.is_guess |= has_like || others.iter().any(is_rival);
            self.axes[number].take(&first.array);
        }
    }

    /// netCDF's unlimited dimension is nearly always the time.
    fn take_records_as_time(&mut self) {
        let has_time = self.axes.iter().any(|axis| axis.role() == Some(Role::Time));
        let is_record = |&j: &usize| {
            self.array.axes[j].is_unlimited
                && self.axes[j].role().is_none()
                && !self.axes[j].is_settled
        };
        if let Some(number) = (0..self.axes.len())
            .find(is_record)
            .filter(|_| !has_time && self.array.length().is_none())
        {
            self.axes[number].role = Some(Role::Time);
            let names = self
                .axes
                .iter()
                .filter(|axis| axis.length != 1)
                .map(|axis| axis.path_or_name().unwrap_or("_").into());
            let axis = self.axes[number].name.clone().unwrap_or_default();
            self.assumptions.push(Assumption::Records { axis, names: names.collect() });
        }
    }

    /// The one time of a field that has no axis of time.
    pub fn only_time(&self) -> Option<&'a Rc<Array>> {
        let others = self
            .array
            .stated
            .auxiliaries
            .iter()
            .filter_map(|name| self.index.sibling(self.array, name));
        others
            .filter(|other| other.length() == Some(1))
            .find(|other| role_of(other) == Some(Role::Time))
    }
}

impl Found {
    fn take(&mut self, line: &Rc<Array>) {
        (self.name, self.coordinate) = (Some(line.name().into()), Some(line.clone()));
    }

    fn role(&self) -> Option<Role> {
        let stated = self.coordinate.as_ref().and_then(|line| line.stated.role);
        // Units that are no time's overrule a name such as T.
        let has_other_units = self
            .coordinate
            .as_ref()
            .is_some_and(|line| line.name() == "T" && line.stated.units.is_some());
        let named = self
            .name
            .as_deref()
            .and_then(roles::of_axis)
            .or(self.coordinate.as_deref().and_then(role_of));
        self.role.or(stated).or(named.filter(|_| !has_other_units))
    }

    /// What [`Hints::axes`] takes for it.
    fn path_or_name(&self) -> Option<&str> {
        let is_deep = |line: &&Rc<Array>| line.path.contains('/') && line.stated.scale.is_none();
        self.coordinate
            .as_ref()
            .filter(is_deep)
            .map(|line| line.path.as_str())
            .or(self.name.as_deref())
    }

    pub fn stored(&self, spacing: Spacing) -> StoredAxis {
        let stated = self.coordinate.as_ref().map(|line| line.stated.clone()).unwrap_or_default();
        let coordinates = self
            .coordinate
            .as_ref()
            .map_or(Coordinates::Unknown, |line| line.as_coordinates(spacing));
        let axis = StoredAxis::new(self.name.clone().unwrap_or_default(), self.length, coordinates);
        StoredAxis { role: self.role(), units: stated.units, calendar: stated.calendar, ..axis }
    }
}

pub(super) fn role_of(line: &Array) -> Option<Role> {
    line.stated.role.or(roles::of_array(line.name()).map(|(_, role)| role))
}

/// A killed run can hold more times than frames, or fewer.
fn fits(line: &Array, length: usize) -> bool {
    let is_time = role_of(line) == Some(Role::Time)
        && line.length().is_some_and(|own| own > 1 || line.stated.scale.is_some());
    line.length() == Some(length)
        || is_time
        || (matches!(line.content, Content::Unusable(_)) && line.shape == [0])
}

fn named(index: &Index, field: &Array, name: &str, length: usize) -> Option<Rc<Array>> {
    let mut lines = index.named(field, name);
    // A variable that only shares an axis's name in another letter case is a field of its own.
    lines.retain(|line| {
        fits(line, length)
            && (line.name() == name
                || line.path == name
                || line.own_axis().is_none_or(|own| own.name.is_none()))
    });
    lines.into_iter().min_by_key(|line| line.length() != Some(length)).cloned()
}
