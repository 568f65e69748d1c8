//! Tables as a heuristic.

use std::{ops::ControlFlow, sync::Arc};

use puzzles::{Direction, tiles::TileState};
use search_core::{Batch, Estimate, Heuristic, Promise, hints::prefetch};

use super::{
    Partition, Pattern, PdbError, Table,
    layout::{cells_of, place},
    orders::rank,
    pattern::MOST_TILES,
};

pub(super) const MOST_GROUPS: usize = 16;
pub(super) const MOST_SUMS: usize = 6;
/// A slot's second word holds the rank in this many low bits, and the distance above them.
const RANK_BITS: u32 = 22;

/// The consistent heuristic of a [`Partition`] and its tables. Clones share the tables.
///
/// A search pays one prefetched memory access for each way of the partition. An estimate from
/// scratch costs a few hundred.
#[derive(Clone, Debug)]
pub struct PatternDatabase {
    partition: Partition,
    groups: Vec<Group>,
    /// For each tile, its group in each way, if it has one.
    groups_of: [[u8; MOST_SUMS]; 32],
    sums: usize,
}

#[derive(Clone, Debug)]
struct Group {
    table: Arc<Table>,
    /// Each cell of the board, in the table's orientation.
    cells: [u8; 32],
    /// The place of each of its tiles in the order at home.
    labels: [Option<u8>; 32],
    sum: usize,
}

/// The estimate of a [`PatternDatabase`]: where each group is in its table.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Lookups {
    /// The occupied cells; the rank and the distance.
    slots: [[u32; 2]; MOST_GROUPS],
    /// Between `update` and `finish`: the word to read for each sum, and the tile that moved.
    words: [u32; MOST_SUMS],
    sums: [u16; MOST_SUMS],
    tile: u16,
    greatest: u16,
}

impl Estimate<u32> for Lookups {
    #[inline(always)]
    fn cost(&self) -> u32 {
        self.greatest.into()
    }
}

impl Lookups {
    /// The estimate of each way of the partition, reflections last, and then zeros.
    pub fn sums(&self) -> &[u16] {
        &self.sums
    }
}

impl PatternDatabase {
    /// Builds the tables of `partition`, in memory.
    pub fn build(partition: &Partition) -> Result<Self, PdbError> {
        Self::from_tables(partition, |pattern| {
            Table::build(pattern, |_| ControlFlow::Continue(())).map(Arc::new)
        })
    }

    /// The database whose tables come from `table`, which is asked once for each of
    /// [`Partition::patterns`].
    pub fn from_tables<E: From<PdbError>>(
        partition: &Partition,
        table: impl FnMut(&Pattern) -> Result<Arc<Table>, E>,
    ) -> Result<Self, E> {
        let tables = partition.patterns().iter().map(table).collect::<Result<Vec<_>, E>>()?;
        let (goal, size) = (partition.goal(), partition.goal().size());
        let (mut groups, mut groups_of) = (Vec::new(), [[u8::MAX; MOST_SUMS]; 32]);
        for (sum, &homes) in partition
            .ways
            .iter()
            .enumerate()
            .flat_map(|(sum, way)| way.iter().map(move |g| (sum, g)))
        {
            let (pattern, symmetry) = Pattern::standard(size, homes, goal.blank());
            let table =
                tables.iter().find(|table| table.pattern == pattern && table.bits.len() >> 32 == 0);
            let table = table
                .ok_or_else(|| PdbError::Partition(format!("there is no table for {pattern}")))?;
            let cells = std::array::from_fn(|cell| symmetry.cell(size, cell % size.cells()) as u8);
            let mut labels = [None; 32];
            for home in cells_of(homes) {
                labels[goal.tile(home)] = Some(place(pattern.homes, cells[home].into()) as u8);
                groups_of[goal.tile(home)][sum] = groups.len() as u8;
            }
            groups.push(Group { table: Arc::clone(table), cells, labels, sum });
        }
        Ok(Self { partition: partition.clone(), groups, groups_of, sums: partition.ways.len() })
    }

    /// Its partition.
    pub fn partition(&self) -> &Partition {
        &self.partition
    }
}

impl<S: TileState> Heuristic<S, Direction, u32> for PatternDatabase {
    type Estimate = Lookups;
    const BATCHED: bool = true;

    fn estimate(&self, state: &S) -> Lookups {
        let (mut slots, mut sums) = ([[0; 2]; MOST_GROUPS], [0; MOST_SUMS]);
        for (group, slot) in self.groups.iter().zip(&mut slots) {
            let members = (0..self.partition.goal().size().cells()).filter_map(|cell| {
                Some((usize::from(group.cells[cell]), group.labels[state.tile(cell) % 32]?))
            });
            let (occupied, mut order) =
                (members.clone().map(|(cell, _)| 1 << cell).sum(), [0; MOST_TILES]);
            members.for_each(|(cell, label)| order[place(occupied, cell)] = label);
            let rank = rank(&order[..group.table.pattern.tiles()]);
            let distance = group.table.distance(occupied, group.cells[state.blank()].into(), rank);
            *slot = [occupied, distance << RANK_BITS | rank];
            sums[group.sum] += distance as u16;
        }
        Lookups {
            slots,
            words: [0; MOST_SUMS],
            sums,
            tile: 0,
            greatest: sums.into_iter().fold(0, u16::max),
        }
    }

    fn promise(&self) -> Promise {
        Promise::Consistent
    }

    #[inline(always)]
    fn update(&self, parent: &S, before: &Lookups, _: &Direction, child: &S) -> Lookups {
        let (from, to) = (child.blank() % 32, parent.blank() % 32);
        let (tile, mut after) = (child.tile(to) % 32, before.clone());
        after.tile = tile as u16;
        for (word, &number) in after.words.iter_mut().zip(&self.groups_of[tile]).take(self.sums) {
            let Some(Group { table, cells, .. }) = self.groups.get(usize::from(number)) else {
                continue;
            };
            let (from, to) = (cells[from].into(), cells[to].into());
            let [occupied, packed] = before.slots[usize::from(number) % MOST_GROUPS];
            let old = packed % (1 << RANK_BITS);
            let (occupied, rank) = table.slide(occupied, old, from, to);
            after.slots[usize::from(number) % MOST_GROUPS] = [occupied, packed - old + rank];
            *word = table.word(occupied, from, rank) as u32;
            prefetch(&table.bits, *word as usize);
        }
        after
    }

    #[inline(always)]
    fn finish(&self, batch: &mut impl Batch<S, Lookups>) {
        for index in 0..batch.size() {
            let Lookups { slots, words, sums, tile, greatest } = batch.entry(index).1;
            let numbers = &self.groups_of[usize::from(*tile) % 32];
            let mut most = 0;
            for ((sum, &word), &number) in sums.iter_mut().zip(&*words).zip(numbers).take(self.sums)
            {
                if let Some(Group { table, .. }) = self.groups.get(usize::from(number)) {
                    let packed = &mut slots[usize::from(number) % MOST_GROUPS][1];
                    let is_nearer = table.is_nearer(word as usize, *packed, *packed >> RANK_BITS);
                    let change = 1 - 2 * i16::from(is_nearer);
                    *packed = packed.wrapping_add_signed(i32::from(change) << RANK_BITS);
                    // Only on an unsolvable board can a sum try to leave its range.
                    *sum = sum.saturating_add_signed(change);
                }
                most = most.max(*sum);
            }
            *greatest = most;
        }
    }
}
