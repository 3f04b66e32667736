//! From a tree to a program, for its value or, by forward automatic differentiation, its derivative.

use super::functions::Binary::{self, Add, Divide, Multiply, Other, Power, Subtract};
use super::program::{Instruction, Program};
use super::tree::Node;

/// Up to this exponent a whole power is a product.
const MOST_MULTIPLIED: f64 = 8.0;

/// The registers of a value and of its derivative, which has none where it vanishes.
type Dual = (usize, Option<usize>);

/// With a variable, the program is that of the derivative with respect to it. If `is_exact`, it
/// rounds as the tree does, so that a node on a jump stays on its side.
pub(super) fn compile(tree: &Node, variable: Option<usize>, is_exact: bool) -> Program {
    let mut compiler = Compiler { code: Vec::new(), variable, is_exact };
    let result = match (compiler.node(tree), variable) {
        ((value, _), None) => value,
        ((_, slope), _) => compiler.or_zero(slope),
    };
    Program(needed(compiler.code, result))
}

/// Without the instructions that the result does not need.
fn needed(mut code: Vec<Instruction>, result: usize) -> Vec<Instruction> {
    let mut is_needed: Vec<bool> = (0..code.len()).map(|number| number == result).collect();
    for number in (0..=result).rev() {
        if is_needed[number] {
            code[number].operands().iter().for_each(|&operand| is_needed[operand] = true);
        }
    }
    let (mut kept, mut renumbered) = (Vec::new(), Vec::new());
    for (mut instruction, is_needed) in code.into_iter().zip(is_needed) {
        renumbered.push(kept.len());
        instruction.operands().iter_mut().for_each(|operand| *operand = renumbered[*operand]);
        kept.extend(is_needed.then_some(instruction));
    }
    kept
}

struct Compiler {
    code: Vec<Instruction>,
    variable: Option<usize>,
    is_exact: bool,
}

impl Compiler {
    fn node(&mut self, node: &Node) -> Dual {
        match node {
            Node::Number(value) => (self.number(*value), None),
            Node::Variable(number) => {
                let slope = (self.variable == Some(*number)).then(|| self.number(1.0));
                (self.push(Instruction::Variable(*number)), slope)
            }
            Node::Unary(function, argument) => {
                let (a, da) = self.node(argument);
                let outer = self.push(Instruction::Unary(function.1, a));
                (self.push(Instruction::Unary(function.0, a)), self.times(outer, da))
            }
            Node::Chain(first, rest) => {
                rest.iter().fold(self.node(first), |left, (operation, right)| {
                    let right = self.node(right);
                    self.dual(*operation, left, right)
                })
            }
            Node::Comparisons(first, rest) => {
                let (mut left, mut all_hold) = (self.node(first).0, self.number(1.0));
                for (holds, right) in rest {
                    let right = self.node(right).0;
                    let holds = self.binary(*holds, left, right);
                    (all_hold, left) = (self.binary(Multiply, all_hold, holds), right);
                }
                (all_hold, None)
            }
            Node::Choice(parts) => {
                let [(condition, _), (a, da), (b, db)] =
                    parts.each_ref().map(|part| self.node(part));
                let slopes = [condition, self.or_zero(da), self.or_zero(db)];
                let slope = da.or(db).map(|_| self.push(Instruction::Choice(slopes)));
                (self.push(Instruction::Choice([condition, a, b])), slope)
            }
        }
    }

    /// d(a ∘ b) = ∂ₐ da + ∂_b db.
    fn dual(&mut self, operation: Binary, (a, da): Dual, (b, db): Dual) -> Dual {
        let value = self.binary(operation, a, b);
        let [one, minus_one] = [1.0, -1.0].map(|value| self.number(value));
        let [by_a, by_b] = match operation {
            Add => [one, one],
            Subtract => [one, minus_one],
            Multiply => [b, a],
            Divide => {
                let quotient = self.binary(Divide, value, b);
                [self.binary(Divide, one, b), self.binary(Multiply, minus_one, quotient)]
            }
            Power => {
                let lower = self.binary(Subtract, b, one);
                let (power, log) =
                    (self.binary(Power, a, lower), self.push(Instruction::Unary(f64::ln, a)));
                [self.binary(Multiply, b, power), self.binary(Multiply, value, log)]
            }
            Other(_, partials) => {
                partials.map(|partial| self.binary(Other(partial, partials), a, b))
            }
        };
        let slope = match (self.times(by_a, da), self.times(by_b, db)) {
            (Some(first), Some(second)) => Some(self.binary(Add, first, second)),
            (first, second) => first.or(second),
        };
        (value, slope)
    }

    fn times(&mut self, factor: usize, slope: Option<usize>) -> Option<usize> {
        slope.map(|slope| self.binary(Multiply, factor, slope))
    }

    fn or_zero(&mut self, slope: Option<usize>) -> usize {
        slope.unwrap_or_else(|| self.number(0.0))
    }

    fn binary(&mut self, operation: Binary, a: usize, b: usize) -> usize {
        match (operation, self.constant(a), self.constant(b)) {
            (_, Some(a), Some(b)) => self.number(operation.of(a, b)),
            (Multiply, Some(1.0), _) => b,
            (Multiply | Divide, _, Some(1.0)) => a,
            (Power, _, Some(2.0)) => self.binary(Multiply, a, a),
            _ if self.is_exact => self.push(Instruction::Binary(operation, [a, b])),
            (Divide, _, Some(divisor)) if divisor.is_normal() => {
                let factor = self.number(divisor.recip());
                self.binary(Multiply, a, factor)
            }
            (Power, _, Some(n)) if n.fract() == 0.0 && (1.0..=MOST_MULTIPLIED).contains(&n) => {
                (1..n as usize).fold(a, |product, _| self.binary(Multiply, product, a))
            }
            _ => self.push(Instruction::Binary(operation, [a, b])),
        }
    }

    fn constant(&self, register: usize) -> Option<f64> {
        match self.code[register] {
            Instruction::Number(value) => Some(value),
            Instruction::Unary(function, a) => self.constant(a).map(function),
            _ => None,
        }
    }

    fn number(&mut self, value: f64) -> usize {
        self.push(Instruction::Number(value))
    }

    /// A recent instruction that does the same serves again.
    fn push(&mut self, instruction: Instruction) -> usize {
        let mut recent = (0..self.code.len()).rev().take(512);
        if let Some(register) = recent.find(|&register| self.code[register].is_same(instruction)) {
            return register;
        }
        self.code.push(instruction);
        self.code.len() - 1
    }
}
