//! Splitting a formula into numbers, names and symbols.

#[derive(Debug, Clone, PartialEq)]
pub(super) enum Token {
    Number(f64),
    Name(String),
    /// In an equation: the letters of a derivative after a bracket.
    Subscript(String),
    Symbol(&'static str),
}

/// Spellings, the longer ones first, and the symbol that each stands for.
const SYMBOLS: &[(&[&str], &str)] = &[
    (&["**", "^"], "^"),
    (&["<=", "≤"], "<="),
    (&[">=", "≥"], ">="),
    (&["=="], "=="),
    (&["!=", "≠"], "!="),
    (&["&&", "&"], "&&"),
    (&["||", "|"], "||"),
    (&["*", "·", "×"], "*"),
    (&["-", "−", "–"], "-"),
    (&["+"], "+"),
    (&["/"], "/"),
    (&["%"], "%"),
    (&["<"], "<"),
    (&[">"], ">"),
    (&["!"], "!"),
    (&["?"], "?"),
    (&[":"], ":"),
    (&["("], "("),
    (&[")"], ")"),
    (&[","], ","),
];

/// The name that stands for the ending of a number such as `2i` or `1j`.
pub(super) const IMAGINARY: &str = "1i";

/// The tokens, each with the byte at which it starts. An equation also has `=`, subscripts, primes
/// and imaginary numbers, and its names keep the case of their letters.
pub(super) fn split(text: &str, is_equation: bool) -> Result<Vec<(usize, Token)>, String> {
    let (mut tokens, mut rest) = (Vec::new(), text.trim_start());
    while let Some(first) = rest.chars().next() {
        let start = text.len() - rest.len();
        let (length, token) = if first.is_ascii_digit() || first == '.' {
            let (length, token) = number(rest)?;
            if is_equation && ["i", "j"].contains(&word(&rest[length..])) {
                let [open, times, close] = ["(", "*", ")"].map(Token::Symbol);
                let product = [open, token, times, Token::Name(IMAGINARY.into())];
                tokens.extend(product.map(|token| (start, token)));
                (length + 1, close)
            } else {
                (length, token)
            }
        } else if first.is_alphabetic() {
            name(rest, is_equation)
        } else if is_equation && first == '_' {
            (word(rest).len(), Token::Subscript(word(rest)[1..].into()))
        } else if is_equation && first == '\'' {
            (1, Token::Subscript("x".into()))
        } else if is_equation && first == '=' && !rest.starts_with("==") {
            (1, Token::Symbol("="))
        } else {
            symbol(rest).ok_or_else(|| {
                let hint = if first == '=' { "; equality is `==`" } else { "" };
                format!("`{first}` at {} has no meaning{hint}", place(text, start))
            })?
        };
        tokens.push((start, token));
        rest = rest[length..].trim_start();
    }
    Ok(tokens)
}

pub(super) fn place(text: &str, byte: usize) -> String {
    format!("character {}", text[..byte].chars().count() + 1)
}

fn run_of(text: &str, belongs: impl Fn(char) -> bool) -> usize {
    text.find(|c| !belongs(c)).unwrap_or(text.len())
}

fn number(text: &str) -> Result<(usize, Token), String> {
    let mut length = run_of(text, |c| c.is_ascii_digit() || c == '.');
    if let Some(exponent) = text[length..].strip_prefix(['e', 'E']) {
        let digits = exponent.strip_prefix(['+', '-']).unwrap_or(exponent);
        if let count @ 1.. = run_of(digits, |c| c.is_ascii_digit()) {
            length = text.len() - digits.len() + count;
        }
    }
    match text[..length].parse() {
        Ok(value) => Ok((length, Token::Number(value))),
        Err(_) => Err(format!("`{}` is no number", &text[..length])),
    }
}

fn word(text: &str) -> &str {
    &text[..run_of(text, |c| c.is_alphanumeric() || c == '_')]
}

fn name(text: &str, is_equation: bool) -> (usize, Token) {
    let name = word(text);
    let primes = if is_equation { run_of(&text[name.len()..], |c| c == '\'') } else { 0 };
    let token = match name.to_lowercase().as_str() {
        "and" => Token::Symbol("&&"),
        "or" => Token::Symbol("||"),
        "not" => Token::Symbol("!"),
        _ if primes > 0 => Token::Name(format!("{name}_{}", "x".repeat(primes))),
        lower => Token::Name(if is_equation { name } else { lower }.into()),
    };
    (name.len() + primes, token)
}

fn symbol(text: &str) -> Option<(usize, Token)> {
    SYMBOLS.iter().find_map(|&(spellings, symbol)| {
        let spelling = spellings.iter().find(|&&spelling| text.starts_with(spelling))?;
        Some((spelling.len(), Token::Symbol(symbol)))
    })
}
