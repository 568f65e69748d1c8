//! A board that is being solved from its top and left edges inwards.

use puzzles::{
    Direction, Size,
    tiles::{Board, Goal, Symmetry},
};

/// The board is turned so that the goal's blank is nearest the bottom right, and its tiles are
/// named by their home cells, as if that blank were in the corner. The moves that take it from
/// there to its real place come last.
pub(super) struct Frame {
    pub(super) size: Size,
    /// The home of the tile on each cell. The blank's is the last cell.
    pub(super) homes: Vec<usize>,
    /// Where the tile of each home is.
    pub(super) places: Vec<usize>,
    pub(super) locked: Vec<bool>,
    /// The first column and row that are not yet done.
    pub(super) corner: (usize, usize),
    moves: Vec<Direction>,
    epilogue: Vec<Direction>,
    symmetry: Symmetry,
}

impl Frame {
    /// `variant` chooses among the orientations that are equally good.
    pub(super) fn new(board: &Board, goal: &Board, variant: usize) -> Self {
        let from_corner = |symmetry: &Symmetry| {
            let size = symmetry.size(goal.size());
            size.distance(symmetry.cell(goal.size(), goal.blank()), size.cells() - 1)
        };
        let nearest = Symmetry::all().map(|symmetry| from_corner(&symmetry)).min();
        let mut best =
            Symmetry::all().filter(|symmetry| Some(from_corner(symmetry)) == nearest).cycle();
        let symmetry = best.nth(variant).unwrap_or_default();
        let board = symmetry.board(board);
        let mut goal = symmetry.board(goal);
        let mut epilogue = Vec::new();
        for direction in [Direction::Right, Direction::Down] {
            while goal.slide(direction).is_some() {
                epilogue.push(direction.opposite());
            }
        }
        let size = board.size();
        let cells = goal.cells();
        let homes: Vec<_> = board.tiles().iter().map(|&tile| cells[usize::from(tile)]).collect();
        let mut places = vec![0; homes.len()];
        homes.iter().enumerate().for_each(|(cell, &home)| places[home] = cell);
        let locked = vec![false; homes.len()];
        Self { size, homes, places, locked, corner: (0, 0), moves: Vec::new(), epilogue, symmetry }
    }

    pub(super) fn blank(&self) -> usize {
        self.places[self.places.len() - 1]
    }

    /// Moves the blank, which must stay on the board. A move that undoes the last cancels it.
    pub(super) fn play(&mut self, direction: Direction) {
        let blank = self.blank();
        let Some(cell) = self.size.neighbour(blank, direction) else { return };
        self.homes.swap(blank, cell);
        (self.places[self.homes[blank]], self.places[self.homes[cell]]) = (blank, cell);
        if self.moves.pop_if(|last| *last == direction.opposite()).is_none() {
            self.moves.push(direction);
        }
    }

    /// The width and height of what is not yet done.
    pub(super) fn extent(&self) -> (usize, usize) {
        (self.size.width() - self.corner.0, self.size.height() - self.corner.1)
    }

    pub(super) fn is_last_square(&self) -> bool {
        let (width, height) = self.extent();
        width.max(height) <= 2 || width.min(height) == 1
    }

    /// The cells of the shorter edge of what lies beyond `corner`, the step from that edge
    /// inwards, and the corner once it is done.
    pub(super) fn line(&self, (x, y): (usize, usize)) -> (Vec<usize>, usize, (usize, usize)) {
        let (width, height) = (self.size.width(), self.size.height());
        if height - y >= width - x {
            ((x..width).map(|x| y * width + x).collect(), width, (x, y + 1))
        } else {
            ((y..height).map(|y| y * width + x).collect(), 1, (x + 1, y))
        }
    }

    /// What is not yet done as a board and a goal of its own, if it has at most 49 cells.
    pub(super) fn rest(&self) -> Option<(Board, Board)> {
        let (width, height) = self.extent();
        let (left, top) = self.corner;
        let size = Size::new(width, height).ok().filter(|size| size.cells() <= 49)?;
        let tiles = (0..size.cells()).map(|cell| {
            let (x, y) = size.coordinates(cell);
            let (x, y) =
                self.size.coordinates(self.homes[(top + y) * self.size.width() + left + x]);
            ((y - top) * width + x - left + 1) % size.cells()
        });
        Board::new(size, tiles).ok().zip(Goal::BlankLast.board(size).ok())
    }

    /// Plays a solution of [`rest`](Self::rest).
    pub(super) fn play_rest(&mut self, moves: &[Direction]) {
        moves.iter().for_each(|&direction| self.play(direction));
        self.corner = (self.size.width() - 1, self.size.height() - 1);
    }

    /// The moves of a finished frame, on the board as it was given.
    pub(super) fn into_moves(mut self) -> Vec<Direction> {
        while let Some(direction) = self.epilogue.pop() {
            self.play(direction);
        }
        let back = self.symmetry.inverse();
        self.moves.iter_mut().for_each(|direction| *direction = back.direction(*direction));
        self.moves
    }
}
