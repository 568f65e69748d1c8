//! The frontier that suits any priorities.

use std::cmp::Reverse;

use super::{Entry, Frontier, doubling_bytes};

/// A binary heap. A node whose priority improves is pushed again.
#[derive(Clone, Debug, Default)]
pub struct BinaryHeap(std::collections::BinaryHeap<Reverse<Entry>>);

impl BinaryHeap {
    #[inline(always)]
    pub(crate) fn peek(&self) -> Option<Entry> {
        self.0.peek().map(|least| least.0)
    }

    /// Removes every entry, in no particular order.
    pub(super) fn drain(&mut self) -> impl Iterator<Item = Entry> {
        self.0.drain().map(|entry| entry.0)
    }
}

impl Frontier for BinaryHeap {
    const SORTED: bool = true;

    #[inline]
    fn push(&mut self, entry: Entry) {
        if self.0.capacity() == 0 {
            self.0.reserve(48);
        }
        self.0.push(Reverse(entry));
    }

    #[inline]
    fn pop(&mut self) -> Option<Entry> {
        self.0.pop().map(|least| least.0)
    }

    #[inline]
    fn clear(&mut self) {
        self.0.clear();
    }

    #[inline]
    fn memory(&self) -> usize {
        doubling_bytes::<Entry>(self.0.len(), self.0.capacity())
    }
}
