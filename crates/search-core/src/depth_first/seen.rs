//! The states that a depth-first search remembers.

use hashbrown::{HashTable, hash_table::Entry};

use crate::Cost;

/// How many states the searches of bounded memory remember besides the current path.
pub(super) const BOUNDED: usize = 900_000;

struct Visit<S, C> {
    state: S,
    hash: u64,
    g: C,
    depth: u32,
    round: u32,
}

/// What [`Seen::enter`] made of a node.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Verdict {
    Duplicate,
    Kept,
    /// There is no room to keep it: [`Seen::leave`] must follow.
    Borrowed,
}

pub(super) struct Seen<S, C> {
    table: HashTable<Visit<S, C>>,
    /// Beyond this many states, only those on the current path are held.
    pub(super) capacity: usize,
    /// Whether a cheaper, or a shallower, path to a known state is worth following.
    pub(super) by_cost: bool,
    pub(super) by_depth: bool,
    /// Counts the iterations.
    pub(super) round: u32,
}

impl<S: Clone + PartialEq, C: Cost> Seen<S, C> {
    pub(super) fn new(capacity: usize, by_cost: bool, by_depth: bool) -> Self {
        Self { table: HashTable::new(), capacity, by_cost, by_depth, round: 0 }
    }

    /// A path is a duplicate if one as good was followed in this round. A strictly better one
    /// from an earlier round counts too, since this round will follow it again.
    #[inline]
    pub(super) fn enter(&mut self, hash: u64, state: &S, g: C, depth: u32) -> Verdict {
        // This table takes its slot from the low bits, and the high bits are the well mixed ones.
        let (hash, round) = (hash.rotate_left(26), self.round);
        let has_room = self.table.len() < self.capacity;
        match self.table.entry(hash, |visit| visit.state == *state, |visit| visit.hash) {
            Entry::Occupied(mut entry) => {
                let old = entry.get_mut();
                let as_good =
                    (!self.by_cost || old.g <= g) && (!self.by_depth || old.depth <= depth);
                let better = self.by_cost && old.g < g || self.by_depth && old.depth < depth;
                if as_good && (better || old.round == round) {
                    return Verdict::Duplicate;
                }
                (old.g, old.depth, old.round) = (g, depth, round);
                Verdict::Kept
            }
            Entry::Vacant(entry) => {
                entry.insert(Visit { state: state.clone(), hash, g, depth, round });
                if has_room { Verdict::Kept } else { Verdict::Borrowed }
            }
        }
    }

    #[inline]
    pub(super) fn leave(&mut self, hash: u64, state: &S) {
        if let Ok(entry) = self.table.find_entry(hash.rotate_left(26), |v| v.state == *state) {
            entry.remove();
        }
    }

    #[inline]
    pub(super) fn contains(&self, hash: u64, state: &S) -> bool {
        self.table.find(hash.rotate_left(26), |visit| visit.state == *state).is_some()
    }

    /// The bytes held, if each state owns `owned`. A table that is about to grow holds its old
    /// and its new slots at once.
    pub(super) fn memory(&self, owned: usize) -> usize {
        let grows = self.table.len() + 1 >= self.table.capacity();
        self.table.allocation_size() * if grows { 3 } else { 1 } + self.table.len() * owned
    }

    /// Bounds the table to a quarter of `limit`, so that remembering never ends a search.
    pub(super) fn fit(&mut self, limit: usize, owned: usize) {
        self.capacity = self.capacity.min(limit / 4 / (4 * size_of::<Visit<S, C>>() + owned));
    }
}
