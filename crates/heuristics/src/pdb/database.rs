//! Tables as a heuristic.

use std::{ops::ControlFlow, sync::Arc};

use puzzles::{Direction, tiles::TileState};
use search_core::{Batch, Heuristic, Promise};

use super::{
    Partition, Pattern, PdbError, Table,
    layout::{cells_of, place},
    lookups::{Lookups, Slot, advance},
    orders::rank,
    pattern::MOST_TILES,
};

pub(super) const MOST_GROUPS: usize = 16;
pub(super) const MOST_SUMS: usize = 6;

/// The consistent heuristic of a [`Partition`] and its tables. Clones share the tables.
///
/// A search pays one prefetched memory access for each way of the partition. An estimate from
/// scratch costs a few hundred.
#[derive(Clone, Debug)]
pub struct PatternDatabase {
    partition: Partition,
    pub(super) groups: Vec<Group>,
    /// For each tile, its group in each way, if it has one.
    pub(super) groups_of: [[u8; MOST_SUMS]; 32],
    pub(super) sums: usize,
}

#[derive(Clone, Debug)]
pub(super) struct Group {
    pub(super) table: Arc<Table>,
    /// Each cell of the board, in the table's orientation.
    pub(super) cells: [u8; 32],
    /// The place of each of its tiles in the order at home.
    labels: [Option<u8>; 32],
    pub(super) sum: usize,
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
            let table = tables.iter().find(|table| table.pattern == pattern);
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

    /// The sums whose greatest is the estimate `lookups`: one for each way of the partition.
    #[inline]
    pub fn sums<'a>(&self, lookups: &'a Lookups) -> &'a [u16] {
        &lookups.sums[..self.sums]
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
        let (wide, narrow, sums) = Default::default();
        let mut lookups = Lookups { wide, narrow, sums, blank: state.blank() as u16, greatest: 0 };
        for (number, group) in self.groups.iter().enumerate() {
            let members = (0..self.partition.goal().size().cells()).filter_map(|cell| {
                Some((usize::from(group.cells[cell]), group.labels[state.tile(cell) % 32]?))
            });
            let (occupied, mut order) =
                (members.clone().map(|(cell, _)| 1 << cell).sum(), [0; MOST_TILES]);
            members.for_each(|(cell, label)| order[place(occupied, cell)] = label);
            let rank = rank(&order[..group.table.pattern.tiles()]);
            let distance = group.table.distance(occupied, group.cells[state.blank()].into(), rank);
            lookups.set(number, Slot { occupied, rank, distance });
            lookups.sums[group.sum] += distance as u16;
        }
        Lookups { greatest: lookups.sums.into_iter().fold(0, u16::max), ..lookups }
    }

    fn promise(&self) -> Promise {
        Promise::Consistent
    }

    /// Only copies. Changing the copy before the search has moved it into place would stall.
    #[inline(always)]
    fn update(&self, _: &S, before: &Lookups, _: &Direction, _: &S) -> Lookups {
        before.clone()
    }

    #[inline(always)]
    fn finish(&self, batch: &mut impl Batch<S, Lookups>) {
        advance(self, batch);
    }
}
