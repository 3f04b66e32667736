//! Initial data that a program gives as a function, in place of a formula.

use std::fmt;
use std::sync::Arc;

/// How the value of such a key begins.
pub(crate) const GIVEN: &str = "given:";

type Function = dyn Fn(&[&[f64]]) -> Vec<f64> + Send + Sync;

/// The value of `initial`, or of a key such as `initial_u`, for [`Case::open_with`](crate::Case::open_with).
#[derive(Clone)]
pub struct InitialData {
    pub(crate) key: String,
    pub(crate) text: String,
    function: Arc<Function>,
}

impl InitialData {
    /// The function gets the x of some points, and on a plane their y, and returns a value for each.
    ///
    /// The label stands for it in the run's files. A run is resumed only if that is unchanged, so a
    /// checksum of the data makes a good one.
    pub fn new(
        key: &str,
        label: &str,
        function: impl Fn(&[&[f64]]) -> Vec<f64> + Send + Sync + 'static,
    ) -> Self {
        let text = format!("{GIVEN} {label}");
        Self { key: key.into(), text, function: Arc::new(function) }
    }

    pub(crate) fn at(&self, coordinates: &[&[f64]]) -> Vec<f64> {
        let mut values = (self.function)(coordinates);
        values.resize(coordinates[0].len(), f64::NAN);
        values
    }
}

impl fmt::Debug for InitialData {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} = {}", self.key, self.text)
    }
}
