//! Formulas in case files, such as `0.5 + sin(pi*x)` or `if(abs(x) < 0.5, 1, 0)`.
//!
//! They read as in mathematics: `-x^2` is −(x²), `2^3^2` is 2⁹, `1/2` is 0.5, and
//! `0 < x < 1` asks for both. A comparison gives 1 or 0.

mod functions;
mod parser;
mod tokens;

use crate::CaseError;
use functions::{Binary, Comparison};

/// A parsed formula.
#[derive(Debug, Clone)]
pub(crate) struct Formula {
    text: String,
    tree: Node,
}

#[derive(Debug, Clone)]
enum Node {
    Number(f64),
    Variable(usize),
    Unary(fn(f64) -> f64, Box<Node>),
    /// Operations from left to right. A list, so that a long sum makes no deep tree.
    Chain(Box<Node>, Vec<(Binary, Node)>),
    Comparisons(Box<Node>, Vec<(Comparison, Node)>),
    /// A condition, the value where it holds, and the value elsewhere.
    Choice(Box<[Node; 3]>),
}

impl Formula {
    /// Parses a formula in the named variables. The error says what is wrong, and where.
    pub fn parse(text: &str, variables: &[&str]) -> Result<Self, String> {
        let tree = parser::parse(text, variables)?;
        let text = text.split_whitespace().collect::<Vec<_>>().join(" ");
        Ok(Self { text, tree })
    }

    pub fn constant(value: f64) -> Self {
        Self { text: value.to_string(), tree: Node::Number(value) }
    }

    /// The formula with one of its variables set to a value. The later variables move up.
    #[must_use]
    pub fn with_fixed(mut self, variable: usize, value: f64) -> Self {
        self.tree.fix(variable, value);
        self
    }

    /// The value for these values of the variables.
    pub fn at(&self, variables: &[f64]) -> f64 {
        self.tree.at(variables)
    }
}

/// The value of a number or of a formula with no variables, such as `pi/2`. It is finite.
pub fn evaluate(text: &str) -> Result<f64, CaseError> {
    let as_formula = |_| Formula::parse(text, &[]).map(|formula| formula.at(&[]));
    let number = text.trim().parse().or_else(as_formula).map_err(CaseError::Input)?;
    let finite = number.is_finite().then_some(number);
    finite.ok_or_else(|| CaseError::Input("it must be a finite number".into()))
}

impl std::fmt::Display for Formula {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.text)
    }
}

impl Node {
    fn fix(&mut self, variable: usize, value: f64) {
        let children: Vec<&mut Node> = match self {
            Self::Variable(index) if *index == variable => return *self = Self::Number(value),
            Self::Variable(index) => return *index -= usize::from(*index > variable),
            Self::Number(_) => return,
            Self::Unary(_, argument) => vec![argument],
            Self::Chain(first, rest) => {
                rest.iter_mut().map(|(_, node)| node).chain([&mut **first]).collect()
            }
            Self::Comparisons(first, rest) => {
                rest.iter_mut().map(|(_, node)| node).chain([&mut **first]).collect()
            }
            Self::Choice(parts) => parts.iter_mut().collect(),
        };
        children.into_iter().for_each(|child| child.fix(variable, value));
    }

    fn at(&self, variables: &[f64]) -> f64 {
        match self {
            Self::Number(value) => *value,
            Self::Variable(index) => variables[*index],
            Self::Unary(function, argument) => function(argument.at(variables)),
            Self::Chain(first, rest) => (rest.iter())
                .fold(first.at(variables), |left, (operation, right)| {
                    operation(left, right.at(variables))
                }),
            Self::Comparisons(first, rest) => {
                let (mut left, mut all_hold) = (first.at(variables), true);
                for (holds, right) in rest {
                    let right = right.at(variables);
                    if left.is_nan() || right.is_nan() {
                        return f64::NAN;
                    }
                    all_hold &= holds(&left, &right);
                    left = right;
                }
                all_hold.into()
            }
            Self::Choice(parts) => match parts[0].at(variables) {
                0.0 => parts[2].at(variables),
                condition if condition.is_nan() => f64::NAN,
                _ => parts[1].at(variables),
            },
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Formula;

    #[test]
    fn formulas_read_as_in_mathematics() {
        for (text, value) in [
            ("-x^2", -9.0),
            ("1/2", 0.5),
            ("2^3^2", 512.0),
            ("2**-1 * 4", 2.0),
            ("(-x)^2", 9.0),
            ("8 - 3 - 2 + -+1", 2.0),
            ("12 / 3 / 2", 2.0),
            ("1.5e1 + .5 + 2. + 1E-1", 17.6),
            ("SIN(Pi/2) + cos(π) + ln(e) + log(exp(2))", 3.0),
            ("0 < x < 2", 0.0),
            ("2 < x <= 3", 1.0),
            ("x == 3 && x != 4 and not x > 5", 1.0),
            ("x < 0 || x > 4 or !(x >= 3)", 0.0),
            ("x < 0 ? 1 : x < 5 ? 2 : 3", 2.0),
            ("if(x > 0, sqrt(x^2), sqrt(-1))", 3.0),
            ("max(1, x, 2) + min(x, -1) + mod(-1, x) + 7 % 4", 7.0),
            ("sign(0) + sign(-x) + heaviside(x) + abs(-x) + erf(0)", 3.0),
        ] {
            let ours = Formula::parse(text, &["x"]).unwrap().at(&[3.0]);
            assert!((ours - value).abs() < 1e-14, "{text} gave {ours}");
        }
    }

    #[test]
    fn an_undefined_value_is_never_hidden() {
        for text in [
            "sqrt(x) > 0",
            "if(ln(x), 1, 2)",
            "max(sqrt(x), 0)",
            "sign(ln(x))",
            "not ln(x)",
            "ln(x) and 1",
        ] {
            assert!(Formula::parse(text, &["x"]).unwrap().at(&[-1.0]).is_nan(), "{text}");
        }
    }

    #[test]
    fn mistakes_are_named() {
        for (text, cause) in [
            ("", "ends where a value"),
            ("sin(pi*x", "`)`"),
            ("sinn(x)", "did you mean `sin`"),
            ("y + 1", "unknown name `y`"),
            ("2x", "`*`"),
            ("sin x", "`(`"),
            ("1 + * 2", "character 5"),
            ("atan2(x)", "takes 2 arguments"),
            ("x = 1", "`==`"),
            ("1.2.3", "no number"),
            (&"(".repeat(5000), "nested"),
            (&"-".repeat(5000), "nested"),
            (&"2^".repeat(5000), "nested"),
            (&"not ".repeat(5000), "nested"),
            (&"1?1:".repeat(5000), "nested"),
        ] {
            let message = Formula::parse(text, &["x"]).unwrap_err();
            assert!(message.contains(cause), "{message}");
        }
    }

    #[test]
    fn a_long_sum_needs_no_deep_stack() {
        let sum = Formula::parse(&["x"; 40_000].join("+"), &["x"]).unwrap();
        assert_eq!(sum.at(&[0.5]), 20_000.0);
    }
}
