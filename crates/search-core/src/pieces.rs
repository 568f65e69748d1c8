//! Cutting a search into pieces that can be searched apart.

use std::hash::Hash;

use rustc_hash::FxHashMap;

use crate::{Cost, Halt, Path, Problem};

/// A space that has too few paths by this depth is cut there all the same.
const DEEPEST: usize = 64;

type Piece<P> = Path<<P as Problem>::State, <P as Problem>::Action, <P as Problem>::Cost>;

/// Paths from `start`, one of which a cheapest solution begins with: at least `count`, if there are as many.
///
/// Searching on from the end of each is a piece of the whole search, which can be done on another day or
/// machine. The list depends only on the problem and `count`, so a piece is known by its place in it. No
/// solution costs less than a bound if no piece has one that does. The error is that of
/// [`Problem::successors`].
///
/// ```
/// use search_core::{Flow, Problem, Search};
///
/// struct Doubling;
/// impl Problem for Doubling {
///     type State = u64;
///     type Action = ();
///     type Cost = u32;
///     fn is_goal(&self, &n: &u64) -> bool { n == 100 }
///     fn successors(&self, &n: &u64, mut visit: impl FnMut((), u64, u32) -> Flow) -> Flow {
///         [n + 1, 2 * n].into_iter().filter(|&n| n <= 100).try_for_each(|n| visit((), n, 1))
///     }
/// }
///
/// for count in [1, 10, 1000] {
///     let pieces = search_core::pieces(&Doubling, 1, count).ok().unwrap();
///     let costs = pieces.iter().filter_map(|piece| {
///         Some(piece.cost() + Search::new(&Doubling, *piece.end()).bfs().ok()?.solution()?.cost())
///     });
///     assert_eq!(costs.min(), Some(8));
/// }
/// ```
pub fn pieces<P>(problem: &P, start: P::State, count: usize) -> Result<Vec<Piece<P>>, Halt>
where
    P: Problem<State: Hash + Eq>,
{
    let mut cheapest = FxHashMap::from_iter([(start.clone(), P::Cost::ZERO)]);
    let mut layer: Vec<Piece<P>> = vec![Path::at(start)];
    for _ in 0..DEEPEST {
        if layer.len() >= count {
            break;
        }
        let mut next = Vec::new();
        for path in layer {
            if problem.is_goal(path.end()) {
                next.push(path);
                continue;
            }
            problem.successors(path.end(), |action, state, step| {
                let is_new = |cost: &P::Cost| cheapest.get(&state).is_none_or(|known| cost < known);
                if let Some(cost) = path.cost().checked_add(step).filter(is_new) {
                    cheapest.insert(state.clone(), cost);
                    let mut longer = path.clone();
                    longer.push(action, state, step);
                    next.push(longer);
                }
                Ok(())
            })?;
        }
        layer = next;
    }
    Ok(layer)
}
