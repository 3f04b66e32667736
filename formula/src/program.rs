//! A formula as a list of instructions, each of which runs over many nodes at once.

use std::cell::RefCell;
use std::mem::discriminant;

use super::functions::{Binary, Unary};

/// So many nodes keep a short program's registers in the first cache.
const LANES: usize = 128;

thread_local! {
    /// They only grow, so a program allocates only on its first run.
    static REGISTERS: RefCell<Vec<f64>> = const { RefCell::new(Vec::new()) };
}

/// Each fills a register of its own, from earlier ones.
#[derive(Debug, Clone, Copy)]
pub(super) enum Instruction {
    Number(f64),
    Variable(usize),
    Unary(Unary, usize),
    Binary(Binary, [usize; 2]),
    /// A condition, the value where it holds, and the value elsewhere.
    Choice([usize; 3]),
}

impl Instruction {
    /// It may miss that two functions are the same.
    pub fn is_same(self, other: Self) -> bool {
        match (self, other) {
            (Self::Number(a), Self::Number(b)) => a.to_bits() == b.to_bits(),
            (Self::Variable(a), Self::Variable(b)) => a == b,
            (Self::Unary(f, a), Self::Unary(g, b)) => a == b && f.name == g.name,
            (Self::Binary(Binary::Other(..), _), _) => false,
            (Self::Binary(f, a), Self::Binary(g, b)) => {
                a == b && discriminant(&f) == discriminant(&g)
            }
            _ => false,
        }
    }

    pub fn operands(&mut self) -> &mut [usize] {
        match self {
            Self::Number(_) | Self::Variable(_) => &mut [],
            Self::Unary(_, a) => std::slice::from_mut(a),
            Self::Binary(_, operands) => operands,
            Self::Choice(operands) => operands,
        }
    }
}

/// A compiled formula. Its value is its last register's.
#[derive(Debug, Clone)]
pub struct Program(pub(super) Vec<Instruction>);

impl Program {
    /// Whether it reads a variable.
    pub fn depends_on(&self, variable: usize) -> bool {
        self.variables().any(|own| own == variable)
    }

    /// The variables that it reads. One may come twice.
    pub fn variables(&self) -> impl Iterator<Item = usize> {
        self.0.iter().filter_map(|step| match step {
            Instruction::Variable(number) => Some(*number),
            _ => None,
        })
    }

    /// The value at one point.
    pub fn at(&self, variable: f64) -> f64 {
        let mut value = 0.0;
        self.run(&[&[variable]], 1, |_, values| value = values[0]);
        value
    }

    /// Writes the values at some points. A variable has a value for each, or one for all.
    pub fn write(&self, variables: &[&[f64]], out: &mut [f64]) {
        self.run(variables, out.len(), |first, values| {
            out[first..][..values.len()].copy_from_slice(values)
        });
    }

    /// Adds them.
    pub fn add(&self, variables: &[&[f64]], out: &mut [f64]) {
        self.run(variables, out.len(), |first, values| {
            out[first..].iter_mut().zip(values).for_each(|(out, value)| *out += value);
        });
    }

    fn run(&self, variables: &[&[f64]], count: usize, mut take: impl FnMut(usize, &[f64])) {
        REGISTERS.with_borrow_mut(|registers| {
            registers.resize(registers.len().max(self.0.len() * LANES), 0.0);
            for first in (0..count).step_by(LANES) {
                let lanes = LANES.min(count - first);
                for (number, &instruction) in self.0.iter().enumerate() {
                    let (earlier, own) = registers.split_at_mut(number * lanes);
                    execute(instruction, variables, first, earlier, &mut own[..lanes]);
                }
                take(first, &registers[(self.0.len() - 1) * lanes..][..lanes]);
            }
        });
    }
}

fn execute(
    instruction: Instruction,
    variables: &[&[f64]],
    first: usize,
    earlier: &[f64],
    out: &mut [f64],
) {
    let lanes = out.len();
    let register = |number: usize| &earlier[number * lanes..][..lanes];
    match instruction {
        Instruction::Number(value) => out.fill(value),
        Instruction::Variable(number) => match variables[number] {
            &[value] => out.fill(value),
            values => out.copy_from_slice(&values[first..][..lanes]),
        },
        Instruction::Unary(function, a) => {
            out.iter_mut().zip(register(a)).for_each(|(out, &a)| *out = (function.of)(a))
        }
        Instruction::Binary(operation, [a, b]) => {
            let triples = out.iter_mut().zip(register(a).iter().zip(register(b)));
            // A loop for each operator runs on vectors.
            match operation {
                Binary::Add => triples.for_each(|(out, (a, b))| *out = a + b),
                Binary::Subtract => triples.for_each(|(out, (a, b))| *out = a - b),
                Binary::Multiply => triples.for_each(|(out, (a, b))| *out = a * b),
                Binary::Divide => triples.for_each(|(out, (a, b))| *out = a / b),
                _ => triples.for_each(|(out, (&a, &b))| *out = operation.of(a, b)),
            }
        }
        Instruction::Choice(operands) => {
            let [condition, then, otherwise] = operands.map(register);
            for (j, out) in out.iter_mut().enumerate() {
                *out = match condition[j] {
                    0.0 => otherwise[j],
                    condition if condition.is_nan() => f64::NAN,
                    _ => then[j],
                };
            }
        }
    }
}
