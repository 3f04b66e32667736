//! Differential equations as they are typed, and their derivatives.
//!
//! An expression is a real function of x, y, t, an eigenvalue, and *jets*: the fields and their
//! derivatives, such as u and u_xx, taken as independent variables. A complex field is two real
//! components, and a complex equation two real expressions.

use super::compiler::Compiler;
use super::complex::Parts;
use super::functions::{Binary, CONSTANTS};
use super::parser::{self, MOST_ORDER, Sides};
use super::program::{Instruction, Program};
use super::tokens::IMAGINARY;
use super::tree::Node;
use crate::Formula;

/// The numbers of the variables of an expression's [`Program`].
pub mod variable {
    /// The time. Before it come x and y.
    pub const TIME: usize = 2;
    /// The eigenvalue, taken as real.
    pub const EIGENVALUE: usize = 3;
    /// The first of the [jets](super::Algebra::jets).
    pub const JETS: usize = 4;
}
use variable::{EIGENVALUE, JETS, TIME};

const AXES: [&str; 3] = ["x", "y", "t"];
const EIGENVALUE_NAMES: [&str; 3] = ["lam", "lambda", "λ"];
const MOST_FIELDS: usize = 8;

/// A derivative of a real component.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Jet {
    /// The number of its field; in a complex problem twice that, plus one for the imaginary part.
    pub component: usize,
    /// Its orders in x, y and t.
    pub orders: [usize; 3],
}

/// A real expression in an [`Algebra`].
#[derive(Debug, Clone, Copy)]
pub struct Expression(usize);

/// A side of the domain, on which `u_n` is the derivative along the outward normal.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Side {
    /// 0 for x, and 1 for y.
    pub axis: usize,
    /// 0 where that coordinate is least, and 1 where it is greatest.
    pub end: usize,
}

/// What the names in a problem may stand for.
#[derive(Debug, Clone, Copy, Default)]
pub struct Unknowns {
    /// Whether the fields depend on y, beside x.
    pub has_y: bool,
    /// Whether they depend on t.
    pub has_time: bool,
    /// Whether one name is an eigenvalue.
    pub has_eigenvalue: bool,
    /// Whether the fields are complex even if no formula says so.
    pub is_complex: bool,
}

/// The fields and the definitions of one problem, and the expressions that are made of them.
#[derive(Debug, Clone, Default)]
pub struct Algebra {
    compiler: Compiler,
    unknowns: Unknowns,
    fields: Vec<String>,
    eigenvalue: Option<String>,
    definitions: Vec<(String, Parts)>,
    jets: Vec<Jet>,
    clocks: Vec<Formula>,
    differentiated: Vec<(usize, Expression)>,
}

fn parsed(text: &str) -> Result<Sides, String> {
    parser::parse_equation(text).map_err(|cause| format!("in `{text}`: {cause}"))
}

/// `u_xx` is `u` with the subscript `xx`, but `k_0` is a whole name.
fn split(name: &str) -> (&str, &str) {
    let is_derivative = |(_, axes): &(&str, &str)| {
        !axes.is_empty() && axes.chars().all(|axis| "xytn".contains(axis))
    };
    name.rsplit_once('_').filter(is_derivative).unwrap_or((name, ""))
}

/// The name before the `=` of a text such as `k = 2*pi`, and what follows it.
fn named(sides: &Sides) -> Option<(&str, &Node)> {
    match (&sides.left, &sides.right) {
        (Node::Variable(number), Some(right)) => Some((&sides.names[*number], right)),
        _ => None,
    }
}

impl Algebra {
    /// Finds the fields of some equations: the names that are neither defined nor coordinates. The
    /// `others`, such as boundary conditions, may make the problem complex.
    pub fn new(
        equations: &[String],
        definitions: &[String],
        others: &[String],
        unknowns: Unknowns,
    ) -> Result<Self, String> {
        let all =
            |texts: &[String]| texts.iter().map(|text| parsed(text)).collect::<Result<Vec<_>, _>>();
        let (own, defining, others) = (all(equations)?, all(definitions)?, all(others)?);
        let mut defined = Vec::new();
        for (sides, text) in defining.iter().zip(definitions) {
            let name = named(sides).map(|(name, _)| name);
            match name.filter(|name| !AXES.contains(name) && !defined.contains(name)) {
                Some(name) => defined.push(name),
                None => return Err(format!("`{text}` must define a new name, as in `k = 2*pi`")),
            }
        }
        let mut algebra = Self { unknowns, ..Self::default() };
        // The eigenvalue may stand in a boundary condition alone.
        let is_eigenvalue = |name: &&String| {
            unknowns.has_eigenvalue
                && EIGENVALUE_NAMES.contains(&name.as_str())
                && !defined.contains(&name.as_str())
        };
        algebra
            .fields
            .extend(others.iter().flat_map(|sides| &sides.names).find(is_eigenvalue).cloned());
        algebra.find_fields(&[&own[..], &defining].concat(), &defined, equations.len())?;
        let is_free =
            |name: &str| !defined.contains(&name) && !algebra.fields.iter().any(|own| own == name);
        let mut names = own.iter().chain(&defining).chain(&others).flat_map(|sides| &sides.names);
        algebra.unknowns.is_complex |= names.any(|name| is_imaginary(name) && is_free(name));
        for (sides, text) in defining.iter().zip(definitions) {
            let (name, right) = named(sides).expect("it was checked above");
            let value = algebra
                .read(right, sides, None)
                .map_err(|cause| format!("in `{text}`: {cause}"))?;
            algebra.definitions.push((name.into(), value));
        }
        Ok(algebra)
    }

    fn find_fields(
        &mut self,
        texts: &[Sides],
        defined: &[&str],
        count: usize,
    ) -> Result<(), String> {
        let names = || {
            texts.iter().flat_map(|sides| &sides.names).filter(|name| !defined.contains(&&name[..]))
        };
        let has_derivative = |base: &str| names().any(|name| name != base && split(name).0 == base);
        // Those with a time derivative come first, in the order of their equations.
        let timed = names().filter(|name| split(name).1.contains('t'));
        for (base, _) in timed.chain(names()).map(|name| split(name)) {
            // Such as `e`, or `y` on a line, is a field only if it has a derivative.
            let is_free = is_imaginary(base)
                || constant(base).is_some()
                || (base == "y" && !self.unknowns.has_y);
            let is_known = if is_free { !has_derivative(base) } else { AXES.contains(&base) };
            if !(is_known || defined.contains(&base) || self.fields.iter().any(|own| own == base)) {
                self.fields.push(base.into());
            }
        }
        if self.unknowns.has_eigenvalue {
            let usual = self.fields.iter().position(|name| EIGENVALUE_NAMES.contains(&&name[..]));
            let mut bare = (0..self.fields.len()).filter(|&j| !has_derivative(&self.fields[j]));
            let only = bare.next().filter(|_| bare.next().is_none() && self.fields.len() > count);
            self.eigenvalue = usual.or(only).map(|number| self.fields.remove(number));
            if self.eigenvalue.is_none() && self.fields.len() <= count {
                return Err(
                    "no equation holds the eigenvalue; call it `lam`, as in `u_xx = lam*u`".into(),
                );
            }
        }
        if !(1..=MOST_FIELDS).contains(&count) {
            return Err(format!("a problem takes 1 to {MOST_FIELDS} equations, not {count}"));
        } else if self.fields.len() == count {
            return Ok(());
        }
        let bare = self
            .fields
            .iter()
            .find(|name| !has_derivative(name))
            .filter(|_| self.fields.len() > count);
        let advice = bare.map_or(String::new(), |name| {
            match name
                .split_once('_')
                .is_some_and(|(_, rest)| rest.chars().all(char::is_alphabetic))
            {
                true => format!(
                    "; if `{name}` is a derivative, write it with the coordinates x, y and t"
                ),
                false => format!("; if `{name}` is a parameter, define it, as in `{name} = 1`"),
            }
        });
        let equations =
            if count == 1 { "is 1 equation".into() } else { format!("are {count} equations") };
        let fields = if self.fields.is_empty() { "none".into() } else { self.fields.join(", ") };
        Err(format!(
            "there {equations}, and each needs one unknown, but the unknowns are: {fields}{advice}"
        ))
    }

    /// The names of the fields.
    pub fn fields(&self) -> &[String] {
        &self.fields
    }

    /// The name of the eigenvalue.
    pub fn eigenvalue(&self) -> Option<&str> {
        self.eigenvalue.as_deref()
    }

    /// The real components of a field: 2 in a complex problem, and else 1.
    pub fn parts(&self) -> usize {
        1 + usize::from(self.unknowns.is_complex)
    }

    /// Every jet that an expression has used so far.
    pub fn jets(&self) -> &[Jet] {
        &self.jets
    }

    /// The parts of the expressions so far that depend on t alone, as formulas in t.
    pub fn clocks(&self) -> &[Formula] {
        &self.clocks
    }

    /// What the texts so far have differentiated, each with its axis. The rules for that hold only
    /// where it does not jump.
    pub fn differentiated(&self) -> &[(usize, Expression)] {
        &self.differentiated
    }

    /// The left side of an equation less its right side, as [`parts`](Self::parts) expressions.
    pub fn residual(&mut self, text: &str, side: Option<Side>) -> Result<Vec<Expression>, String> {
        let sides = parsed(text)?;
        let right = sides.right.clone().map(|right| (Binary::Subtract, right));
        let whole = Node::Chain(sides.left.clone().into(), right.into_iter().collect());
        let value =
            self.read(&whole, &sides, side).map_err(|cause| format!("in `{text}`: {cause}"))?;
        Ok(self.expressions(value))
    }

    /// A formula in the coordinates, with the name before its `=` if it has one, as in `v = sin(x)`.
    pub fn data(&mut self, text: &str) -> Result<(Option<String>, Vec<Expression>), String> {
        let (sides, fault) = (parsed(text)?, |cause: &str| format!("in `{text}`: {cause}"));
        let (name, formula) = match (named(&sides), &sides.right) {
            (Some((name, right)), _) => (Some(name.into()), right),
            (None, None) => (None, &sides.left),
            _ => return Err(fault("only the name of a field may stand before the `=`")),
        };
        let value = self.walk(formula, &sides, None).map_err(|cause| fault(&cause))?;
        match value
            .iter()
            .any(|&part| self.compiler.program(part).variables().any(|own| own > TIME))
        {
            true => Err(fault("these data cannot depend on the unknowns")),
            false => Ok((name, self.expressions(value))),
        }
    }

    fn expressions(&self, value: Parts) -> Vec<Expression> {
        value[..self.parts()].iter().copied().map(Expression).collect()
    }

    /// One jet less another.
    pub fn difference(&mut self, jets: [Jet; 2]) -> Expression {
        let [a, b] = jets.map(|jet| register_of(jet, &mut self.jets, &mut self.compiler));
        Expression(self.compiler.minus(a, b))
    }

    /// The partial derivative with respect to a variable, unless that vanishes.
    pub fn partial(&mut self, of: Expression, variable: usize) -> Option<Expression> {
        Some(self.compiler.partial(of.0, variable))
            .filter(|&slope| !self.compiler.is_zero(slope))
            .map(Expression)
    }

    /// The total derivative along axis 0, 1 or 2, by which u_x becomes u_xx.
    pub fn total(&mut self, of: Expression, axis: usize) -> Expression {
        let jets = &mut self.jets;
        Expression(self.compiler.derivative(of.0, &mut |compiler, variable| {
            match variable.checked_sub(JETS) {
                Some(number) => {
                    let mut higher = jets[number];
                    higher.orders[axis] += 1;
                    register_of(higher, jets, compiler)
                }
                None => compiler.number(f64::from(variable == axis)),
            }
        }))
    }

    /// The expression as a program for many points at once.
    pub fn program(&self, of: Expression) -> Program {
        self.compiler.program(of.0)
    }

    fn read(&mut self, node: &Node, sides: &Sides, side: Option<Side>) -> Result<Parts, String> {
        if self.unknowns.has_time {
            self.find_clocks(node, sides);
        }
        self.walk(node, sides, side)
    }

    fn find_clocks(&mut self, node: &Node, sides: &Sides) {
        let (mut tree, has_time, has_other) =
            (node.clone(), std::cell::Cell::new(false), std::cell::Cell::new(false));
        let mut values = Vec::new();
        for name in &sides.names {
            let value = self.value_of(name).filter(|[_, im]| self.compiler.is_zero(*im));
            values.push(value.and_then(|[re, _]| self.compiler.constant(re)));
        }
        tree.substitute(&|number| match values[number] {
            Some(value) => Node::Number(value),
            None => {
                (if sides.names[number] == "t" { &has_time } else { &has_other }).set(true);
                Node::Variable(0)
            }
        });
        match (has_time.get(), has_other.get()) {
            (true, false) => {
                self.clocks.push(Formula { text: String::new(), tree, function: None })
            }
            (true, true) => {
                node.children().into_iter().for_each(|child| self.find_clocks(child, sides))
            }
            _ => {}
        }
    }

    fn walk(&mut self, node: &Node, sides: &Sides, side: Option<Side>) -> Result<Parts, String> {
        match node {
            Node::Number(value) => Ok([*value, 0.0].map(|part| self.compiler.number(part))),
            Node::Variable(number) => self.named(&sides.names[*number], side),
            Node::Unary(function, argument) => {
                let argument = self.walk(argument, sides, side)?;
                match function.name.strip_prefix('_') {
                    Some(axis) => self.differentiate(argument, axis, side),
                    None => self.compiler.complex_unary(*function, argument),
                }
            }
            Node::Chain(first, rest) => {
                rest.iter().try_fold(self.walk(first, sides, side)?, |left, (operation, right)| {
                    let right = self.walk(right, sides, side)?;
                    self.compiler.complex_binary(*operation, left, right)
                })
            }
            Node::Comparisons(first, rest) => {
                let (mut left, mut all_hold) =
                    (self.walk(first, sides, side)?, self.compiler.number(1.0));
                for (holds, right) in rest {
                    let right = self.walk(right, sides, side)?;
                    let [holds, _] = self.compiler.complex_binary(*holds, left, right)?;
                    (all_hold, left) = (self.compiler.times(all_hold, holds), right);
                }
                Ok(self.compiler.real(all_hold))
            }
            Node::Choice(parts) => {
                let [condition, a, b] = parts.each_ref().map(|part| self.walk(part, sides, side));
                let (condition, a, b) =
                    (self.compiler.only_real(condition?, "a condition")?, a?, b?);
                Ok([0, 1].map(|part| self.compiler.choice(condition, a[part], b[part])))
            }
        }
    }

    fn named(&mut self, name: &str, side: Option<Side>) -> Result<Parts, String> {
        let (base, axes) = split(name);
        match (self.value_of(name), self.value_of(base)) {
            (Some(value), _) => Ok(value),
            (_, Some(value)) => self.differentiate(value, axes, side),
            _ => {
                let axes = (0..3).filter(|&axis| self.has_axis(axis)).map(|axis| AXES[axis]);
                let own = self
                    .fields
                    .iter()
                    .chain(&self.eigenvalue)
                    .chain(self.definitions.iter().map(|(name, _)| name));
                let known: Vec<&str> =
                    own.map(String::as_str).chain(axes).chain(["pi", "e", "i"]).collect();
                Err(format!("unknown name `{base}`; the names here are {}", known.join(", ")))
            }
        }
    }

    fn has_axis(&self, axis: usize) -> bool {
        [true, self.unknowns.has_y, self.unknowns.has_time][axis]
    }

    fn value_of(&mut self, name: &str) -> Option<Parts> {
        if let Some((_, value)) = self.definitions.iter().find(|(own, _)| own == name) {
            return Some(*value);
        } else if let Some(field) = self.fields.iter().position(|own| own == name) {
            let (parts, mut value) = (self.parts(), [self.compiler.number(0.0); 2]);
            for (part, register) in value.iter_mut().enumerate().take(parts) {
                let jet = Jet { component: parts * field + part, orders: [0; 3] };
                *register = register_of(jet, &mut self.jets, &mut self.compiler);
            }
            return Some(value);
        }
        let axis = (0..3).find(|&axis| AXES[axis] == name && self.has_axis(axis));
        if let Some(variable) = axis.or((self.eigenvalue() == Some(name)).then_some(EIGENVALUE)) {
            let register = self.compiler.push(Instruction::Variable(variable));
            return Some(self.compiler.real(register));
        }
        let parts =
            constant(name).map(|value| [value, 0.0]).or(is_imaginary(name).then_some([0.0, 1.0]));
        Some(parts?.map(|part| self.compiler.number(part)))
    }

    fn differentiate(
        &mut self,
        mut value: Parts,
        axes: &str,
        side: Option<Side>,
    ) -> Result<Parts, String> {
        let too_high = || Err(format!("a derivative may be of order {MOST_ORDER} at most"));
        if axes.len() > MOST_ORDER {
            return too_high();
        }
        for letter in axes.chars() {
            let (axis, sign) = match ("xyt".find(letter), side) {
                (Some(axis), _) if self.has_axis(axis) => (axis, 1.0),
                (None, Some(Side { axis, end })) => (axis, [-1.0, 1.0][end]),
                (None, None) => {
                    return Err("only a boundary condition has a normal derivative".into());
                }
                (Some(1), _) => {
                    return Err(
                        "nothing depends on y in this problem: the coordinate of a line is x"
                            .into(),
                    );
                }
                _ => {
                    return Err(
                        "nothing depends on t in this problem, which is no evolution equation"
                            .into(),
                    );
                }
            };
            let sign = self.compiler.number(sign);
            for part in &mut value {
                self.differentiated.push((axis, Expression(*part)));
                let slope = self.total(Expression(*part), axis);
                *part = self.compiler.times(sign, slope.0);
            }
            // Each derivative multiplies the length of a formula.
            if self.compiler.is_huge()
                || self.jets.iter().any(|jet| jet.orders.iter().sum::<usize>() > MOST_ORDER)
            {
                return too_high();
            }
        }
        Ok(value)
    }
}

fn register_of(jet: Jet, jets: &mut Vec<Jet>, compiler: &mut Compiler) -> usize {
    let number = jets.iter().position(|own| *own == jet).unwrap_or_else(|| {
        jets.push(jet);
        jets.len() - 1
    });
    compiler.push(Instruction::Variable(JETS + number))
}

fn constant(name: &str) -> Option<f64> {
    let name = if name == "E" { name.into() } else { name.to_lowercase() };
    CONSTANTS.iter().find(|(own, _)| *own == name).map(|(_, value)| *value)
}

fn is_imaginary(name: &str) -> bool {
    ["i", "I", IMAGINARY].contains(&name)
}
