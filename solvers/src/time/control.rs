//! The length of the time steps, from the error that each is estimated to make.
//!
//! Each method has one of another order embedded in it. Their difference e, over the solution's size,
//! grows as Δtᵖ, and must stay below the tolerance. The method's own error grows as Δt^q, and is then
//! about e^(q/p).

/// So many steps after a rejected one are no longer than that allowed.
const PATIENCE: u32 = 8;

pub(crate) struct Control {
    /// `None` if stability alone sets the steps.
    pub tolerance: Option<f64>,
    /// The longest step that is expected to pass.
    pub step: f64,
    /// p and q.
    pub powers: [f64; 2],
    wait: u32,
    /// The solution's size: now, at its greatest, and the least that it counts as.
    size: f64,
    pub greatest_size: f64,
    pub least_size: f64,
    /// The sum of the steps' errors, and the last one's estimate.
    sum: f64,
    last: f64,
}

impl Control {
    /// From the range of the initial state.
    pub fn new(initial: (f64, f64)) -> Self {
        let size = size_of(initial);
        Self {
            tolerance: None,
            step: f64::INFINITY,
            powers: [3.0, 4.0],
            wait: 0,
            size,
            greatest_size: size,
            least_size: 0.0,
            sum: 0.0,
            last: 0.0,
        }
    }

    /// Notes the range of a new state. A decaying solution is followed through three digits.
    pub fn look_at(&mut self, range: (f64, f64)) {
        self.size = size_of(range).max(1e-3 * self.greatest_size).max(self.least_size);
    }

    /// Whether a step with an estimated error passes. It need not be more exact than the filter,
    /// which removes so much in a step. A step that left no sound state has an infinite error.
    pub fn accepts(&mut self, dt: f64, error: f64, removed: f64) -> bool {
        let allowed =
            (self.tolerance.unwrap_or(1.0) * self.size).max(removed).max(f64::MIN_POSITIVE);
        let factor = 0.8 * (allowed / error).powf(self.powers[0].recip());
        self.wait = self.wait.saturating_sub(1);
        if !error.is_finite() || error > allowed {
            (self.step, self.wait) =
                (dt * if error.is_finite() { factor.clamp(0.05, 0.7) } else { 0.5 }, PATIENCE);
            return false;
        }
        // An implicit step is prepared for its length, so that changes only for a real gain.
        if factor > 1.5 && self.wait == 0 {
            self.step = self.step.max(dt * factor.min(4.0));
        }
        true
    }

    pub fn record(&mut self, error: f64, removed: f64) {
        self.greatest_size = self.greatest_size.max(self.size);
        self.last = (error - removed).max(0.0);
        if self.last > 0.0 {
            self.sum += 2.0
                * self.last
                * (self.last / self.size).powf(self.powers[1] / self.powers[0] - 1.0);
        }
    }

    /// The error of all steps together, over the solution's size. In a stiff problem a step may
    /// err by as much as its estimate.
    pub fn total(&self) -> f64 {
        self.sum.max(self.last) / self.greatest_size
    }
}

/// The range of the values; but a nearly constant state has a tenth of its value.
fn size_of((low, high): (f64, f64)) -> f64 {
    (high - low).max(0.1 * high.max(-low)).max(f64::MIN_POSITIVE)
}

/// The root of the mean square. NaN is passed on.
pub(crate) fn rms(values: impl ExactSizeIterator<Item = f64>) -> f64 {
    let count = values.len() as f64;
    (values.map(|value| value * value).sum::<f64>() / count).sqrt()
}
