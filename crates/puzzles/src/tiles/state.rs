//! Boards as a search holds them.

use std::{fmt::Debug, hash::Hash};

use super::Board;
use crate::Size;

/// A board in a search: [`Packed16`], [`Packed25`], or a [`Board`] itself for any size. It cannot
/// be implemented outside this crate.
pub trait TileState: Clone + Debug + Eq + Hash + Send + Sync + sealed::Sealed + 'static {
    /// The most cells that it can hold.
    const MOST_CELLS: usize;

    /// The narrowest integer that holds any estimate of the moves on such a board. Narrow
    /// estimates make stored nodes smaller.
    type Count: Copy + Debug + Default + Eq + Into<u32> + Send + Sync;

    /// `moves` as a [`Count`](Self::Count).
    fn count(moves: u32) -> Self::Count;

    /// The tile in `cell`, which must be on the board; 0 for the blank.
    fn tile(&self, cell: usize) -> usize;

    /// The cell of the blank.
    fn blank(&self) -> usize;
}

pub(super) mod sealed {
    use super::{Board, Size};

    pub trait Sealed {
        fn pack(board: &Board) -> Self;
        fn unpack(&self, size: Size) -> Board;
        /// The state after the tile in `cell` slides into `blank`.
        fn slid(&self, blank: usize, cell: usize) -> Self;
        fn owned_bytes(&self) -> usize {
            0
        }
    }
}

macro_rules! packed_state {
    ($(#[$doc:meta])* $name:ident($word:ty), $cells:literal cells of $bits:literal bits) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name($word);

        impl TileState for $name {
            const MOST_CELLS: usize = $cells;
            type Count = u16;

            #[inline(always)]
            fn count(moves: u32) -> u16 {
                moves as u16
            }

            #[inline(always)]
            fn tile(&self, cell: usize) -> usize {
                self.0.wrapping_shr(cell as u32 * $bits) as usize % (1 << $bits)
            }

            #[inline(always)]
            fn blank(&self) -> usize {
                const ONES: $word = (<$word>::MAX >> (<$word>::BITS - $cells * $bits)) / ((1 << $bits) - 1);
                // Subtracting 1 from every field first borrows at the lowest one that is zero.
                let zeros = self.0.wrapping_sub(ONES) & !self.0 & ONES << ($bits - 1);
                (zeros | 1 << ($cells * $bits - 1)).trailing_zeros() as usize / $bits
            }
        }

        impl sealed::Sealed for $name {
            fn pack(board: &Board) -> Self {
                Self(board.tiles().iter().rfold(0, |word, &tile| word << $bits | <$word>::from(tile)))
            }

            fn unpack(&self, size: Size) -> Board {
                Board::from_permutation(size, (0..size.cells()).map(|cell| self.tile(cell) as u16).collect())
            }

            #[inline(always)]
            fn slid(&self, blank: usize, cell: usize) -> Self {
                let tile = self.tile(cell) as $word;
                Self(self.0 ^ tile.wrapping_shl(cell as u32 * $bits) | tile.wrapping_shl(blank as u32 * $bits))
            }
        }
    };
}

packed_state! {
    /// A board of up to 16 cells in one `u64`.
    Packed16(u64), 16 cells of 4 bits
}

packed_state! {
    /// A board of up to 25 cells in one `u128`.
    Packed25(u128), 25 cells of 5 bits
}

impl TileState for Board {
    const MOST_CELLS: usize = Size::MOST_CELLS;
    type Count = u32;

    #[inline(always)]
    fn count(moves: u32) -> u32 {
        moves
    }

    #[inline(always)]
    fn tile(&self, cell: usize) -> usize {
        self.tiles()[cell].into()
    }

    #[inline(always)]
    fn blank(&self) -> usize {
        Self::blank(self)
    }
}

impl sealed::Sealed for Board {
    fn pack(board: &Board) -> Self {
        board.clone()
    }

    fn unpack(&self, _: Size) -> Board {
        self.clone()
    }

    #[inline]
    fn slid(&self, _: usize, cell: usize) -> Self {
        let mut board = self.clone();
        board.swap_blank(cell);
        board
    }

    fn owned_bytes(&self) -> usize {
        // With the allocator's header and rounding.
        (size_of_val(self.tiles()) + 8).next_multiple_of(16)
    }
}
