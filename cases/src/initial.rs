//! Initial data that a program gives as a function, in place of a formula.

use std::fmt;
use std::sync::Arc;

use ringless_formula::Function;

/// How the value of such a key begins.
pub(crate) const GIVEN: &str = "given:";
/// What marks the label of an imaginary part.
pub(crate) const IMAGINARY: &str = "imaginary part";

/// The value of `initial`, or of a key such as `initial_u`, for [`Case::open_with`](crate::Case::open_with).
#[derive(Clone)]
pub struct InitialData {
    pub(crate) key: String,
    pub(crate) text: String,
    pub(crate) function: Function,
}

impl InitialData {
    /// The function gets the x of some points, and on a plane their y, and returns a value for each.
    ///
    /// The label stands for it in the run's files. A run is resumed only if that is unchanged, so a
    /// checksum of the data makes a good one.
    ///
    /// For a typed equation, each use of the key `initial[]` gives the next field; or, if its label
    /// has the words "imaginary part", that part of the field before.
    pub fn new(
        key: &str,
        label: &str,
        function: impl Fn(&[&[f64]]) -> Vec<f64> + Send + Sync + 'static,
    ) -> Self {
        let function = Arc::new(move |coordinates: &[&[f64]]| {
            let mut values = function(coordinates);
            values.resize(coordinates[0].len(), f64::NAN);
            values
        });
        Self { key: key.into(), text: format!("{GIVEN} {label}"), function }
    }
}

impl fmt::Debug for InitialData {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} = {}", self.key, self.text)
    }
}
