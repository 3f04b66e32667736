//! Applies a scheme to every line along one axis, on several threads and ranks.
//!
//! The lines are numbered by their places along the other axes, with x varying fastest.

use ndarray::{ArrayView4, ArrayViewMut4, Axis, Slice, s};
use ringless_basis::Grid;

use super::bundle::{Spacing, gather, scatter};
use super::limiter::Limiter;
use super::line_operator::LineOperator;
use super::line_scheme::LineScheme;
use crate::Ends;
use crate::parallel::jobs::share_out;
use crate::parallel::slab::{Columns, Slab};
use crate::parallel::storage::Aligned;

/// A thread is woken only for so many nodes.
const NODES_A_THREAD: usize = 4096;
/// Lines that lie side by side are read up to so many at once, since memory serves long rows faster.
const MOST_WIDTH: usize = 32;

/// What a sweep does to a bundle of lines: it gets their ends and their state, and writes a result.
pub(super) type Action<'a> = dyn Fn(&mut LineOperator, &Ends, &[f64], &mut [f64]) + Sync + 'a;

#[derive(Clone, Copy)]
pub(super) struct Task<'a> {
    pub ends: &'a Ends,
    pub action: &'a Action<'a>,
    /// Whether the result is added to what is there.
    pub adds: bool,
    /// What it is multiplied by at each node, for a scalar law.
    pub factors: Option<&'a [f64]>,
}

/// A thread's own scheme, with room for the bundles of a job.
#[repr(align(128))]
struct Worker {
    operator: LineOperator,
    ends: Ends,
    /// Each result goes where the bundle before was, so there is one place more than bundles.
    bundles: Aligned,
    /// The lines of a job.
    width: usize,
}

/// Whole lines in an array: the number of the first, their count, and the distance between two
/// nodes of one.
#[derive(Clone, Copy)]
struct Lines {
    first: usize,
    count: usize,
    stride: usize,
}

pub(super) struct Sweep {
    workers: Vec<Worker>,
    grid: Grid,
    lines: Lines,
    /// If the ranks have split the lines.
    columns: Option<Columns>,
}

impl Sweep {
    pub fn new<E>(
        slab: &Slab,
        axis: usize,
        components: usize,
        operator: impl Fn() -> Result<LineOperator, E>,
    ) -> Result<Self, E> {
        let (grid, own) = (slab.domain.grids()[axis].clone(), slab.lines(axis));
        let threads = match slab.points() / NODES_A_THREAD {
            most @ 2.. if own.len() > 1 => most.min(rayon::current_num_threads()),
            _ => 1,
        };
        let stride = slab.domain.stride(axis);
        let worker = |_| {
            let operator = operator()?;
            let lanes = operator.scheme.lanes();
            let width = if axis == 0 {
                lanes
            } else {
                (stride / (4 * threads)).clamp(8, MOST_WIDTH) / 8 * 8
            };
            let bundles = Aligned::zeros((components * grid.points() + 1) * (width + lanes));
            Ok(Worker { operator, ends: Ends::of_bundle(components, lanes), bundles, width })
        };
        Ok(Self {
            workers: (0..threads).map(worker).collect::<Result<_, E>>()?,
            grid,
            lines: Lines { first: own.start, count: own.len(), stride },
            columns: slab.is_split(axis).then(|| Columns::new(slab)),
        })
    }

    pub fn threads(&self) -> usize {
        self.workers.len()
    }

    /// The scheme of the first thread, which on a line is the only one.
    pub fn scheme(&mut self) -> &mut dyn LineScheme {
        &mut *self.workers[0].operator.scheme
    }

    pub fn limiters(&mut self) -> impl Iterator<Item = &mut Limiter> {
        self.workers.iter_mut().filter_map(|worker| worker.operator.limiter())
    }

    /// Without a state `q`, the action finds the lines of `out` where it is to write.
    pub fn apply(&mut self, q: Option<&[f64]>, out: &mut [f64], task: Task) {
        let Self { workers, grid, lines, columns } = self;
        let is_alone = lines.count == 1 && workers[0].operator.scheme.lanes() == 1;
        if let Some(columns) = columns {
            columns.visit(q, (out, task.adds), &mut |own, q, out| {
                let lines = Lines { first: own.start, count: own.len(), stride: own.len() };
                share(workers, (grid, lines), q, out, Task { adds: false, ..task });
            });
        } else if is_alone && !task.adds && !task.ends.varies() {
            (task.action)(&mut workers[0].operator, task.ends, q.unwrap_or_default(), out);
            multiply(out, task.factors.unwrap_or_default());
        } else {
            share(workers, (grid, *lines), q, out, task);
        }
    }
}

fn share(
    workers: &mut [Worker],
    (grid, lines): (&Grid, Lines),
    q: Option<&[f64]>,
    out: &mut [f64],
    task: Task,
) {
    // The axes are the quantity, two that number the lines, and the node. Neighbours along the
    // third lie close in memory.
    let (Lines { first, count, stride }, points) = (lines, grid.points());
    let order = if stride == 1 { [0, 3, 1, 2] } else { [0, 1, 3, 2] };
    let shape = |length: usize| (length / (count * points), count / stride, points, stride);
    let [q, factors] = [q, task.factors].map(|values| {
        let view = ArrayView4::from_shape(shape(values?.len()), values?);
        Some(view.expect("it has a value at each node").permuted_axes(order))
    });
    let out = ArrayViewMut4::from_shape(shape(out.len()), out);
    let mut out = out.expect("it has a value at each node").permuted_axes(order);
    let width = workers[0].width;
    let jobs = out.axis_chunks_iter_mut(Axis(2), width).enumerate();
    share_out(workers, jobs, |worker, (number, out), _| {
        let own = Slice::from(number * width..number * width + out.len_of(Axis(2)));
        let inputs = [q, factors].map(|all| Some(all?.slice_axis_move(Axis(2), own)));
        worker.apply((grid, Lines { first: first + number * width, ..lines }), inputs, out, task);
    });
}

impl Worker {
    /// A few neighbouring lines of every layer.
    fn apply(
        &mut self,
        (grid, lines): (&Grid, Lines),
        [q, factors]: [Option<ArrayView4<f64>>; 2],
        mut out: ArrayViewMut4<f64>,
        task: Task,
    ) {
        let Self { operator, ends, bundles, .. } = self;
        let ((components, layers, count, points), lanes) = (out.dim(), operator.scheme.lanes());
        // The spare node keeps the bundles from sharing sets of the cache.
        let spacing = Spacing { lanes, nodes: components * points + 1 };
        let (part, size, place) =
            (lanes * points, lanes * points * components, lanes * spacing.nodes);
        for layer in 0..layers {
            let from = q.as_ref().map_or(out.view(), |q| q.view());
            for i in 0..components {
                gather(from.slice(s![i, layer, .., ..]), &mut bundles[place + i * part..], spacing);
            }
            for (number, first) in (0..count).step_by(lanes).enumerate() {
                let (result, state) = bundles[number * place..].split_at_mut(place);
                let (result, state) = (&mut result[..size], &mut state[..size]);
                let own = first..count.min(first + lanes);
                let offset = lines.first + layer * lines.stride;
                ends.take_lines(
                    task.ends,
                    offset + own.start..offset + own.end,
                    (components, lanes),
                );
                ends.extrapolate(grid, state);
                if q.is_none() {
                    result.copy_from_slice(state);
                }
                (task.action)(operator, ends, state, result);
                if let Some(factors) = &factors {
                    gather(factors.slice(s![0, layer, own, ..]), state, spacing);
                    multiply(result, state);
                }
            }
            for i in 0..components {
                scatter(
                    &bundles[i * part..],
                    spacing,
                    task.adds,
                    out.slice_mut(s![i, layer, .., ..]),
                );
            }
        }
    }
}

fn multiply(values: &mut [f64], factors: &[f64]) {
    values.iter_mut().zip(factors).for_each(|(value, factor)| *value *= factor);
}
