//! The four ways across a grid.

use std::fmt;

/// The way that the blank, or the agent, moves.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Direction {
    /// Towards the first row.
    Up,
    /// Towards the first column.
    Left,
    /// Towards the last column.
    Right,
    /// Towards the last row.
    Down,
}

impl Direction {
    /// All four, in the order of the cells that they lead to.
    pub const ALL: [Self; 4] = [Self::Up, Self::Left, Self::Right, Self::Down];

    /// The direction that undoes this one.
    #[inline(always)]
    #[must_use]
    pub fn opposite(self) -> Self {
        match self {
            Self::Up => Self::Down,
            Self::Left => Self::Right,
            Self::Right => Self::Left,
            Self::Down => Self::Up,
        }
    }

    /// `U`, `L`, `R` or `D`.
    pub fn letter(self) -> char {
        ['U', 'L', 'R', 'D'][self as usize]
    }

    /// The direction that `word` names, in full or by its letter, in either case.
    pub fn from_word(word: &str) -> Option<Self> {
        let names = |name: &str| [name, &name[..1]].iter().any(|n| n.eq_ignore_ascii_case(word));
        Self::ALL.into_iter().find(|direction| names(direction.name()))
    }

    fn name(self) -> &'static str {
        ["up", "left", "right", "down"][self as usize]
    }
}

impl fmt::Display for Direction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl From<Direction> for usize {
    #[inline(always)]
    fn from(direction: Direction) -> Self {
        direction as Self
    }
}

/// Moves as their letters: `ULLD`.
pub fn letters(moves: &[Direction]) -> String {
    moves.iter().map(|direction| direction.letter()).collect()
}
