//! Seeded random instances.

use rand::{Rng, SeedableRng, seq::SliceRandom};
use rand_xoshiro::Xoshiro256PlusPlus;
use search_core::Problem;

use crate::{
    pancakes::{Pancakes, Stack},
    tiles::Board,
};

/// A source of random instances. The same seed gives the same ones on every machine.
///
/// ```
/// use puzzles::{Random, tiles::Goal};
///
/// let goal = Goal::BlankLast.board("4x4".parse()?)?;
/// assert!(Random::new(7).board(&goal).can_reach(&goal).is_ok());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Random(Xoshiro256PlusPlus);

impl Random {
    /// A source that starts from `seed`.
    pub fn new(seed: u64) -> Self {
        Self(Xoshiro256PlusPlus::seed_from_u64(seed))
    }

    /// One of `items`, each as likely as any other.
    pub fn choose<'a, T>(&mut self, items: &'a [T]) -> Option<&'a T> {
        (!items.is_empty()).then(|| &items[self.0.random_range(0..items.len())])
    }

    /// A board that can reach `goal`, each as likely as any other.
    pub fn board(&mut self, goal: &Board) -> Board {
        let size = goal.size();
        let mut tiles = goal.tiles().to_vec();
        if size.width().min(size.height()) == 1 {
            tiles.remove(goal.blank());
            tiles.insert(self.0.random_range(0..size.cells()), 0);
            return Board::from_permutation(size, tiles);
        }
        tiles.shuffle(&mut self.0);
        let board = Board::from_permutation(size, tiles.clone());
        if board.can_reach(goal).is_ok() {
            return board;
        }
        // Swapping two given tiles pairs each unsolvable board with one solvable board.
        let first = if board.blank() < 2 { 2 } else { 0 };
        tiles.swap(first, first + 1);
        Board::from_permutation(size, tiles)
    }

    /// `board` after `moves` random moves. None undoes the one before, unless it is the only move.
    ///
    /// Unlike [`walk`](Self::walk) it copies no board, so a move costs the same on any size.
    pub fn scramble(&mut self, board: &Board, moves: u64) -> Board {
        let mut board = board.clone();
        let mut back = None;
        for _ in 0..moves {
            let directions = board.size().neighbours(board.blank()).map(|(direction, _)| direction);
            let onward: smallvec::SmallVec<[_; 4]> =
                directions.filter(|&direction| Some(direction) != back).collect();
            let Some(direction) = self.choose(&onward).copied().or(back) else { break };
            board.slide(direction);
            back = Some(direction.opposite());
        }
        board
    }

    /// The end of a random walk of up to `steps` steps through any problem. No step returns to
    /// the state before, unless it is the only step.
    pub fn walk<P: Problem>(&mut self, problem: &P, start: &P::State, steps: u64) -> P::State {
        let mut state = start.clone();
        let mut before = None;
        let mut onward = Vec::new();
        for _ in 0..steps {
            let mut can_return = false;
            onward.clear();
            // A problem that fails has simply run out of steps.
            let _ = problem.successors(&state, |_, next, _| {
                let returns = before.as_ref() == Some(&next);
                can_return |= returns;
                onward.extend((!returns).then_some(next));
                Ok(())
            });
            let back = before.take().filter(|_| can_return);
            let Some(next) = self.choose(&onward).cloned().or(back) else { break };
            before = Some(std::mem::replace(&mut state, next));
        }
        state
    }

    /// A stack of pancakes, each as likely as any other.
    pub fn stack(&mut self, puzzle: &Pancakes) -> Stack {
        let mut stack = puzzle.goal();
        stack.0.shuffle(&mut self.0);
        stack
    }
}
