//! Iterative deepening.

use std::{iter, rc::Rc};

use search_core::{Search, TreeSearch};

use crate::adapt::nodes;

/// A node with the path to it. Nodes can be neither cloned nor hashed here, so a search's state is
/// a shared pointer to one of these.
struct Link<N> {
    node: N,
    before: Option<Rc<Link<N>>>,
}

impl<N: Eq> Link<N> {
    fn passes(&self, node: &N) -> bool {
        iter::successors(Some(self), |link| link.before.as_deref()).any(|link| link.node == *node)
    }
}

impl<N: Eq> PartialEq for Link<N> {
    fn eq(&self, other: &Self) -> bool {
        self.node == other.node
    }
}

/// A path of the fewest steps from `start` to a node that `success` accepts, with both ends. It
/// holds only the current path in memory.
pub fn iddfs<N, FN, IN, FS>(start: N, mut successors: FN, mut success: FS) -> Option<Vec<N>>
where
    N: Eq,
    FN: FnMut(&N) -> IN,
    IN: IntoIterator<Item = N>,
    FS: FnMut(&N) -> bool,
{
    let steps = |link: &Rc<Link<N>>| {
        let link = Rc::clone(link);
        successors(&link.node).into_iter().filter_map(move |node| {
            (!link.passes(&node)).then(|| Rc::new(Link { node, before: Some(Rc::clone(&link)) }))
        })
    };
    let start = Rc::new(Link { node: start, before: None });
    let search = Search::from_steps(start, steps, |link| success(&link.node));
    let links = nodes(search.duplicates(TreeSearch).iterative_deepening())?;
    // From the end backwards, each link has lost its last other owner by the time it is taken.
    let owned = links.into_iter().rev().map(|link| Rc::into_inner(link).map(|link| link.node));
    let mut path = owned.collect::<Option<Vec<N>>>().expect("the search has dropped its states");
    path.reverse();
    Some(path)
}
