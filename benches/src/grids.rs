//! Square maps, whose steps both libraries get from the same functions.

use std::f64::consts::SQRT_2;

use puzzles::Random;
use search_core::{Cost, Flow, Problem};

/// The side of a map, its wall included.
pub const SIDE: u32 = 512;

/// Which cells are free. Cells are numbered row by row, and the rim is all wall.
#[derive(Debug)]
pub struct Map(Vec<bool>);

impl Map {
    /// The top left free cell.
    pub const START: u32 = SIDE + 1;
    /// A free cell at the bottom right.
    pub const GOAL: u32 = (SIDE - 3) * (SIDE + 1);

    /// A maze dug by a random depth-first walk, with one wall in fifty then knocked through.
    pub fn maze(seed: u64) -> Self {
        let (mut free, mut random) = (vec![false; (SIDE * SIDE) as usize], Random::new(seed));
        let mut path = vec![Self::START];
        free[Self::START as usize] = true;
        while let Some(&cell) = path.last() {
            let around = [cell + 2, cell - 2, cell + 2 * SIDE, cell.wrapping_sub(2 * SIDE)];
            let new: Vec<_> = around
                .into_iter()
                .filter(|&next| is_inside(next) && !free[next as usize])
                .collect();
            match random.choose(&new) {
                Some(&next) => {
                    (free[next as usize], free[cell.midpoint(next) as usize]) = (true, true);
                    path.push(next);
                }
                None => drop(path.pop()),
            }
        }
        let chances: Vec<_> = (0..50).collect();
        (0..SIDE * SIDE)
            .filter(|&cell| is_inside(cell))
            .for_each(|cell| free[cell as usize] |= random.choose(&chances) == Some(&0));
        Self(free)
    }

    /// A field in which three cells in ten are blocked, but for the corners.
    pub fn obstacles(seed: u64) -> Self {
        let (mut random, chances) = (Random::new(seed), [0, 1, 2, 3, 4, 5, 6, 7, 8, 9]);
        let is_corner = |cell| Self::steps_to_goal(cell) < 8 || cell % SIDE + cell / SIDE < 10;
        Self(
            (0..SIDE * SIDE)
                .map(|cell| {
                    is_inside(cell) && (random.choose(&chances) > Some(&2) || is_corner(cell))
                })
                .collect(),
        )
    }

    /// Steps along rows and columns, which cost 1.
    #[inline(always)]
    pub fn straight(&self, cell: u32) -> impl Iterator<Item = (u32, u32)> {
        [cell - SIDE, cell - 1, cell + 1, cell + SIDE]
            .into_iter()
            .filter(|&next| self.0[next as usize])
            .map(|next| (next, 1))
    }

    /// Those, and diagonal steps that cost √2.
    #[inline(always)]
    pub fn diagonal(&self, cell: u32) -> impl Iterator<Item = (u32, f64)> {
        const ROW: i32 = SIDE as i32;
        static STEPS: [(i32, f64); 8] = [
            (-ROW, 1.0),
            (-1, 1.0),
            (1, 1.0),
            (ROW, 1.0),
            (-ROW - 1, SQRT_2),
            (1 - ROW, SQRT_2),
            (ROW - 1, SQRT_2),
            (ROW + 1, SQRT_2),
        ];
        STEPS
            .iter()
            .map(move |&(step, cost)| (cell.wrapping_add_signed(step), cost))
            .filter(|step| self.0[step.0 as usize])
    }

    fn offsets(cell: u32) -> (u32, u32) {
        ((cell % SIDE).abs_diff(SIDE - 3), (cell / SIDE).abs_diff(SIDE - 3))
    }

    /// Manhattan distance to the goal.
    #[inline]
    pub fn steps_to_goal(cell: u32) -> u32 {
        Self::offsets(cell).0 + Self::offsets(cell).1
    }

    /// Octile distance to the goal.
    #[inline]
    pub fn length_to_goal(cell: u32) -> f64 {
        let (x, y) = Self::offsets(cell);
        f64::from(x.max(y)) + (SQRT_2 - 1.0) * f64::from(x.min(y))
    }
}

fn is_inside(cell: u32) -> bool {
    (1..SIDE - 1).contains(&(cell % SIDE)) && (1..SIDE - 1).contains(&(cell / SIDE))
}

/// A map's steps as a problem, which also says that its states are numbered.
#[derive(Debug)]
pub struct Numbered<F>(pub F);

impl<C: Cost, I: Iterator<Item = (u32, C)>, F: Fn(u32) -> I> Problem for Numbered<F> {
    type State = u32;
    type Action = ();
    type Cost = C;

    fn is_goal(&self, &cell: &u32) -> bool {
        cell == Map::GOAL
    }

    #[inline(always)]
    fn successors(&self, &cell: &u32, mut visit: impl FnMut((), u32, C) -> Flow) -> Flow {
        for (next, cost) in self.0(cell) {
            visit((), next, cost)?;
        }
        Ok(())
    }

    fn rank_count(&self) -> Option<usize> {
        Some((SIDE * SIDE) as usize)
    }

    fn rank(&self, &cell: &u32) -> Option<usize> {
        Some(cell as usize)
    }
}
