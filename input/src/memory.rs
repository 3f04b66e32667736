//! Arrays that a program holds in memory, read as those of a file are.

use std::ops::Range;

use ringless_basis::{BasisError, Grid};

use crate::Fault;
use crate::arrays::blocks::{offsets, size, strides};
use crate::arrays::cf::{Attribute, Attributes};
use crate::roles::{self, Role};
use crate::variable::{Content, Coordinates, Nodes, StoredAxis, Variable};

/// The fields of one solution, for [`Source::of_arrays`](crate::Source::of_arrays).
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Arrays {
    /// Each field's name and values: frame after frame, with x varying fastest.
    pub fields: Vec<(String, Vec<f64>)>,
    /// The axes of a frame: x, then y and z.
    pub sides: Vec<Dimension>,
    /// Whether each value is two numbers, its real and its imaginary part.
    pub is_complex: bool,
    /// What the fields are, as [`Variable::origin`] gives it.
    pub origin: Option<String>,
}

/// An axis of [`Arrays`]. Without a grid or nodes, the hints must name its grid.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Dimension {
    /// Its name.
    pub name: String,
    /// Its count of values.
    pub length: usize,
    /// Its grid, if that is known.
    pub grid: Option<Grid>,
    /// Or else its coordinates, from which the grid is recognised.
    pub nodes: Option<Vec<f64>>,
}

/// Which of the axes with these names lie in space, as x, y and z. The others count times or members.
pub fn sides_among(names: &[impl AsRef<str>]) -> Vec<usize> {
    sides_among_labelled(
        &names.iter().map(|name| (name.as_ref().into(), Vec::new())).collect::<Vec<_>>(),
    )
}

/// The same from each axis's name and the text attributes of its coordinate, read as in a file.
pub fn sides_among_labelled(axes: &[(String, Vec<(String, String)>)]) -> Vec<usize> {
    let role = |(name, texts): &(String, Vec<(String, String)>)| {
        let texts = texts.iter().map(|(key, text)| (key.clone(), Attribute::Text(text.clone())));
        Attributes(texts.collect()).role().or(roles::of_axis(name))
    };
    let all = axes.iter().map(role).enumerate();
    let (numbers, roles): (Vec<_>, Vec<_>) =
        all.filter(|(_, role)| !matches!(role, Some(Role::Time | Role::Member))).unzip();
    roles::x_first(&roles).into_iter().map(|side| numbers[side]).collect()
}

pub(crate) fn variables(arrays: Arrays) -> Result<Vec<Variable>, Fault> {
    let Arrays { fields, sides, is_complex, origin } = arrays;
    let mut axes = sides.into_iter().enumerate().map(stored).collect::<Result<Vec<_>, _>>()?;
    axes.reverse();
    let shape: Vec<usize> = axes.iter().map(|axis| axis.length).collect();
    let width = 1 + usize::from(is_complex);
    let per_frame = size(shape.iter().copied().chain([width]));
    let variable = |(name, values): (String, Vec<f64>)| {
        if per_frame == 0 || !values.len().is_multiple_of(per_frame) {
            return Err(BasisError::Length { values: values.len(), points: per_frame }.into());
        }
        let (frames, steps) = (values.len() / per_frame, strides(&shape));
        let read = move |frame: usize, ranges: &[Range<usize>]| {
            let value = |j: usize| &values[frame * per_frame + j * width..][..width];
            Ok(offsets(ranges, &steps).flat_map(value).copied().collect())
        };
        Ok(Variable {
            times: (frames != 1).then(|| (0..frames).map(|frame| frame as f64).collect()),
            time_axis: (frames != 1)
                .then(|| StoredAxis::new("frame", frames, Coordinates::Unknown)),
            origin: origin.clone(),
            is_stack: true,
            content: if is_complex { Content::Complex } else { Content::Values },
            ..Variable::new(name, axes.clone(), Box::new(read))
        })
    };
    fields.into_iter().map(variable).collect()
}

fn stored((number, side): (usize, Dimension)) -> Result<StoredAxis, Fault> {
    let Dimension { name, length, grid, nodes } = side;
    let (points, coordinates) = match (grid, nodes) {
        (Some(grid), _) => (grid.points(), Coordinates::Grid(grid)),
        (None, Some(x)) => (x.len(), Nodes::new(x, name.clone()).into()),
        (None, None) => (length, Coordinates::Unknown),
    };
    if points != length {
        return Err(BasisError::Length { values: length, points }.into());
    }
    let role = [Role::X, Role::Y, Role::Z].get(number).copied();
    Ok(StoredAxis { role, ..StoredAxis::new(name, length, coordinates) })
}
