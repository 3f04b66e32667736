//! Applies a scheme to every line along one axis, on several threads.

use ndarray::{ArrayView2, ArrayView4, ArrayViewMut2, ArrayViewMut4, Axis, s};
use ringless_basis::Domain;

use super::LineScheme;
use crate::parallel::jobs::share_out;

/// A thread is woken only for so many nodes.
const NODES_A_THREAD: usize = 4096;

/// What a sweep does to some lines: it gets their state, and writes a result.
pub(super) type Action<'a> = dyn Fn(&mut dyn LineScheme, &[f64], &mut [f64]) + Sync + 'a;

/// What becomes of that result.
#[derive(Clone, Copy)]
pub(super) struct Store<'a> {
    /// Whether it is added to what is there.
    pub adds: bool,
    /// What it is multiplied by at each node, for a scalar law.
    pub factors: Option<&'a [f64]>,
}

/// A thread's own scheme, with room for some lines of the state, of the result and of the factors.
#[repr(align(128))]
struct Worker {
    scheme: Box<dyn LineScheme>,
    lines: [Vec<f64>; 3],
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
        scheme: impl Fn() -> Result<Box<dyn LineScheme>, E>,
    ) -> Result<Self, E> {
        let (points, nodes) = (domain.grids()[axis].points(), domain.points());
        let threads = match nodes / NODES_A_THREAD {
            most @ 2.. if nodes > points => most.min(rayon::current_num_threads()),
            _ => 1,
        };
        let worker = |_| {
            let scheme = scheme()?;
            let room =
                if nodes > points { components * points * scheme.lines_at_once() } else { 0 };
            Ok(Worker { scheme, lines: [(); 3].map(|()| vec![0.0; room]) })
        };
        let workers = (0..threads).map(worker).collect::<Result<_, E>>()?;
        Ok(Self { workers, points, stride: domain.stride(axis), nodes })
    }

    /// The scheme of the first thread, which on a line is the only one.
    pub fn scheme(&mut self) -> &mut dyn LineScheme {
        &mut *self.workers[0].scheme
    }

    /// Without a state `q`, the action finds the lines of `out` where it is to write.
    pub fn apply(&mut self, q: Option<&[f64]>, out: &mut [f64], store: Store, action: &Action) {
        let Self { points, stride, nodes, .. } = *self;
        if nodes == points && !store.adds {
            action(self.scheme(), q.unwrap_or_default(), out);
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
        share_out(&mut self.workers, jobs, |worker, (number, mut out), _| {
            let (components, slabs, count, _) = out.dim();
            let (lines, size) = (number * at_once..number * at_once + count, count * points);
            worker.lines.iter_mut().for_each(|lines| lines.resize(components * size, 0.0));
            let [state, result, weights] = &mut worker.lines;
            for slab in 0..slabs {
                for (i, (state, result)) in
                    state.chunks_mut(size).zip(result.chunks_mut(size)).enumerate()
                {
                    match &q {
                        Some(q) => gather(q.slice(s![i, slab, lines.clone(), ..]), state),
                        None => gather(out.slice(s![i, slab, .., ..]), result),
                    }
                }
                action(&mut *worker.scheme, state, result);
                if let Some(factors) = &factors {
                    gather(factors.slice(s![0, slab, lines.clone(), ..]), weights);
                    multiply(result, weights);
                }
                for (i, result) in result.chunks(size).enumerate() {
                    let out = out.slice_mut(s![i, slab, .., ..]);
                    match store.adds {
                        true => scatter(result, out, |out, value| *out += value),
                        false => scatter(result, out, |out, value| *out = value),
                    }
                }
            }
        });
    }
}

fn multiply(values: &mut [f64], factors: &[f64]) {
    values.iter_mut().zip(factors).for_each(|(value, factor)| *value *= factor);
}

/// Copies some lines one after another. It reads them in the order of memory.
fn gather(lines: ArrayView2<f64>, to: &mut [f64]) {
    if let Some(lines) = lines.to_slice() {
        return to.copy_from_slice(lines);
    }
    let points = lines.ncols();
    for (j, node) in lines.columns().into_iter().enumerate() {
        let node = node.to_slice().expect("the lines are neighbours");
        node.iter().enumerate().for_each(|(line, &value)| to[line * points + j] = value);
    }
}

/// The reverse.
fn scatter(from: &[f64], mut lines: ArrayViewMut2<f64>, put: impl Fn(&mut f64, f64)) {
    if let Some(lines) = lines.as_slice_mut() {
        return lines.iter_mut().zip(from).for_each(|(out, &value)| put(out, value));
    }
    let points = lines.ncols();
    for (j, node) in lines.columns_mut().into_iter().enumerate() {
        let node = node.into_slice().expect("the lines are neighbours");
        node.iter_mut().enumerate().for_each(|(line, out)| put(out, from[line * points + j]));
    }
}
