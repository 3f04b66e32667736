//! Elements as the rows or the columns of a matrix, as nodal Galerkin codes store them.

use std::ops::Range;
use std::rc::Rc;

use ringless_basis::{GridKind, Samples};

use crate::arrays::{Array, StatedAxis};
use crate::roles::{self, Role};
use crate::variable::{Content, MOST_POINTS};

/// If a matrix that is named like x holds the nodes of elements, makes a line of it, and of the
/// last two axes of every array that has its shape there.
pub(super) fn as_lines(arrays: Vec<Array>) -> Vec<Array> {
    let Some((shape, is_by_rows)) = arrays.iter().find_map(layout) else { return arrays };
    let fits =
        |array: &Array| array.shape.ends_with(&shape) && matches!(array.content, Content::Values);
    arrays
        .into_iter()
        .map(|array| if fits(&array) { flattened(array, shape, is_by_rows) } else { array })
        .collect()
}

/// The shape of such a matrix, and whether each row is an element.
fn layout(array: &Array) -> Option<([usize; 2], bool)> {
    let shape = <[usize; 2]>::try_from(&array.shape[..]).ok()?;
    let is_x = roles::of_array(array.name()).is_some_and(|(_, role)| role == Role::X);
    if !is_x
        || shape[0].saturating_mul(shape[1]) > MOST_POINTS
        || !(2..=64).contains(&shape[0].min(shape[1]))
    {
        return None;
    }
    let is_of_elements = |&is_by_rows: &bool| {
        let x = flattened(array.clone(), shape, is_by_rows).line().unwrap_or_default();
        Samples::recognise(&x, &x, Some(GridKind::Elements), None).is_ok()
    };
    [true, false].into_iter().find(is_of_elements).map(|is_by_rows| (shape, is_by_rows))
}

fn flattened(mut array: Array, [rows, columns]: [usize; 2], is_by_rows: bool) -> Array {
    let (outer, matrix) = (array.shape.len() - 2, Rc::clone(&array.read));
    array.shape.splice(outer.., [rows * columns]);
    array.axes.splice(outer.., [StatedAxis::default()]);
    let place = move |j: usize| if is_by_rows { j } else { j % rows * columns + j / rows };
    array.read = Rc::new(move |ranges: &[Range<usize>]| {
        let all = matrix(&[&ranges[..outer], &[0..rows, 0..columns]].concat())?;
        let lines = all
            .chunks(rows * columns)
            .flat_map(|one| ranges[outer].clone().map(move |j| one[place(j)]));
        Ok(lines.collect())
    });
    array
}
