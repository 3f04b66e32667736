//! Values, derivatives and mistakes.

use ringless_formula::Formula;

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
    let unary = "sin cos tan asin acos atan sinh cosh tanh sech asinh atanh exp ln log log2 log10 sqrt cbrt erf erfc abs sign floor";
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
