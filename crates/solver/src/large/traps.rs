//! Two kinds of trap in a line that is being placed, which distances do not show.
//!
//! Each place in the line is a bit.

/// The single gaps among the places whose tiles are `astray`, apart from the one where the `blank` is.
/// Such a gap can only be filled by moving a neighbour out again.
#[inline(always)]
pub(super) fn single_gaps(astray: u32, blank: u32) -> u32 {
    (astray & !(astray << 1) & !(astray >> 1) & !blank).count_ones()
}

/// Counts the tiles that have to leave the line, since they are in it in the wrong order. They are those
/// outside a longest increasing subsequence, which patience sorting finds.
#[derive(Default)]
pub(super) struct Leavers {
    /// The top of each pile.
    tops: u32,
    pub(super) count: u32,
}

impl Leavers {
    /// Takes the `place` of the tile whose home is next, or 0 if that tile is outside the line.
    #[inline(always)]
    pub(super) fn add(&mut self, place: u32) {
        let above = self.tops & place.wrapping_neg();
        self.count += u32::from(above != 0);
        self.tops = self.tops ^ (above & above.wrapping_neg()) | place;
    }
}
