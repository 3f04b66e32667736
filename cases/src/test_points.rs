//! What one line of a run is judged against.

use ringless_analysis::{Quiet, TestPoints, Truth};
use ringless_basis::{Grid, NamedCut, range_of};

use crate::problem::EXACT;
use crate::{Case, RunError};

impl Case {
    /// The points on which a field of this case's run is judged at a time, with the truth there if it
    /// is known. A plane is judged along a cut. If the case differentiates the field, the truth is
    /// its derivative.
    pub fn test_points(
        &self,
        field: &str,
        cut: Option<&NamedCut>,
        t: f64,
        grid: &Grid,
    ) -> Result<TestPoints, RunError> {
        let (problem, layout) = (self.problem(), self.problem().layout());
        let mut functions = problem.differentiated().iter();
        if let Some(function) = functions.find(|function| function.dataset("f") == field) {
            let truth = function.exact.clone().map(|exact| {
                Truth::new(move |x| exact.interpolate(&[x])[0], grid.interval(), false)
            });
            return Ok(TestPoints::at(grid.nodes().to_vec(), grid, truth.as_ref()));
        }
        // A function's samples and its series have the same truth.
        let judged = if self.text("solver").as_deref() == Some("function") { 2 } else { 1 };
        let is_judged = layout.fields.iter().take(judged).any(|own| own.name == field);
        let truth = match (cut, &layout.y) {
            _ if !is_judged || layout.z.is_some() => None,
            (Some(cut), Some(_)) => self.exact_along(cut, t, grid),
            (None, None) => {
                // A finer run that stands in for the truth stops where this run did.
                let earlier = problem.schedule().snapshots().iter().filter(|&&time| time < t);
                let times: Vec<f64> = earlier.copied().chain([t]).collect();
                problem.truths(&times, &Quiet)?.pop().flatten()
            }
            _ => None,
        };
        Ok(TestPoints::new(grid, truth.as_ref()))
    }

    /// A finer run in place of the exact solution would take too long on a plane.
    fn exact_along(&self, cut: &NamedCut, t: f64, grid: &Grid) -> Option<Truth> {
        (self.problem().truth_name() == EXACT).then_some(())?;
        let (x, domain) = (TestPoints::new(grid, None).x().to_vec(), grid.interval());
        let values = tabulate(&x, &|x| match &cut.axis[..] {
            "y" | "Y" => self.problem().truth_on_plane(t, x, &[cut.position]),
            _ => self.problem().truth_on_plane(t, &[cut.position], x),
        })?;
        // The values are at the centres of equal cells. A straight line joins them, except at a jump.
        let between = move |x: f64| {
            let place =
                (domain.wrap(x) - domain.start()) / domain.length() * values.len() as f64 - 0.5;
            let j = (place as usize).min(values.len() - 2);
            let rise = |j: usize| values.get(j + 1).map_or(0.0, |next| next - values[j]);
            let is_jump =
                rise(j).abs() > 4.0 * rise(j.saturating_sub(1)).abs().max(rise(j + 1).abs());
            let share = place - j as f64;
            values[j] + rise(j) * if is_jump { share.round().clamp(0.0, 1.0) } else { share }
        };
        Some(Truth::new(between, domain, grid.is_periodic()))
    }
}

/// A costly function at many equally spaced points. It is taken at every other point, in the same
/// way, and is interpolated between those wherever a polynomial of degree 7 fits it to nine digits.
fn tabulate(x: &[f64], function: &dyn Fn(&[f64]) -> Option<Vec<f64>>) -> Option<Vec<f64>> {
    /// The weights of eight neighbours for their midpoint, in 2048ths; and their seventh difference.
    const MIDPOINT: [f64; 8] = [-5.0, 49.0, -245.0, 1225.0, 1225.0, -245.0, 49.0, -5.0];
    const DIFFERENCE: [f64; 8] = [-1.0, 7.0, -21.0, 35.0, -35.0, 21.0, -7.0, 1.0];
    if x.len() < 500 {
        return function(x);
    }
    let coarse = tabulate(&x.iter().step_by(2).copied().collect::<Vec<_>>(), function)?;
    let (low, high) = range_of(&coarse);
    let interpolated = |j: usize| {
        let near = coarse.get((j / 2).checked_sub(3)?..j / 2 + 5)?;
        let sum = |weights: [f64; 8]| near.iter().zip(weights).map(|(u, w)| u * w).sum::<f64>();
        (sum(DIFFERENCE).abs() <= 1e-7 * (high - low)).then(|| sum(MIDPOINT) / 2048.0)
    };
    let known = |j: usize| if j.is_multiple_of(2) { Some(coarse[j / 2]) } else { interpolated(j) };
    let missing: Vec<f64> = (0..x.len()).filter(|&j| known(j).is_none()).map(|j| x[j]).collect();
    let mut taken = function(&missing)?.into_iter();
    (0..x.len()).map(|j| known(j).or_else(|| taken.next())).collect()
}

#[cfg(test)]
mod tests {
    use std::cell::Cell;

    #[test]
    fn a_tabulated_function_keeps_nine_digits_and_its_jump_for_few_evaluations() {
        let u = |x: &f64| (5.0 * x).sin() + f64::from(*x > 0.3) + (x + 0.4).abs();
        let (x, count) = (ringless_basis::Interval::REFERENCE.cell_centres(4000), Cell::new(0));
        let values = super::tabulate(&x, &|x| {
            count.set(count.get() + x.len());
            Some(x.iter().map(u).collect())
        });
        assert!(values.unwrap().iter().zip(&x).all(|(value, x)| (value - u(x)).abs() < 1e-9));
        assert!(count.get() < 400, "{count:?}");
    }
}
