//! Recursive descent, one method for each level of precedence, the loosest first.

use super::functions::{self, Binary, CONSTANTS, FUNCTIONS, Function};
use super::tokens::{self, Token};
use super::tree::Node;
use crate::names::{advice, is_slip, nearest};

const MOST_BYTES: usize = 100_000;
const MOST_DEPTH: usize = 100;
/// The highest derivative that an equation may hold.
pub(super) const MOST_ORDER: usize = 8;

type Parsed = Result<Node, String>;

pub(super) fn parse(text: &str, variables: &[&str]) -> Parsed {
    let mut parser = Parser { text, variables, tokens: split(text, false)?, next: 0, depth: 0 };
    let tree = parser.choice()?;
    parser.finish().map(|()| tree)
}

/// An equation, or one side of one. Its variables are all the names that it uses.
#[derive(Debug, Clone)]
pub(super) struct Sides {
    pub names: Vec<String>,
    pub left: Node,
    pub right: Option<Node>,
}

pub(super) fn parse_equation(text: &str) -> Result<Sides, String> {
    let (mut tokens, mut names) = (split(text, true)?, Vec::new());
    let (has_sides, mut depth) = (tokens.iter().any(|(_, token)| *token == Token::Symbol("=")), 0);
    for number in 0..tokens.len() {
        let is_called = matches!(tokens.get(number + 1), Some((_, Token::Symbol("("))));
        match &mut tokens[number].1 {
            Token::Name(name) if is_called => *name = name.to_lowercase(),
            Token::Name(name) if !names.contains(name) => names.push(name.clone()),
            Token::Symbol(bracket @ ("(" | ")")) => depth += if *bracket == "(" { 1 } else { -1 },
            Token::Symbol(equals @ "==") if depth == 0 && !has_sides => *equals = "=",
            _ => {}
        }
    }
    let variables: Vec<&str> = names.iter().map(String::as_str).collect();
    let mut parser = Parser { text, variables: &variables, tokens, next: 0, depth: 0 };
    let left = parser.choice()?;
    let right = parser.take("=").then(|| parser.choice()).transpose()?;
    parser.finish()?;
    Ok(Sides { names, left, right })
}

fn split(text: &str, is_equation: bool) -> Result<Vec<(usize, Token)>, String> {
    match text.len() > MOST_BYTES {
        true => Err(format!("a formula may have at most {MOST_BYTES} characters")),
        false => tokens::split(text, is_equation),
    }
}

struct Parser<'a> {
    text: &'a str,
    variables: &'a [&'a str],
    tokens: Vec<(usize, Token)>,
    next: usize,
    depth: usize,
}

impl Parser<'_> {
    fn finish(&self) -> Result<(), String> {
        match self.tokens.get(self.next) {
            None => Ok(()),
            Some(_) => Err(self.expected("an operator such as `*`")),
        }
    }

    fn choice(&mut self) -> Parsed {
        let condition = self.chain(functions::OR, |p| p.chain(functions::AND, Self::negation))?;
        if !self.take("?") {
            return Ok(condition);
        }
        let then = self.nested(Self::choice)?;
        self.expect(":")?;
        Ok(Node::Choice(Box::new([condition, then, self.nested(Self::choice)?])))
    }

    fn negation(&mut self) -> Parsed {
        match self.take("!") {
            true => Ok(Node::Unary(functions::NOT, self.nested(Self::negation)?.into())),
            false => self.comparison(),
        }
    }

    fn comparison(&mut self) -> Parsed {
        let (first, rest) = self.operands(functions::COMPARISONS, Self::sum)?;
        Ok(if rest.is_empty() { first } else { Node::Comparisons(first.into(), rest) })
    }

    fn sum(&mut self) -> Parsed {
        self.chain(functions::SUM, |p| p.chain(functions::PRODUCT, Self::signed))
    }

    fn signed(&mut self) -> Parsed {
        if self.take("-") {
            Ok(Node::Chain(
                Node::Number(-1.0).into(),
                vec![(Binary::Multiply, self.nested(Self::signed)?)],
            ))
        } else if self.take("+") {
            self.nested(Self::signed)
        } else {
            self.power()
        }
    }

    fn power(&mut self) -> Parsed {
        let (mut base, mut order) = (self.value()?, 0);
        while let Some((_, Token::Subscript(axes))) = self.tokens.get(self.next) {
            order += axes.len();
            let along: Option<Vec<_>> = axes.chars().map(functions::along).collect();
            let along = along.filter(|along| !along.is_empty() && order <= MOST_ORDER);
            let along = along.ok_or_else(|| self.expected("a derivative such as `_x` or `_xx`"))?;
            base = along.into_iter().fold(base, |inner, along| Node::Unary(along, inner.into()));
            self.next += 1;
        }
        match self.take("^") {
            true => Ok(Node::Chain(base.into(), vec![(Binary::Power, self.nested(Self::signed)?)])),
            false => Ok(base),
        }
    }

    fn value(&mut self) -> Parsed {
        if self.take("(") {
            let inner = self.nested(Self::choice)?;
            return self.expect(")").map(|()| inner);
        }
        match self.tokens.get(self.next).map(|(_, token)| token.clone()) {
            Some(Token::Number(value)) => {
                self.next += 1;
                Ok(Node::Number(value))
            }
            Some(Token::Name(name)) => {
                self.next += 1;
                self.named(&name)
            }
            _ => Err(self.expected("a value")),
        }
    }

    fn named(&mut self, name: &str) -> Parsed {
        if let Some(index) = self.variables.iter().position(|&known| known == name) {
            Ok(Node::Variable(index))
        } else if let Some(&(_, value)) = CONSTANTS.iter().find(|(known, _)| *known == name) {
            Ok(Node::Number(value))
        } else if let Some(&(_, function)) = FUNCTIONS.iter().find(|(known, _)| *known == name) {
            self.call(name, function)
        } else if self.take("(") {
            let known: Vec<&str> = FUNCTIONS.iter().map(|&(known, _)| known).collect();
            let guess = nearest(name, known.iter().copied().filter(|known| is_slip(name, known)));
            Err(format!("unknown function `{name}`; {}", advice(guess, "functions", &known)))
        } else {
            let known = [self.variables, &["pi", "e"]].concat().join(", ");
            Err(format!("unknown name `{name}`; the names here are {known}"))
        }
    }

    fn call(&mut self, name: &str, function: Function) -> Parsed {
        self.expect("(")?;
        let (first, rest) = self.operands(&[(",", ())], |p| p.nested(Self::choice))?;
        self.expect(")")?;
        let mut rest: Vec<Node> = rest.into_iter().map(|((), node)| node).collect();
        let takes = |what: &str| Err(format!("`{name}` takes {what}"));
        match (function, rest.len() + 1) {
            (Function::One(function), 1) => Ok(Node::Unary(function, first.into())),
            (Function::Two(function), 2) | (Function::TwoOrMore(function), 2..) => {
                let rest = rest.into_iter().map(|node| (function, node));
                Ok(Node::Chain(first.into(), rest.collect()))
            }
            (Function::Choice, 3) => {
                Ok(Node::Choice(Box::new([first, rest.remove(0), rest.remove(0)])))
            }
            (Function::One(_), _) => takes("1 argument"),
            (Function::Two(_), _) => takes("2 arguments"),
            (Function::TwoOrMore(_), _) => takes("2 or more arguments"),
            (Function::Choice, _) => takes("3 arguments: a condition and two values"),
        }
    }

    fn chain(&mut self, operators: &[(&str, Binary)], operand: fn(&mut Self) -> Parsed) -> Parsed {
        let (first, rest) = self.operands(operators, operand)?;
        Ok(if rest.is_empty() { first } else { Node::Chain(first.into(), rest) })
    }

    /// One or more operands, with one of the operators between each two.
    fn operands<T: Copy>(
        &mut self,
        operators: &[(&str, T)],
        operand: fn(&mut Self) -> Parsed,
    ) -> Result<(Node, Vec<(T, Node)>), String> {
        let (first, mut rest) = (operand(self)?, Vec::new());
        while let Some(&(_, operator)) = operators.iter().find(|(symbol, _)| self.take(symbol)) {
            rest.push((operator, operand(self)?));
        }
        Ok((first, rest))
    }

    /// Every recursion passes through here, so no formula can exhaust the stack.
    fn nested(&mut self, part: fn(&mut Self) -> Parsed) -> Parsed {
        if self.depth == MOST_DEPTH {
            return Err(format!("a formula may be nested at most {MOST_DEPTH} deep"));
        }
        self.depth += 1;
        let node = part(self);
        self.depth -= 1;
        node
    }

    fn take(&mut self, symbol: &str) -> bool {
        let found =
            matches!(self.tokens.get(self.next), Some((_, Token::Symbol(next))) if *next == symbol);
        self.next += usize::from(found);
        found
    }

    fn expect(&mut self, symbol: &str) -> Result<(), String> {
        match self.take(symbol) {
            true => Ok(()),
            false => Err(self.expected(&format!("`{symbol}`"))),
        }
    }

    fn expected(&self, what: &str) -> String {
        match self.tokens.get(self.next) {
            Some(&(start, _)) => {
                format!("{what} is expected at {}", tokens::place(self.text, start))
            }
            None => format!("the formula ends where {what} is expected"),
        }
    }
}
