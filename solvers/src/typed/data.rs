//! Formulas for the fields: a first guess, or initial data.

use ringless_basis::Grid;
use ringless_formula::variable::TIME;
use ringless_formula::{Algebra, Expression, Program};

use super::unseen::bisect;
use crate::SolverError;
use crate::linear::dense::largest;

/// For each field, a program for each of its parts, if it is given.
#[derive(Debug, Clone)]
pub(super) struct Data(pub Vec<Option<Vec<Program>>>);

impl Data {
    /// From a formula for each field in turn, or formulas that name their fields.
    pub fn read(
        texts: &[String],
        algebra: &mut Algebra,
        fields: &[String],
    ) -> Result<Self, SolverError> {
        let mut given: Vec<Option<Vec<Expression>>> = vec![None; fields.len()];
        for (number, text) in texts.iter().enumerate() {
            let (name, parts) = algebra.data(text).map_err(SolverError::Setup)?;
            let field =
                name.map_or(Some(number), |name| fields.iter().position(|own| *own == name));
            let Some(place @ None) = field.and_then(|field| given.get_mut(field)) else {
                return Err(SolverError::Setup(format!(
                    "`{text}` belongs to no further field; the fields are {}",
                    fields.join(", ")
                )));
            };
            *place = Some(parts);
        }
        // A velocity that is not given is the rate at which its field's formula changes.
        for (number, name) in fields.iter().enumerate() {
            let own = fields.iter().position(|own| Some(&own[..]) == name.strip_suffix("_t"));
            if let (None, Some(Some(parts))) = (&given[number], own.map(|own| given[own].clone())) {
                given[number] =
                    Some(parts.into_iter().map(|part| algebra.total(part, TIME)).collect());
            }
        }
        let compiled =
            |parts: Vec<Expression>| parts.into_iter().map(|part| algebra.program(part)).collect();
        Ok(Self(given.into_iter().map(|parts| parts.map(compiled)).collect()))
    }

    /// Every component at the nodes, with zeros for a field that is not given.
    pub fn values(&self, parts: usize, grids: &[Grid], t: f64) -> Vec<Vec<f64>> {
        let (along_x, along_y) = (grids[0].nodes(), grids.get(1).map_or(&[0.0][..], Grid::nodes));
        let y: Vec<f64> = along_y.iter().flat_map(|&y| vec![y; along_x.len()]).collect();
        let x = along_x.repeat(along_y.len());
        let component = |number: usize| {
            let mut values = vec![0.0; x.len()];
            self.0[number / parts]
                .iter()
                .for_each(|own| own[number % parts].write(&[&x, &y, &[t]], &mut values));
            values
        };
        (0..parts * self.0.len()).map(component).collect()
    }

    /// The same on a line, but a node whose cell holds a jump gets the mean over that cell. The
    /// series through those values errs by the square of the spacing, not by the spacing.
    pub fn averaged(&self, parts: usize, grid: &Grid, t: f64) -> Vec<Vec<f64>> {
        let (mut all, points) = (self.values(parts, std::slice::from_ref(grid), t), grid.points());
        let x = |j: usize| grid.nodes().get(j).copied().unwrap_or(grid.interval().end());
        for (number, values) in all.iter_mut().enumerate() {
            let Some(program) = self.0[number / parts].as_ref().map(|own| &own[number % parts])
            else {
                continue;
            };
            let at = |x: f64| {
                let mut value = [0.0];
                program.write(
                    &[
                        &[if grid.is_periodic() { grid.interval().wrap(x) } else { x }],
                        &[0.0],
                        &[t],
                    ],
                    &mut value,
                );
                value[0]
            };
            let cells = points - usize::from(!grid.is_periodic());
            let rises: Vec<f64> =
                (0..cells).map(|j| values[(j + 1) % points] - values[j]).collect();
            let beside =
                |j: usize| rises[(j + 2) % cells].abs().max(rises[(j + cells - 2) % cells].abs());
            let least = 1e-6 * largest(values);
            for j in (0..cells).filter(|&j| rises[j].abs() > least.max(8.0 * beside(j))) {
                let share = (bisect(&at, [x(j), x(j + 1)])[0] - x(j)) / (x(j + 1) - x(j));
                values[(j + usize::from(share > 0.5)) % points] += (0.5 - share) * rises[j];
            }
        }
        all
    }
}
