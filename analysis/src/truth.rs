//! Exact solutions. They judge a result, and no method ever sees them.

use std::sync::Arc;

use ringless_basis::{Interval, jobs};
use serde::Serialize;

/// What a field should be at one time.
#[derive(Clone)]
pub struct Truth {
    label: &'static str,
    shocks: Vec<Shock>,
    /// The period, if distances to shocks are measured around one.
    period: Option<f64>,
    function: Arc<dyn Fn(f64) -> f64 + Send + Sync>,
}

/// A jump of a [`Truth`].
#[derive(Debug, Clone, Copy, Serialize)]
#[non_exhaustive]
pub struct Shock {
    /// Its place.
    pub x: f64,
    /// The size of the jump.
    pub size: f64,
}

impl Truth {
    /// An exact solution, whose jumps are found from its values.
    pub fn new(
        function: impl Fn(f64) -> f64 + Send + Sync + 'static,
        domain: Interval,
        periodic: bool,
    ) -> Self {
        Self {
            label: "exact",
            shocks: find_shocks(&function, domain, periodic),
            period: periodic.then(|| domain.length()),
            function: Arc::new(function),
        }
    }

    /// For a solution with no true jump: counts its steepest place as a shock, as high as it
    /// rises within a fiftieth of the domain on either side.
    #[must_use]
    pub fn with_steepest_front(mut self, domain: Interval) -> Self {
        let x = domain.cell_centres(8192);
        let u = self.evaluate(&x);
        let change = |j: usize| (u[j + 1] - u[j]).abs();
        // Along a broken line several cells are equally steep, and rounding must not choose one.
        let steepest = (0..x.len() - 1).map(change).fold(0.0, f64::max);
        let j = (0..x.len() - 1).find(|&j| change(j) >= (1.0 - 1e-6) * steepest).unwrap_or(0);
        let reach = x.len() / 50;
        let size = (u[(j + reach).min(x.len() - 1)] - u[j.saturating_sub(reach)]).abs();
        if self.shocks.is_empty() && size > 0.0 {
            self.shocks.push(Shock { x: 0.5 * (x[j] + x[j + 1]), size });
        }
        self
    }

    /// The same under another name than "exact", such as that of a reference scheme.
    #[must_use]
    pub fn labelled(self, label: &'static str) -> Self {
        Self { label, ..self }
    }

    /// What figures call it.
    pub fn label(&self) -> &str {
        self.label
    }

    /// Its jumps.
    pub fn shocks(&self) -> &[Shock] {
        &self.shocks
    }

    /// The values at the points `x`.
    pub fn evaluate(&self, x: &[f64]) -> Vec<f64> {
        jobs::map(x, |&x| (self.function)(x))
    }

    pub(crate) fn distance(&self, x: f64, shock: &Shock) -> f64 {
        let gap = (x - shock.x).abs();
        self.period.map_or(gap, |period| gap.min((period - gap).abs()))
    }
}

/// Bisects each cell that changes more than its neighbours. A jump keeps its size as the cell shrinks.
fn find_shocks(u: &(dyn Fn(f64) -> f64 + Sync), domain: Interval, periodic: bool) -> Vec<Shock> {
    const CELLS: usize = 1024;
    let mut x = domain.cell_centres(CELLS);
    if periodic {
        x.push(x[0] + domain.length());
    }
    let values: Vec<f64> = jobs::map(&x, |&x| u(x));
    let changes: Vec<f64> = values.windows(2).map(|u| (u[1] - u[0]).abs()).collect();
    let size = values.iter().fold(0.0, |most, u| u.abs().max(most));
    let least_jump = (1e-3 * changes.iter().copied().fold(0.0, f64::max)).max(1e-9 * size);
    let stands_out = |&cell: &usize| {
        let beside = [cell + 1, cell + changes.len() - 1].map(|j| changes[j % changes.len()]);
        changes[cell] > least_jump.max(1.2 * beside[0].min(beside[1]))
    };
    let bisect = |cell: usize| {
        let (mut left, mut right) = ((x[cell], values[cell]), (x[cell + 1], values[cell + 1]));
        for _ in 0..36 {
            let middle = 0.5 * (left.0 + right.0);
            let middle = (middle, u(middle));
            if (middle.1 - left.1).abs() > (right.1 - middle.1).abs() {
                right = middle;
            } else {
                left = middle;
            }
        }
        // An end may sit on the jump itself, where a function such as sign x is half way up.
        let width = right.0 - left.0;
        let size = (u(right.0 + width) - u(left.0 - width)).abs();
        (size > least_jump).then(|| Shock { x: domain.wrap(left.0), size })
    };
    jobs::map((0..changes.len()).filter(stands_out), bisect).into_iter().flatten().collect()
}
