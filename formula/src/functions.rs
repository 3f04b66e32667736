//! The constants, operators and functions of formulas, with their derivatives. All of them pass NaN on.

use std::cmp::Ordering;
use std::f64::consts::{E, PI};

pub(super) type Of1 = fn(f64) -> f64;
pub(super) type Of2 = fn(f64, f64) -> f64;

/// A function. Its derivative is a formula in `a`, and so has derivatives of its own.
#[derive(Debug, Clone, Copy)]
pub(super) struct Unary {
    pub name: &'static str,
    pub of: Of1,
    pub derivative: &'static str,
}

#[derive(Debug, Clone, Copy)]
pub(super) enum Binary {
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
    /// A function, and its partial derivatives as formulas in `a` and `b`.
    Other(Of2, [&'static str; 2]),
}

impl Binary {
    pub fn of(self, a: f64, b: f64) -> f64 {
        match self {
            Self::Add => a + b,
            Self::Subtract => a - b,
            Self::Multiply => a * b,
            Self::Divide => a / b,
            Self::Power if b == 2.0 => a * a,
            Self::Power => a.powf(b),
            Self::Other(function, _) => function(a, b),
        }
    }
}

/// One that gives 1 or 0.
const fn test(function: Of2) -> Binary {
    Binary::Other(function, ["0"; 2])
}

pub(super) const CONSTANTS: &[(&str, f64)] = &[("pi", PI), ("π", PI), ("e", E)];

pub(super) const OR: &[(&str, Binary)] = &[("||", test(|a, b| truth(a.abs() + b.abs())))];
pub(super) const AND: &[(&str, Binary)] = &[("&&", test(|a, b| truth(a) * truth(b)))];
pub(super) const NOT: Unary = Unary { name: "not", of: |a| 1.0 - truth(a), derivative: "0" };
pub(super) const SUM: &[(&str, Binary)] = &[("+", Binary::Add), ("-", Binary::Subtract)];
pub(super) const PRODUCT: &[(&str, Binary)] =
    &[("*", Binary::Multiply), ("/", Binary::Divide), ("%", MODULO)];
const MODULO: Binary = Binary::Other(f64::rem_euclid, ["1", "round((a % b - a)/b)"]);

pub(super) const COMPARISONS: &[(&str, Binary)] = &[
    ("<", test(|a, b| ordered(a, b, Ordering::is_lt))),
    ("<=", test(|a, b| ordered(a, b, Ordering::is_le))),
    (">", test(|a, b| ordered(a, b, Ordering::is_gt))),
    (">=", test(|a, b| ordered(a, b, Ordering::is_ge))),
    ("==", test(|a, b| ordered(a, b, Ordering::is_eq))),
    ("!=", test(|a, b| ordered(a, b, Ordering::is_ne))),
];

#[derive(Clone, Copy)]
pub(super) enum Function {
    One(Unary),
    Two(Binary),
    TwoOrMore(Binary),
    Choice,
}

use Function::{Choice, Two, TwoOrMore};

const fn one(name: &'static str, of: Of1, derivative: &'static str) -> (&'static str, Function) {
    (name, Function::One(Unary { name, of, derivative }))
}

pub(super) const FUNCTIONS: &[(&str, Function)] = &[
    one("sin", f64::sin, "cos(a)"),
    one("cos", f64::cos, "-sin(a)"),
    one("tan", f64::tan, "1/cos(a)^2"),
    one("asin", f64::asin, "1/sqrt(1 - a^2)"),
    one("acos", f64::acos, "-1/sqrt(1 - a^2)"),
    one("atan", f64::atan, "1/(1 + a^2)"),
    ("atan2", Two(Binary::Other(f64::atan2, ["b/(a^2 + b^2)", "-a/(a^2 + b^2)"]))),
    one("sinh", f64::sinh, "cosh(a)"),
    one("cosh", f64::cosh, "sinh(a)"),
    one("tanh", f64::tanh, "sech(a)^2"),
    one("sech", |a| a.cosh().recip(), "-tanh(a)*sech(a)"),
    one("asinh", f64::asinh, "1/hypot(a, 1)"),
    one("acosh", f64::acosh, "1/sqrt(a^2 - 1)"),
    one("atanh", f64::atanh, "1/(1 - a^2)"),
    one("exp", f64::exp, "exp(a)"),
    one("ln", f64::ln, "1/a"),
    one("log", f64::ln, "1/a"),
    one("log2", f64::log2, "1/(a*ln(2))"),
    one("log10", f64::log10, "1/(a*ln(10))"),
    one("sqrt", f64::sqrt, "0.5/sqrt(a)"),
    one("cbrt", f64::cbrt, "1/(3*cbrt(a)^2)"),
    ("pow", Two(Binary::Power)),
    // At the origin it gets the slope 0, as `abs` does.
    (
        "hypot",
        Two(Binary::Other(f64::hypot, ["a/(hypot(a, b) + 1e-300)", "b/(hypot(a, b) + 1e-300)"])),
    ),
    one("erf", libm::erf, "2/sqrt(pi)*exp(-a^2)"),
    one("erfc", libm::erfc, "-2/sqrt(pi)*exp(-a^2)"),
    one("abs", f64::abs, "sign(a)"),
    one("conj", |a| a, "1"),
    one("real", |a| a, "1"),
    one("imag", |a| 0.0 * a, "0"),
    one("sign", sign, "0"),
    one("heaviside", |a| 0.5 + 0.5 * sign(a), "0"),
    one("floor", f64::floor, "0"),
    one("ceil", f64::ceil, "0"),
    one("round", f64::round, "0"),
    ("mod", Two(MODULO)),
    ("min", TwoOrMore(LEAST)),
    ("max", TwoOrMore(GREATEST)),
    ("if", Choice),
    ("where", Choice),
];

const LEAST: Binary =
    Binary::Other(|a, b| if a <= b || a.is_nan() { a } else { b }, ["a <= b", "a > b"]);
const GREATEST: Binary =
    Binary::Other(|a, b| if a >= b || a.is_nan() { a } else { b }, ["a >= b", "a < b"]);

/// The derivative of a bracket along x, y or t, as in `(u^2)_x`. Only an equation can hold one.
pub(super) fn along(axis: char) -> Option<Unary> {
    let name = ["_x", "_y", "_t"].into_iter().find(|name| name.ends_with(axis))?;
    Some(Unary { name, of: |_| f64::NAN, derivative: "0" })
}

fn ordered(a: f64, b: f64, holds: fn(Ordering) -> bool) -> f64 {
    a.partial_cmp(&b).map_or(f64::NAN, |order| holds(order).into())
}

fn sign(a: f64) -> f64 {
    if a == 0.0 { 0.0 } else { a.signum() }
}

fn truth(a: f64) -> f64 {
    sign(a).abs()
}
