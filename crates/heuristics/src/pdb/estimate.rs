//! Following a search through the tables, one move at a time. This is where the time goes.
//!
//! One look-up is a chain of a dozen dependent loads, which the processor cannot overlap with the
//! next. So a batch goes through four short loops, each of which starts the loads of the next.

use puzzles::{Direction, tiles::TileState};
use search_core::{Batch, Heuristic, Promise, hints::prefetch};

use super::{
    PatternDatabase, Table,
    layout::{Blocks, place},
    lookups::{Lookups, MOST_SUMS, Slot},
    orders::{MOST_TILES, rank},
    table::is_nearer,
};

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
            let occupied = members.clone().map(|(cell, _)| 1 << cell).sum();
            let mut order = [0; MOST_TILES];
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

/// One look-up on its way.
#[derive(Clone, Copy)]
struct Job<'a> {
    table: &'a Table,
    blocks: &'a Blocks,
    word: usize,
    slot: Slot,
    /// The place in the order that the tile leaves, and the one that it takes.
    places: [u8; 2],
    blank: u8,
    group: u8,
}

/// Brings each estimate of `batch` from its parent's state to its own.
#[inline(always)]
#[allow(unsafe_code)]
fn advance<S: TileState>(database: &PatternDatabase, batch: &mut impl Batch<S, Lookups>) {
    #[cfg(target_arch = "x86_64")]
    if is_x86_feature_detected!("popcnt") && is_x86_feature_detected!("bmi2") {
        #[target_feature(enable = "popcnt,bmi2")]
        fn with_bit_instructions<S: TileState>(
            database: &PatternDatabase,
            batch: &mut impl Batch<S, Lookups>,
        ) {
            advance_portably(database, batch);
        }
        // SAFETY: the processor has just been found to have both features.
        return unsafe { with_bit_instructions(database, batch) };
    }
    advance_portably(database, batch);
}

#[inline(always)]
fn advance_portably<S: TileState>(database: &PatternDatabase, batch: &mut impl Batch<S, Lookups>) {
    match (batch.size(), database.sums) {
        (0, _) => {}
        (..=4, ..=2) => in_lots::<S, 8, 2>(database, batch),
        (_, ..=2) => in_lots::<S, 64, 2>(database, batch),
        (_, ..=4) => in_lots::<S, 64, 4>(database, batch),
        _ => in_lots::<S, 64, MOST_SUMS>(database, batch),
    }
}

#[inline(always)]
fn in_lots<S: TileState, const JOBS: usize, const SUMS: usize>(
    database: &PatternDatabase,
    batch: &mut impl Batch<S, Lookups>,
) {
    let slot = Slot { occupied: 0, rank: 0, distance: 0 };
    let blocks = &Blocks::default();
    let idle = Job {
        table: &database.groups[0].table,
        blocks,
        word: 0,
        slot,
        places: [0; 2],
        blank: 0,
        group: u8::MAX,
    };
    let mut jobs = [idle; JOBS];
    let mut reordering = [0_u8; JOBS];
    let mut first = 0;
    while first < batch.size() {
        let count = (JOBS / SUMS).min(batch.size() - first);
        let mut reorderings = 0;
        for index in 0..count {
            let (state, lookups) = batch.entry(first + index);
            let (from, to) = (state.blank() % 32, usize::from(lookups.blank) % 32);
            lookups.blank = from as u16;
            for (sum, &number) in database.groups_of[state.tile(to) % 32][..SUMS].iter().enumerate()
            {
                let at = (index * SUMS + sum) % JOBS;
                let Some(group) = database.groups.get(usize::from(number)) else {
                    jobs[at] = idle;
                    continue;
                };
                let from = group.cells[from];
                let to = group.cells[to];
                let old = lookups.slot(number.into());
                let occupied = old.occupied ^ (1 << (from % 32) | 1 << (to % 32));
                let places =
                    [place(old.occupied, from.into()) as u8, place(occupied, to.into()) as u8];
                let table = &*group.table;
                let slot = Slot { occupied, ..old };
                let blocks = table.layout.blocks_of(occupied);
                jobs[at] = Job { table, blocks, word: 0, slot, places, blank: from, group: number };
                reordering[reorderings % JOBS] = at as u8;
                reorderings += usize::from(places[0] != places[1]);
            }
        }
        for &at in &reordering[..reorderings] {
            let Job { table, slot, places, .. } = &mut jobs[usize::from(at) % JOBS];
            slot.rank = table.layout.orders.moved(slot.rank, places[0].into(), places[1].into());
        }
        for job in &mut jobs[..count * SUMS] {
            job.word = job.table.word(job.blocks.with_blank(job.blank.into()), job.slot.rank);
            prefetch(&job.table.bits, job.word);
        }
        for (index, jobs) in jobs.as_chunks::<SUMS>().0[..count].iter().enumerate() {
            let lookups = batch.entry(first + index).1;
            let mut greatest = 0;
            for (sum, &Job { table, word, slot, group, .. }) in jobs.iter().enumerate() {
                if group != u8::MAX {
                    let change =
                        1 - 2 * i16::from(is_nearer(table.bits[word], slot.rank, slot.distance));
                    let distance = slot.distance.wrapping_add_signed(change.into());
                    lookups.set(group.into(), Slot { distance, ..slot });
                    // Only on an unsolvable board can a sum wrap, and any estimate suits that.
                    lookups.sums[sum] = lookups.sums[sum].wrapping_add_signed(change);
                }
                greatest = lookups.sums[sum].max(greatest);
            }
            lookups.greatest = greatest;
        }
        first += count;
    }
}

#[cfg(test)]
mod tests {
    use puzzles::{Random, tiles::Goal};
    use search_core::Problem;

    use super::*;
    use crate::pdb::Partition;

    #[test]
    fn the_portable_code_agrees_with_whatever_this_processor_runs() {
        let goal = Goal::Snail.board("4x4".parse().unwrap()).unwrap();
        let partition = Partition::parse("5-5-5+3-4-4-4", &goal).unwrap().with_reflections();
        let database = PatternDatabase::build(&partition).unwrap();
        let mut random = Random::new(1);
        let puzzle = puzzles::tiles::SlidingTiles::new(&goal).unwrap();
        for board in (0..200).map(|_| random.board(&goal)) {
            let flow = puzzle.successors(&board, |_, child, _| {
                let [mut chosen, mut portable] = [(); 2].map(|()| database.estimate(&board));
                advance(&database, &mut (&child, &mut chosen));
                advance_portably(&database, &mut (&child, &mut portable));
                assert!(chosen == portable && chosen == database.estimate(&child));
                Ok(())
            });
            assert!(flow.is_ok());
        }
    }
}
