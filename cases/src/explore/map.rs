//! The map of the Padé degrees: which pairs have real poles, and how good the others are.

use rayon::prelude::*;
use ringless_reconstruct::{Reconstruction, degree_map};
use serde_json::{Value, json};

use super::fit::{letters, modes, most_denominator};
use super::form::Form;
use super::source::Scene;
use crate::CaseError;
use crate::study::measures::Measure;

/// Finer grids show every second numerator, every third, and so on.
const MOST_COLUMNS: usize = 130;
const LEAST_TOP_ROW: usize = 12;

/// `cells` has a row for each denominator from 0, as long as the modes last. A cell is `null`
/// where the fit has a real pole.
pub(super) fn describe(scene: &Scene, form: &mut Form) -> Result<Value, CaseError> {
    let (line, yardstick) = (&scene.line, &scene.yardstick);
    let ((top, per_degree), most) = (modes(line.grid()), most_denominator(line.grid()));
    // The map passes through the present pair.
    let numerator = form.count("numerator", "", 0..=top, 0)?;
    let top_row = form.count("denominator", "", 0..=most, 0)?.max(LEAST_TOP_ROW).min(most);
    let stride = (top + 1).div_ceil(MOST_COLUMNS);
    let numerators: Vec<usize> = (numerator % stride..=top).step_by(stride).collect();

    let score = degree_map::scorer(line);
    let judge = |fit: &Reconstruction| match yardstick.exact {
        Some(_) => yardstick.judge(&[Measure::MeanError], fit)[0],
        None => score(fit),
    };
    let row = |denominator: usize| {
        let possible = numerators.iter().filter(move |&&m| m + per_degree * denominator <= top);
        possible.map(move |&m| (m, denominator))
    };
    let pairs: Vec<_> = (0..=top_row).flat_map(row).collect();
    let fits = degree_map::pole_free_fits(line, &pairs, &(f64::NEG_INFINITY..=f64::INFINITY));
    let mut values =
        fits.par_iter().map(|fit| fit.as_ref().map(judge)).collect::<Vec<_>>().into_iter();
    let cells =
        (0..=top_row).map(|denominator| values.by_ref().take(row(denominator).count()).collect());
    let cells: Vec<Vec<_>> = cells.collect();
    Ok(json!({
        "cells": cells,
        "numerators": numerators,
        "letters": letters(line.grid()),
        "measure": if yardstick.exact.is_some() { "mean error" } else { "variation plus misfit" },
    }))
}
