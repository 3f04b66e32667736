//! Splitting a formula into numbers, names and symbols.

#[derive(Debug, Clone, PartialEq)]
pub(super) enum Token {
    Number(f64),
    Name(String),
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

/// The tokens, each with the byte at which it starts.
pub(super) fn split(text: &str) -> Result<Vec<(usize, Token)>, String> {
    let (mut tokens, mut rest) = (Vec::new(), text.trim_start());
    while let Some(first) = rest.chars().next() {
        let start = text.len() - rest.len();
        let (length, token) = if first.is_ascii_digit() || first == '.' {
            number(rest)?
        } else if first.is_alphabetic() {
            name(rest)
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

fn name(text: &str) -> (usize, Token) {
    let length = run_of(text, |c| c.is_alphanumeric() || c == '_');
    let token = match text[..length].to_lowercase().as_str() {
        "and" => Token::Symbol("&&"),
        "or" => Token::Symbol("||"),
        "not" => Token::Symbol("!"),
        name => Token::Name(name.into()),
    };
    (length, token)
}

fn symbol(text: &str) -> Option<(usize, Token)> {
    SYMBOLS.iter().find_map(|&(spellings, symbol)| {
        let spelling = spellings.iter().find(|&&spelling| text.starts_with(spelling))?;
        Some((spelling.len(), Token::Symbol(symbol)))
    })
}
