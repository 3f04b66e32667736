//! How many modes a problem gets, and with which second resolution its answer is compared.

use ringless_basis::Grid;

use super::basis::Basis;
use super::span::{FIRST, Span, too_short};
use crate::SolverError;

/// A relative error above this gets a warning, unless the user gives a tolerance.
const POOR: f64 = 1e-6;

/// The present resolution of a problem on a line or a rectangle.
pub(super) struct Resolution<'a> {
    spans: &'a [Span],
    pub bases: [Basis; 2],
}

impl<'a> Resolution<'a> {
    pub fn new(spans: &'a [Span]) -> Result<Self, SolverError> {
        let bases = match spans {
            [x] => [x.basis()?, Basis::CONSTANT],
            [x, y] => [x.basis()?, y.basis()?],
            _ => return Err(SolverError::Setup("the domain must be a line or a rectangle".into())),
        };
        for basis in &bases[..spans.len()] {
            let [size, length] = [basis.interval.start().abs(), basis.interval.length()];
            if length < (1e-6 * size).max(1e-30) {
                return Err(too_short(*basis));
            }
            let most = [super::inverse::MOST_UNKNOWNS / 2, 1025][spans.len() - 1];
            if basis.modes > most {
                return Err(SolverError::Setup(format!(
                    "an axis of this problem takes at most {most} points"
                )));
            }
        }
        Ok(Self { spans, bases })
    }

    pub fn is_periodic(&self) -> Vec<bool> {
        self.bases[..self.spans.len()].iter().map(|basis| basis.is_periodic).collect()
    }

    pub fn grids(&self) -> Result<Vec<Grid>, SolverError> {
        self.spans.iter().zip(self.bases).map(|(span, basis)| span.grid(basis)).collect()
    }

    /// With more modes along the axes that the user has left free, and for which `needs` holds. `None`
    /// if there is none, or the matrix would be larger than `most` rows for each of some components.
    pub fn refined(&self, needs: [bool; 2], most: usize) -> Option<[Basis; 2]> {
        let is_free =
            |axis: usize| self.spans.get(axis).is_some_and(|span| !matches!(span, Span::Grid(_)));
        let bases = [0, 1].map(|axis| {
            if needs[axis] && is_free(axis) { finer(self.bases[axis]) } else { self.bases[axis] }
        });
        Some(bases).filter(|bases| *bases != self.bases && modes(*bases) <= most)
    }

    /// A finer one if that has at most so many modes, and else a coarser one.
    pub fn second(&self, most: usize) -> [Basis; 2] {
        let coarser = |basis: Basis| {
            basis.with(if basis.modes < FIRST { basis.modes } else { basis.modes * 4 / 5 })
        };
        Some(self.bases.map(finer))
            .filter(|bases| modes(*bases) <= most)
            .unwrap_or(self.bases.map(coarser))
    }

    /// The warning for a relative error, if it is large.
    pub fn warning(&self, what: &str, error: f64, tolerance: Option<f64>) -> Option<String> {
        let counts: Vec<String> =
            self.grids().ok()?.iter().map(|grid| grid.points().to_string()).collect();
        let advice = match self.spans.iter().any(|span| matches!(span, Span::Grid(_))) {
            true => "use more points",
            false => {
                "it may not be smooth, or vary on too fine a scale, or the problem may be ill-conditioned"
            }
        };
        (error > tolerance.unwrap_or(POOR)).then(|| format!(
            "{what} is not resolved on {} points: its estimated relative error is {:.0e}; {advice}",
            counts.join(" × "),
            error.min(1.0)
        ))
    }
}

/// 16, 24, 32, 48, 64, …: by a half or a third.
pub(super) fn finer(basis: Basis) -> Basis {
    let least = (basis.modes * 5 / 4 + 1).max(basis.modes + 4);
    let power = least.next_power_of_two();
    basis.with(if 3 * power / 4 >= least { 3 * power / 4 } else { power })
}

pub(super) fn modes(bases: [Basis; 2]) -> usize {
    bases[0].modes * bases[1].modes
}
