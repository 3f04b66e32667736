//! A field with its axes, as the package takes it to make a Dataset.

use pyo3::prelude::*;

use crate::grid::Grid;
use crate::values::Values;

pub type Attributes = Vec<(String, String)>;

/// Those that have a value.
pub fn attributes<const N: usize>(pairs: [(&str, Option<&str>); N]) -> Attributes {
    pairs.into_iter().filter_map(|(name, text)| Some((name.into(), text?.into()))).collect()
}

#[derive(IntoPyObject)]
pub struct Variable {
    pub name: String,
    /// The slowest first.
    pub axes: Vec<Coordinate>,
    pub values: Values,
    pub attributes: Attributes,
}

#[derive(IntoPyObject)]
pub struct Coordinate {
    name: String,
    nodes: Values,
    grid: Option<Grid>,
    attributes: Attributes,
}

impl Coordinate {
    pub fn new(name: &str, nodes: &[f64], attributes: Attributes) -> Self {
        Self { name: name.into(), nodes: Values(nodes.into()), grid: None, attributes }
    }

    pub fn on(name: &str, grid: &ringless::basis::Grid, attributes: Attributes) -> Self {
        Self { grid: Some(Grid(grid.clone())), ..Self::new(name, grid.nodes(), attributes) }
    }
}
