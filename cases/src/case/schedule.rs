//! When a run takes its snapshots, and how long its steps are.

use ringless_output::rounded;
use ringless_solvers::StepSize;
use toml::Value;

use super::Keys;
use crate::CaseError;

const MOST_SNAPSHOTS: usize = 10_000;

#[derive(Debug, Clone)]
pub(crate) struct Schedule {
    pub start: f64,
    /// Rising; the last one is `t_end`.
    pub snapshots: Vec<f64>,
    pub step: StepSize,
}

impl Schedule {
    pub const KEYS: &[&str] = &["t_end", "snapshots", "dt", "cfl"];

    /// One snapshot, for a case with no time.
    pub fn still() -> Self {
        Self { start: 0.0, snapshots: vec![0.0], step: StepSize::Cfl(1.0) }
    }

    /// Drops what a later layer has made obsolete: a `cfl` under a `dt` or the reverse,
    /// and listed snapshots past a new `t_end`.
    pub fn without_overruled(mut keys: Keys) -> Result<Keys, CaseError> {
        match (keys.layer_of("dt"), keys.layer_of("cfl")) {
            (Some(dt), Some(cfl)) if dt == cfl => {
                return Err(keys.refuse("dt", "give either `dt` or `cfl`, not both"));
            }
            (dt, cfl) => keys.remove(if dt > cfl { "cfl" } else { "dt" }),
        }
        if let Some(Value::Array(items)) = keys.get("snapshots")
            && keys.layer_of("t_end") > keys.layer_of("snapshots")
        {
            let (times, end) = (keys.numbers("snapshots")?, keys.number("t_end")?);
            let kept = items.iter().zip(times).filter(|&(_, time)| time <= end);
            keys.set("snapshots", Value::Array(kept.map(|(item, _)| item.clone()).collect()));
        }
        Ok(keys)
    }

    pub fn read(keys: &Keys, start: f64) -> Result<Self, CaseError> {
        let end = keys.above("t_end", start)?;
        let mut snapshots = if keys.get("snapshots").is_some_and(Value::is_array) {
            keys.numbers("snapshots")?
        } else {
            let gaps = keys.count("snapshots", 1..=MOST_SNAPSHOTS)? - 1;
            (0..gaps).map(|k| start + (end - start) * k as f64 / gaps as f64).collect()
        };
        if snapshots.len() > MOST_SNAPSHOTS || snapshots.iter().any(|t| !(start..=end).contains(t))
        {
            let end = rounded(end, 10);
            let cause =
                format!("it takes up to {MOST_SNAPSHOTS} times, from {start} to t_end = {end}");
            return Err(keys.refuse("snapshots", cause));
        }
        snapshots.push(end);
        snapshots.sort_by(f64::total_cmp);
        snapshots.dedup();
        let step = match keys.optional("dt", |key| keys.above(key, 0.0))? {
            Some(dt) => StepSize::Fixed(dt),
            None => StepSize::Cfl(keys.above("cfl", 0.0)?),
        };
        Ok(Self { start, snapshots, step })
    }

    pub fn end(&self) -> f64 {
        self.snapshots[self.snapshots.len() - 1]
    }
}
