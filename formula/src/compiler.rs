//! From a tree to instructions, and their derivatives by forward automatic differentiation.

use super::functions::Binary::{self, Add, Divide, Multiply, Other, Power, Subtract};
use super::parser;
use super::program::{Instruction, Program};
use super::tree::Node;

/// Up to this exponent a whole power is a product.
const MOST_MULTIPLIED: f64 = 8.0;

/// With a variable, the program is that of the derivative with respect to it. If `is_exact`, it
/// rounds as the tree does, so that a node on a jump stays on its side.
pub(super) fn compile(tree: &Node, variable: Option<usize>, is_exact: bool) -> Program {
    let mut compiler = Compiler { code: Vec::new(), is_exact };
    let value = compiler.node(tree, None);
    let result = variable.map_or(value, |variable| compiler.partial(value, variable));
    compiler.program(result)
}

/// Instructions that several formulas may share. A formula is the register that holds its value.
#[derive(Debug, Clone, Default)]
pub(super) struct Compiler {
    code: Vec<Instruction>,
    is_exact: bool,
}

impl Compiler {
    /// With only the instructions that a register needs.
    pub fn program(&self, result: usize) -> Program {
        let (mut kept, mut renumbered) = (Vec::new(), vec![0; result + 1]);
        for register in self.needed(result) {
            let mut instruction = self.code[register];
            instruction.operands().iter_mut().for_each(|operand| *operand = renumbered[*operand]);
            renumbered[register] = kept.len();
            kept.push(instruction);
        }
        Program(kept)
    }

    fn needed(&self, result: usize) -> Vec<usize> {
        let mut is_needed: Vec<bool> = (0..=result).map(|number| number == result).collect();
        for number in (0..=result).rev() {
            if is_needed[number] {
                let mut instruction = self.code[number];
                instruction.operands().iter().for_each(|&operand| is_needed[operand] = true);
            }
        }
        (0..=result).filter(|&number| is_needed[number]).collect()
    }

    /// With `arguments`, the tree's variables stand for those registers.
    fn node(&mut self, node: &Node, arguments: Option<&[usize]>) -> usize {
        match node {
            Node::Number(value) => self.number(*value),
            Node::Variable(number) => match arguments {
                Some(registers) => registers[*number],
                None => self.push(Instruction::Variable(*number)),
            },
            Node::Unary(function, argument) => {
                let a = self.node(argument, arguments);
                self.push(Instruction::Unary(*function, a))
            }
            Node::Chain(first, rest) => {
                rest.iter().fold(self.node(first, arguments), |left, (operation, right)| {
                    let right = self.node(right, arguments);
                    self.binary(*operation, left, right)
                })
            }
            Node::Comparisons(first, rest) => {
                let (mut left, mut all_hold) = (self.node(first, arguments), self.number(1.0));
                for (holds, right) in rest {
                    let right = self.node(right, arguments);
                    let holds = self.binary(*holds, left, right);
                    (all_hold, left) = (self.binary(Multiply, all_hold, holds), right);
                }
                all_hold
            }
            Node::Choice(parts) => {
                let parts = parts.each_ref().map(|part| self.node(part, arguments));
                self.push(Instruction::Choice(parts))
            }
        }
    }

    /// One of our own formulas in `a` and `b`, of some registers.
    pub fn rule(&mut self, text: &str, arguments: &[usize]) -> usize {
        let tree = parser::parse(text, &["a", "b"]).expect("the tests parse every rule");
        self.node(&tree, Some(arguments))
    }

    pub fn partial(&mut self, of: usize, variable: usize) -> usize {
        self.derivative(of, &mut |compiler, own| compiler.number(f64::from(own == variable)))
    }

    /// The chain rule. `of_variable` gives the derivative of each variable.
    pub fn derivative(
        &mut self,
        of: usize,
        of_variable: &mut dyn FnMut(&mut Self, usize) -> usize,
    ) -> usize {
        let zero = self.number(0.0);
        let mut slopes = vec![zero; of + 1];
        for register in self.needed(of) {
            let mut instruction = self.code[register];
            let is_steady = instruction.operands().iter().all(|&a| self.is_zero(slopes[a]));
            slopes[register] = match instruction {
                Instruction::Variable(number) => of_variable(self, number),
                Instruction::Number(_) => zero,
                _ if is_steady => zero,
                Instruction::Unary(function, a) => {
                    let outer = self.rule(function.derivative, &[a]);
                    self.times(outer, slopes[a])
                }
                // d(a ∘ b) = ∂ₐ da + ∂_b db.
                Instruction::Binary(operation, [a, b]) => {
                    let [by_a, by_b] = self.partials(operation, [a, b], register);
                    let [first, second] =
                        [self.times(by_a, slopes[a]), self.times(by_b, slopes[b])];
                    self.plus(first, second)
                }
                Instruction::Choice([condition, a, b]) => {
                    self.choice(condition, slopes[a], slopes[b])
                }
            };
        }
        slopes[of]
    }

    fn partials(&mut self, operation: Binary, [a, b]: [usize; 2], value: usize) -> [usize; 2] {
        let [one, minus_one] = [1.0, -1.0].map(|value| self.number(value));
        match operation {
            Add => [one, one],
            Subtract => [one, minus_one],
            Multiply => [b, a],
            Divide => [self.binary(Divide, one, b), self.rule("-(a/b)", &[value, b])],
            Power => [self.rule("b*a^(b - 1)", &[a, b]), self.rule("b*ln(a)", &[a, value])],
            Other(_, partials) => partials.map(|text| self.rule(text, &[a, b])),
        }
    }

    /// A product that vanishes with either factor, even where the other is not finite.
    pub fn times(&mut self, a: usize, b: usize) -> usize {
        match self.is_zero(a) || self.is_zero(b) {
            true => self.number(0.0),
            false => self.binary(Multiply, a, b),
        }
    }

    pub fn plus(&mut self, a: usize, b: usize) -> usize {
        match (self.is_zero(a), self.is_zero(b)) {
            (true, _) => b,
            (_, true) => a,
            _ => self.binary(Add, a, b),
        }
    }

    pub fn minus(&mut self, a: usize, b: usize) -> usize {
        if self.is_zero(b) { a } else { self.binary(Subtract, a, b) }
    }

    pub fn choice(&mut self, condition: usize, a: usize, b: usize) -> usize {
        match self.is_zero(a) && self.is_zero(b) {
            true => a,
            false => self.push(Instruction::Choice([condition, a, b])),
        }
    }

    pub fn binary(&mut self, operation: Binary, a: usize, b: usize) -> usize {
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

    pub fn constant(&self, register: usize) -> Option<f64> {
        match self.code[register] {
            Instruction::Number(value) => Some(value),
            _ => None,
        }
    }

    pub fn is_huge(&self) -> bool {
        self.code.len() > 200_000
    }

    pub fn is_zero(&self, register: usize) -> bool {
        self.constant(register) == Some(0.0)
    }

    pub fn number(&mut self, value: f64) -> usize {
        self.push(Instruction::Number(value))
    }

    /// A recent instruction that does the same serves again.
    pub fn push(&mut self, instruction: Instruction) -> usize {
        if let Instruction::Unary(function, a) = instruction
            && let Some(a) = self.constant(a)
        {
            return self.number((function.of)(a));
        }
        let mut recent = (0..self.code.len()).rev().take(512);
        if let Some(register) = recent.find(|&register| self.code[register].is_same(instruction)) {
            return register;
        }
        self.code.push(instruction);
        self.code.len() - 1
    }
}
