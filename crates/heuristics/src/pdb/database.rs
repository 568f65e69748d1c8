//! Tables as a heuristic.

use std::{ops::ControlFlow, sync::Arc};

use puzzles::tiles::TileState;

use super::{
    Partition, Pattern, PdbError, Table,
    layout::{cells_of, place},
    lookups::{Lookups, MOST_SUMS},
};

/// The consistent heuristic of a [`Partition`] and its tables. Clones share the tables.
///
/// A search pays one prefetched memory access for each split of the partition. An estimate from
/// scratch costs a few hundred.
#[derive(Clone, Debug)]
pub struct PatternDatabase {
    pub(super) partition: Partition,
    pub(super) groups: Vec<Group>,
    /// For each tile, its group in each split, if it has one.
    pub(super) groups_of: [[u8; MOST_SUMS]; 32],
    pub(super) sums: usize,
}

#[derive(Clone, Debug)]
pub(super) struct Group {
    pub(super) table: Arc<Table>,
    /// Each cell of the board, in the table's orientation.
    pub(super) cells: [u8; 32],
    /// The place of each of its tiles in the order at home.
    pub(super) labels: [Option<u8>; 32],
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
        let goal = partition.goal();
        let size = partition.goal().size();
        let mut groups = Vec::new();
        let mut groups_of = [[u8::MAX; MOST_SUMS]; 32];
        for (sum, &homes) in partition
            .splits
            .iter()
            .enumerate()
            .flat_map(|(sum, direction)| direction.iter().map(move |g| (sum, g)))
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
        Ok(Self { partition: partition.clone(), groups, groups_of, sums: partition.splits.len() })
    }

    /// The sums whose greatest is the estimate `lookups`: one for each split of the partition.
    #[inline]
    pub fn sums<'a>(&self, lookups: &'a Lookups) -> &'a [u16] {
        &lookups.sums[..self.sums]
    }

    /// Its partition.
    pub fn partition(&self) -> &Partition {
        &self.partition
    }
}
