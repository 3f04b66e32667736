//! Complex arithmetic, written out as instructions for the real and the imaginary part.

use super::compiler::Compiler;
use super::functions::{Binary, Unary};
use super::program::Instruction;

/// The registers of the two parts.
pub(super) type Parts = [usize; 2];

/// The parts of f(a + ib).
const RULES: &[(&str, [&str; 2])] = &[
    ("exp", ["exp(a)*cos(b)", "exp(a)*sin(b)"]),
    ("ln", LOGARITHM),
    ("log", LOGARITHM),
    ("sqrt", ["sqrt(hypot(a, b))*cos(atan2(b, a)/2)", "sqrt(hypot(a, b))*sin(atan2(b, a)/2)"]),
    ("sin", ["sin(a)*cosh(b)", "cos(a)*sinh(b)"]),
    ("cos", ["cos(a)*cosh(b)", "-sin(a)*sinh(b)"]),
    ("tan", ["sin(2*a)/(cos(2*a) + cosh(2*b))", "tanh(2*b)/(1 + cos(2*a)*sech(2*b))"]),
    ("sinh", ["sinh(a)*cos(b)", "cosh(a)*sin(b)"]),
    ("cosh", ["cosh(a)*cos(b)", "sinh(a)*sin(b)"]),
    ("tanh", ["tanh(2*a)/(1 + cos(2*b)*sech(2*a))", "sin(2*b)/(cosh(2*a) + cos(2*b))"]),
    (
        "sech",
        [
            "sech(a)*cos(b)/(1 - (sech(a)*sin(b))^2)",
            "-sech(a)*tanh(a)*sin(b)/(1 - (sech(a)*sin(b))^2)",
        ],
    ),
    ("abs", ["hypot(a, b)", "0"]),
    ("conj", ["a", "-b"]),
    ("real", ["a", "0"]),
    ("imag", ["b", "0"]),
];
const LOGARITHM: [&str; 2] = ["ln(hypot(a, b))", "atan2(b, a)"];

impl Compiler {
    pub fn real(&mut self, register: usize) -> Parts {
        [register, self.number(0.0)]
    }

    /// The register of a value that must be real.
    pub fn only_real(&self, [re, im]: Parts, user: &str) -> Result<usize, String> {
        self.is_zero(im).then_some(re).ok_or_else(|| {
            format!("{user} takes no complex value; apply `real`, `imag` or `abs` to it first")
        })
    }

    pub fn complex_unary(&mut self, function: Unary, z: Parts) -> Result<Parts, String> {
        match RULES.iter().find(|(name, _)| *name == function.name) {
            Some((_, parts)) if !self.is_zero(z[1]) => Ok(parts.map(|text| self.rule(text, &z))),
            _ => {
                let a = self.only_real(z, &format!("`{}`", function.name))?;
                let value = self.push(Instruction::Unary(function, a));
                Ok(self.real(value))
            }
        }
    }

    pub fn complex_binary(
        &mut self,
        operation: Binary,
        z: Parts,
        w: Parts,
    ) -> Result<Parts, String> {
        Ok(match operation {
            Binary::Add => [0, 1].map(|part| self.plus(z[part], w[part])),
            Binary::Subtract => [0, 1].map(|part| self.minus(z[part], w[part])),
            Binary::Multiply => self.product(z, w),
            Binary::Divide => self.quotient(z, w),
            Binary::Power if !(self.is_zero(z[1]) && self.is_zero(w[1])) => self.power(z, w),
            _ => {
                let user = "a comparison, or a function of two arguments,";
                let value =
                    self.binary(operation, self.only_real(z, user)?, self.only_real(w, user)?);
                self.real(value)
            }
        })
    }

    fn product(&mut self, [a, b]: Parts, [c, d]: Parts) -> Parts {
        let [ac, bd, ad, bc] = [[a, c], [b, d], [a, d], [b, c]].map(|[p, q]| self.times(p, q));
        [self.minus(ac, bd), self.plus(ad, bc)]
    }

    fn quotient(&mut self, z: Parts, w: Parts) -> Parts {
        let (above, below) = match self.is_zero(w[1]) {
            true => (z, w[0]),
            false => {
                let conjugate = [w[0], self.rule("-b", &w)];
                (self.product(z, conjugate), self.rule("a^2 + b^2", &w))
            }
        };
        let imaginary =
            if self.is_zero(above[1]) { above[1] } else { self.rule("a/b", &[above[1], below]) };
        [self.binary(Binary::Divide, above[0], below), imaginary]
    }

    /// A whole power is a product, which is also defined at z = 0.
    fn power(&mut self, z: Parts, w: Parts) -> Parts {
        let is_whole = |n: &f64| n.fract() == 0.0 && n.abs() <= 32.0 && self.is_zero(w[1]);
        let Some(n) = self.constant(w[0]).filter(is_whole) else {
            let logarithm = LOGARITHM.map(|text| self.rule(text, &z));
            let exponent = self.product(logarithm, w);
            return RULES[0].1.map(|text| self.rule(text, &exponent));
        };
        let one = [1.0, 0.0].map(|part| self.number(part));
        let power = (0..n.abs() as usize).fold(one, |power, _| self.product(power, z));
        if n < 0.0 { self.quotient(one, power) } else { power }
    }
}
