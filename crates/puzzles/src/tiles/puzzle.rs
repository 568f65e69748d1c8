//! Sliding tiles as a search problem.

use search_core::{Flow, MoveAutomaton, Problem, Reversible, SearchError};

use super::{Board, BoardError, TileState};
use crate::{Direction, Size};

/// The puzzle of reaching one goal, over states `S`. Each move costs 1, and children come in the
/// order up, left, right, down.
///
/// It does not check solvability: see [`Board::can_reach`].
#[derive(Clone, Debug)]
pub struct SlidingTiles<S> {
    goal: S,
    size: Size,
    /// For each direction, a bit for each cell of a small board from which it stays on the board.
    exits: [u32; 4],
}

impl<S: TileState> SlidingTiles<S> {
    /// The puzzle of reaching `goal`, if that fits the state type.
    pub fn new(goal: &Board) -> Result<Self, BoardError> {
        let size = goal.size();
        if size.cells() > S::MOST_CELLS {
            return Err(BoardError::DoesNotFit { size, most: S::MOST_CELLS });
        }
        let exits = |direction| {
            (0..32)
                .filter(|&cell| size.neighbour(cell, direction).is_some())
                .map(|cell| 1 << cell)
                .sum()
        };
        Ok(Self { goal: S::pack(goal), size, exits: Direction::ALL.map(exits) })
    }

    /// The goal.
    pub fn goal(&self) -> &S {
        &self.goal
    }

    /// `board` as a state, if it has the size of the goal.
    pub fn state(&self, board: &Board) -> Result<S, BoardError> {
        if board.size() != self.size {
            return Err(BoardError::OtherSize { board: board.size(), goal: self.size });
        }
        Ok(S::pack(board))
    }

    /// A state of this puzzle as a board.
    pub fn board(&self, state: &S) -> Board {
        state.unpack(self.size)
    }

    /// An automaton that prunes duplicate sequences of up to `length` moves on boards of this
    /// size. Each further move about doubles the time to learn it; 12 takes under a second.
    pub fn automaton(&self, length: u32) -> Result<MoveAutomaton<S>, SearchError> {
        let cells = self.size.cells();
        let with_blank_at = |blank| {
            let tiles = (1..=blank).chain([0]).chain(blank + 1..cells).map(|tile| tile as u16);
            S::pack(&Board::from_permutation(self.size, tiles.collect()))
        };
        MoveAutomaton::learn(self, (0..cells).map(with_blank_at), S::blank, length)
    }
}

impl<S: TileState> Problem for SlidingTiles<S> {
    type State = S;
    type Action = Direction;
    type Cost = u32;

    #[inline(always)]
    fn is_goal(&self, state: &S) -> bool {
        *state == self.goal
    }

    // The four moves are spelled out so that each inlined visitor knows its direction.
    #[inline(always)]
    fn successors(&self, state: &S, mut visit: impl FnMut(Direction, S, u32) -> Flow) -> Flow {
        let blank = state.blank();
        let width = self.size.width();
        let can_go = |direction: Direction| match S::MOST_CELLS {
            ..=32 => self.exits[direction as usize] >> (blank % 32) & 1 != 0,
            _ => self.size.neighbour(blank, direction).is_some(),
        };
        if can_go(Direction::Up) {
            visit(Direction::Up, state.slid(blank, blank - width), 1)?;
        }
        if can_go(Direction::Left) {
            visit(Direction::Left, state.slid(blank, blank - 1), 1)?;
        }
        if can_go(Direction::Right) {
            visit(Direction::Right, state.slid(blank, blank + 1), 1)?;
        }
        if can_go(Direction::Down) {
            visit(Direction::Down, state.slid(blank, blank + width), 1)?;
        }
        Ok(())
    }

    #[inline(always)]
    fn undoes(&self, action: &Direction, last: &Direction) -> Option<bool> {
        Some(action.opposite() == *last)
    }

    #[inline]
    fn step_cost(&self) -> Option<u32> {
        Some(1)
    }

    #[inline]
    fn heap_size(&self, state: &S) -> usize {
        state.owned_bytes()
    }
}

impl<S: TileState> Reversible for SlidingTiles<S> {
    #[inline]
    fn predecessors(&self, state: &S, mut visit: impl FnMut(Direction, S, u32) -> Flow) -> Flow {
        self.successors(state, |direction, earlier, cost| {
            visit(direction.opposite(), earlier, cost)
        })
    }
}
