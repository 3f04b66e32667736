use ringless_basis::rounded;
use ringless_solvers::StepSize;
use serde::Deserialize;

use crate::RunError;
use crate::description::values::{OneOrList, Positive, count};
use crate::description::{Description, refusal};

const MOST_SNAPSHOTS: usize = 10_000;
/// The default of `step_tolerance`.
pub(crate) const TOLERANCE: f64 = 1e-6;

#[derive(Deserialize)]
pub(crate) struct TimeKeys {
    t_end: f64,
    /// A count, or the times.
    snapshots: OneOrList<f64>,
    dt: Option<Positive>,
    cfl: Option<Positive>,
    step_tolerance: Option<Positive>,
}

/// When a run starts, when it takes its snapshots, and how long its steps are.
#[derive(Debug, Clone)]
pub struct Schedule {
    start: f64,
    snapshots: Vec<f64>,
    step: StepSize,
    /// The error that a step may make, if the case says.
    pub(crate) tolerance: Option<f64>,
}

impl Schedule {
    /// The run ends at the last of the snapshots, of which none may be before the start.
    pub fn new(start: f64, snapshots: &[f64], step: StepSize) -> Result<Self, RunError> {
        let mut snapshots = snapshots.to_vec();
        snapshots.sort_by(f64::total_cmp);
        snapshots.dedup();
        let is_in_order = snapshots.iter().all(|t| (0.0..f64::INFINITY).contains(&(t - start)));
        if !is_in_order || !(1..=MOST_SNAPSHOTS + 1).contains(&snapshots.len()) {
            return Err(RunError::Refused(format!(
                "a schedule takes 1 to {MOST_SNAPSHOTS} finite times, none before its start {start}"
            )));
        }
        Ok(Self { start, snapshots, step, tolerance: None })
    }

    /// One snapshot, for a case with no time.
    pub fn still() -> Self {
        Self { start: 0.0, snapshots: vec![0.0], step: StepSize::Cfl(1.0), tolerance: None }
    }

    pub(crate) fn read(keys: &Description, start: f64) -> Result<Self, RunError> {
        let TimeKeys { t_end: end, snapshots, dt, cfl, step_tolerance } = keys.read()?;
        if end <= start {
            return Err(refusal("t_end", format!("it must be greater than {}", rounded(start, 6))));
        }
        let mut snapshots = match snapshots {
            OneOrList::List(times) => times,
            OneOrList::One(number) => {
                let gaps =
                    count(number, 1..=MOST_SNAPSHOTS).map_err(|it| refusal("snapshots", it))? - 1;
                (0..gaps).map(|k| start + (end - start) * k as f64 / gaps as f64).collect()
            }
        };
        if snapshots.len() > MOST_SNAPSHOTS || snapshots.iter().any(|t| !(start..=end).contains(t))
        {
            let end = rounded(end, 10);
            let cause =
                format!("it takes up to {MOST_SNAPSHOTS} times, from {start} to t_end = {end}");
            return Err(refusal("snapshots", cause));
        }
        snapshots.push(end);
        let step = dt.map(|dt| StepSize::Fixed(dt.0)).or(cfl.map(|cfl| StepSize::Cfl(cfl.0)));
        let tolerance = step_tolerance.map(|tolerance| tolerance.0);
        if tolerance.is_some_and(|tolerance| !(1e-13..=0.1).contains(&tolerance)) {
            return Err(refusal("step_tolerance", "it must lie between 1e-13 and 0.1"));
        }
        let step = step.ok_or_else(|| refusal("cfl", "give it, or `dt`"))?;
        Ok(Self { tolerance, ..Self::new(start, &snapshots, step)? })
    }

    /// The time of the initial data.
    pub fn start(&self) -> f64 {
        self.start
    }

    /// The times of the snapshots, rising.
    pub fn snapshots(&self) -> &[f64] {
        &self.snapshots
    }

    /// The longest step.
    pub fn step(&self) -> StepSize {
        self.step
    }

    /// The last time.
    pub fn end(&self) -> f64 {
        self.snapshots[self.snapshots.len() - 1]
    }
}
