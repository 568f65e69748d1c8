//! The nodes of a depth-first walk.

use crate::{Batch, Heuristic, Path, Problem};

#[derive(Clone)]
pub(super) struct Node<S, A, C, E> {
    pub(super) state: S,
    pub(super) action: Option<A>,
    pub(super) estimate: E,
    pub(super) g: C,
    /// The state of the automaton that prunes move sequences.
    pub(super) history: u32,
}

pub(super) type NodeOf<P, H> = Node<
    <P as Problem>::State,
    <P as Problem>::Action,
    <P as Problem>::Cost,
    <H as Heuristic<<P as Problem>::State, <P as Problem>::Action, <P as Problem>::Cost>>::Estimate,
>;

pub(super) type PathOf<P> =
    Path<<P as Problem>::State, <P as Problem>::Action, <P as Problem>::Cost>;

/// Where a walk begins: the nodes from a start to the root of a subtree, and the start's id.
pub(super) struct Root<N> {
    pub(super) line: Vec<N>,
    pub(super) id: u64,
}

impl<S, A, C, E> Batch<S, E> for &mut [Node<S, A, C, E>] {
    #[inline(always)]
    fn size(&self) -> usize {
        self.len()
    }

    #[inline(always)]
    fn entry(&mut self, index: usize) -> (&S, &mut E) {
        let node = &mut self[index];
        (&node.state, &mut node.estimate)
    }
}
