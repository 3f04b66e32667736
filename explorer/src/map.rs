//! The map of the Padé degrees: which pairs have real poles, and how good the others are.

use rayon::prelude::*;
use ringless_analysis::AnalysisError;
use ringless_reconstruct::{Reconstruction, degree_map};
use serde::Serialize;

use crate::ExplorerError;
use crate::form::Form;
use crate::options::{letters, most_denominator};
use crate::scene::Scene;
use ringless_analysis::Measure;

/// Finer grids show every second numerator, every third, and so on.
const MOST_COLUMNS: usize = 130;
const LEAST_TOP_ROW: usize = 12;

#[derive(Serialize)]
pub(crate) struct Map {
    /// A row for each denominator from 0, as long as the modes last. `None` is a real pole.
    cells: Vec<Vec<Option<f64>>>,
    numerators: Vec<usize>,
    letters: [&'static str; 2],
    measure: &'static str,
}

pub(crate) fn describe(scene: &Scene, form: &mut Form) -> Result<Map, ExplorerError> {
    let (line, test_points) =
        (&scene.line.to_samples().map_err(AnalysisError::from)?, &scene.test_points);
    let ((top, per_degree), most) = (degree_map::modes(line.grid()), most_denominator(line.grid()));
    // The map passes through the present pair.
    let numerator = form.count("numerator", "", 0..=top, 0)?;
    let top_row = form.count("denominator", "", 0..=most, 0)?.max(LEAST_TOP_ROW).min(most);
    let stride = (top + 1).div_ceil(MOST_COLUMNS);
    let numerators: Vec<usize> = (numerator % stride..=top).step_by(stride).collect();

    let score = degree_map::scorer(line);
    let judge = |fit: &Reconstruction| match test_points.exact() {
        Some(_) => test_points.judge(&[Measure::MeanError], fit)[0],
        None => score(fit),
    };
    let row = |denominator: usize| {
        let possible = numerators.iter().filter(move |&&m| m + per_degree * denominator <= top);
        possible.map(move |&m| (m, denominator))
    };
    let pairs: Vec<_> = (0..=top_row).flat_map(row).collect();
    let fits = degree_map::pole_free_fits(line, &pairs);
    let mut values =
        fits.par_iter().map(|fit| fit.as_ref().map(judge)).collect::<Vec<_>>().into_iter();
    let cells =
        (0..=top_row).map(|denominator| values.by_ref().take(row(denominator).count()).collect());
    let measure =
        if test_points.exact().is_some() { "mean error" } else { "variation plus residual" };
    Ok(Map {
        cells: cells.collect(),
        numerators: numerators.clone(),
        letters: letters(line.grid()),
        measure,
    })
}
