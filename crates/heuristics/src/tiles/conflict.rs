//! Linear conflict (Hansson, Mayer and Yung 1992).

use puzzles::{
    Direction,
    tiles::{Board, TileState},
};
use search_core::{Heuristic, Promise};
use smallvec::SmallVec;

use super::{Manhattan, Moves};

/// Manhattan distance, plus two moves for each tile that must leave its home row or column to let
/// others pass.
#[derive(Clone, Debug)]
pub struct LinearConflict {
    manhattan: Manhattan,
}

impl LinearConflict {
    /// The heuristic for `goal`.
    pub fn new(goal: &Board) -> Self {
        Self { manhattan: Manhattan::new(goal) }
    }

    /// How many tiles must leave a row or column: those at home in it, less the longest run of
    /// them that is in order.
    #[inline]
    fn leavers<S: TileState>(&self, state: &S, is_row: bool, line: usize) -> i32 {
        let size = self.manhattan.size;
        let homes = &self.manhattan.homes;
        let (first, stride, length) = if is_row {
            (line * size.width(), 1, size.width())
        } else {
            (line, size.width(), size.height())
        };
        let places = (0..length).filter_map(|step| {
            let tile = state.tile(first + step * stride);
            let (x, y) = homes[tile];
            let (home_line, place) = if is_row { (y, x) } else { (x, y) };
            (tile != 0 && home_line == line).then_some(place)
        });
        // Patience sorting: a place that tops an old pile, and starts no new one, is a leaver.
        let mut leavers = 0;
        if length <= 64 {
            let mut tops = 0_u64;
            for place in places {
                let above = tops >> place << place;
                leavers += i32::from(above != 0);
                tops = tops ^ (above & above.wrapping_neg()) | 1 << place;
            }
        } else {
            let mut tops = SmallVec::<[usize; 16]>::new();
            for place in places {
                match tops.partition_point(|&top| top < place) {
                    pile if pile == tops.len() => tops.push(place),
                    pile => (tops[pile], leavers) = (place, leavers + 1),
                }
            }
        }
        leavers
    }
}

impl<S: TileState> Heuristic<S, Direction, u32> for LinearConflict {
    type Estimate = Moves<S>;

    fn estimate(&self, state: &S) -> Moves<S> {
        let rows = (0..self.manhattan.size.height()).map(|row| self.leavers(state, true, row));
        let columns =
            (0..self.manhattan.size.width()).map(|column| self.leavers(state, false, column));
        self.manhattan.estimate(state).plus(2 * rows.chain(columns).sum::<i32>())
    }

    fn promise(&self) -> Promise {
        Promise::Consistent
    }

    #[inline(always)]
    fn update(&self, parent: &S, before: &Moves<S>, &direction: &Direction, child: &S) -> Moves<S> {
        let blank = parent.blank();
        let tile = child.tile(blank);
        let mut change = self.manhattan.change::<S>(blank, direction, tile);
        // Only the line that the tile enters or leaves can change, and only if it is its own.
        let (x, y) = self.manhattan.size.coordinates(blank);
        let home = self.manhattan.homes[tile];
        let (is_row, line, entered, left) = match direction {
            Direction::Up => (true, home.1, y, y.wrapping_sub(1)),
            Direction::Left => (false, home.0, x, x.wrapping_sub(1)),
            Direction::Right => (false, home.0, x, x + 1),
            Direction::Down => (true, home.1, y, y + 1),
        };
        if line == entered || line == left {
            change += 2 * (self.leavers(child, is_row, line) - self.leavers(parent, is_row, line));
        }
        before.plus(change)
    }
}
