//! Finding the arrays that may be a field's coordinates, the nearest in the file's groups first.

use std::cell::OnceCell;
use std::collections::HashMap;
use std::rc::Rc;

use ringless_basis::Sort;

use crate::arrays::Array;
use crate::roles;
use crate::variable::{Content, is_monotonic};

/// A group lists no more arrays of one name than it takes to know that they are ambiguous.
const MOST_ALIKE: usize = 2;
const MOST_CANDIDATES: usize = 64;

/// A line that is named like a coordinate.
pub(super) struct Candidate {
    pub array: Rc<Array>,
    pub rank: usize,
    is_monotonic: OnceCell<bool>,
}

impl Candidate {
    pub fn is_monotonic(&self) -> bool {
        *self.is_monotonic.get_or_init(|| self.array.line().is_ok_and(|x| is_monotonic(&x)))
    }
}

/// Each array is listed under every group that it is in, however deep.
#[derive(Default)]
pub(super) struct Index<'a> {
    by_path: HashMap<&'a str, &'a Rc<Array>>,
    by_name: HashMap<(&'a str, String), Vec<&'a Rc<Array>>>,
    by_length: HashMap<(&'a str, usize), Vec<Rc<Candidate>>>,
}

/// The groups that a path is in, from the innermost to the root.
pub(super) fn groups(path: &str) -> impl Iterator<Item = &str> {
    path.rmatch_indices('/').map(|(end, _)| &path[..end]).chain([""])
}

impl<'a> Index<'a> {
    pub fn of(arrays: &'a [Rc<Array>]) -> Self {
        let (mut index, mut arrays) = (Self::default(), arrays.iter().collect::<Vec<_>>());
        arrays.sort_on(|array| array.path.matches('/').count());
        for array in arrays {
            index.by_path.insert(&array.path, array);
            let Some(length) = array.length() else { continue };
            let rank = roles::of_array(array.name())
                .filter(|_| !matches!(array.content, Content::Complex));
            let candidate = rank.map(|(rank, _)| {
                Rc::new(Candidate { array: array.clone(), rank, is_monotonic: OnceCell::new() })
            });
            for group in groups(&array.path) {
                let named = index.by_name.entry((group, array.name().to_lowercase())).or_default();
                if named.len() < MOST_CANDIDATES {
                    named.push(array);
                }
                let Some(candidate) = &candidate else { continue };
                let fitting = index.by_length.entry((group, length)).or_default();
                let alike =
                    fitting.iter().filter(|other| other.array.name() == array.name()).count();
                if alike < MOST_ALIKE && fitting.len() < MOST_CANDIDATES {
                    fitting.push(candidate.clone());
                }
            }
        }
        index
    }

    /// The array that a field means by a name: in its own group, in one above, or by its path.
    pub fn sibling(&self, field: &Array, name: &str) -> Option<&'a Rc<Array>> {
        let paths = groups(&field.path).map(|group| format!("{group}/{name}"));
        paths.filter_map(|path| self.by_path.get(path.trim_start_matches('/'))).next().copied()
    }

    /// The lines of a name or a path, in any letter case.
    pub fn named(&self, field: &Array, name: &str) -> Vec<&'a Rc<Array>> {
        let lists =
            groups(&field.path).filter_map(|group| self.by_name.get(&(group, name.to_lowercase())));
        let mut named: Vec<_> =
            self.sibling(field, name).into_iter().chain(lists.flatten().copied()).collect();
        named.retain(|line| line.length().is_some() && line.path != field.path);
        named.sort_on(|line| line.name() != name && line.path != name);
        named
    }

    /// The candidates of a length, the likeliest first. A name hides its like in farther groups.
    pub fn fitting(&self, field: &Array, length: usize) -> Vec<Rc<Candidate>> {
        let mut found: Vec<Rc<Candidate>> = Vec::new();
        for group in groups(&field.path) {
            let depth = |candidate: &Candidate| candidate.array.path.matches('/').count();
            let nearer = found.len();
            for candidate in self.by_length.get(&(group, length)).into_iter().flatten() {
                let hides = |(j, other): (usize, &Rc<Candidate>)| {
                    other.array.name() == candidate.array.name()
                        && (j < nearer || depth(other) < depth(candidate))
                };
                if !found.iter().enumerate().any(hides) {
                    found.push(candidate.clone());
                }
            }
        }
        found.retain(|candidate| {
            candidate.array.path != field.path
                && (roles::is_plain(candidate.array.name()) || candidate.is_monotonic())
        });
        found.sort_on(|candidate| (!candidate.is_monotonic(), candidate.rank));
        found
    }
}
