//! One node or several, as an argument.

use std::{collections::hash_set, hash::Hash, iter::Copied, ops::Deref};

use rustc_hash::FxHashSet;

/// A set of borrowed nodes. A single `&node` converts into one, and references collect into one.
///
/// ```
/// use search_compat::{NodeRefs, prelude::bfs};
///
/// let starts = NodeRefs::from_iter([&0, &10]);
/// assert_eq!(bfs(starts, |&n| [n + 1], |&n| n == 12), Some(vec![10, 11, 12]));
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct NodeRefs<'a, N: Eq + Hash + Clone>(FxHashSet<&'a N>);

impl<'a, N: Eq + Hash + Clone> From<&'a N> for NodeRefs<'a, N> {
    fn from(node: &'a N) -> Self {
        Self::from_iter([node])
    }
}

impl<'a, N: Eq + Hash + Clone> FromIterator<&'a N> for NodeRefs<'a, N> {
    fn from_iter<I: IntoIterator<Item = &'a N>>(nodes: I) -> Self {
        Self(nodes.into_iter().collect())
    }
}

impl<'a, N: Eq + Hash + Clone> IntoIterator for NodeRefs<'a, N> {
    type Item = &'a N;
    type IntoIter = hash_set::IntoIter<&'a N>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.into_iter()
    }
}

impl<'a, 'b, N: Eq + Hash + Clone> IntoIterator for &'b NodeRefs<'a, N> {
    type Item = &'a N;
    type IntoIter = Copied<hash_set::Iter<'b, &'a N>>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.iter().copied()
    }
}

impl<'a, N: Eq + Hash + Clone> Deref for NodeRefs<'a, N> {
    type Target = FxHashSet<&'a N>;

    fn deref(&self) -> &Self::Target {
        &self.0
    }
}
