//! The frontier that holds each node once.

use std::{cmp::Reverse, hash::BuildHasherDefault};

use priority_queue::PriorityQueue;
use rustc_hash::FxHasher;

use super::{Entry, Frontier, doubling_bytes};

/// A heap in which a node whose priority improves moves up in place.
///
/// It needs the default feature `decrease-key`, which brings in `priority-queue`
/// (LGPL-3.0-or-later OR MPL-2.0).
#[derive(Clone, Debug, Default)]
pub struct DecreaseKey(PriorityQueue<u32, Reverse<Entry>, BuildHasherDefault<FxHasher>>);

impl Frontier for DecreaseKey {
    const SORTED: bool = true;

    #[inline]
    fn push(&mut self, entry: Entry) {
        self.0.push(entry.node(), Reverse(entry));
    }

    #[inline]
    fn pop(&mut self) -> Option<Entry> {
        self.0.pop().map(|(_, least)| least.0)
    }

    fn clear(&mut self) {
        self.0.clear();
    }

    fn memory(&self) -> usize {
        // An entry of its map (hash, node, priority), a slot of the map's table, and two indices.
        doubling_bytes::<[usize; 8]>(self.0.len(), self.0.capacity())
    }
}
