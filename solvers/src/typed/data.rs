//! Formulas for the fields: a first guess, or initial data.

use ringless_basis::Grid;
use ringless_formula::variable::TIME;
use ringless_formula::{Algebra, Expression, Program};

use crate::SolverError;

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
}
