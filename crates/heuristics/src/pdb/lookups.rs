//! Where a state stands in each table of a database.

use search_core::Estimate;

pub(super) const MOST_GROUPS: usize = 16;
pub(super) const MOST_SUMS: usize = 6;

/// The estimate of a [`PatternDatabase`](super::PatternDatabase): where each group is in its table.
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
    pub(super) fn slot(&self, group: usize) -> Slot {
        let wide = self.wide[group % MOST_GROUPS];
        let narrow = self.narrow[group % MOST_GROUPS];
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
