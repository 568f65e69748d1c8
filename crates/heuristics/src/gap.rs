//! The gap heuristic for pancakes.

use puzzles::pancakes::Stack;
use search_core::{Heuristic, Promise};

/// Counts neighbours in the stack, the plate included, whose sizes are not neighbours
/// (Helmert 2010). Consistent: a flip changes one such pair.
///
/// ```
/// use puzzles::pancakes::Stack;
/// use search_core::Heuristic;
///
/// assert_eq!(heuristics::Gap.estimate(&Stack::new([3, 1, 2])?), 2);
/// # Ok::<(), puzzles::pancakes::StackError>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Gap;

/// 1 if there is a gap below the top `count` pancakes.
#[inline]
fn gap_below(stack: &Stack, count: usize) -> u32 {
    let sizes = stack.sizes();
    let below = sizes.get(count).map_or(sizes.len() + 1, |&size| size.into());
    u32::from(below.abs_diff(sizes[count - 1].into()) > 1)
}

impl Heuristic<Stack, u8, u32> for Gap {
    type Estimate = u32;

    fn estimate(&self, stack: &Stack) -> u32 {
        (1..=stack.sizes().len()).map(|count| gap_below(stack, count)).sum()
    }

    fn promise(&self) -> Promise {
        Promise::Consistent
    }

    #[inline]
    fn update(&self, parent: &Stack, before: &u32, &flipped: &u8, child: &Stack) -> u32 {
        before + gap_below(child, flipped.into()) - gap_below(parent, flipped.into())
    }
}
