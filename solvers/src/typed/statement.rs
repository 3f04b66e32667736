//! A problem, as it is typed.

use ringless_basis::{Complex64, Grid};
use ringless_formula::{Algebra, Side, Unknowns};

use super::span::Span;
use crate::SolverError;

/// The sides of a rectangle, in the order of [`Statement::sides`].
pub(super) const SIDES: [(&str, Side); 4] = [
    ("left", Side { axis: 0, end: 0 }),
    ("right", Side { axis: 0, end: 1 }),
    ("bottom", Side { axis: 1, end: 0 }),
    ("top", Side { axis: 1, end: 1 }),
];

/// Differential equations with their boundary conditions, such as `u_xx + exp(u) = 0` and `u = 0`.
///
/// Every name that is not defined, and is no coordinate, is a field. `u_xx` and `(a*u_x)_x` are
/// derivatives, `u_n` is the one along a side's outward normal, and `i` is the imaginary unit.
/// The condition `periodic` on a side joins it to the opposite one.
#[derive(Debug, Clone, Default)]
pub struct Statement {
    pub(super) equations: Vec<String>,
    pub(super) sides: [Vec<String>; 4],
    pub(super) ends: Vec<String>,
    pub(super) definitions: Vec<String>,
    pub(super) guess: Vec<String>,
    pub(super) guess_values: Option<(Vec<Grid>, Vec<Vec<Complex64>>)>,
    pub(super) tolerance: Option<f64>,
}

fn is_periodic(condition: &str) -> bool {
    condition.eq_ignore_ascii_case("periodic")
}

fn owned(texts: impl IntoIterator<Item = impl AsRef<str>>) -> Vec<String> {
    texts.into_iter().map(|text| text.as_ref().trim().into()).collect()
}

impl Statement {
    /// One equation for each field.
    pub fn new(equations: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        Self { equations: owned(equations), ..Self::default() }
    }

    /// The conditions where x is least.
    #[must_use]
    pub fn left(self, conditions: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        self.side(0, owned(conditions))
    }

    /// The conditions where x is greatest.
    #[must_use]
    pub fn right(self, conditions: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        self.side(1, owned(conditions))
    }

    /// The conditions where y is least.
    #[must_use]
    pub fn bottom(self, conditions: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        self.side(2, owned(conditions))
    }

    /// The conditions where y is greatest.
    #[must_use]
    pub fn top(self, conditions: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        self.side(3, owned(conditions))
    }

    fn side(mut self, number: usize, conditions: Vec<String>) -> Self {
        self.sides[number] = conditions;
        self
    }

    /// The conditions on every side that is not periodic, and has none of its own.
    #[must_use]
    pub fn ends(self, conditions: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        Self { ends: owned(conditions), ..self }
    }

    /// Further names, such as `R = 10000` or `U = 1 - x^2`. Each may use those before it.
    #[must_use]
    pub fn define(self, definitions: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        Self { definitions: owned(definitions), ..self }
    }

    /// Where Newton's method starts: a formula for each field in turn, or such as `v = sin(x)`.
    /// By default it is the simplest polynomial that satisfies the conditions.
    #[must_use]
    pub fn guess(self, formulas: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        Self { guess: owned(formulas), guess_values: None, ..self }
    }

    /// The same from each field's values on the grids along x and perhaps y, with x varying fastest.
    #[must_use]
    pub fn guess_values(self, grids: &[Grid], fields: Vec<Vec<Complex64>>) -> Self {
        Self { guess: Vec::new(), guess_values: Some((grids.into(), fields)), ..self }
    }

    /// The relative error at which refinement stops, and above which there is a warning.
    #[must_use]
    pub fn tolerance(self, tolerance: f64) -> Self {
        Self { tolerance: Some(tolerance), ..self }
    }

    /// The count of its coordinates in space: 2 if it has a derivative in y, and else 1.
    pub fn rank(&self) -> usize {
        let texts = self.equations.iter().chain(&self.definitions);
        let words = texts.flat_map(|text| text.split(|c: char| !c.is_alphanumeric() && c != '_'));
        let mut subscripts = words.filter_map(|word| Some(word.rsplit_once('_')?.1));
        1 + usize::from(
            subscripts
                .any(|axes| axes.contains('y') && axes.chars().all(|axis| "xyt".contains(axis))),
        )
    }

    /// Whether its conditions say that x (axis 0) or y (axis 1) is periodic.
    pub fn is_periodic(&self, axis: usize) -> bool {
        let own: Vec<&String> = self.sides.iter().skip(2 * axis).take(2).flatten().collect();
        if own.is_empty() {
            self.ends.iter().any(|text| is_periodic(text))
        } else {
            own.iter().any(|text| is_periodic(text))
        }
    }

    /// The spans, with a period in place of each interval that its conditions make one.
    pub(super) fn spans(&self, given: &[Span]) -> Result<Vec<Span>, SolverError> {
        let span = |(axis, span): (usize, &Span)| match span {
            Span::Interval(interval) if self.is_periodic(axis) => Ok(Span::Period(*interval)),
            Span::Grid(grid) if self.is_periodic(axis) && !grid.is_periodic() => {
                Err(SolverError::Setup(format!(
                    "periodic conditions need a Fourier grid or an interval, not {grid}"
                )))
            }
            _ => Ok(span.clone()),
        };
        given.iter().enumerate().map(span).collect()
    }

    /// With the `data` that may make it complex, beside its own texts.
    pub(super) fn algebra(
        &self,
        data: &[String],
        mut unknowns: Unknowns,
    ) -> Result<Algebra, SolverError> {
        if self.tolerance.is_some_and(|tolerance| !(1e-16..1.0).contains(&tolerance)) {
            return Err(SolverError::Setup("the tolerance must lie between 1e-16 and 1".into()));
        }
        let guessed = self.guess_values.iter().flat_map(|(_, fields)| fields).flatten();
        unknowns.is_complex |= { guessed }.any(|value| value.im != 0.0);
        let others = [&self.sides.concat(), &self.ends, &self.guess, data].concat();
        Algebra::new(&self.equations, &self.definitions, &others, unknowns).map_err(|cause| {
            let is_in_condition = self
                .sides
                .iter()
                .flatten()
                .chain(&self.ends)
                .any(|text| cause.starts_with(&format!("in `{text}`")));
            let hint = if is_in_condition && cause.contains("unknown function") {
                ". A boundary condition names no point: write `u = 1`, not `u(0) = 1`"
            } else {
                ""
            };
            SolverError::Setup(cause + hint)
        })
    }

    /// Each condition with its side, on a domain whose axes are periodic or not.
    pub(super) fn conditions(&self, periods: &[bool]) -> Result<Vec<(Side, &str)>, SolverError> {
        let is_void = |texts: &[String]| texts.iter().all(|text| is_periodic(text));
        let (mut all, mut has_used_ends) = (Vec::new(), is_void(&self.ends));
        for ((name, side), own) in SIDES.into_iter().zip(&self.sides) {
            let fault = match periods.get(side.axis) {
                Some(false) if own.is_empty() && is_void(&self.ends) => continue,
                Some(false) => {
                    has_used_ends |= own.is_empty();
                    all.extend(
                        if own.is_empty() { &self.ends } else { own }
                            .iter()
                            .map(|text| (side, text.as_str())),
                    );
                    continue;
                }
                _ if own.is_empty() => continue,
                Some(true) if is_void(own) => continue,
                Some(true) => {
                    "the domain is periodic in that direction, and needs no boundary conditions there"
                }
                None => "a line has only a left and a right end",
            };
            return Err(SolverError::Setup(format!("`{name}` is given, but {fault}")));
        }
        has_used_ends.then_some(all).ok_or_else(|| {
            SolverError::Setup(
                "`ends` is given, but every side is periodic or has boundary conditions of its own"
                    .into(),
            )
        })
    }
}
