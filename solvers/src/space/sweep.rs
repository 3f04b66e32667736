//! Applies a scheme to every line along one axis, on several threads.

use ndarray::{ArrayView2, ArrayView4, ArrayViewMut2, ArrayViewMut4, Axis, Slice, azip, s};
use ringless_basis::Domain;

use super::limiter::Limiter;
use super::line_operator::LineOperator;
use super::line_scheme::{LINES_AT_ONCE, LineScheme};
use crate::parallel::jobs::share_out;

/// A thread is woken only for so many nodes.
const NODES_A_THREAD: usize = 4096;

/// What a sweep does to some lines: it gets their state, and writes a result.
pub(super) type Action<'a> = dyn Fn(&mut LineOperator, &[f64], &mut [f64]) + Sync + 'a;

/// What becomes of that result.
#[derive(Clone, Copy)]
pub(super) struct Store<'a> {
    /// Whether it is added to what is there.
    pub adds: bool,
    /// What it is multiplied by at each node, for a scalar law.
    pub factors: Option<&'a [f64]>,
}

/// A thread's own scheme, with room for some lines of the state and of the result.
#[repr(align(128))]
struct Worker {
    operator: LineOperator,
    lines: [Vec<f64>; 2],
}

pub(super) struct Sweep {
    workers: Vec<Worker>,
    /// The number of nodes along the axis, and the distance between two in the state.
    points: usize,
    stride: usize,
    nodes: usize,
}

impl Sweep {
    pub fn new<E>(
        domain: &Domain,
        axis: usize,
        components: usize,
        operator: impl Fn() -> Result<LineOperator, E>,
    ) -> Result<Self, E> {
        let (points, nodes) = (domain.grids()[axis].points(), domain.points());
        let threads = match nodes / NODES_A_THREAD {
            most @ 2.. if nodes > points => most.min(rayon::current_num_threads()),
            _ => 1,
        };
        let worker = |_| {
            let operator = operator()?;
            let room = components * points * operator.scheme.lines_at_once();
            Ok(Worker { operator, lines: [(); 2].map(|()| vec![0.0; room]) })
        };
        let workers = (0..threads).map(worker).collect::<Result<_, E>>()?;
        Ok(Self { workers, points, stride: domain.stride(axis), nodes })
    }

    pub fn threads(&self) -> usize {
        self.workers.len()
    }

    /// The scheme of the first thread, which on a line is the only one.
    pub fn scheme(&mut self) -> &mut dyn LineScheme {
        &mut *self.workers[0].operator.scheme
    }

    pub fn limiters(&mut self) -> impl Iterator<Item = &mut Limiter> {
        self.workers.iter_mut().filter_map(|worker| Some(&mut worker.operator.limiter.as_mut()?.0))
    }

    /// Without a state `q`, the action finds the lines of `out` where it is to write.
    pub fn apply(&mut self, q: Option<&[f64]>, out: &mut [f64], store: Store, action: &Action) {
        let Self { points, stride, nodes, .. } = *self;
        if nodes == points && !store.adds {
            action(&mut self.workers[0].operator, q.unwrap_or_default(), out);
            return multiply(out, store.factors.unwrap_or_default());
        }
        // The axes are the quantity, two that number the lines, and the node. Neighbours along the
        // third lie close in memory.
        let order = if stride == 1 { [0, 3, 1, 2] } else { [0, 1, 3, 2] };
        let shape = |length: usize| (length / nodes, nodes / (points * stride), points, stride);
        let [q, factors] = [q, store.factors].map(|values| {
            let view = ArrayView4::from_shape(shape(values?.len()), values?);
            Some(view.expect("it has a value at each node").permuted_axes(order))
        });
        let out = ArrayViewMut4::from_shape(shape(out.len()), out);
        let mut out = out.expect("it has a value at each node").permuted_axes(order);
        let at_once = self.scheme().lines_at_once();
        let jobs = out.axis_chunks_iter_mut(Axis(2), at_once).enumerate();
        share_out(&mut self.workers, jobs, |worker, (number, out), _| {
            let lines = Slice::from(number * at_once..number * at_once + out.len_of(Axis(2)));
            let [q, factors] = [q, factors].map(|all| Some(all?.slice_axis_move(Axis(2), lines)));
            worker.apply(q, out, (factors, store.adds), action);
        });
    }
}

impl Worker {
    /// A few neighbouring lines of every slab.
    fn apply(
        &mut self,
        q: Option<ArrayView4<f64>>,
        mut out: ArrayViewMut4<f64>,
        (factors, adds): (Option<ArrayView4<f64>>, bool),
        action: &Action,
    ) {
        let (components, slabs, count, points) = out.dim();
        if let Some(out) = out.as_slice_mut().filter(|_| !adds && slabs == 1) {
            let [q, factors] = [q, factors].map(|own| own.and_then(|own| own.to_slice()));
            action(&mut self.operator, q.unwrap_or_default(), out);
            return multiply(out, factors.unwrap_or_default());
        }
        let size = count * points;
        let [state, result] = self.lines.each_mut().map(|lines| &mut lines[..components * size]);
        for slab in 0..slabs {
            let (from, to) = match &q {
                Some(q) => (q.view(), &mut *state),
                None => (out.view(), &mut *result),
            };
            for (i, to) in to.chunks_mut(size).enumerate() {
                gather(from.slice(s![i, slab, .., ..]), to);
            }
            action(&mut self.operator, state, result);
            for (i, result) in result.chunks(size).enumerate() {
                let factors = factors.as_ref().map(|factors| factors.slice(s![0, slab, .., ..]));
                scatter(result, factors, adds, out.slice_mut(s![i, slab, .., ..]));
            }
        }
    }
}

#[inline(always)]
fn multiply(values: &mut [f64], factors: &[f64]) {
    values.iter_mut().zip(factors).for_each(|(value, factor)| *value *= factor);
}

/// Copies some lines one after another.
fn gather(lines: ArrayView2<f64>, to: &mut [f64]) {
    let points = lines.ncols();
    if lines.nrows() < LINES_AT_ONCE || lines.is_standard_layout() {
        let to = ArrayViewMut2::from_shape(lines.dim(), to);
        return to.expect("it is as long as the lines").assign(&lines);
    }
    // A full set is read in the order of memory, with loops of a known length.
    let mut rows = to.chunks_exact_mut(points);
    let mut rows = [(); LINES_AT_ONCE].map(|()| &mut rows.next().unwrap_or_default()[..points]);
    for (j, node) in (0..points).zip(lines.axis_iter(Axis(1))) {
        let node = &node.to_slice().unwrap_or_default()[..LINES_AT_ONCE];
        rows.iter_mut().zip(node).for_each(|(row, value)| row[j] = *value);
    }
}

/// The reverse, with each value multiplied by its factor, and perhaps added to what is there.
fn scatter(
    from: &[f64],
    factors: Option<ArrayView2<f64>>,
    adds: bool,
    mut lines: ArrayViewMut2<f64>,
) {
    let (points, put) =
        (lines.ncols(), |out: &mut f64, value| *out = if adds { *out + value } else { value });
    if lines.nrows() < LINES_AT_ONCE || lines.is_standard_layout() {
        let from = ArrayView2::from_shape(lines.dim(), from).expect("it is as long as the lines");
        return match factors {
            Some(factors) => azip!((out in lines, a in from, b in factors) put(out, a * b)),
            None => azip!((out in lines, &value in from) put(out, value)),
        };
    }
    let rows: [&[f64]; LINES_AT_ONCE] =
        std::array::from_fn(|line| &from[line * points..][..points]);
    for (j, node) in (0..points).zip(lines.axis_iter_mut(Axis(1))) {
        let mut values = rows.map(|row| row[j]);
        if let Some(factors) = &factors {
            multiply(
                &mut values,
                &factors.column(j).to_slice().unwrap_or_default()[..LINES_AT_ONCE],
            );
        }
        let node = &mut node.into_slice().unwrap_or_default()[..LINES_AT_ONCE];
        node.iter_mut().zip(values).for_each(|(out, value)| put(out, value));
    }
}
