//! A formula in some variables.

use std::fmt;
use std::sync::Arc;

use super::changes::{self, Change};
use super::program::Program;
use super::tree::Node;
use super::{compiler, parser};

/// Gets each coordinate of some points, and returns a value for each point.
pub type Function = Arc<dyn Fn(&[&[f64]]) -> Vec<f64> + Send + Sync>;

/// A parsed formula.
#[derive(Clone)]
pub struct Formula {
    pub(crate) text: String,
    pub(crate) tree: Node,
    /// What stands in for the tree, with the count of its coordinates.
    pub(crate) function: Option<(Function, usize)>,
}

impl Formula {
    /// Parses a formula in the named variables. The error says what is wrong, and where.
    pub fn parse(text: &str, variables: &[&str]) -> Result<Self, String> {
        let tree = parser::parse(text, variables)?;
        Ok(Self {
            text: text.split_whitespace().collect::<Vec<_>>().join(" "),
            tree,
            function: None,
        })
    }

    /// A number.
    pub fn constant(value: f64) -> Self {
        Self { text: value.to_string(), tree: Node::Number(value), function: None }
    }

    /// A function of the first few variables, shown as a text. It cannot be compiled: its
    /// [`Program`]s give NaN.
    pub fn of_function(text: &str, coordinates: usize, function: Function) -> Self {
        let function = Some((function, coordinates));
        Self { text: text.into(), tree: Node::Number(f64::NAN), function }
    }

    /// The formula with one of its variables set to a value. The later variables move up.
    #[must_use]
    pub fn with_fixed(mut self, variable: usize, value: f64) -> Self {
        self.tree.substitute(&|index| match index == variable {
            true => Node::Number(value),
            false => Node::Variable(index - usize::from(index > variable)),
        });
        self
    }

    /// The formula with its variables from `first` on replaced by other formulas. Their variable 0
    /// is its variable `offset`. `None` if that would make it huge.
    pub fn with_definitions(
        mut self,
        first: usize,
        definitions: &[Self],
        offset: usize,
    ) -> Option<Self> {
        let definition = |index: usize| Some(&definitions.get(index.checked_sub(first)?)?.tree);
        let extents: Vec<_> = definitions.iter().map(|own| own.tree.extent(&|_| [1, 1])).collect();
        let [count, depth] =
            self.tree.extent(&|index| definition(index).map_or([1, 1], |_| extents[index - first]));
        (count <= 100_000 && depth <= 200).then_some(())?;
        self.tree.substitute(&|index| {
            let Some(mut tree) = definition(index).cloned() else { return Node::Variable(index) };
            tree.substitute(&|index| Node::Variable(index + offset));
            tree
        });
        Some(self)
    }

    /// Where it jumps, rises and falls, as one variable runs over a range. `variables` has a value
    /// for each, and the one for that variable is ignored. Even a very narrow feature is found,
    /// unless the formula stands for a [`Function`].
    pub fn changes(&self, variable: usize, variables: &[f64], range: [f64; 2]) -> Vec<Change> {
        let variables = std::cell::RefCell::new(variables.to_vec());
        let with = |x: f64| {
            variables.borrow_mut()[variable] = x;
            variables.borrow()
        };
        changes::find(
            &|x| self.at(&with(x)),
            (&self.tree, &|node, x| node.at(&with(x))),
            variable,
            range,
        )
    }

    /// The value for these values of the variables.
    pub fn at(&self, variables: &[f64]) -> f64 {
        match &self.function {
            Some((function, count)) => {
                function(&variables.chunks(1).take(*count).collect::<Vec<_>>())[0]
            }
            None => self.tree.at(variables),
        }
    }

    /// The values at some points of a plane. A [`Function`] is called once.
    pub fn at_each(&self, points: impl Iterator<Item = [f64; 2]>) -> Vec<f64> {
        let (x, y): (Vec<f64>, Vec<f64>) = points.map(<(f64, f64)>::from).unzip();
        self.at_points(&[&x, &y])
    }

    /// The same from an array for each variable. One that is no coordinate may have one value for all.
    pub fn at_points(&self, variables: &[&[f64]]) -> Vec<f64> {
        if let Some((function, count)) = &self.function {
            return function(&variables[..*count]);
        }
        let mut values = vec![0.0; variables.first().map_or(0, |x| x.len())];
        compiler::compile(&self.tree, None, true).write(variables, &mut values);
        values
    }

    /// The formula as a program for many points at once.
    pub fn compiled(&self) -> Program {
        compiler::compile(&self.tree, None, false)
    }

    /// Its derivative with respect to one of its variables.
    pub fn derivative(&self, variable: usize) -> Program {
        compiler::compile(&self.tree, Some(variable), false)
    }
}

impl fmt::Debug for Formula {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

impl fmt::Display for Formula {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}
