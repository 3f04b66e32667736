use crate::{BasisError, Grid, Samples};

/// A straight line through a plane.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Cut {
    /// The line x = constant, which runs along y.
    AtX(f64),
    /// The line y = constant, which runs along x.
    AtY(f64),
}

impl Cut {
    /// The name of the coordinate that varies along the line.
    pub fn coordinate(self) -> &'static str {
        match self {
            Self::AtX(_) => "y",
            Self::AtY(_) => "x",
        }
    }

    /// The grid along the line; an error if the line misses the plane.
    pub fn grid<'a>(self, x: &'a Grid, y: &'a Grid) -> Result<&'a Grid, BasisError> {
        let (name, position, across, along) = match self {
            Self::AtX(position) => ("x", position, x, y),
            Self::AtY(position) => ("y", position, y, x),
        };
        match across.interval() {
            interval if interval.contains(position) => Ok(along),
            interval => Err(BasisError::Outside { name, position, interval }),
        }
    }

    /// The values on the line, from the interpolant of a field that is stored row by row.
    pub fn through(self, x: &Grid, y: &Grid, field: &[f64]) -> Result<Samples, BasisError> {
        let (along, points) = (self.grid(x, y)?, x.points() * y.points());
        if field.len() != points {
            return Err(BasisError::Length { values: field.len(), points });
        }
        let value = |j: usize| {
            let (position, across, values) = match self {
                Self::AtX(position) => {
                    (position, x, field[j * x.points()..][..x.points()].to_vec())
                }
                Self::AtY(position) => {
                    (position, y, field[j..].iter().step_by(x.points()).copied().collect())
                }
            };
            match across.nodes().iter().position(|&node| node == position) {
                Some(node) => Ok(values[node]),
                None => Ok(Samples::new(across.clone(), values)?.interpolate(&[position])[0]),
            }
        };
        Samples::new(along.clone(), (0..along.points()).map(value).collect::<Result<_, _>>()?)
    }
}
