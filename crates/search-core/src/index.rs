//! Finding the stored node of a state.

use crate::hints::{huge_pages, prefetch};

/// Tables up to this many slots fit the processor's caches. They are kept sparse, for short
/// probes; larger ones are filled further, to save memory.
pub(crate) const SMALL: usize = 1 << 20;

/// An open-addressing table of node numbers. It holds no states: a slot is a node number plus
/// one, with bits of the hash in whatever high bits that leaves free, so that a probe rarely
/// looks at a node in vain. With a perfect rank it is a plain array, and the "hash" is the rank.
#[derive(Debug, Default)]
pub(crate) struct Index {
    slots: Vec<u32>,
    /// The bits of a slot that hold the node number.
    node_bits: u32,
    shift: u32,
    ranked: bool,
    /// The number of nodes at which the table must grow.
    pub(crate) room: usize,
}

/// Where a state is, or would go.
#[derive(Clone, Copy)]
pub(crate) struct Probe {
    slot: usize,
    tag: u32,
    pub(crate) node: Option<u32>,
}

impl Index {
    /// The most nodes that an index can number.
    pub(crate) const MOST_NODES: usize = (23 << 27) - 1;

    /// An index of nodes whose states are all different, and have these `hashes`.
    pub(crate) fn of(hashes: impl ExactSizeIterator<Item = u64>) -> Self {
        let mut index = Self::default();
        index.reset((hashes.len() / 2 * 3 + 8).next_power_of_two(), false);
        for (node, hash) in (0..).zip(hashes) {
            if let Some(probe) = index.probe(hash, |_| false) {
                index.set(probe, node);
            }
        }
        index
    }

    #[inline(always)]
    pub(crate) fn is_ranked(&self) -> bool {
        self.ranked
    }

    /// The number of slots; 0 for a small array of ranks, whose reads are too local to prefetch.
    #[inline(always)]
    pub(crate) fn size(&self) -> usize {
        if self.ranked && self.slots.len() <= SMALL { 0 } else { self.slots.len() }
    }

    #[inline]
    pub(crate) fn memory(&self) -> usize {
        self.slots.capacity() * size_of::<u32>()
    }

    /// The number of slots that the next size of table has.
    fn next_size(&self) -> usize {
        match self.slots.len() {
            0 => 256,
            len if len < SMALL => len * 4,
            len => len * 2,
        }
    }

    /// Empties the table and gives it `size` slots: one for each rank, or else a power of two.
    #[inline]
    pub(crate) fn reset(&mut self, size: usize, ranked: bool) {
        if size <= self.slots.capacity() {
            self.slots.clear();
            self.slots.resize(size, 0);
        } else {
            // The old table goes first, so that both are never held at once.
            self.slots = Vec::new();
            self.slots = vec![0; size];
            if !ranked {
                huge_pages(&self.slots);
            }
        }
        self.ranked = ranked;
        (self.node_bits, self.shift, self.room) = match size {
            _ if ranked => (u32::MAX, 0, Self::MOST_NODES),
            0 => (0, 0, 0),
            _ => {
                let room = if size <= SMALL { size / 4 } else { size / 32 * 23 };
                ((size - 1) as u32, 64 - size.ilog2(), room.min(Self::MOST_NODES))
            }
        };
    }

    /// Whether this is a ranked table of `size` slots that holds none of its `nodes` any more.
    pub(crate) fn is_clear(&self, size: usize, nodes: usize) -> bool {
        self.ranked && self.slots.len() == size && nodes == 0
    }

    pub(crate) fn clear_ranks(&mut self, ranks: impl Iterator<Item = usize>) {
        for rank in ranks {
            if let Some(slot) = self.slots.get_mut(rank) {
                *slot = 0;
            }
        }
    }

    /// Moves to the next size and files all `nodes` again, the newest of equal states last.
    /// Returns `false`, and changes nothing, if that needs more than `spare` further bytes.
    pub(crate) fn grow<N, S: PartialEq>(
        &mut self,
        nodes: &[N],
        state: impl Fn(&N) -> &S,
        hash: impl Fn(&S) -> u64,
        spare: Option<usize>,
    ) -> bool {
        const AHEAD: usize = 16;
        let size = self.next_size();
        let more = (size * size_of::<u32>()).saturating_sub(self.memory());
        if nodes.len() >= Self::MOST_NODES || spare.is_some_and(|spare| more > spare) {
            return false;
        }
        self.reset(size, false);
        let mut hashes = [0; AHEAD];
        for ahead in 0..nodes.len() + if nodes.is_empty() { 0 } else { AHEAD } {
            if let Some(number) = ahead.checked_sub(AHEAD) {
                let is_it = |other: u32| state(&nodes[other as usize]) == state(&nodes[number]);
                if let Some(probe) = self.probe(hashes[ahead % AHEAD], is_it) {
                    self.set(probe, number as u32);
                }
            }
            if let Some(node) = nodes.get(ahead) {
                hashes[ahead % AHEAD] = hash(state(node));
                self.prefetch(hashes[ahead % AHEAD]);
            }
        }
        true
    }

    #[inline(always)]
    pub(crate) fn prefetch(&self, hash: u64) {
        prefetch(&self.slots, (hash >> self.shift) as usize);
    }

    /// The node in the slot where a probe for `hash` begins, or `u32::MAX` if there is none. It is
    /// usually the node that the probe would find.
    #[inline(always)]
    pub(crate) fn first_candidate(&self, hash: u64) -> u32 {
        let slot = self.slots.get((hash >> self.shift) as usize).copied().unwrap_or(0);
        (slot & self.node_bits).wrapping_sub(1)
    }

    /// Looks for a node that `is_it` accepts. `None` for a rank that is out of range.
    #[inline(always)]
    pub(crate) fn probe(&self, hash: u64, is_it: impl Fn(u32) -> bool) -> Option<Probe> {
        let mut slot = (hash >> self.shift) as usize;
        if self.ranked {
            return Some(Probe { slot, tag: 0, node: self.slots.get(slot)?.checked_sub(1) });
        }
        let tag = hash as u32 & !self.node_bits;
        loop {
            let found = *self.slots.get(slot)?;
            if found == 0 {
                return Some(Probe { slot, tag, node: None });
            }
            if found & !self.node_bits == tag && is_it((found ^ tag) - 1) {
                return Some(Probe { slot, tag, node: Some((found ^ tag) - 1) });
            }
            slot = (slot + 1) & self.node_bits as usize;
        }
    }

    #[inline(always)]
    pub(crate) fn set(&mut self, probe: Probe, node: u32) {
        self.slots[probe.slot] = probe.tag | (node + 1);
    }
}
