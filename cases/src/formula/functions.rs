//! The constants, operators and functions of formulas. All of them pass NaN on.

use std::f64::consts::{E, PI};

pub(super) type Unary = fn(f64) -> f64;
pub(super) type Binary = fn(f64, f64) -> f64;
pub(super) type Comparison = fn(&f64, &f64) -> bool;

pub(super) const CONSTANTS: &[(&str, f64)] = &[("pi", PI), ("π", PI), ("e", E)];

pub(super) const OR: &[(&str, Binary)] = &[("||", |a, b| truth(a.abs() + b.abs()))];
pub(super) const AND: &[(&str, Binary)] = &[("&&", |a, b| truth(a) * truth(b))];
pub(super) const NOT: Unary = |a| 1.0 - truth(a);
pub(super) const SUM: &[(&str, Binary)] = &[("+", |a, b| a + b), ("-", |a, b| a - b)];
pub(super) const PRODUCT: &[(&str, Binary)] =
    &[("*", |a, b| a * b), ("/", |a, b| a / b), ("%", f64::rem_euclid)];

pub(super) const COMPARISONS: &[(&str, Comparison)] = &[
    ("<", f64::lt),
    ("<=", f64::le),
    (">", f64::gt),
    (">=", f64::ge),
    ("==", f64::eq),
    ("!=", f64::ne),
];

#[derive(Clone, Copy)]
pub(super) enum Function {
    One(Unary),
    Two(Binary),
    TwoOrMore(Binary),
    Choice,
}

use Function::{Choice, One, Two, TwoOrMore};

pub(super) const FUNCTIONS: &[(&str, Function)] = &[
    ("sin", One(f64::sin)),
    ("cos", One(f64::cos)),
    ("tan", One(f64::tan)),
    ("asin", One(f64::asin)),
    ("acos", One(f64::acos)),
    ("atan", One(f64::atan)),
    ("atan2", Two(f64::atan2)),
    ("sinh", One(f64::sinh)),
    ("cosh", One(f64::cosh)),
    ("tanh", One(f64::tanh)),
    ("sech", One(|a| a.cosh().recip())),
    ("asinh", One(f64::asinh)),
    ("acosh", One(f64::acosh)),
    ("atanh", One(f64::atanh)),
    ("exp", One(f64::exp)),
    ("ln", One(f64::ln)),
    ("log", One(f64::ln)),
    ("log2", One(f64::log2)),
    ("log10", One(f64::log10)),
    ("sqrt", One(f64::sqrt)),
    ("cbrt", One(f64::cbrt)),
    ("pow", Two(f64::powf)),
    ("hypot", Two(f64::hypot)),
    ("erf", One(libm::erf)),
    ("erfc", One(libm::erfc)),
    ("abs", One(f64::abs)),
    ("sign", One(sign)),
    ("heaviside", One(|a| 0.5 + 0.5 * sign(a))),
    ("floor", One(f64::floor)),
    ("ceil", One(f64::ceil)),
    ("round", One(f64::round)),
    ("mod", Two(f64::rem_euclid)),
    ("min", TwoOrMore(|a, b| if a <= b || a.is_nan() { a } else { b })),
    ("max", TwoOrMore(|a, b| if a >= b || a.is_nan() { a } else { b })),
    ("if", Choice),
    ("where", Choice),
];

fn sign(a: f64) -> f64 {
    if a == 0.0 { 0.0 } else { a.signum() }
}

fn truth(a: f64) -> f64 {
    sign(a).abs()
}
