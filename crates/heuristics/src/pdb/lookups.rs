//! Following a search through the tables, one move at a time. This is where the time goes.
//!
//! One look-up is a chain of a dozen dependent loads, which the processor cannot overlap with the
//! next. So a batch goes through four short loops, each of which starts the loads of the next.

use puzzles::tiles::TileState;
use search_core::{Batch, Estimate, hints::prefetch};

use super::{
    PatternDatabase, Table,
    database::{MOST_GROUPS, MOST_SUMS},
    layout::{Blocks, place},
    table::is_nearer,
};

/// The estimate of a [`PatternDatabase`]: where each group is in its table.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Lookups {
    // A slot is split in two, so that all this stays under 128 bytes and is copied without a call.
    pub(super) wide: [u32; MOST_GROUPS],
    pub(super) narrow: [u16; MOST_GROUPS],
    pub(super) sums: [u16; MOST_SUMS],
    /// The blank's cell in the state that the slots describe.
    pub(super) blank: u16,
    pub(super) greatest: u16,
}

/// Where one group is. Of its distance, only the two low bits count.
#[derive(Clone, Copy)]
pub(super) struct Slot {
    pub(super) occupied: u32,
    pub(super) rank: u32,
    pub(super) distance: u32,
}

impl Estimate<u32> for Lookups {
    #[inline(always)]
    fn cost(&self) -> u32 {
        self.greatest.into()
    }
}

impl Lookups {
    #[inline(always)]
    fn slot(&self, group: usize) -> Slot {
        let (wide, narrow) = (self.wide[group % MOST_GROUPS], self.narrow[group % MOST_GROUPS]);
        Slot {
            occupied: wide >> 7,
            rank: (wide & 0x7C) << 14 | u32::from(narrow),
            distance: wide & 3,
        }
    }

    #[inline(always)]
    pub(super) fn set(&mut self, group: usize, Slot { occupied, rank, distance }: Slot) {
        self.wide[group % MOST_GROUPS] = occupied << 7 | rank >> 16 << 2 | distance & 3;
        self.narrow[group % MOST_GROUPS] = rank as u16;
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
pub(super) fn advance<S: TileState>(
    database: &PatternDatabase,
    batch: &mut impl Batch<S, Lookups>,
) {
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
    let (slot, blocks) = (Slot { occupied: 0, rank: 0, distance: 0 }, &Blocks::default());
    let idle = Job {
        table: &database.groups[0].table,
        blocks,
        word: 0,
        slot,
        places: [0; 2],
        blank: 0,
        group: u8::MAX,
    };
    let (mut jobs, mut reordering) = ([idle; JOBS], [0_u8; JOBS]);
    let mut first = 0;
    while first < batch.size() {
        let (count, mut reorderings) = ((JOBS / SUMS).min(batch.size() - first), 0);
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
                let (from, to, old) =
                    (group.cells[from], group.cells[to], lookups.slot(number.into()));
                let occupied = old.occupied ^ (1 << (from % 32) | 1 << (to % 32));
                let places =
                    [place(old.occupied, from.into()) as u8, place(occupied, to.into()) as u8];
                let (table, slot) = (&*group.table, Slot { occupied, ..old });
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
            let (lookups, mut greatest) = (batch.entry(first + index).1, 0);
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
    use search_core::{Heuristic, Problem};

    use super::*;
    use crate::pdb::Partition;

    #[test]
    fn the_portable_code_agrees_with_whatever_this_processor_runs() {
        let goal = Goal::Snail.board("4x4".parse().unwrap()).unwrap();
        let partition = Partition::parse("5-5-5+3-4-4-4", &goal).unwrap().with_reflections();
        let (database, mut random) = (PatternDatabase::build(&partition).unwrap(), Random::new(1));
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
