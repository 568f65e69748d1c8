//! Where nodes wait: in a [`Frontier`], or in a structure that compares their costs themselves.

use std::mem::swap;

use super::compared::Compared;
use crate::{
    Cost,
    cost::lesser,
    frontier::{Entry, Frontier},
};

/// A node with its priority.
#[derive(Clone, Copy)]
pub(crate) struct Priority<C> {
    pub(crate) entry: Entry,
    /// The cost that the entry's key was made from, if the order is by a cost.
    pub(crate) cost: Option<C>,
}

/// What the engine needs of its open list.
pub(super) trait Queue<C>: Default {
    /// Whether no waiting node has a lower priority than the one that is popped.
    const SORTED: bool;

    fn push(&mut self, priority: Priority<C>);

    fn pop(&mut self) -> Option<Entry>;

    /// The entry that is likely to be popped next, if that is cheap to tell.
    #[inline(always)]
    fn upcoming(&self) -> Option<Entry> {
        None
    }

    fn clear(&mut self);

    fn memory(&self) -> usize;
}

/// A frontier, with a queue that stands in for it where costs have no [key](Cost::KEYED).
pub(super) struct AnyCost<F, C> {
    frontier: F,
    compared: Option<Box<Compared<C>>>,
}

impl<F, C> AnyCost<F, C> {
    #[inline]
    pub(super) fn new(frontier: F) -> Self {
        Self { frontier, compared: None }
    }
}

impl<F: Default, C> Default for AnyCost<F, C> {
    #[inline]
    fn default() -> Self {
        Self::new(F::default())
    }
}

impl<F: Frontier, C: Cost> Queue<C> for AnyCost<F, C> {
    const SORTED: bool = F::SORTED;

    #[inline(always)]
    fn push(&mut self, Priority { entry, cost }: Priority<C>) {
        match cost {
            Some(cost) if !C::KEYED && F::SORTED => {
                self.compared.get_or_insert_default().push(cost, entry.rest());
            }
            _ => self.frontier.push(entry),
        }
    }

    #[inline(always)]
    fn pop(&mut self) -> Option<Entry> {
        let compared = self.compared.as_mut().filter(|_| !C::KEYED).and_then(|queue| queue.pop());
        match compared {
            Some(rest) => Some(Entry::from_parts(0, rest)),
            None => self.frontier.pop(),
        }
    }

    #[inline(always)]
    fn upcoming(&self) -> Option<Entry> {
        self.frontier.upcoming()
    }

    #[inline]
    fn clear(&mut self) {
        self.frontier.clear();
        self.compared.iter_mut().for_each(|queue| queue.clear());
    }

    #[inline]
    fn memory(&self) -> usize {
        self.frontier.memory() + self.compared.as_ref().map_or(0, |queue| queue.memory())
    }
}

/// The two lists of fringe search. Nodes above the threshold move from `now` to `later`, and when
/// `now` is empty the threshold rises to the least of them.
pub(super) struct Fringe<C> {
    now: Vec<(C, u32)>,
    later: Vec<(C, u32)>,
    threshold: C,
}

impl<C: Cost> Default for Fringe<C> {
    fn default() -> Self {
        Self { now: Vec::new(), later: Vec::new(), threshold: C::ZERO }
    }
}

impl<C: Cost> Queue<C> for Fringe<C> {
    // As in IDA*, nothing above the threshold is expanded while something within it waits.
    const SORTED: bool = true;

    #[inline]
    fn push(&mut self, Priority { entry, cost }: Priority<C>) {
        self.now.push((cost.unwrap_or(C::ZERO), entry.node()));
    }

    #[inline]
    fn pop(&mut self) -> Option<Entry> {
        loop {
            match self.now.pop() {
                Some((f, node)) if f <= self.threshold => return Some(Entry::new(0, 0, node)),
                Some(waiting) => self.later.push(waiting),
                None => {
                    self.threshold = self.later.iter().map(|&(f, _)| f).reduce(lesser)?;
                    swap(&mut self.now, &mut self.later);
                    self.now.reverse();
                }
            }
        }
    }

    fn clear(&mut self) {
        *self = Self::default();
    }

    fn memory(&self) -> usize {
        (self.now.capacity() + self.later.capacity()) * size_of::<(C, u32)>()
    }
}
