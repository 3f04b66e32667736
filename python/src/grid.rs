use numpy::{Complex64, PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;
use ringless::basis::{self, Interval};

use crate::failure::refusal;
use crate::values::Values;

#[pyclass(frozen, eq, from_py_object, module = "ringless._core")]
#[derive(Clone, PartialEq)]
pub struct Grid(pub basis::Grid);

#[pymethods]
impl Grid {
    #[new]
    fn new(py: Python<'_>, kind: &str, points: usize, interval: [f64; 2]) -> PyResult<Self> {
        let build =
            || basis::Grid::new(kind.parse()?, points, Interval::new(interval[0], interval[1])?);
        py.detach(build).map(Self).map_err(refusal)
    }

    #[staticmethod]
    fn of_elements(kind: &str, faces: Vec<f64>, counts: Vec<usize>) -> PyResult<Self> {
        let grid = kind.parse().and_then(|kind| basis::Grid::of_elements(kind, &faces, &counts));
        grid.map(Self).map_err(refusal)
    }

    fn kind(&self) -> &'static str {
        self.0.kind().name()
    }

    fn interval(&self) -> (f64, f64) {
        (self.0.interval().start(), self.0.interval().end())
    }

    fn nodes<'py>(&self, py: Python<'py>) -> Bound<'py, PyArray1<f64>> {
        PyArray1::from_slice(py, self.0.nodes())
    }

    fn weights<'py>(&self, py: Python<'py>) -> Bound<'py, PyArray1<f64>> {
        PyArray1::from_slice(py, self.0.weights())
    }

    /// Row by row, as is the next.
    fn derivative(&self, py: Python<'_>, order: usize, stencil: Option<usize>) -> PyResult<Values> {
        let matrix = || {
            stencil.map_or_else(
                || Ok(self.0.derivative_matrix(order)),
                |stencil| self.0.difference_matrix(order, stencil),
            )
        };
        Ok(Values(py.detach(matrix).map_err(refusal)?.into_iter().collect()))
    }

    fn interpolation(&self, py: Python<'_>, x: Vec<f64>, polynomial: bool) -> PyResult<Values> {
        let matrix = || {
            if polynomial {
                self.0.polynomial_matrix(&x)
            } else {
                Ok(self.0.interpolation_matrix(&x))
            }
        };
        Ok(Values(py.detach(matrix).map_err(refusal)?.into_iter().collect()))
    }

    /// To the coefficients, or back to the values.
    fn transform<'py>(
        &self,
        given: PyReadonlyArray1<'py, Complex64>,
        is_inverse: bool,
    ) -> PyResult<Bound<'py, PyArray1<Complex64>>> {
        let transform = if is_inverse { basis::Grid::values } else { basis::Grid::coefficients };
        Ok(PyArray1::from_vec(
            given.py(),
            transform(&self.0, &given.as_array().to_vec()).map_err(refusal)?,
        ))
    }

    /// The kind, the start and the count of nodes of each element.
    fn elements(&self) -> Vec<(&'static str, f64, usize)> {
        let parts =
            |grid: &basis::Grid| (grid.kind().name(), grid.interval().start(), grid.points());
        self.0.elements().iter().map(parts).collect()
    }
}
