use serde::{Deserialize, Serialize};

/// A discontinuity that was found in the data.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Jump {
    /// Its place.
    pub x: f64,
    /// The value on its right, less the value on its left.
    pub size: f64,
    /// How far the true place may be from `x`.
    pub uncertainty: f64,
}

/// A step that the data spread over some cells: a steep front, or a jump that a scheme has smeared.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Front {
    /// Its middle.
    pub x: f64,
    /// The value on its right, less the value on its left.
    pub size: f64,
    /// The w of the tanh(x/w) that is as wide as it is in the data.
    pub width: f64,
}

/// A corner: the function is continuous there, and its slope is not.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Kink {
    /// Its place.
    pub x: f64,
    /// The slope on its right, less the slope on its left.
    pub size: f64,
    /// How far the true place may be from `x`.
    pub uncertainty: f64,
}
