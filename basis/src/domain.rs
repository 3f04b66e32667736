//! A product of grids.

use crate::Grid;

/// A line, a plane or a volume, with a grid along each axis. Axis 0 is x, and varies fastest in an
/// array of values at the nodes.
#[derive(Debug, Clone, PartialEq)]
pub struct Domain(Vec<Grid>);

impl Domain {
    /// From the grids along x, y and so on.
    pub fn new(grids: impl Into<Vec<Grid>>) -> Self {
        Self(grids.into())
    }

    /// The grids along x, y and so on.
    pub fn grids(&self) -> &[Grid] {
        &self.0
    }

    /// The number of nodes.
    pub fn points(&self) -> usize {
        self.stride(self.0.len())
    }

    /// How far apart two neighbours along an axis lie in an array of values.
    pub fn stride(&self, axis: usize) -> usize {
        self.0[..axis].iter().map(Grid::points).product()
    }
}
