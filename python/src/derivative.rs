use pyo3::prelude::*;
use ringless::analysis::{DerivativeOptions, derive_lines, derive_lines_on};
use ringless::basis::BasisError;
use ringless::input::{Arrays, Fault, InputError, Source};

use crate::failure::{of_analysis, of_array, refusal, warning};
use crate::request::{GivenArrays, GivenHints, parsed};
use crate::values::Values;
use crate::work::Worker;

#[derive(IntoPyObject)]
pub struct Slope {
    /// Line after line, at the nodes.
    values: Values,
    /// They rise. None if they are the given ones, on no known grid.
    grid: Option<crate::grid::Grid>,
    method: &'static str,
    explanation: String,
    warnings: Vec<String>,
}

/// Differentiates each frame, which is a line.
#[pyfunction]
pub fn derive(
    py: Python<'_>,
    arrays: GivenArrays,
    hints: GivenHints,
    method: Option<String>,
    order: Option<usize>,
    derivative: usize,
    worker: Worker,
) -> PyResult<Slope> {
    let (arrays, (mut hints, _)) = (Arrays::from(arrays), hints.into_parts()?);
    let (Some((name, _)), [side]) = (arrays.fields.first(), &arrays.sides[..]) else {
        return Err(refusal("a derivative is taken along one axis"));
    };
    let (name, mut options) = (name.clone(), DerivativeOptions::default());
    (options.axis, options.order) = (Some(side.name.clone()), order);
    (options.method, hints.has_two_ends) = (parsed("method", method)?, true);
    (options.derivative, hints.allows_missing) = (Some(derivative), true);
    worker.run(py, move |watch| {
        watch.begin("differentiating");
        let refused = |error: InputError| of_array(&name, &error);
        let source = Source::of_arrays(arrays, &hints).map_err(refused)?;
        let (values, grid, report, mut warnings) = match source.data(None) {
            Ok(data) => {
                let (grid, mut values) = (data.axes()[0].grid().clone(), Vec::new());
                for frame in 0..data.variable().times().map_or(1, <[f64]>::len) {
                    values.extend(data.at_nodes(frame, &[], &[]).map_err(refused)?);
                }
                let report = derive_lines_on(&grid, &mut values, &options).map_err(of_analysis)?;
                (values, Some(grid), report, data.assumptions().into_iter().map(warning).collect())
            }
            Err(error)
                if matches!(*error.fault, Fault::Basis(BasisError::IrregularGrid { .. })) =>
            {
                let lines = source.all_points(&source.variables()[0]);
                let (mut x, mut values) = lines.ok_or_else(|| refused(error))?;
                if x.first() > x.last() {
                    x.reverse();
                    values.chunks_mut(x.len()).for_each(<[f64]>::reverse);
                }
                let report = derive_lines(&x, &mut values, &options).map_err(of_analysis)?;
                (values, None, report, Vec::new())
            }
            Err(error) => return Err(refused(error)),
        };
        warnings.extend(report.warnings);
        let (method, explanation) = (report.method.name(), report.explanation);
        Ok(Slope {
            values: Values(values),
            grid: grid.map(crate::grid::Grid),
            method,
            explanation,
            warnings,
        })
    })
}
