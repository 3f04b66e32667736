use std::sync::Arc;

use numpy::PyArray1;
use pyo3::prelude::*;
use ringless::analysis::files::{Selection, Time, reconstruct_frames};
use ringless::analysis::{self, AnalysisError, Options};
use ringless::input::{Arrays, InputError, Source};
use ringless::reconstruct::Method;

use crate::failure::{of_analysis, of_array, refusal, warning};
use crate::grid::Grid;
use crate::request::{GivenArrays, GivenHints, Numbers};
use crate::work::Worker;

#[pyclass(frozen, module = "ringless._core")]
pub struct Fit(Arc<analysis::Fit>);

/// A fit for each frame of the first field, the grids in words, and what was assumed.
#[pyfunction]
pub fn reconstruct(
    py: Python<'_>,
    arrays: GivenArrays,
    hints: GivenHints,
    options: &str,
    worker: Worker,
) -> PyResult<(Vec<Fit>, String, Vec<String>)> {
    let (arrays, (hints, cuts)) = (Arrays::from(arrays), hints.into_parts()?);
    let options: Options =
        serde_json::from_value(serde_json::from_str(options).map_err(refusal)?).map_err(refusal)?;
    worker.run(py, move |watch| {
        watch.begin("reconstructing");
        let name = arrays.fields.first().map_or(String::new(), |field| field.0.clone());
        let refused = |error: InputError| of_array(&name, &error);
        let source = Source::of_arrays(arrays, &hints).map_err(refused)?;
        let (data, mut selection) =
            (source.select(&source.variables()[0]).map_err(refused)?, Selection::default());
        (selection.time, selection.cuts) = (Some(Time::All), cuts);
        selection.others =
            source.variables()[1..].iter().map(|other| other.name().into()).collect();
        let fits =
            reconstruct_frames(&data, &selection, &options, watch).map_err(
                |error| match error {
                    AnalysisError::Input(error) => refused(error),
                    other => of_analysis(other),
                },
            )?;
        let assumptions = data.assumptions().into_iter().map(warning).collect();
        Ok((fits.into_iter().map(|fit| Fit(fit.into())).collect(), data.description(), assumptions))
    })
}

#[pymethods]
impl Fit {
    /// The values, or their error estimate, at some points of each axis, x last.
    fn at<'py>(
        &self,
        py: Python<'py>,
        points: Vec<Numbers>,
        error: bool,
        worker: Worker,
    ) -> PyResult<Bound<'py, PyArray1<f64>>> {
        let fit = Arc::clone(&self.0);
        let values = worker.run(py, move |watch| {
            watch.begin("evaluating");
            let points: Vec<&[f64]> = points.iter().map(|points| &points.0[..]).collect();
            let values = if error { fit.error_estimate_at(&points) } else { fit.at(&points) };
            values.map_err(of_analysis)
        })?;
        Ok(PyArray1::from_vec(py, values))
    }

    /// As the command line's JSON has it.
    fn summary(&self, py: Python<'_>, worker: Worker) -> PyResult<String> {
        let fit = Arc::clone(&self.0);
        worker.run(py, move |_| serde_json::to_string(&fit.summary()).map_err(refusal))
    }

    /// The raw interpolant of its data.
    fn raw(&self, py: Python<'_>, worker: Worker) -> PyResult<Self> {
        let (fit, none) = (Arc::clone(&self.0), Options::new(Method::None));
        let raw =
            worker.run(py, move |_| analysis::reconstruct(fit.raw(), &none).map_err(of_analysis));
        Ok(Self(raw?.into()))
    }

    fn method(&self) -> String {
        self.0.method().to_string()
    }

    fn explanation(&self) -> &str {
        self.0.explanation()
    }

    fn warnings(&self) -> Vec<String> {
        self.0.warnings().into()
    }

    /// The data's axes by name, x last.
    fn axes(&self) -> Vec<(String, Grid)> {
        let axes = self.0.raw().axes().iter();
        axes.map(|axis| (axis.name().into(), Grid(axis.grid().clone()))).collect()
    }

    fn uniform_grids(&self, points: Option<usize>) -> PyResult<Vec<Grid>> {
        Ok(self.0.uniform_grids(points).map_err(of_analysis)?.into_iter().map(Grid).collect())
    }
}
