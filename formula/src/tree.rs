use super::functions::{Binary, Unary};

#[derive(Debug, Clone)]
pub(super) enum Node {
    Number(f64),
    Variable(usize),
    Unary(Unary, Box<Node>),
    /// Operations from left to right. A list, so that a long sum makes no deep tree.
    Chain(Box<Node>, Vec<(Binary, Node)>),
    Comparisons(Box<Node>, Vec<(Binary, Node)>),
    /// A condition, the value where it holds, and the value elsewhere.
    Choice(Box<[Node; 3]>),
}

impl Node {
    /// Replaces each variable by a tree.
    pub fn substitute(&mut self, tree_of: &dyn Fn(usize) -> Node) {
        let children: Vec<&mut Node> = match self {
            Self::Variable(index) => return *self = tree_of(*index),
            Self::Number(_) => return,
            Self::Unary(_, argument) => vec![argument],
            Self::Chain(first, rest) | Self::Comparisons(first, rest) => {
                rest.iter_mut().map(|(_, node)| node).chain([&mut **first]).collect()
            }
            Self::Choice(parts) => parts.iter_mut().collect(),
        };
        children.into_iter().for_each(|child| child.substitute(tree_of));
    }

    pub fn children(&self) -> Vec<&Node> {
        match self {
            Self::Number(_) | Self::Variable(_) => Vec::new(),
            Self::Unary(_, argument) => vec![argument],
            Self::Chain(first, rest) | Self::Comparisons(first, rest) => {
                [&**first].into_iter().chain(rest.iter().map(|(_, node)| node)).collect()
            }
            Self::Choice(parts) => parts.iter().collect(),
        }
    }

    /// The count of its nodes and its depth, if each variable stood for a tree of some count and depth.
    pub fn extent(&self, of_variable: &dyn Fn(usize) -> [usize; 2]) -> [usize; 2] {
        if let Self::Variable(index) = self {
            return of_variable(*index);
        }
        let each = self.children().into_iter().map(|child| child.extent(of_variable));
        each.fold([1, 1], |[count, depth], [more, own]| [count + more, depth.max(own + 1)])
    }

    pub fn at(&self, variables: &[f64]) -> f64 {
        match self {
            Self::Number(value) => *value,
            Self::Variable(index) => variables[*index],
            Self::Unary(function, argument) => (function.of)(argument.at(variables)),
            Self::Chain(first, rest) => (rest.iter())
                .fold(first.at(variables), |left, (operation, right)| {
                    operation.of(left, right.at(variables))
                }),
            Self::Comparisons(first, rest) => {
                let (mut left, mut all_hold) = (first.at(variables), 1.0);
                for (holds, right) in rest {
                    let right = right.at(variables);
                    (all_hold, left) = (all_hold * holds.of(left, right), right);
                }
                all_hold
            }
            Self::Choice(parts) => match parts[0].at(variables) {
                0.0 => parts[2].at(variables),
                condition if condition.is_nan() => f64::NAN,
                _ => parts[1].at(variables),
            },
        }
    }
}
