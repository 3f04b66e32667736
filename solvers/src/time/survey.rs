//! The greatest of some values over a whole state, found piece by piece on all threads and ranks.

use crate::parallel::jobs::share_out;
use crate::space::operator::Operator;

/// So many nodes stay in the first cache.
const PIECE: usize = 512;

/// Gets the state at some nodes and scratch for two values at each, and raises the results.
type Measure<'a> = &'a (dyn Fn(&[f64], [&mut [f64]; 2], &mut [f64]) + Sync);

pub(crate) struct Survey(Vec<Worker>);

#[repr(align(128))]
struct Worker {
    piece: Vec<f64>,
    scratch: [Vec<f64>; 2],
    /// One for each axis, and one more.
    results: Vec<f64>,
}

impl Survey {
    pub fn new(operator: &Operator) -> Self {
        let worker = |_| Worker {
            piece: vec![0.0; PIECE * operator.equation.law.components()],
            scratch: [(); 2].map(|()| vec![0.0; PIECE]),
            results: vec![0.0; operator.axes.len() + 1],
        };
        Self((0..operator.threads()).map(worker).collect())
    }

    /// Room for results that are known without a look at the state.
    pub fn results(&mut self) -> &mut [f64] {
        &mut self.0[0].results
    }

    /// The results start from 0.
    pub fn greatest(&mut self, operator: &Operator, q: &[f64], measure: Measure) -> &mut [f64] {
        let points = operator.slab.points();
        self.0.iter_mut().for_each(|worker| worker.results.fill(0.0));
        share_out(&mut self.0, 0..points.div_ceil(PIECE), |worker, number, _| {
            let nodes = number * PIECE..points.min((number + 1) * PIECE);
            let piece = &mut worker.piece[..q.len() / points * nodes.len()];
            for (piece, q) in piece.chunks_mut(nodes.len()).zip(q.chunks(points)) {
                piece.copy_from_slice(&q[nodes.clone()]);
            }
            measure(
                piece,
                worker.scratch.each_mut().map(|own| &mut own[..nodes.len()]),
                &mut worker.results,
            );
        });
        let (first, others) = self.0.split_first_mut().expect("there is a thread");
        for other in others {
            first.results.iter_mut().zip(&other.results).for_each(|(a, b)| *a = a.max(*b));
        }
        operator.slab.ranks.max(&mut first.results).as_mut_slice()
    }
}
