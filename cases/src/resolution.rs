//! A case on other grids than its own.

use ringless_basis::{Grid, rounded};
use ringless_solvers::StepSize;

use crate::{Case, RunError};

/// A grid with both ends has one cell fewer than points.
pub(crate) fn cells(grid: &Grid) -> usize {
    grid.points() - usize::from(grid.nodes().last() == Some(&grid.interval().end()))
}

impl Case {
    /// The count of points along x after the cells are doubled so many times. It stays odd or
    /// even, so that a jump in the middle stays on a node, or off it.
    pub fn refined_points(&self, doublings: f64) -> usize {
        let grid = self.problem().layout().x;
        let half = cells(&grid) / 2;
        2 * (half as f64 * doublings.exp2()).round() as usize + grid.points() - 2 * half
    }

    /// The same case on another count of points along x, and the settings that make it so.
    /// A fixed step shrinks as the square of the spacing, which keeps every scheme stable.
    pub fn on_points(&self, points: usize) -> Result<(Self, Vec<String>), RunError> {
        if !self.has_solver() {
            let problem = self.problem().on_points(points)?;
            return Ok((Self::of_problem(problem.into(), self.keys())?, Vec::new()));
        }
        let layout = self.problem().layout();
        let own = layout.x.points();
        let others: Vec<usize> = layout.y.iter().chain(&layout.z).map(Grid::points).collect();
        let mut counts = points.to_string();
        for &side in others.iter().filter(|_| others != [own]) {
            let scaled = (side * points / own).next_multiple_of(2);
            counts += &format!(",{}", if side == own { points } else { scaled });
        }
        let mut settings = vec![format!("points={counts}")];
        if self.keys().contains_key("start_points") {
            settings.push(format!("start_points={counts}"));
        }
        // Elements keep their degree.
        if let elements @ 2.. = layout.x.elements().len() {
            settings.push(format!("elements={}", (elements * points / own).max(1)));
        }
        if let StepSize::Fixed(dt) = self.problem().schedule().step()
            && points > own
        {
            settings.push(format!("dt={}", rounded(dt * (own as f64 / points as f64).powi(2), 2)));
        }
        Ok((self.with(&settings)?, settings))
    }
}
