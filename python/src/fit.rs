use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use numpy::PyArray1;
use pyo3::prelude::*;
use rayon::prelude::*;
use ringless::analysis::files::with_stated_origin;
use ringless::analysis::{self, AnalysisError, Observer, Options, reconstruct_until};
use ringless::basis::Field;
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
        let all = source.variables().iter().map(|variable| source.select(variable));
        let all = all.collect::<Result<Vec<_>, _>>().map_err(refused)?;
        let (data, options) = (&all[0], with_stated_origin(&options, &all[0]));
        let read = |frame| all.iter().map(|data| data.field(frame, &cuts)).collect();
        let frames = (0..data.variable().times().map_or(1, <[f64]>::len)).map(read);
        let frames: Vec<Vec<Field>> = frames.collect::<Result<_, _>>().map_err(refused)?;

        let (done, count) = (AtomicUsize::new(0), frames.len());
        let is_line = frames[0][0].axes().len() == 1;
        let fit = |fields: Vec<Field>| {
            let fit = reconstruct_until(&fields[0], &fields[1..], &options, &watch.stop)?;
            watch
                .progress("reconstructing", (done.fetch_add(1, Relaxed) + 1) as f64 / count as f64);
            Ok(Fit(fit.into()))
        };
        // A plane takes all the threads, and much memory, by itself.
        let fits: Result<_, AnalysisError> = match is_line {
            true => frames.into_par_iter().map(fit).collect(),
            false => frames.into_iter().map(fit).collect(),
        };
        let assumptions = data.assumptions().into_iter().map(warning).collect();
        Ok((fits.map_err(of_analysis)?, data.description(), assumptions))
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
