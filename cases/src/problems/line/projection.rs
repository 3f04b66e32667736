//! The values at the nodes that stand for a function which jumps, or changes within a cell.

use ringless_basis::Grid;
use ringless_basis::quadrature::legendre_gauss;
use ringless_formula::Change;
use ringless_solvers::Discretisation;

/// Around a change that is sharper than this share of its cell, the nodes get the cells' means.
const NARROW: f64 = 0.35;
const NEAR_CELLS: f64 = 3.0;

/// The length of the cell at a place.
fn cell_at(grid: &Grid, x: f64) -> f64 {
    let (nodes, weights) = (grid.nodes(), grid.weights());
    weights[nodes.partition_point(|&node| node < x).clamp(1, nodes.len() - 2)]
}

/// Whether samples would not do.
pub(super) fn is_needed(grid: &Grid, changes: &[Change]) -> bool {
    changes.iter().any(|change| change.is_sharper_than(cell_at(grid, change.at)))
}

/// The place of a feature that the grid cannot resolve: a steep change, or two jumps in one cell.
pub(crate) fn narrow_feature(grid: &Grid, changes: &[Change]) -> Option<f64> {
    let is_narrow = |change: &&Change| change.is_sharper_than(NARROW * cell_at(grid, change.at));
    let mut places: Vec<f64> = changes.iter().filter(is_narrow).map(|change| change.at).collect();
    places.extend(
        places.first().filter(|_| grid.is_periodic()).map(|x| x + grid.interval().length()),
    );
    let is_spike =
        |pair: &&[f64]| (1e-9..=1.01).contains(&((pair[1] - pair[0]) / cell_at(grid, pair[0])));
    places.windows(2).find(is_spike).map(|pair| 0.5 * (pair[0] + pair[1]))
}

/// One conserved quantity: with its jumps projected onto the scheme's modes, and onto its cells.
/// Both have the integral of the data.
pub(super) fn project(
    on: &Discretisation,
    u: &dyn Fn(f64) -> f64,
    changes: &[Change],
) -> [Vec<f64>; 2] {
    let (grid, weights) = (&on.grid, on.grid.weights());
    let mut jumps: Vec<f64> =
        changes.iter().filter(|change| change.width == 0.0).map(|change| change.at).collect();
    jumps.dedup_by(|a, b| *a - *b <= 1e-11 * grid.interval().length());
    let (onto_modes, onto_cells) = (on.project(u, &jumps), on.project_onto_cells(u, &jumps));
    // What the samples of the continuous rest miss in each cell.
    let means = cell_means(grid, u, changes);
    let missed: Vec<f64> = means.iter().zip(&onto_cells).map(|(mean, own)| mean - own).collect();
    let mut is_near = vec![false; missed.len()];
    for change in changes.iter().filter(|change| change.width > 0.0) {
        let cell = cell_at(grid, change.at);
        if change.is_sharper_than(NARROW * cell) {
            let [from, to] = [-NEAR_CELLS, NEAR_CELLS]
                .map(|cells| grid.nodes().partition_point(|&x| x < change.at + cells * cell));
            is_near[from..to].fill(true);
        }
    }
    let spread: f64 = missed.iter().zip(weights).map(|(missed, w)| missed.abs() * w).sum();
    [onto_modes, onto_cells].map(|mut values| {
        (0..values.len()).filter(|&j| is_near[j]).for_each(|j| values[j] += missed[j]);
        let missing = grid.integrate(&means) - grid.integrate(&values);
        // An even shift would swamp a part of the data that is nearly zero.
        let shift = missing / grid.interval().length();
        let is_slight = means.iter().all(|mean| shift.abs() <= 1e-3 * mean.abs());
        for (value, missed) in values.iter_mut().zip(&missed) {
            *value += if is_slight {
                shift
            } else {
                missing * missed.abs() / spread.max(missing.abs()).max(f64::MIN_POSITIVE)
            };
        }
        values
    })
}

/// The cell of a node is as long as its weight. Each is split at and around the changes.
pub(super) fn cell_means(grid: &Grid, u: &dyn Fn(f64) -> f64, changes: &[Change]) -> Vec<f64> {
    let (domain, rule) = (grid.interval(), legendre_gauss(4));
    let first = domain.start() - if grid.is_periodic() { 0.5 * grid.weights()[0] } else { 0.0 };
    let mut splits = vec![domain.start()];
    for change in changes.iter().filter(|change| change.is_sharper_than(cell_at(grid, change.at))) {
        splits.extend(
            [-64.0, -16.0, -4.0, -1.0, 0.0, 1.0, 4.0, 16.0, 64.0]
                .map(|widths| change.at + widths * change.width),
        );
    }
    splits.iter_mut().filter(|x| **x > first + domain.length()).for_each(|x| *x -= domain.length());
    splits.sort_by(f64::total_cmp);
    let u = |x: f64| u(if grid.is_periodic() { domain.wrap(x) } else { x.min(domain.end()) });
    let gauss = |a: f64, b: f64| {
        let terms = rule
            .nodes
            .iter()
            .zip(&rule.weights)
            .map(|(xi, w)| w * u(a + 0.5 * (b - a) * (1.0 + xi)));
        0.5 * (b - a) * terms.sum::<f64>()
    };
    let mut left = first;
    let mean = |&weight: &f64| {
        let (from, to) = (left, left + weight);
        let inside =
            &splits[splits.partition_point(|&x| x <= from)..splits.partition_point(|&x| x < to)];
        left = to;
        let edges = [&[from], inside, &[to]].concat();
        edges
            .windows(2)
            .map(|ends| refined(&gauss, [ends[0], ends[1]], gauss(ends[0], ends[1]), &mut 60))
            .sum::<f64>()
            / (to - from)
    };
    grid.weights().iter().map(mean).collect()
}

/// Halves a range until halving changes its integral no more. The budget bounds wild data.
fn refined(rule: &dyn Fn(f64, f64) -> f64, [a, b]: [f64; 2], whole: f64, budget: &mut u32) -> f64 {
    let middle = 0.5 * (a + b);
    let [left, right] = [rule(a, middle), rule(middle, b)];
    if (left + right - whole).abs() <= 1e-12 * (left.abs() + right.abs()) || *budget == 0 {
        return left + right;
    }
    *budget -= 1;
    refined(rule, [a, middle], left, budget) + refined(rule, [middle, b], right, budget)
}
