//! Heuristics for the blocks world. Both are consistent, and ignore the agent.

use puzzles::{
    Direction, Size,
    blocks::{BlocksWorld, Placement},
};
use search_core::{Heuristic, Promise};

/// The number of blocks that are not at home.
#[derive(Clone, Debug)]
pub struct Misplaced {
    homes: Vec<u16>,
}

/// The sum of each block's steps from home.
///
/// ```
/// use puzzles::blocks::BlocksWorld;
/// use search_core::Heuristic;
///
/// let world = BlocksWorld::new(&"A.@/B..".parse()?, &"..A/.B.".parse()?)?;
/// assert_eq!(heuristics::blocks::Manhattan::new(&world).estimate(world.start()), 3);
/// # Ok::<(), puzzles::blocks::GridError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Manhattan {
    homes: Vec<u16>,
    size: Size,
}

impl Misplaced {
    /// The heuristic for `world`.
    pub fn new(world: &BlocksWorld) -> Self {
        Self { homes: world.homes().to_vec() }
    }

    #[inline]
    fn share(&self, block: usize, cell: usize) -> u32 {
        u32::from(usize::from(self.homes[block]) != cell)
    }
}

impl Manhattan {
    /// The heuristic for `world`.
    pub fn new(world: &BlocksWorld) -> Self {
        Self { homes: world.homes().to_vec(), size: world.size() }
    }

    #[inline]
    fn share(&self, block: usize, cell: usize) -> u32 {
        self.size.distance(self.homes[block].into(), cell) as u32
    }
}

macro_rules! sum_of_shares {
    ($($name:ty),*) => {$(
        impl Heuristic<Placement, Direction, u32> for $name {
            type Estimate = u32;

            fn estimate(&self, state: &Placement) -> u32 {
                let blocks = state.blocks().iter().enumerate();
                blocks.map(|(block, &cell)| self.share(block, cell.into())).sum()
            }

            fn promise(&self) -> Promise {
                Promise::Consistent
            }

            #[inline]
            fn update(&self, parent: &Placement, &before: &u32, _: &Direction, child: &Placement) -> u32 {
                let (from, to) = (child.agent(), parent.agent());
                let moved = parent.blocks().iter().position(|&cell| usize::from(cell) == from);
                moved.map_or(before, |block| before + self.share(block, to) - self.share(block, from))
            }
        }
    )*};
}

sum_of_shares!(Misplaced, Manhattan);
