//! Whether a board can reach a goal, decided without search.

use super::Board;

/// Why a board cannot reach a goal.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Unsolvable {
    /// The board is in the other half of the arrangements (Johnson and Story 1879).
    #[error(
        "once the blank is home, the tiles are an odd number of swaps from the goal, and sliding \
         can only make an even number; swapping any two tiles would make it solvable"
    )]
    Parity,
    /// The board is one row or column, and its tiles are in another order.
    #[error("tiles in a single row or column cannot pass each other, and these are out of order")]
    Order,
    /// The goal has another size.
    #[error("the board and the goal differ in size")]
    OtherSize,
}

impl Board {
    /// Whether some moves turn this board into `goal`, in time proportional to its cells.
    pub fn can_reach(&self, goal: &Self) -> Result<(), Unsolvable> {
        let size = self.size();
        if size != goal.size() {
            return Err(Unsolvable::OtherSize);
        }
        if size.width().min(size.height()) == 1 {
            let [here, there] = [self, goal].map(|b| b.tiles().iter().filter(|&&tile| tile != 0));
            return if here.eq(there) { Ok(()) } else { Err(Unsolvable::Order) };
        }
        // Each move is one swap, and takes the blank one step.
        let homes = goal.cells();
        let targets = self.tiles().iter().map(|&tile| homes[usize::from(tile)]).collect();
        let odd_steps = size.distance(self.blank(), goal.blank()) % 2 == 1;
        if is_odd(targets) == odd_steps { Ok(()) } else { Err(Unsolvable::Parity) }
    }
}

/// Whether a permutation takes an odd number of swaps.
pub(crate) fn is_odd(mut targets: Vec<usize>) -> bool {
    let mut odd = false;
    for cell in 0..targets.len() {
        while targets[cell] != cell {
            let target = targets[cell];
            targets.swap(cell, target);
            odd = !odd;
        }
    }
    odd
}
