//! The times at which an equation's data jump, or change briefly.

/// Two times this close, relative to the latest event, are the same.
const SAME: f64 = 1e-13;

/// Each is a time, and how long the change takes: zero for a jump.
#[derive(Default)]
pub(crate) struct Events {
    all: Vec<(f64, f64)>,
    jumps: Vec<f64>,
    /// So far from a jump, the data have the value of that side.
    margin: f64,
}

impl Events {
    pub fn new(mut all: Vec<(f64, f64)>, span: f64) -> Self {
        ringless_basis::Sort::sort_with(&mut all[..], |a, b| a.0.total_cmp(&b.0));
        let jumps =
            all.iter().filter(|(_, duration)| *duration == 0.0).map(|(time, _)| *time).collect();
        let margin = SAME * all.iter().fold(span, |most, (time, _)| time.abs().max(most));
        Self { all, jumps, margin }
    }

    /// A step that is longer than an event ends on it, and so cannot miss it. This is the first such
    /// event in the next two steps.
    pub fn next(&self, t: f64, dt: f64) -> Option<f64> {
        let later = &self.all[self.all.partition_point(|(time, _)| *time <= t + self.margin)..];
        let mut near = later.iter().take_while(|(time, _)| *time < t + 2.0 * dt);
        near.find(|(_, duration)| *duration < dt).map(|(time, _)| *time)
    }

    /// The times around t at which the data are those of t's own side of every jump.
    pub fn between_jumps(&self, t: f64) -> [f64; 2] {
        let (before, after) = self.jumps.split_at(self.jumps.partition_point(|&time| time <= t));
        [
            before.last().map_or(f64::NEG_INFINITY, |time| t.min(time + self.margin)),
            after.first().map_or(f64::INFINITY, |time| t.max(time - self.margin)),
        ]
    }
}
