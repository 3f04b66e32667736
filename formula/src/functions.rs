//! The constants, operators and functions of formulas, with their derivatives. All of them pass NaN on.

use std::cmp::Ordering;
use std::f64::consts::{E, FRAC_2_SQRT_PI, LN_2, LN_10, PI};

pub(super) type Of1 = fn(f64) -> f64;
pub(super) type Of2 = fn(f64, f64) -> f64;

/// A function and its derivative.
#[derive(Debug, Clone, Copy)]
pub(super) struct Unary(pub Of1, pub Of1);

#[derive(Debug, Clone, Copy)]
pub(super) enum Binary {
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
    /// A function and its partial derivatives.
    Other(Of2, [Of2; 2]),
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

const FLAT: Of1 = |_| 0.0;

/// One that gives 1 or 0.
const fn test(function: Of2) -> Binary {
    Binary::Other(function, [|_, _| 0.0; 2])
}

pub(super) const CONSTANTS: &[(&str, f64)] = &[("pi", PI), ("π", PI), ("e", E)];

pub(super) const OR: &[(&str, Binary)] = &[("||", test(|a, b| truth(a.abs() + b.abs())))];
pub(super) const AND: &[(&str, Binary)] = &[("&&", test(|a, b| truth(a) * truth(b)))];
pub(super) const NOT: Unary = Unary(|a| 1.0 - truth(a), FLAT);
pub(super) const SUM: &[(&str, Binary)] = &[("+", Binary::Add), ("-", Binary::Subtract)];
pub(super) const PRODUCT: &[(&str, Binary)] =
    &[("*", Binary::Multiply), ("/", Binary::Divide), ("%", MODULO)];
const MODULO: Binary = Binary::Other(f64::rem_euclid, [|_, _| 1.0, |a, b| -a.div_euclid(b)]);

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

const fn one(function: Of1, derivative: Of1) -> Function {
    Function::One(Unary(function, derivative))
}

pub(super) const FUNCTIONS: &[(&str, Function)] = &[
    ("sin", one(f64::sin, f64::cos)),
    ("cos", one(f64::cos, |a| -a.sin())),
    ("tan", one(f64::tan, |a| a.cos().powi(-2))),
    ("asin", one(f64::asin, |a| 1.0 / (1.0 - a * a).sqrt())),
    ("acos", one(f64::acos, |a| -1.0 / (1.0 - a * a).sqrt())),
    ("atan", one(f64::atan, |a| 1.0 / (1.0 + a * a))),
    (
        "atan2",
        Two(Binary::Other(f64::atan2, [|a, b| b / (a * a + b * b), |a, b| -a / (a * a + b * b)])),
    ),
    ("sinh", one(f64::sinh, f64::cosh)),
    ("cosh", one(f64::cosh, f64::sinh)),
    ("tanh", one(f64::tanh, |a| a.cosh().powi(-2))),
    ("sech", one(|a| a.cosh().recip(), |a| -a.tanh() / a.cosh())),
    ("asinh", one(f64::asinh, |a| 1.0 / a.hypot(1.0))),
    ("acosh", one(f64::acosh, |a| 1.0 / (a * a - 1.0).sqrt())),
    ("atanh", one(f64::atanh, |a| 1.0 / (1.0 - a * a))),
    ("exp", one(f64::exp, f64::exp)),
    ("ln", one(f64::ln, f64::recip)),
    ("log", one(f64::ln, f64::recip)),
    ("log2", one(f64::log2, |a| 1.0 / (a * LN_2))),
    ("log10", one(f64::log10, |a| 1.0 / (a * LN_10))),
    ("sqrt", one(f64::sqrt, |a| 0.5 / a.sqrt())),
    ("cbrt", one(f64::cbrt, |a| a.cbrt().powi(-2) / 3.0)),
    ("pow", Two(Binary::Power)),
    ("hypot", Two(Binary::Other(f64::hypot, [|a, b| a / a.hypot(b), |a, b| b / a.hypot(b)]))),
    ("erf", one(libm::erf, |a| FRAC_2_SQRT_PI * (-a * a).exp())),
    ("erfc", one(libm::erfc, |a| -FRAC_2_SQRT_PI * (-a * a).exp())),
    ("abs", one(f64::abs, sign)),
    ("sign", one(sign, FLAT)),
    ("heaviside", one(|a| 0.5 + 0.5 * sign(a), FLAT)),
    ("floor", one(f64::floor, FLAT)),
    ("ceil", one(f64::ceil, FLAT)),
    ("round", one(f64::round, FLAT)),
    ("mod", Two(MODULO)),
    ("min", TwoOrMore(LEAST)),
    ("max", TwoOrMore(GREATEST)),
    ("if", Choice),
    ("where", Choice),
];

const LEAST: Binary = Binary::Other(
    |a, b| if a <= b || a.is_nan() { a } else { b },
    [|a, b| f64::from(a <= b), |a, b| f64::from(a > b)],
);
const GREATEST: Binary = Binary::Other(
    |a, b| if a >= b || a.is_nan() { a } else { b },
    [|a, b| f64::from(a >= b), |a, b| f64::from(a < b)],
);

fn ordered(a: f64, b: f64, holds: fn(Ordering) -> bool) -> f64 {
    a.partial_cmp(&b).map_or(f64::NAN, |order| holds(order).into())
}

fn sign(a: f64) -> f64 {
    if a == 0.0 { 0.0 } else { a.signum() }
}

fn truth(a: f64) -> f64 {
    sign(a).abs()
}
