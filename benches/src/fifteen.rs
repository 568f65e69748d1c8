//! The 15-puzzle with the blank first: for `pathfinding`, and as a loop that does nothing else.

use std::hash::{Hash, Hasher};

use puzzles::tiles::Board;

const GOAL: u64 = 0xFEDC_BA98_7654_3210;

/// The Manhattan distance of each tile on each cell.
static DISTANCE: [[u8; 16]; 16] = {
    let mut table = [[0; 16]; 16];
    let mut pair = 16_usize;
    while pair < 256 {
        let tile = pair / 16;
        let cell = pair % 16;
        table[tile][cell] = ((tile % 4).abs_diff(cell % 4) + (tile / 4).abs_diff(cell / 4)) as u8;
        pair += 1;
    }
    table
};

/// The peer's best form: a packed board that carries its blank, its estimate and the way back, so
/// that it is updated in a few steps and never generates its parent. Only the tiles are hashed.
#[derive(Clone, Copy, Debug, Eq)]
pub struct Node {
    tiles: u64,
    blank: u8,
    back: u8,
    estimate: u8,
}

impl PartialEq for Node {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        self.tiles == other.tiles
    }
}

impl Hash for Node {
    #[inline]
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.tiles.hash(hasher);
    }
}

impl Node {
    /// A board of up to 16 cells. The estimate is right for 4×4.
    pub fn new(board: &Board) -> Self {
        let tiles = board.tiles().iter().rfold(0, |word, &tile| word << 4 | u64::from(tile));
        let estimate = board
            .tiles()
            .iter()
            .enumerate()
            .map(|(cell, &tile)| DISTANCE[usize::from(tile)][cell])
            .sum();
        Self { tiles, blank: board.blank() as u8, back: u8::MAX, estimate }
    }

    #[inline(always)]
    fn slid(self, cell: u8) -> Self {
        let tile = self.tiles >> (cell * 4) & 15;
        let distance = |cell: u8| DISTANCE[tile as usize][usize::from(cell % 16)];
        Self {
            tiles: self.tiles ^ tile << (cell * 4) | tile << (self.blank * 4),
            blank: cell,
            back: self.blank,
            estimate: self.estimate + distance(self.blank) - distance(cell),
        }
    }

    /// The children on a square board of side `SIDE`, made lazily and without allocation.
    #[inline(always)]
    pub fn children<const SIDE: u8>(self) -> impl Iterator<Item = Self> {
        let blank = self.blank;
        let column = self.blank % SIDE;
        let cells = [
            (blank >= SIDE, blank.wrapping_sub(SIDE)),
            (column > 0, blank.wrapping_sub(1)),
            (column < SIDE - 1, blank + 1),
            (blank < SIDE * (SIDE - 1), blank + SIDE),
        ];
        cells
            .into_iter()
            .filter(move |&(is_on, cell)| is_on && cell != self.back)
            .map(move |step| self.slid(step.1))
    }

    /// The optimum by `pathfinding`'s A*.
    pub fn peer_astar(self) -> Option<u32> {
        let steps = |node: &Self| node.children::<4>().map(|child| (child, 1));
        Some(
            pathfinding::prelude::astar(
                &self,
                steps,
                |node| node.estimate.into(),
                |node| node.tiles == GOAL,
            )?
            .1,
        )
    }

    /// The optimum by `pathfinding`'s IDA*.
    pub fn peer_idastar(self) -> Option<u32> {
        let steps = |node: &Self| node.children::<4>().map(|child| (child, 1));
        Some(
            pathfinding::prelude::idastar(
                &self,
                steps,
                |node| node.estimate.into(),
                |node| node.tiles == GOAL,
            )?
            .1,
        )
    }

    /// The optimum by an IDA* for this puzzle alone, with no path, count or limit.
    pub fn bare_idastar(self) -> Option<u32> {
        (self.estimate..=80)
            .step_by(2)
            .find(|&bound| descend(self.tiles, self.blank, self.back, self.estimate, bound))
            .map(u32::from)
    }
}

fn descend(tiles: u64, blank: u8, back: u8, estimate: u8, left: u8) -> bool {
    let node = Node { tiles, blank, back, estimate };
    macro_rules! leads_home {
        ($is_on:expr, $cell:expr) => {
            $is_on && $cell != back && {
                let child = node.slid($cell);
                child.estimate < left
                    && descend(child.tiles, child.blank, blank, child.estimate, left - 1)
            }
        };
    }
    estimate == 0
        || leads_home!(blank >= 4, blank - 4)
        || leads_home!(!blank.is_multiple_of(4), blank - 1)
        || leads_home!(blank % 4 < 3, blank + 1)
        || leads_home!(blank < 12, blank + 4)
}
