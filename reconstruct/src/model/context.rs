//! What the model knows of a line beside its values.

use crate::Origin;

/// How some data came to their grid.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum View {
    Own,
    /// From a grid that was finer than their modes need.
    Coarsened,
    /// From elements, or from a polynomial whose ends meet, to equal cells.
    Evened,
}

/// What the model is told beside the values.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Context {
    pub origin: Option<Origin>,
    pub view: View,
    /// The range of the whole field.
    pub range: f64,
}
