//! Walking distance (Ken'ichiro Takahashi).

use puzzles::{
    Direction, Size,
    tiles::{Board, TileState},
};
use rustc_hash::FxHashMap;
use search_core::{Estimate, Heuristic, Promise};

const MOST_CELLS: usize = 20;
const MOST_CENSUSES: usize = 400_000;
const UNREACHED: u32 = u32::MAX;

/// The vertical moves needed if tiles could move freely within their rows, plus the same for
/// columns. It is never below Manhattan distance.
#[derive(Clone, Debug)]
pub struct WalkingDistance {
    /// For rows, then for columns.
    axes: [Axis; 2],
}

/// A board whose walking-distance tables would be too large. 4×4, 5×3 and 6×2 fit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the tables of walking distance are too large for a {0} board; 4x4, 5x3 and 6x2 fit")]
pub struct TooLarge(Size);

/// The estimate of [`WalkingDistance`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Walked {
    censuses: [u32; 2],
    moves: [u16; 2],
}

impl Estimate<u32> for Walked {
    #[inline(always)]
    fn cost(&self) -> u32 {
        u32::from(self.moves[0] + self.moves[1])
    }
}

/// A *census* says how many tiles of each home line are in each line.
#[derive(Clone, Debug)]
struct Axis {
    lines: usize,
    line_of_cell: Vec<usize>,
    line_of_tile: Vec<usize>,
    numbers: FxHashMap<Box<[u8]>, u32>,
    moves: Vec<u16>,
    /// By census, whether the blank goes to a later line, and the home line of the tile.
    next: Vec<u32>,
}

impl Axis {
    fn new(goal: &Board, lines: usize, line_of: impl Fn(usize) -> usize) -> Option<Self> {
        let line_of_cell = (0..goal.size().cells()).map(&line_of).collect();
        let line_of_tile = goal.cells().into_iter().map(&line_of).collect();
        let numbers = FxHashMap::default();
        let moves = vec![0];
        let next = Vec::new();
        let mut axis = Self { lines, line_of_cell, line_of_tile, numbers, moves, next };
        let mut queue =
            std::collections::VecDeque::from([(axis.census(goal), line_of(goal.blank()))]);
        axis.numbers.insert(axis.census(goal), 0);
        while let Some((census, blank)) = queue.pop_front() {
            let moves = axis.moves[axis.next.len() / (2 * lines)] + 1;
            for (from, home) in [blank.wrapping_sub(1), blank + 1]
                .into_iter()
                .flat_map(|from| (0..lines).map(move |home| (from, home)))
            {
                if from >= lines || census[from * lines + home] == 0 {
                    axis.next.push(UNREACHED);
                    continue;
                }
                let mut after = census.clone();
                after[from * lines + home] -= 1;
                after[blank * lines + home] += 1;
                axis.next.push(*axis.numbers.entry(after).or_insert_with_key(|after| {
                    queue.push_back((after.clone(), from));
                    axis.moves.push(moves);
                    axis.moves.len() as u32 - 1
                }));
            }
            if axis.moves.len() > MOST_CENSUSES {
                return None;
            }
        }
        Some(axis)
    }

    fn census(&self, state: &impl TileState) -> Box<[u8]> {
        let mut census = vec![0; self.lines * self.lines];
        for (cell, line) in
            self.line_of_cell.iter().enumerate().filter(|&(cell, _)| state.tile(cell) != 0)
        {
            census[line * self.lines + self.line_of_tile[state.tile(cell)]] += 1;
        }
        census.into()
    }

    /// Only an unsolvable board has a census that was never reached, and any estimate suits it.
    #[inline(always)]
    fn moves(&self, census: u32) -> u16 {
        self.moves.get(census as usize).copied().unwrap_or(0)
    }
}

impl WalkingDistance {
    /// The heuristic for `goal`. For 4×4 it takes some milliseconds.
    pub fn new(goal: &Board) -> Result<Self, TooLarge> {
        let size = goal.size();
        let axes = || {
            let rows = Axis::new(goal, size.height(), |cell| size.coordinates(cell).1)?;
            Some([rows, Axis::new(goal, size.width(), |cell| size.coordinates(cell).0)?])
        };
        let axes = (size.cells() <= MOST_CELLS).then(axes).flatten().ok_or(TooLarge(size))?;
        Ok(Self { axes })
    }
}

impl<S: TileState> Heuristic<S, Direction, u32> for WalkingDistance {
    type Estimate = Walked;

    fn estimate(&self, state: &S) -> Walked {
        let number =
            |axis: &Axis| axis.numbers.get(&axis.census(state)).copied().unwrap_or(UNREACHED);
        let censuses = self.axes.each_ref().map(number);
        Walked { censuses, moves: [0, 1].map(|axis| self.axes[axis].moves(censuses[axis])) }
    }

    fn promise(&self) -> Promise {
        Promise::Consistent
    }

    #[inline(always)]
    fn update(&self, parent: &S, before: &Walked, &direction: &Direction, child: &S) -> Walked {
        let which = usize::from(matches!(direction, Direction::Left | Direction::Right));
        let is_later = usize::from(matches!(direction, Direction::Right | Direction::Down));
        let axis = &self.axes[which];
        let mut after = *before;
        let home = axis.line_of_tile[child.tile(parent.blank())];
        let at = (before.censuses[which] as usize * 2 + is_later) * axis.lines + home;
        after.censuses[which] = axis.next.get(at).copied().unwrap_or(UNREACHED);
        after.moves[which] = axis.moves(after.censuses[which]);
        after
    }
}
