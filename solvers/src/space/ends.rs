//! What lies beyond the ends of a line.

use std::sync::{Mutex, PoisonError};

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
}

impl Ends {
    /// Each end lies beyond the other.
    pub fn periodic() -> Self {
        Self { kinds: None, data: None, outside: Default::default() }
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

    pub(crate) fn is_open(&self, side: usize) -> bool {
        matches!(self.kind(side), Some(End::Inflow | End::Outflow))
    }

    pub(crate) fn set_time(&mut self, t: f64) {
        if let (Some(data), [left, right]) = (&self.data, &mut self.outside) {
            data(t, left, right);
        }
    }
}
