//! The pancake puzzle: sort a stack by flipping its top.
//!
//! ```
//! use puzzles::pancakes::{Pancakes, Stack};
//! use search_core::Search;
//!
//! let stack = Stack::new([3, 1, 2])?;
//! let outcome = Search::new(Pancakes::new(3), stack).bfs()?;
//! assert_eq!(outcome.solution().unwrap().actions(), [3, 2]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

use search_core::{Flow, Problem, Reversible};
use smallvec::SmallVec;

/// Pancakes of the sizes 1 to n, from the top down.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Stack(pub(crate) SmallVec<[u8; 22]>);

/// Sizes that are not 1 to n, each once.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("a stack of {count} holds the sizes 1 to {count}, each once, but {size} is out of place")]
pub struct StackError {
    size: u8,
    count: usize,
}

impl Stack {
    /// A stack of these sizes, top first.
    pub fn new(sizes: impl IntoIterator<Item = u8>) -> Result<Self, StackError> {
        let sizes = SmallVec::from_iter(sizes);
        let mut seen = [false; 256];
        for &size in &sizes {
            let at = usize::from(size);
            if !(1..=sizes.len()).contains(&at) || std::mem::replace(&mut seen[at], true) {
                return Err(StackError { size, count: sizes.len() });
            }
        }
        Ok(Self(sizes))
    }

    /// The sizes, top first.
    #[inline]
    pub fn sizes(&self) -> &[u8] {
        &self.0
    }
}

/// The puzzle for stacks of one height. An action is the number of pancakes that it flips.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Pancakes {
    count: u8,
}

impl Pancakes {
    /// The puzzle with `count` pancakes.
    pub fn new(count: u8) -> Self {
        Self { count }
    }

    /// The sorted stack: the smallest on top.
    pub fn goal(&self) -> Stack {
        Stack((1..=self.count).collect())
    }
}

impl Problem for Pancakes {
    type State = Stack;
    type Action = u8;
    type Cost = u32;

    #[inline]
    fn is_goal(&self, stack: &Stack) -> bool {
        stack.0.is_sorted()
    }

    #[inline]
    fn successors(&self, stack: &Stack, mut visit: impl FnMut(u8, Stack, u32) -> Flow) -> Flow {
        (2..=stack.0.len()).try_for_each(|flipped| {
            let mut sizes = SmallVec::from_slice(&stack.0);
            sizes[..flipped].reverse();
            visit(flipped as u8, Stack(sizes), 1)
        })
    }

    #[inline]
    fn undoes(&self, action: &u8, last: &u8) -> Option<bool> {
        Some(action == last)
    }

    fn step_cost(&self) -> Option<u32> {
        Some(1)
    }

    fn heap_size(&self, stack: &Stack) -> usize {
        if stack.0.spilled() { stack.0.capacity() } else { 0 }
    }
}

impl Reversible for Pancakes {
    fn predecessors(&self, stack: &Stack, visit: impl FnMut(u8, Stack, u32) -> Flow) -> Flow {
        self.successors(stack, visit)
    }
}
