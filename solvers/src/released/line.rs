use crate::space::Terms;
use crate::{Discretisation, Ends, Equation, Evolution, SolverError, StepSize, Stepper, System};

/// A [`System`] on a line, whose caller holds the state. Its methods are those of `System`.
#[deprecated = "use `System`"]
pub struct Line(pub(super) System);

#[allow(missing_docs, reason = "`System` documents them")]
impl Line {
    pub fn new(
        equation: Equation,
        on: &Discretisation,
        ends: Ends,
        initial: &[f64],
    ) -> Result<Self, SolverError> {
        System::new(equation, [(on.clone(), ends)], initial).map(Self)
    }

    pub fn expect(&mut self, q: &[f64]) {
        self.0.expect(q);
    }

    #[must_use]
    pub fn with_longest_step(self, longest_step: f64) -> Self {
        Self(self.0.with_longest_step(longest_step))
    }

    pub fn is_stiff(&mut self, step: StepSize) -> bool {
        self.0.is_stiff(step)
    }

    #[must_use]
    pub fn with_stiff_steps(self) -> Self {
        Self(self.0.with_stiff_steps())
    }

    /// As [`System::method`].
    pub fn stepper(&self) -> &'static str {
        self.0.method()
    }

    /// Does to a state what [`System::set_state`] does.
    pub fn constrain(&mut self, t: f64, q: &mut [f64]) {
        self.0.constrain(t, q);
    }

    /// Does to a state what [`System::values`] does.
    pub fn set_dirichlet_data(&mut self, t: f64, q: &mut [f64]) {
        self.0.set_dirichlet_data(t, q);
    }

    pub fn take_limited_steps(&mut self) -> u64 {
        self.0.take_limited_steps()
    }

    pub(super) fn expect_size(&mut self, size: f64) {
        self.0.stability.expect_size(&self.0.operator, size);
    }
}

impl Evolution for Line {
    fn rhs(&mut self, t: f64, q: &[f64], rate: &mut [f64]) {
        let System { operator, stability, .. } = &mut self.0;
        operator.rate(Terms::all(&operator.equation), t, q, rate);
        stability.expect_outside(operator);
    }

    fn stable_step(&mut self, q: &[f64]) -> f64 {
        self.0.load(q).step_limit().stable_step
    }

    fn most_cfl(&self) -> f64 {
        self.0.most_cfl()
    }

    fn filter(&mut self, q: &mut [f64]) {
        self.0.operator.filter(q);
        self.0.end_step();
    }

    fn own_step(&mut self, t: f64, dt: f64, q: &[f64], next: &mut [f64]) -> bool {
        self.0.load(q).step(t, dt);
        next.copy_from_slice(self.0.state());
        true
    }

    fn has_blown_up(&self, q: &[f64]) -> bool {
        self.0.has_blown_up(q)
    }
}

/// Makes a type that wraps a [`Line`] an [`Evolution`].
macro_rules! evolves_as_line {
    ($type:ty, $most_cfl:expr) => {
        impl $crate::Evolution for $type {
            const MOST_CFL: f64 = $most_cfl;

            fn rhs(&mut self, t: f64, q: &[f64], rate: &mut [f64]) {
                self.line.rhs(t, q, rate);
            }

            fn stable_step(&mut self, q: &[f64]) -> f64 {
                self.line.stable_step(q)
            }

            fn filter(&mut self, q: &mut [f64]) {
                self.line.filter(q);
            }

            fn has_blown_up(&self, q: &[f64]) -> bool {
                self.line.has_blown_up(q)
            }
        }
    };
}
pub(super) use evolves_as_line;
