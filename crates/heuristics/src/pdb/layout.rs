//! Where the entries of a table are: a *block* of all k! orders for each set of occupied cells and
//! each free region that the blank can be in. Sets of cells are bit masks.

use std::sync::{Arc, Mutex, PoisonError, Weak};

use puzzles::Size;
use search_core::hints::{huge_pages, prefetch};

use super::orders::Orders;

/// A set's number is looked up in two parts: its cells below this one, and the rest.
const LOW: usize = 13;

pub(super) fn cells_of(set: u32) -> impl Iterator<Item = usize> + Clone {
    let rests = std::iter::successors(Some(set), |&rest| Some(rest & rest.wrapping_sub(1)));
    rests.take_while(|&rest| rest != 0).map(|rest| rest.trailing_zeros() as usize)
}

/// The place of `cell` among the cells of `set`.
#[inline(always)]
pub(super) fn place(set: u32, cell: usize) -> usize {
    (set & !(u32::MAX << (cell % 32))).count_ones() as usize
}

/// A board, for work on whole sets of cells.
#[derive(Clone, Copy, Debug)]
pub(super) struct Plane {
    width: usize,
    all: u32,
    left_edge: u32,
}

impl Plane {
    pub(super) fn new(size: Size) -> Self {
        let left_edge = (0..size.height()).map(|row| 1 << (row * size.width())).sum();
        Self { width: size.width(), all: (1 << size.cells()) - 1, left_edge }
    }

    #[inline]
    fn beside(self, set: u32) -> u32 {
        let sideways = (set & !self.left_edge) >> 1 | (set << 1) & !self.left_edge;
        (sideways | set << self.width | set >> self.width) & self.all
    }

    /// The free cells that the blank can reach from `cell`.
    #[inline]
    pub(super) fn region(self, occupied: u32, cell: usize) -> u32 {
        let mut region = 1 << cell;
        loop {
            let grown = region | self.beside(region) & !occupied;
            if grown == std::mem::replace(&mut region, grown) {
                return region;
            }
        }
    }

    /// The free regions, by their lowest cells.
    pub(super) fn regions(self, occupied: u32) -> impl Iterator<Item = u32> {
        let mut left = self.all & !occupied;
        std::iter::from_fn(move || {
            let region = self.region(occupied, cells_of(left).next()?);
            left &= !region;
            Some(region)
        })
    }

    /// Each way for a tile to slide into `region`: the cell that it leaves, and the one it takes.
    #[inline]
    pub(super) fn slides(self, occupied: u32, region: u32) -> impl Iterator<Item = (usize, usize)> {
        let into =
            move |from: usize| cells_of(self.beside(1 << from) & region).map(move |to| (from, to));
        cells_of(self.beside(region) & occupied).flat_map(into)
    }
}

#[derive(Debug)]
pub(super) struct Layout {
    size: Size,
    tiles: usize,
    pub(super) plane: Plane,
    pub(super) orders: Orders,
    /// The words of one block, at a bit an entry.
    pub(super) words: usize,
    pub(super) blocks: usize,
    low: Box<[u16; 1 << LOW]>,
    high: Box<[u32; 1 << 12]>,
    sets: Vec<Blocks>,
}

/// The blocks of one set: four bits for each cell with the number of its region, then the number
/// of the first block.
#[derive(Debug, Default)]
pub(super) struct Blocks([u32; 4]);

impl Blocks {
    #[inline(always)]
    pub(super) fn with_blank(&self, blank: usize) -> usize {
        ((self.0[3] >> 8) + (self.0[blank / 8 % 4] >> (blank % 8 * 4) & 15)) as usize
    }
}

/// All sets of `tiles` out of `cells`, in rising order.
fn sets(cells: usize, tiles: usize) -> impl Iterator<Item = u32> {
    let next = |&set: &u32| {
        let carried = set + (set & set.wrapping_neg());
        Some(carried | (set ^ carried) >> (2 + set.trailing_zeros()))
    };
    std::iter::successors(Some((1 << tiles) - 1), next).take_while(move |set| set >> cells == 0)
}

impl Layout {
    /// The layout for `tiles` tiles. Tables that are alive share one, which spares the cache.
    pub(super) fn shared(size: Size, tiles: usize) -> Arc<Self> {
        static ALIVE: Mutex<Vec<Weak<Layout>>> = Mutex::new(Vec::new());
        let mut alive = ALIVE.lock().unwrap_or_else(PoisonError::into_inner);
        alive.retain(|layout| layout.strong_count() > 0);
        let known =
            alive.iter().filter_map(Weak::upgrade).find(|l| (l.size, l.tiles) == (size, tiles));
        known.unwrap_or_else(|| {
            let layout = Arc::new(Self::new(size, tiles));
            alive.push(Arc::downgrade(&layout));
            layout
        })
    }

    fn new(size: Size, tiles: usize) -> Self {
        let plane = Plane::new(size);
        let orders = Orders::new(tiles, size.width());
        let (mut low, mut high) = (Box::new([0; 1 << LOW]), Box::new([u32::MAX; 1 << 12]));
        let mut entries = Vec::with_capacity(sets(size.cells(), tiles).count());
        let mut blocks = 0;
        huge_pages(&entries);
        for (number, set) in (0..).zip(sets(size.cells(), tiles)) {
            let first = &mut high[set as usize >> LOW];
            *first = number.min(*first);
            low[set as usize % (1 << LOW)] = (number - *first) as u16;
            let mut entry = (blocks as u128) << 104;
            for (number, region) in (0..).zip(plane.regions(set)) {
                cells_of(region)
                    .filter(|_| number > 0)
                    .for_each(|cell| entry |= number << (4 * cell));
                blocks += 1;
            }
            entries.push(Blocks([0, 32, 64, 96].map(|shift| (entry >> shift) as u32)));
        }
        let words = orders.count.div_ceil(64);
        Self { size, tiles, plane, orders, words, blocks, low, high, sets: entries }
    }

    /// The blocks for tiles on the cells `occupied`. They are prefetched, not read.
    #[inline(always)]
    pub(super) fn blocks_of(&self, occupied: u32) -> &Blocks {
        let (high, low) = ((occupied as usize >> LOW) % (1 << 12), occupied as usize % (1 << LOW));
        let number = self.high[high] as usize + usize::from(self.low[low]);
        prefetch(&self.sets, number);
        &self.sets[number]
    }

    /// The block for tiles on the cells `occupied`, and the blank on `blank`.
    #[inline(always)]
    pub(super) fn block(&self, occupied: u32, blank: usize) -> usize {
        self.blocks_of(occupied).with_blank(blank)
    }

    /// The occupied cells and the blank's region of every block, in order.
    pub(super) fn all_blocks(&self) -> impl Iterator<Item = (u32, u32)> {
        let regions = |set| self.plane.regions(set).map(move |region| (set, region));
        sets(self.size.cells(), self.tiles).flat_map(regions)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn blocks_are_numbered_without_gap_or_overlap() {
        for (size, tiles) in
            [("3x3", 4), ("2x5", 6), ("4x4", 8), ("5x5", 4), ("7x1", 3), ("2x2", 3)]
        {
            let layout = Layout::new(size.parse().unwrap(), tiles);
            assert_eq!(layout.all_blocks().count(), layout.blocks);
            for (number, (set, region)) in layout.all_blocks().enumerate() {
                assert!(cells_of(region).all(|blank| layout.block(set, blank) == number));
            }
        }
    }
}
