//! Values, derivatives and mistakes.

use ringless_formula::{Algebra, Formula, Unknowns};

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
fn a_program_has_the_trees_value_and_its_derivative() {
    let unary = "sin cos tan asin acos atan sinh cosh tanh sech asinh atanh exp ln log log2 log10 sqrt cbrt erf erfc abs sign floor ceil round heaviside conj real imag";
    let binary = "atan2 pow hypot mod min max".split(' ');
    let others =
        ["acosh(1 + x)", "-x^3/7 - 1/x + 2^x + x^2.5", "if(0.2 < x < 0.5, x*x, 3) + (!x)", "pi"];
    let texts = (unary.split(' ').map(|name| format!("{name}(x*x)")))
        .chain(binary.map(|name| format!("{name}(2*x, 1 - x*x)")))
        .chain(others.map(String::from));
    let x: Vec<f64> = (0..300).map(|j| 0.1003 + 0.002 * f64::from(j)).collect();
    for text in texts {
        let formula = Formula::parse(&text, &["x"]).unwrap();
        let (mut values, mut slopes) = (x.clone(), x.clone());
        formula.compiled().write(&[&x], &mut values);
        formula.derivative(0).write(&[&x], &mut slopes);
        let exact = formula.at_each(x.iter().map(|&x| [x, 0.0]));
        for (j, &x) in x.iter().enumerate() {
            let difference = (formula.at(&[x + 1e-6]) - formula.at(&[x - 1e-6])) / 2e-6;
            assert!((values[j] - formula.at(&[x])).abs() < 1e-14, "{text} at {x}");
            assert_eq!(exact[j], formula.at(&[x]), "{text} at {x}");
            assert!((slopes[j] - difference).abs() < 1e-7, "{text} at {x}");
        }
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
        let message = Formula::parse(text, &["x"]).unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
    }
}

#[test]
fn a_long_sum_needs_no_deep_stack() {
    let sum = Formula::parse(&["x"; 40_000].join("+"), &["x"]).unwrap();
    assert_eq!(sum.at(&[0.5]), 20_000.0);
}

fn changes(text: &str, range: [f64; 2]) -> Vec<ringless_formula::Change> {
    Formula::parse(text, &["x"]).unwrap().changes(0, &[0.0], range)
}

#[test]
fn every_jump_is_found_however_near_the_next() {
    for (text, places) in [
        ("1 < x < 1.000001", &[1.0, 1.000001][..]),
        ("x + 1e-3*(abs(x - 300.25) < 1e-5)", &[300.24999, 300.25001]),
        ("heaviside(x - 7) - heaviside(x - 7.001)", &[7.0, 7.001]),
        ("if(x^2 - 4*x + 4 < 1e-8, 1, 0)", &[1.9999, 2.0001]),
        ("floor(x/400 + 0.5)", &[200.0, 600.0, 1000.0]),
        ("1/(x - 3.3) + cbrt(x - 5) + abs(x - 9) + tanh(1e6*(x - 2))", &[]),
    ] {
        let found: Vec<f64> = changes(text, [0.0, 1001.0])
            .iter()
            .filter(|it| it.width == 0.0)
            .map(|it| it.at)
            .collect();
        assert!(
            found.len() == places.len()
                && found.iter().zip(places).all(|(a, b)| (a - b).abs() < 1e-9),
            "{text}: {found:?}"
        );
    }
    let pulses = changes("mod(x + 0.5, 1) < 1e-3", [0.0, 4096.0]);
    assert_eq!(pulses.iter().filter(|it| it.width == 0.0).count(), 2 * 4096);
}

#[test]
fn a_narrow_peak_has_two_flanks() {
    for peak in [
        "exp(-((x - 0.3)/1e-6)^2)",
        "sech(1e6*(x - 0.3))",
        "max(0, 1 - 1e6*abs(x - 0.3))",
        "1/(1 + 1e12*(x - 0.3)^2)",
    ] {
        let flanks = changes(peak, [-1.0, 1.0]);
        assert!(
            flanks.len() == 2
                && flanks
                    .iter()
                    .all(|it| (it.at - 0.3).abs() < 3e-6 && (1e-7..3e-6).contains(&it.width)),
            "{peak}: {flanks:?}"
        );
    }
    // The middle half of a sine's rise takes a sixth of its period.
    let waves = changes("cos(2*pi*x)", [0.0, 512.0]);
    assert!(waves.len() == 1024 && waves.iter().all(|it| (6.0 * it.width - 1.0).abs() < 1e-6));
}

/// The parts of an expression in x, at one point.
fn parts(text: &str, x: f64) -> Vec<f64> {
    let mut algebra = Algebra::new(&["u = i".into()], &[], &[], Unknowns::default()).unwrap();
    algebra.data(text).unwrap().1.into_iter().map(|part| algebra.program(part).at(x)).collect()
}

#[test]
fn complex_functions_and_high_derivatives_keep_their_identities() {
    for identity in [
        "exp(ln(z)) - z",
        "log(z^3) - 3*ln(z)",
        "sqrt(z)^2 - z",
        "sin(z) - (exp(i*z) - exp(-i*z))/2i",
        "cos(z) - cosh(i*z)",
        "tan(z) - sin(z)/cos(z)",
        "tanh(z) - sinh(z)*sech(z)",
        "abs(z)^2 - z*conj(z)",
        "real(z) + 1j*imag(z) - z",
        "z^z - exp(z*ln(z))",
        "(sin(2*z))_xxxx - 16*(1 + 0.5i)^4*sin(2*z)",
        "(atan(x))_xxx - (6*x^2 - 2)/(1 + x^2)^3",
        "(x*(erf(x))_x)_x - 2/sqrt(pi)*(1 - 2*x^2)*exp(-x^2)",
    ] {
        let residual = parts(&identity.replace('z', "((1 + 0.5i)*x)"), 0.7);
        assert!(residual.iter().all(|part| part.abs() < 1e-12), "{identity}: {residual:?}");
    }
}
