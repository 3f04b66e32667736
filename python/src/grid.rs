use numpy::PyArray1;
use pyo3::prelude::*;
use ringless::basis::{self, Interval};

use crate::failure::refusal;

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

    /// The kind, the start and the count of nodes of each element.
    fn elements(&self) -> Vec<(&'static str, f64, usize)> {
        let parts =
            |grid: &basis::Grid| (grid.kind().name(), grid.interval().start(), grid.points());
        self.0.elements().iter().map(parts).collect()
    }
}
