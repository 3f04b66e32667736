//! Boundary-value and eigenvalue problems.

use numpy::{Complex64, PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;
use ringless::basis::Interval;
use ringless::solvers::typed::{self, Span, Statement};

use crate::failure::{of_analysis, refusal};
use crate::grid::Grid;
use crate::request::Numbers;
use crate::work::Worker;

/// The package's `Statement`.
#[derive(FromPyObject)]
pub struct GivenStatement<'py> {
    equations: Vec<String>,
    sides: [Vec<String>; 5],
    define: Vec<String>,
    guess: Vec<String>,
    guess_grids: Vec<Grid>,
    guess_values: Vec<PyReadonlyArray1<'py, Complex64>>,
    tolerance: Option<f64>,
}

impl From<GivenStatement<'_>> for Statement {
    fn from(given: GivenStatement) -> Self {
        let [left, right, bottom, top, ends] = given.sides;
        let mut statement = Self::new(given.equations).define(given.define).guess(given.guess);
        statement = statement.left(left).right(right).bottom(bottom).top(top).ends(ends);
        if !given.guess_grids.is_empty() {
            let grids: Vec<_> = given.guess_grids.into_iter().map(|grid| grid.0).collect();
            statement = statement.guess_values(
                &grids,
                given.guess_values.iter().map(|field| field.as_array().to_vec()).collect(),
            );
        }
        given.tolerance.into_iter().fold(statement, Self::tolerance)
    }
}

#[derive(FromPyObject)]
pub enum GivenSpan {
    Grid(Grid),
    Ends([f64; 2]),
}

fn spans_of(given: Vec<GivenSpan>) -> PyResult<Vec<Span>> {
    let span = |given| match given {
        GivenSpan::Grid(Grid(grid)) => Ok(Span::Grid(grid)),
        GivenSpan::Ends([start, end]) => {
            Interval::new(start, end).map(Span::Interval).map_err(refusal)
        }
    };
    given.into_iter().map(span).collect()
}

#[pyclass(frozen, module = "ringless._core")]
pub struct Solution(typed::Solution);

#[pymethods]
impl Solution {
    fn fields(&self) -> Vec<String> {
        self.0.fields().into()
    }

    fn grids(&self) -> Vec<Grid> {
        self.0.grids().iter().cloned().map(Grid).collect()
    }

    fn is_complex(&self) -> bool {
        self.0.is_complex()
    }

    fn errors(&self) -> Vec<f64> {
        self.0.errors().into()
    }

    fn warnings(&self) -> Vec<String> {
        self.0.warnings().into()
    }

    fn at<'py>(
        &self,
        py: Python<'py>,
        field: usize,
        orders: [usize; 2],
        x: Numbers,
        y: Numbers,
    ) -> Bound<'py, PyArray1<Complex64>> {
        let points: Vec<[f64; 2]> = x.0.into_iter().zip(y.0).map(Into::into).collect();
        PyArray1::from_vec(py, py.detach(|| self.0.at(field, orders, &points)))
    }
}

#[pyfunction]
pub fn rank(statement: GivenStatement) -> usize {
    Statement::from(statement).rank()
}

#[pyfunction]
pub fn bvp(
    py: Python<'_>,
    statement: GivenStatement,
    spans: Vec<GivenSpan>,
    worker: Worker,
) -> PyResult<Solution> {
    let (statement, spans) = (Statement::from(statement), spans_of(spans)?);
    worker.run(py, move |watch| {
        watch.begin("solving");
        statement.solve(&spans).map(Solution).map_err(|cause| of_analysis(cause.into()))
    })
}

/// Both parts of an eigenvalue, its error, and its function.
type Mode = (f64, f64, f64, Solution);

/// The eigenvalue's name, the modes, and the warnings.
#[pyfunction]
pub fn eigs(
    py: Python<'_>,
    statement: GivenStatement,
    spans: Vec<GivenSpan>,
    count: usize,
    near: (f64, f64),
    worker: Worker,
) -> PyResult<(String, Vec<Mode>, Vec<String>)> {
    let (statement, spans) = (Statement::from(statement), spans_of(spans)?);
    worker.run(py, move |watch| {
        watch.begin("solving");
        let modes = statement
            .eigenvalues(&spans, count, Complex64::new(near.0, near.1))
            .map_err(|cause| of_analysis(cause.into()))?;
        let each = modes.values.iter().zip(modes.errors).zip(modes.functions);
        Ok((
            modes.name,
            each.map(|((z, error), function)| (z.re, z.im, error, Solution(function))).collect(),
            modes.warnings,
        ))
    })
}
