//! Frontiers that ignore priorities.

use std::collections::VecDeque;

use super::{Entry, Frontier, doubling_bytes};

/// First in, first out: the frontier of breadth-first search.
#[derive(Clone, Debug, Default)]
pub struct Fifo(VecDeque<u32>);

impl Frontier for Fifo {
    const SORTED: bool = false;

    #[inline(always)]
    fn push(&mut self, entry: Entry) {
        self.0.push_back(entry.node());
    }

    #[inline(always)]
    fn pop(&mut self) -> Option<Entry> {
        self.0.pop_front().map(|node| Entry::new(0, 0, node))
    }

    #[inline(always)]
    fn upcoming(&self) -> Option<Entry> {
        self.0.front().map(|&node| Entry::new(0, 0, node))
    }

    fn clear(&mut self) {
        self.0.clear();
    }

    #[inline]
    fn memory(&self) -> usize {
        doubling_bytes::<u32>(self.0.len(), self.0.capacity())
    }
}

/// Last in, first out: makes the best-first loop a depth-first graph search.
#[derive(Clone, Debug, Default)]
pub struct Lifo(Vec<u32>);

impl Frontier for Lifo {
    const SORTED: bool = false;

    #[inline]
    fn push(&mut self, entry: Entry) {
        self.0.push(entry.node());
    }

    #[inline]
    fn pop(&mut self) -> Option<Entry> {
        self.0.pop().map(|node| Entry::new(0, 0, node))
    }

    fn clear(&mut self) {
        self.0.clear();
    }

    #[inline]
    fn memory(&self) -> usize {
        doubling_bytes::<u32>(self.0.len(), self.0.capacity())
    }
}
