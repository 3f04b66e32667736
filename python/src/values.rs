use std::convert::Infallible;

use numpy::PyArray1;
use pyo3::prelude::*;

/// Numbers that become an array without a copy.
pub struct Values(pub Vec<f64>);

impl<'py> IntoPyObject<'py> for Values {
    type Target = PyArray1<f64>;
    type Output = Bound<'py, PyArray1<f64>>;
    type Error = Infallible;

    fn into_pyobject(self, py: Python<'py>) -> Result<Self::Output, Infallible> {
        Ok(PyArray1::from_vec(py, self.0))
    }
}
