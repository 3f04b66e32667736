//! What lies beyond the ends of a line.

use std::ops::Range;
use std::sync::{Mutex, PoisonError};

use ringless_basis::Grid;

/// Outside an outflow that varies is the mean over so many cells inside. A single node would leave
/// the entering waves without a condition.
const OUTFLOW_CELLS: f64 = 4.0;

/// The condition at one end.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum End {
    /// The state outside is given. The inside feels only those of its waves that enter; with
    /// viscosity it is Dirichlet data.
    Inflow,
    /// The same, but viscosity carries nothing through the end.
    Outflow,
    /// Outside is the mirror image of the inside.
    Wall,
}

/// Writes the states outside the left and the right end, at a time.
type Data = Box<dyn Fn(f64, &mut [f64], &mut [f64]) + Send + Sync>;

/// The conditions at both ends.
pub struct Ends {
    /// `None` on a period.
    pub(crate) kinds: Option<[End; 2]>,
    pub(crate) data: Option<Data>,
    /// The states outside, at the time that was last asked for.
    pub(crate) outside: [Vec<f64>; 2],
    /// The kinds on each line, if the conditions vary. `outside` then has a state for each, and
    /// `kinds` has a wall only where all lines do.
    pub(crate) of_lines: Vec<[End; 2]>,
}

impl Ends {
    /// Each end lies beyond the other.
    pub fn periodic() -> Self {
        Self { kinds: None, data: None, outside: Default::default(), of_lines: Vec::new() }
    }

    /// Two ends. Outside an open one is the initial state at that end.
    pub fn new(left: End, right: End) -> Self {
        Self { kinds: Some([left, right]), ..Self::periodic() }
    }

    /// With other states outside: `data` gets the time, and writes the left and the right one.
    #[must_use]
    pub fn with_data(
        self,
        data: impl Fn(f64, &mut [f64], &mut [f64]) + Send + Sync + 'static,
    ) -> Self {
        Self { data: Some(Box::new(data)), ..self }
    }

    /// Two sides of a plane or a volume, with a pair of conditions for each line between them. The
    /// lines are in the order of their places along the other axes, with x varying fastest.
    ///
    /// `data` gets the time, and writes the states outside the inflows: on each side the first
    /// quantity for every line, then the second, and so on. Outside an outflow is the mean of the
    /// last four cells of its line, so that waves can slide along it. Start a run with
    /// [`System::set_state`](crate::System::set_state), so that its first step allows for the inflows.
    pub fn of_sides(
        kinds: Vec<[End; 2]>,
        data: impl Fn(f64, &mut [f64], &mut [f64]) + Send + Sync + 'static,
    ) -> Self {
        let [left, right] = [0, 1].map(|side| {
            kinds.iter().map(|own| own[side]).find(|&kind| kind != End::Wall).unwrap_or(End::Wall)
        });
        Self { of_lines: kinds, ..Self::new(left, right).with_data(data) }
    }

    /// Inflow at both ends of a scalar law. The lock is for data that threads cannot share.
    pub(crate) fn of_scalar_data(data: impl Fn(f64) -> (f64, f64) + Send + 'static) -> Self {
        let data = Mutex::new(data);
        Self::new(End::Inflow, End::Inflow).with_data(move |t, left, right| {
            (left[0], right[0]) = data.lock().unwrap_or_else(PoisonError::into_inner)(t);
        })
    }

    /// `side` is 0 for the left end, and 1 for the right.
    pub(crate) fn kind(&self, side: usize) -> Option<End> {
        self.kinds.map(|kinds| kinds[side])
    }

    pub(crate) fn kind_of(&self, side: usize, line: usize) -> Option<End> {
        self.of_lines.get(line).or(self.kinds.as_ref()).map(|kinds| kinds[side])
    }

    pub(crate) fn varies(&self) -> bool {
        !self.of_lines.is_empty()
    }

    pub(crate) fn has_wall(&self) -> bool {
        self.kinds.iter().chain(&self.of_lines).flatten().any(|&kind| kind == End::Wall)
    }

    /// With room for the ends of so many lines.
    pub(crate) fn of_bundle(components: usize, lanes: usize) -> Self {
        let outside = [(); 2].map(|()| Vec::with_capacity(components * lanes));
        Self { outside, of_lines: Vec::with_capacity(lanes), ..Self::periodic() }
    }

    /// Becomes the ends of a bundle of some lines. The last of them fills any lanes that are left.
    pub(crate) fn take_lines(
        &mut self,
        all: &Self,
        lines: Range<usize>,
        (components, lanes): (usize, usize),
    ) {
        let numbers = (lines.start..lines.start + lanes).map(|line| line.min(lines.end - 1));
        self.of_lines.clear();
        self.of_lines.extend(numbers.clone().filter_map(|line| all.of_lines.get(line)));
        self.kinds = self.of_lines.first().copied().filter(|_| lanes == 1).or(all.kinds);
        for (own, all) in self.outside.iter_mut().zip(&all.outside) {
            own.clear();
            for all in all.chunks((all.len() / components).max(1)) {
                own.extend(numbers.clone().map(|line| all[line.min(all.len() - 1)]));
            }
        }
    }

    /// Finds the states outside the outflows of a bundle.
    pub(crate) fn extrapolate(&mut self, grid: &Grid, q: &[f64]) {
        let (lanes, weights) = (self.of_lines.len(), grid.weights());
        let reach = OUTFLOW_CELLS * grid.interval().length() / weights.len() as f64;
        let has_outflow = |&side: &usize| self.of_lines.iter().any(|own| own[side] == End::Outflow);
        for side in (0..2).filter(has_outflow) {
            let node = |inward: usize| if side == 0 { inward } else { weights.len() - 1 - inward };
            let (mut count, mut length) = (0, 0.0);
            while length < reach && count < weights.len() {
                (count, length) = (count + 1, length + weights[node(count)]);
            }
            let quantities =
                self.outside[side].chunks_mut(lanes).zip(q.chunks(lanes * weights.len()));
            for (outside, q) in quantities {
                for lane in (0..lanes).filter(|&lane| self.of_lines[lane][side] == End::Outflow) {
                    // As a sum of differences it is exact on a constant line.
                    let value = |inward: usize| q[node(inward) * lanes + lane];
                    let terms = (1..count).map(|k| weights[node(k)] * (value(k) - value(0)));
                    outside[lane] = value(0) + terms.sum::<f64>() / length;
                }
            }
        }
    }

    pub(crate) fn is_open(&self, side: usize) -> bool {
        matches!(self.kind(side), Some(End::Inflow | End::Outflow))
    }

    pub(crate) fn set_time(&mut self, t: f64) {
        if let (Some(data), [left, right]) = (&self.data, &mut self.outside) {
            data(t, left, right);
        }
    }
}
