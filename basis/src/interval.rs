use std::fmt;

/// A domain [a, b], and its affine map to the reference interval [−1, 1].
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Interval {
    start: f64,
    end: f64,
}

impl Interval {
    /// [−1, 1].
    pub const REFERENCE: Self = Self { start: -1.0, end: 1.0 };

    pub(crate) fn between(start: f64, end: f64) -> Option<Self> {
        (start < end && (end - start).is_finite()).then_some(Self { start, end })
    }

    /// The left end, a.
    pub fn start(self) -> f64 {
        self.start
    }

    /// The right end, b.
    pub fn end(self) -> f64 {
        self.end
    }

    /// b − a.
    pub fn length(self) -> f64 {
        self.end - self.start
    }

    /// Whether a ≤ x ≤ b.
    pub fn contains(self, x: f64) -> bool {
        (self.start..=self.end).contains(&x)
    }

    /// The point x that the reference coordinate ξ stands for. The ends map exactly.
    pub fn point(self, xi: f64) -> f64 {
        match xi {
            -1.0 => self.start,
            1.0 => self.end,
            _ => self.centre() + 0.5 * self.length() * xi,
        }
    }

    /// The reference coordinate ξ of x. The ends map exactly.
    pub fn reference(self, x: f64) -> f64 {
        if x == self.start {
            -1.0
        } else if x == self.end {
            1.0
        } else {
            (x - self.centre()) / (0.5 * self.length())
        }
    }

    /// The point of [a, b) that is a whole number of periods away from x.
    #[inline]
    pub fn wrap(self, x: f64) -> f64 {
        if (self.start..self.end).contains(&x) {
            x
        } else {
            self.start + (x - self.start).rem_euclid(self.length())
        }
    }

    /// The centres of `count` equal cells.
    pub fn cell_centres(self, count: usize) -> Vec<f64> {
        (0..count).map(|j| self.point((2 * j + 1) as f64 / count as f64 - 1.0)).collect()
    }

    fn centre(self) -> f64 {
        0.5 * self.start + 0.5 * self.end
    }
}

impl fmt::Display for Interval {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "[{}, {}]", self.start, self.end)
    }
}
