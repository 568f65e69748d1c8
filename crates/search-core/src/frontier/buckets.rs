//! The frontier for small whole priorities.

use super::{BinaryHeap, Entry, Frontier};

/// How far above the current key an entry can be and still get a bucket.
const WINDOW: usize = 1024;
/// A search that pushes no more entries than this never sets the buckets up.
const WARM_UP: usize = 200;
/// How many better entries a new one may sink past in the current bucket.
const SINK: usize = 8;

/// A bucket for each of the next 1,024 priorities, and a binary heap for all other entries.
///
/// With small whole costs nearly every entry takes constant time. Real, huge or falling
/// priorities go to the heap, so this frontier is right for any search, and gives the same order
/// as [`BinaryHeap`].
#[derive(Clone, Debug, Default)]
pub struct Buckets {
    /// The key of the entries in `current`.
    key: u64,
    /// Sorted with the best last. A child of equal f is deeper than its parent, which was the
    /// best, so it belongs at or near the end.
    current: Vec<u64>,
    /// The unsorted entries of each key in `key + 1..key + WINDOW`, at the key modulo `WINDOW`.
    later: Vec<Vec<u64>>,
    occupied: [u64; WINDOW / 64],
    /// The least key in `later`.
    next_key: Option<u64>,
    /// Emptied buckets, for reuse.
    spare: Vec<Vec<u64>>,
    others: BinaryHeap,
    pushed: usize,
    /// The capacity of all buckets, and of the largest.
    capacity: usize,
    largest: usize,
}

impl Buckets {
    #[inline(never)]
    fn push_other(&mut self, entry: Entry) {
        self.pushed += 1;
        if self.pushed == WARM_UP {
            self.later.resize_with(WINDOW, Vec::new);
        }
        self.others.push(entry);
    }

    #[inline(always)]
    fn push_current(&mut self, entry: Entry) {
        let (rest, len) = (entry.rest(), self.current.len());
        if len > SINK && self.current[len - 1 - SINK] < rest {
            return self.push_other(entry);
        }
        if len == self.current.capacity() {
            grow(&mut self.current, &mut self.capacity, &mut self.largest);
        }
        self.current.push(rest);
        let mut at = len;
        while at > 0 && self.current[at - 1] < rest {
            self.current.swap(at - 1, at);
            at -= 1;
        }
    }

    #[inline(always)]
    fn push_later(&mut self, entry: Entry) {
        let slot = entry.key() as usize % WINDOW;
        let bucket = &mut self.later[slot];
        if bucket.len() == bucket.capacity() {
            if bucket.is_empty() {
                *bucket = self.spare.pop().unwrap_or_default();
                self.occupied[slot / 64] |= 1 << (slot % 64);
                self.next_key = Some(self.next_key.map_or(entry.key(), |key| key.min(entry.key())));
            }
            if bucket.len() == bucket.capacity() {
                grow(bucket, &mut self.capacity, &mut self.largest);
            }
        }
        bucket.push(entry.rest());
    }

    /// Makes the bucket of `key`, the least in `later`, the current one.
    fn advance(&mut self, key: u64) {
        let slot = key as usize % WINDOW;
        let bucket = std::mem::take(&mut self.later[slot]);
        self.spare.push(std::mem::replace(&mut self.current, bucket));
        self.occupied[slot / 64] &= !(1 << (slot % 64));
        self.key = key;
        sort_best_last(&mut self.current);
        let mut ahead = 0;
        self.next_key = loop {
            let at = (slot + ahead) % WINDOW;
            match self.occupied[at / 64] >> (at % 64) {
                _ if ahead >= WINDOW => break None,
                0 => ahead += 64 - at % 64,
                bits => break Some(key + (ahead as u64 + u64::from(bits.trailing_zeros()))),
            }
        };
    }

    #[inline]
    fn pop_other(&mut self) -> Option<Entry> {
        let entry = self.others.pop()?;
        // Move the window here if that keeps every bucket inside it.
        if self.current.is_empty() && (entry.key() > self.key || self.next_key.is_none()) {
            self.key = entry.key();
        }
        Some(entry)
    }
}

#[cold]
fn grow(bucket: &mut Vec<u64>, capacity: &mut usize, largest: &mut usize) {
    *capacity -= bucket.capacity();
    bucket.reserve(bucket.len().max(16));
    *capacity += bucket.capacity();
    *largest = bucket.capacity().max(*largest);
}

fn sort_best_last(bucket: &mut [u64]) {
    if bucket.len() > 1 && !bucket.is_sorted_by(|a, b| a >= b) {
        bucket.sort_unstable_by(|a, b| b.cmp(a));
    }
}

impl Frontier for Buckets {
    const SORTED: bool = true;

    #[inline(always)]
    fn push(&mut self, entry: Entry) {
        match entry.key().checked_sub(self.key) {
            _ if self.later.is_empty() => self.push_other(entry),
            Some(0) => self.push_current(entry),
            Some(ahead) if ahead < WINDOW as u64 => self.push_later(entry),
            _ => self.push_other(entry),
        }
    }

    #[inline(always)]
    fn pop(&mut self) -> Option<Entry> {
        let other = self.others.peek();
        if self.current.is_empty() {
            match self.next_key {
                Some(key) if other.is_none_or(|other| key <= other.key()) => self.advance(key),
                _ => return self.pop_other(),
            }
        }
        let best = Entry::from_parts(self.key, *self.current.last()?);
        if other.is_some_and(|other| other < best) {
            return self.pop_other();
        }
        self.current.pop();
        Some(best)
    }

    fn clear(&mut self) {
        while let Some(key) = self.next_key {
            self.current.clear();
            self.later[key as usize % WINDOW].clear();
            self.advance(key);
        }
        self.current.clear();
        self.others.clear();
    }

    #[inline]
    fn memory(&self) -> usize {
        (self.capacity + self.largest) * size_of::<u64>()
            + size_of_val(self.later.as_slice())
            + self.others.memory()
    }

    #[inline(always)]
    fn upcoming(&self) -> Option<Entry> {
        self.current.last().map(|&rest| Entry::from_parts(self.key, rest))
    }
}
