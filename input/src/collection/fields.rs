//! From an array whose axes are known to its fields: their frames, their components, and the
//! indices that the user selects.

use std::ops::Range;
use std::rc::Rc;

use crate::arrays::Array;
use crate::arrays::blocks::{size, strides};
use crate::roles::Role;
use crate::variable::{
    Content, Coordinates, MOST_FRAMES, MOST_POINTS, Nodes, Reader, Spacing, StoredAxis, Variable,
    is_monotonic,
};
use crate::{Fault, Hints, coefficients};

const COEFFICIENT_MARKS: [&str; 4] = ["coef", "_hat", "_fft", "spectrum"];

/// A short axis with no name and no coordinates counts components, or the columns of a table.
const MOST_COMPONENTS: usize = 8;

/// What becomes of each axis of an array, by its number.
struct Parts {
    /// The first index that is read along each.
    start: Vec<usize>,
    time: Option<usize>,
    /// Whether one frame of it was selected.
    is_one_frame: bool,
    components: Vec<usize>,
    space: Vec<usize>,
}

/// One field, or one for each of its components. An axis without a name has an empty one.
pub(crate) fn of(
    array: &Array,
    all: Vec<StoredAxis>,
    hints: &Hints,
    spacing: Spacing,
) -> Result<Vec<Variable>, Fault> {
    let parts = Parts::of(&all, hints, spacing)?;
    let time_axis = parts.time.map(|number| all[number].clone());
    let mut times = time_axis.as_ref().map(times_along).transpose()?;
    if let (Some(times), Some(number), true) = (&mut times, parts.time, parts.is_one_frame) {
        *times =
            vec![*times.get(parts.start[number]).ok_or(Fault::NoSuchFrame(parts.start[number]))?];
    }
    let mut axes = named(parts.space.iter().map(|&number| all[number].clone()).collect());
    let counts: Vec<usize> = parts.components.iter().map(|&number| all[number].length).collect();
    let reader = |component: usize| parts.reader(array, &counts, component);

    let mut wanted = 0..size(counts.iter().copied());
    if let ([axis], 2.., Content::Values) = (&mut axes[..], wanted.len(), &array.content)
        && axis.length <= MOST_POINTS
        && times.as_ref().is_none_or(|times| !times.is_empty())
    {
        let length = axis.length;
        let column = |component: usize| reader(component)(0, std::slice::from_ref(&(0..length)));
        if let Some(family) = hints.coefficients {
            let first = column(0)?;
            if coefficients::are_mode_numbers(&first, family)? {
                (*axis, wanted.start) = (coefficients::axis(length, Some(first)), 1);
            }
            if family.is_complex() && wanted.len() == 2 && times.is_none() {
                let (re, im) = (column(wanted.start)?, column(wanted.start + 1)?);
                return Ok(vec![coefficients::complex(&array.path, axes, &re, &im)]);
            }
        } else if let (Coordinates::Unknown, None) = (&axis.coordinates, &times) {
            // A table in an array: x is its first column, or its first row.
            let x = column(0)?;
            if hints.grid.is_none() || is_monotonic(&x) {
                (axis.coordinates, wanted.start) = (Nodes::new(x, "its x".into()).into(), 1);
            }
        }
    }

    let name = array.name().to_lowercase();
    let is_marked = COEFFICIENT_MARKS.iter().any(|mark| name.contains(mark))
        || axes.iter().any(|axis| axis.role == Some(Role::Mode));
    let variable = |component: usize| {
        let index = strides(&counts)
            .into_iter()
            .zip(&counts)
            .map(|(stride, count)| format!("[{}]", component / stride % count));
        let path = array.path.clone() + &index.filter(|_| wanted.len() > 1).collect::<String>();
        Variable {
            times: times.clone(),
            time_axis: time_axis.clone(),
            units: array.stated.units.clone(),
            content: array.content.clone(),
            are_values: if array.stated.are_values {
                Some(true)
            } else {
                is_marked.then_some(false)
            },
            ..Variable::new(path, axes.clone(), reader(component))
        }
    };
    Ok(wanted.clone().map(variable).collect())
}

impl Parts {
    fn of(axes: &[StoredAxis], hints: &Hints, spacing: Spacing) -> Result<Self, Fault> {
        let (mut start, mut is_selected) = (vec![0; axes.len()], vec![false; axes.len()]);
        for (key, index) in &hints.select {
            let number = number_of(axes, key)?;
            let length = axes[number].length;
            let from_start = if *index < 0 {
                length.checked_sub(index.unsigned_abs())
            } else {
                Some(*index as usize)
            };
            let outside = || Fault::NoSuchIndex { axis: key.clone(), index: *index, length };
            start[number] = from_start.filter(|&index| index < length).ok_or_else(outside)?;
            is_selected[number] = true;
        }
        let is_long = |&number: &usize| !is_selected[number] && axes[number].length != 1;
        let times = || (0..axes.len()).filter(|&number| axes[number].role == Some(Role::Time));
        let mut time = times().find(is_long).or(times().next());
        let mut space: Vec<usize> =
            (0..axes.len()).filter(is_long).filter(|&number| Some(number) != time).collect();

        let has_long_axis =
            space.iter().chain(&time).any(|&number| axes[number].length > MOST_COMPONENTS);
        // Two columns are x and u, however few the rows.
        let may_be_table = space.len() == 2 && hints.grid.is_none();
        let is_short = |number: &mut usize| {
            let axis = &axes[*number];
            axis.name.is_empty()
                && (2..=MOST_COMPONENTS).contains(&axis.length)
                && (has_long_axis || spacing != Spacing::Any || (may_be_table && axis.length == 2))
        };
        // Only spectral codes are known to store tensors.
        let most = if spacing == Spacing::Any { 1 } else { 3 };
        let components: Vec<usize> = space.extract_if(.., is_short).take(most).collect();
        if let Some(&number) = space
            .iter()
            .find(|&&number| matches!(axes[number].role, Some(Role::Member | Role::Time)))
        {
            return Err(Fault::FurtherAxis {
                axis: axes[number].name.clone(),
                length: axes[number].length,
            });
        }
        if space.is_empty() {
            // A series in time is a line.
            space.extend(time.take_if(|time| is_long(time)));
        }
        Ok(Self {
            start,
            is_one_frame: time.is_some_and(|time| is_selected[time]),
            time,
            components,
            space,
        })
    }

    fn reader(&self, array: &Array, counts: &[usize], component: usize) -> Reader {
        let mut first: Vec<Range<usize>> = self.start.iter().map(|&j| j..j + 1).collect();
        for ((&number, stride), count) in self.components.iter().zip(strides(counts)).zip(counts) {
            let j = component / stride % count;
            first[number] = j..j + 1;
        }
        let (read, space, time) = (Rc::clone(&array.read), self.space.clone(), self.time);
        Box::new(move |frame, ranges| {
            let mut block = first.clone();
            space.iter().zip(ranges).for_each(|(&number, range)| block[number] = range.clone());
            if let Some(number) = time {
                block[number] = first[number].start + frame..first[number].end + frame;
            }
            read(&block)
        })
    }
}

/// By its name, or else by its number.
fn number_of(axes: &[StoredAxis], key: &str) -> Result<usize, Fault> {
    let exact = axes.iter().position(|axis| axis.name == key);
    let alike = || axes.iter().position(|axis| axis.name.eq_ignore_ascii_case(key));
    let numbered = || key.parse().ok().filter(|&number| number < axes.len());
    exact.or_else(alike).or_else(numbered).ok_or_else(|| {
        let name = |(number, axis): (usize, &StoredAxis)| {
            format!("{number} {}", axis.name).trim_end().replacen(' ', " or ", 1)
        };
        Fault::NoSuchAxis { wanted: key.into(), axes: axes.iter().enumerate().map(name).collect() }
    })
}

fn times_along(axis: &StoredAxis) -> Result<Vec<f64>, Fault> {
    if axis.length > MOST_FRAMES {
        return Err(Fault::TooLarge(format!(
            "it has {} frames; the limit is {MOST_FRAMES}",
            axis.length
        )));
    }
    Ok(match &axis.coordinates {
        // A killed run can hold more times than frames, or fewer.
        Coordinates::Nodes(nodes) => {
            nodes()?.x.into_iter().take(axis.length).take_while(|t| t.is_finite()).collect()
        }
        _ => (0..axis.length).map(|frame| frame as f64).collect(),
    })
}

/// Calls the axes without names x, y and z, from the last one on.
fn named(mut axes: Vec<StoredAxis>) -> Vec<StoredAxis> {
    let mut usual = vec![("z", Role::Z), ("y", Role::Y), ("x", Role::X)];
    usual.retain(|&(name, role)| {
        axes.iter().all(|axis| axis.name != name && axis.role != Some(role))
    });
    for axis in axes.iter_mut().rev().filter(|axis| axis.name.is_empty()) {
        let (name, role) = usual.pop().unwrap_or(("_", Role::Space));
        (axis.name, axis.role) = (name.into(), Some(role));
    }
    axes
}
