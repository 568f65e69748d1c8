//! Pattern databases for any domain.

use std::{
    fmt,
    hash::{Hash, Hasher},
};

use rustc_hash::FxHashMap;
use search_core::{
    Cost, Flow, Generated, Heuristic, Limit, Limits, Observer, Problem, Promise, Reversible,
    Search, SearchError,
};

/// A table of exact costs in a smaller version of a problem, used as estimates for the whole.
///
/// You supply the *view*: a function that keeps part of a state, such as the places of a few of
/// its pieces. States that look alike must behave alike: the steps into them must cost the same,
/// and come from states that again look alike. The estimates are then consistent, which
/// [`check`](crate::check) can confirm. Join several tables with [`Max`](search_core::Max).
///
/// ```
/// use heuristics::Abstraction;
/// use puzzles::pancakes::{Pancakes, Stack};
/// use search_core::{Limits, Search};
///
/// let puzzle = Pancakes::new(9);
/// // All pancakes below size 6 look the same.
/// let view = |stack: &Stack| stack.sizes().iter().map(|&size| size.max(5)).collect::<Vec<_>>();
/// let table = Abstraction::build(&puzzle, [puzzle.goal()], view, Limits::new().memory(1 << 30))?;
/// assert_eq!(table.entries(), 9 * 8 * 7 * 6);
/// let stack = Stack::new([4, 9, 2, 7, 1, 6, 3, 8, 5])?;
/// assert!(Search::new(puzzle, stack).heuristic(&table).astar()?.is_optimal());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Abstraction<V, K, C> {
    view: V,
    costs: FxHashMap<K, C>,
}

/// Why an [`Abstraction`] was not built.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum AbstractionError {
    /// There was no goal to start from.
    #[error("an abstraction needs at least one goal")]
    NoGoal,
    /// The smaller problem is still too large.
    #[error(
        "the abstract state space exceeds the limit on {0}; let the abstraction keep less of each state"
    )]
    TooLarge(Limit),
    /// The problem failed.
    #[error(transparent)]
    Search(#[from] SearchError),
}

/// One state that stands for all that look like it.
#[derive(Clone)]
struct Sample<S, K> {
    state: S,
    look: K,
}

impl<S, K: PartialEq> PartialEq for Sample<S, K> {
    fn eq(&self, other: &Self) -> bool {
        self.look == other.look
    }
}

impl<S, K: Eq> Eq for Sample<S, K> {}

impl<S, K: Hash> Hash for Sample<S, K> {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.look.hash(hasher);
    }
}

/// The problem backwards, as the view sees it.
struct Viewed<'a, P, V>(&'a P, &'a V);

impl<P: Reversible, K: Clone + Eq, V: Fn(&P::State) -> K> Problem for Viewed<'_, P, V> {
    type State = Sample<P::State, K>;
    type Action = ();
    type Cost = P::Cost;

    fn is_goal(&self, _: &Self::State) -> bool {
        false
    }

    fn successors(
        &self,
        sample: &Self::State,
        mut visit: impl FnMut((), Self::State, P::Cost) -> Flow,
    ) -> Flow {
        self.0.predecessors(&sample.state, |_, state, cost| {
            visit((), Sample { look: self.1(&state), state }, cost)
        })
    }

    fn heap_size(&self, sample: &Self::State) -> usize {
        self.0.heap_size(&sample.state)
    }
}

struct Cheapest<K, C>(FxHashMap<K, C>);

impl<S, K: Clone + Hash + Eq, C: Cost> Observer<Sample<S, K>, (), C> for Cheapest<K, C> {
    fn generated(&mut self, node: &Generated<'_, Sample<S, K>, (), C>) {
        if self.0.get(&node.state.look).is_none_or(|&known| node.cost < known) {
            self.0.insert(node.state.look.clone(), node.cost);
        }
    }
}

impl<V, K: Clone + Hash + Eq, C: Cost> Abstraction<V, K, C> {
    /// Builds the table by uniform-cost search back from `goals`, which must show every look that
    /// a goal can have. `limits` bound that search.
    pub fn build<P>(
        problem: &P,
        goals: impl IntoIterator<Item = P::State>,
        view: V,
        limits: Limits<C>,
    ) -> Result<Self, AbstractionError>
    where
        P: Reversible<Cost = C>,
        V: Fn(&P::State) -> K,
    {
        let mut goals = goals.into_iter().map(|state| Sample { look: view(&state), state });
        let first = goals.next().ok_or(AbstractionError::NoGoal)?;
        let mut cheapest = Cheapest(FxHashMap::default());
        let search = Search::new(Viewed(problem, &view), first).also_from(goals).limits(limits);
        match search.observer(&mut cheapest).uniform_cost()?.limit() {
            Some(limit) => Err(AbstractionError::TooLarge(limit)),
            None => Ok(Self { view, costs: cheapest.0 }),
        }
    }

    /// The number of looks from which a goal can be reached.
    pub fn entries(&self) -> usize {
        self.costs.len()
    }
}

impl<S, A, C: Cost, K: Hash + Eq, V: Fn(&S) -> K> Heuristic<S, A, C> for Abstraction<V, K, C> {
    type Estimate = C;

    #[inline]
    fn estimate(&self, state: &S) -> C {
        self.costs.get(&(self.view)(state)).copied().unwrap_or(C::MAX)
    }

    fn promise(&self) -> Promise {
        Promise::Consistent
    }
}

impl<V, K, C> fmt::Debug for Abstraction<V, K, C> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Abstraction").field("entries", &self.costs.len()).finish_non_exhaustive()
    }
}
