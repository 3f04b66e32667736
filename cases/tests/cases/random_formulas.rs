//! Random formulas, printed with only the brackets that mathematics needs, keep their value.

use fastrand::Rng;
use ringless_cases::words;

/// A text, its value, and how tightly its outermost operator binds.
struct Term(String, f64, u8);

impl Term {
    fn binding(self, least: u8) -> (String, f64) {
        (if self.2 < least { format!("({})", self.0) } else { self.0 }, self.1)
    }
}

fn random(rng: &mut Rng, depth: u32) -> Term {
    let (choice, space) = (if depth == 0 { 0 } else { rng.u32(..10) }, [" ", ""][rng.usize(..2)]);
    let mut operand = |least: u8| random(rng, depth - 1).binding(least);
    let mut binary = |symbol: &str, [left, right, own]: [u8; 3], apply: fn(f64, f64) -> f64| {
        let ((a, x), (b, y)) = (operand(left), operand(right));
        // A formula with an undefined part has no value to compare.
        Term(
            format!("{a}{space}{symbol}{space}{b}"),
            if (x + y).is_finite() { apply(x, y) } else { f64::NAN },
            own,
        )
    };
    match choice {
        1 => binary("+", [1, 2, 1], |a, b| a + b),
        2 => binary("-", [1, 2, 1], |a, b| a - b),
        3 => binary("*", [2, 3, 2], |a, b| a * b),
        4 => binary("/", [2, 3, 2], |a, b| a / b),
        5 => binary("^", [5, 3, 4], f64::powf),
        6 => binary("<", [1, 1, 0], |a, b| f64::from(a < b)),
        7 => {
            let (text, value) = operand(3);
            Term(format!("-{text}"), -value, 3)
        }
        8 => {
            let ((a, x), (b, y)) = (operand(0), operand(0));
            Term(
                format!("atan2({a},{space}{b})"),
                if (x + y).is_finite() { x.atan2(y) } else { f64::NAN },
                5,
            )
        }
        _ => {
            let value = 0.25 + 3.0 * rng.f64();
            Term(if rng.bool() { format!("{value:e}") } else { value.to_string() }, value, 5)
        }
    }
}

#[test]
fn precedence_and_association_are_those_of_mathematics() {
    let terms = (0..20_000).map(|seed| random(&mut Rng::with_seed(seed), 4));
    let terms: Vec<Term> = terms.filter(|term| term.1.is_finite()).collect();
    assert!(terms.len() > 10_000);
    for Term(text, value, _) in terms {
        let read = words::number(&text).unwrap_or_else(|cause| panic!("{text}: {cause}"));
        assert!((read - value).abs() <= 1e-9 * value.abs(), "{text} is {value}, not {read}");
    }
}
