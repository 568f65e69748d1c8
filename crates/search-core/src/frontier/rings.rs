//! Rings of unsorted buckets, for [`Buckets`](super::Buckets). A bucket's place in its ring is its
//! number modulo the size of the ring, and a bitmap tells which places are occupied.

use super::{Entry, doubling_bytes};

/// A few buckets of one key each, for small whole costs. Such buckets grow huge, so each is a
/// vector, and holds its entries without their key.
#[derive(Clone, Debug, Default)]
pub(super) struct NarrowRing {
    buckets: Vec<Vec<u64>>,
    occupied: u64,
    /// Emptied buckets, for reuse.
    spare: Vec<Vec<u64>>,
    capacity: usize,
    largest: usize,
}

impl NarrowRing {
    pub(super) const BUCKETS: u64 = 64;

    #[inline(always)]
    pub(super) fn push(&mut self, entry: Entry) {
        let place = (entry.key() % Self::BUCKETS) as usize;
        match self.buckets.get_mut(place) {
            Some(bucket) if bucket.len() < bucket.capacity() => bucket.push(entry.rest()),
            _ => self.make_room(place).push(entry.rest()),
        }
    }

    #[inline(never)]
    fn make_room(&mut self, place: usize) -> &mut Vec<u64> {
        self.buckets.resize_with(Self::BUCKETS as usize, Vec::new);
        self.occupied |= 1 << place;
        let bucket = &mut self.buckets[place];
        if bucket.is_empty() {
            *bucket = self.spare.pop().unwrap_or_default();
        }
        if bucket.len() == bucket.capacity() {
            self.capacity -= bucket.capacity();
            bucket.reserve(bucket.len().max(32));
            self.capacity += bucket.capacity();
            self.largest = self.largest.max(bucket.capacity());
        }
        bucket
    }

    /// The first occupied bucket after `current`.
    #[inline(always)]
    pub(super) fn first_after(&self, current: u64) -> Option<u64> {
        let ahead = self.occupied.rotate_right((current % Self::BUCKETS) as u32);
        (ahead != 0).then(|| current + u64::from(ahead.trailing_zeros()))
    }

    /// Appends the entries of `key` to `sorted`, best last.
    #[inline(never)]
    pub(super) fn take(&mut self, key: u64, sorted: &mut Vec<Entry>) {
        let place = (key % Self::BUCKETS) as usize;
        let mut bucket = std::mem::take(&mut self.buckets[place]);
        self.occupied &= !(1 << place);
        bucket.sort_unstable_by(|a, b| b.cmp(a));
        sorted.extend(bucket.drain(..).map(|rest| Entry::from_parts(key, rest)));
        self.spare.push(bucket);
    }

    pub(super) fn clear(&mut self) {
        for bucket in self.buckets.iter_mut().filter(|bucket| !bucket.is_empty()) {
            bucket.clear();
            self.spare.push(std::mem::take(bucket));
        }
        self.occupied = 0;
    }

    /// The largest bucket may double, or be taken as whole entries.
    #[inline]
    pub(super) fn memory(&self) -> usize {
        (self.capacity + 2 * self.largest) * size_of::<u64>() + size_of_val(self.buckets.as_slice())
    }
}

const END: u32 = u32::MAX;
const WORDS: usize = (WideRing::BUCKETS / 64) as usize;

#[derive(Clone, Copy, Debug)]
struct Link {
    entry: Entry,
    next: u32,
}

#[derive(Clone, Debug)]
struct Heads {
    first: [u32; WideRing::BUCKETS as usize],
    occupied: [u64; WORDS],
}

/// Many buckets of few entries each. They are linked lists in one vector.
#[derive(Clone, Debug)]
pub(super) struct WideRing {
    heads: Option<Box<Heads>>,
    /// A bit for each word of the bitmap that is not 0.
    occupied_words: u64,
    links: Vec<Link>,
    /// The list of unused links.
    unused: u32,
}

impl Default for WideRing {
    #[inline]
    fn default() -> Self {
        Self { heads: None, occupied_words: 0, links: Vec::new(), unused: END }
    }
}

#[cold]
fn empty_heads() -> Box<Heads> {
    Box::new(Heads { first: [END; WideRing::BUCKETS as usize], occupied: [0; WORDS] })
}

impl WideRing {
    pub(super) const BUCKETS: u64 = 4096;

    #[inline(always)]
    pub(super) fn push(&mut self, bucket: u64, entry: Entry) {
        let heads = self.heads.get_or_insert_with(empty_heads);
        let place = (bucket % Self::BUCKETS) as usize;
        let link = Link { entry, next: heads.first[place] };
        if let Some(unused) = self.links.get_mut(self.unused as usize) {
            heads.first[place] = self.unused;
            self.unused = std::mem::replace(unused, link).next;
        } else {
            heads.first[place] = self.links.len() as u32;
            self.links.push(link);
        }
        heads.occupied[place / 64] |= 1 << (place % 64);
        self.occupied_words |= 1 << (place / 64);
    }

    /// The first occupied bucket after `current`.
    #[inline(always)]
    pub(super) fn first_after(&self, current: u64) -> Option<u64> {
        let heads = self.heads.as_ref().filter(|_| self.occupied_words != 0)?;
        let place = (current % Self::BUCKETS) as usize;
        let in_word = heads.occupied[place / 64] >> (place % 64);
        if in_word != 0 {
            return Some(current + u64::from(in_word.trailing_zeros()));
        }
        let later_words = self.occupied_words & (!1 << (place / 64));
        let words = if later_words != 0 { later_words } else { self.occupied_words };
        let word = words.trailing_zeros() as usize % WORDS;
        let next = word * 64 + heads.occupied[word].trailing_zeros() as usize;
        Some(current + next.wrapping_sub(place) as u64 % Self::BUCKETS)
    }

    /// Appends the entries of `bucket` to `sorted`, best last.
    #[inline(always)]
    pub(super) fn take(&mut self, bucket: u64, sorted: &mut Vec<Entry>) {
        let Some(heads) = &mut self.heads else { return };
        let place = (bucket % Self::BUCKETS) as usize;
        heads.occupied[place / 64] &= !(1 << (place % 64));
        self.occupied_words &= !(u64::from(heads.occupied[place / 64] == 0) << (place / 64));
        let first = sorted.len();
        let mut at = std::mem::replace(&mut heads.first[place], END);
        while let Some(link) = self.links.get_mut(at as usize) {
            sorted.push(link.entry);
            let next = std::mem::replace(&mut link.next, self.unused);
            self.unused = at;
            at = next;
        }
        sorted[first..].sort_unstable_by(|a, b| b.cmp(a));
    }

    pub(super) fn clear(&mut self) {
        if let Some(heads) = self.heads.as_mut().filter(|_| self.occupied_words != 0) {
            heads.first.fill(END);
            heads.occupied.fill(0);
        }
        self.occupied_words = 0;
        self.links.clear();
        self.unused = END;
    }

    #[inline]
    pub(super) fn memory(&self) -> usize {
        doubling_bytes::<Link>(self.links.len(), self.links.capacity())
            + self.heads.as_deref().map_or(0, size_of_val)
    }
}
