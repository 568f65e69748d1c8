//! Setting a search up.

use std::{fmt, marker::PhantomData};

use smallvec::{SmallVec, smallvec};

use crate::{
    Duplicates, Estimate, FnHeuristic, FnProblem, Heuristic, Limits, Observer, Problem, Promise,
    Successor, TieBreak, Zero,
};

/// A problem, its starts and the settings to search it with. Naming an algorithm runs it.
///
/// | algorithm | finds | memory |
/// |---|---|---|
/// | [`bfs`](Self::bfs) | the fewest steps | every node |
/// | [`iterative_deepening`](Self::iterative_deepening) | the fewest steps | bounded |
/// | [`dfs`](Self::dfs), [`depth_limited`](Self::depth_limited) | any path | see [`Duplicates`] |
/// | [`uniform_cost`](Self::uniform_cost), [`astar`](Self::astar), [`bidirectional`](Self::bidirectional) | the cheapest | every node |
/// | [`idastar`](Self::idastar), [`parallel_idastar`](Self::parallel_idastar), [`rbfs`](Self::rbfs) | the cheapest | bounded |
/// | [`weighted_astar`](Self::weighted_astar) | within a factor | every node |
/// | [`anytime_astar`](Self::anytime_astar) | better and better | every node |
/// | [`greedy`](Self::greedy) | any path | every node |
/// | [`beam`](Self::beam) | perhaps a path | width × depth |
/// | [`all_optimal`](Self::all_optimal) | all the cheapest | every node |
/// | [`explore`](Self::explore) | every state | every state |
///
/// Each returns a [`SearchError`](crate::SearchError) for a negative or NaN cost, a NaN estimate,
/// a failure of the successors, or when the only paths left overflow the cost type.
#[must_use = "a search does nothing until an algorithm is named"]
pub struct Search<P: Problem, H = Zero, D = Duplicates, O = ()> {
    pub(crate) problem: P,
    pub(crate) heuristic: H,
    pub(crate) duplicates: D,
    pub(crate) observer: O,
    pub(crate) settings: Settings<P::State, P::Cost>,
}

#[derive(Clone, Debug)]
pub(crate) struct Settings<S, C> {
    pub(crate) starts: SmallVec<[S; 1]>,
    pub(crate) limits: Limits<C>,
    pub(crate) ties: TieBreak,
    pub(crate) reopen: Option<bool>,
    pub(crate) batch: usize,
    pub(crate) shuffle: Option<u64>,
}

impl<P: Problem> Search<P> {
    /// A search of `problem` from `start`. Pass `&problem`, or an `Arc`, to keep the problem.
    #[inline]
    pub fn new(problem: P, start: P::State) -> Self {
        let settings = Settings {
            starts: smallvec![start],
            limits: Limits::new(),
            ties: TieBreak::default(),
            reopen: None,
            batch: 1,
            shuffle: None,
        };
        Self { problem, heuristic: Zero, duplicates: Duplicates::Full, observer: (), settings }
    }
}

impl<S, F, G, I> Search<FnProblem<S, F, G>>
where
    S: Clone + PartialEq,
    F: Fn(&S) -> I,
    G: Fn(&S) -> bool,
    I: IntoIterator<Item: Successor<S>>,
{
    /// A search from closures. `successors` yields `(state, cost)` or `(action, state, cost)`, or
    /// a `Result` of either.
    ///
    /// ```
    /// # use search_core::Search;
    /// let outcome = Search::from_fns(1, |&n| [(n + 1, 1), (n * 3, 1)], |&n| n == 10).bfs()?;
    /// assert_eq!(outcome.solution().unwrap().states(), [1, 3, 9, 10]);
    /// # Ok::<(), search_core::SearchError>(())
    /// ```
    #[inline]
    pub fn from_fns(start: S, successors: F, is_goal: G) -> Self {
        Self::new(FnProblem { successors, is_goal, predecessors: (), state: PhantomData }, start)
    }
}

impl<S, F, G, I, H, D, O> Search<FnProblem<S, F, G>, H, D, O>
where
    S: Clone + PartialEq,
    F: Fn(&S) -> I,
    G: Fn(&S) -> bool,
    I: IntoIterator<Item: Successor<S>>,
{
    /// Adds the steps into each state, as [`bidirectional`](Self::bidirectional) needs.
    pub fn predecessors<B, J>(self, predecessors: B) -> Search<FnProblem<S, F, G, B>, H, D, O>
    where
        B: Fn(&S) -> J,
    {
        let Self { problem, heuristic, duplicates, observer, settings } = self;
        let FnProblem { successors, is_goal, state, .. } = problem;
        let problem = FnProblem { successors, is_goal, predecessors, state };
        Search { problem, heuristic, duplicates, observer, settings }
    }
}

impl<P: Problem, H, D, O> Search<P, H, D, O> {
    /// Adds further starts. The answer is a path from any of them.
    pub fn also_from(mut self, starts: impl IntoIterator<Item = P::State>) -> Self {
        self.settings.starts.extend(starts);
        self
    }

    /// Guides the search by `heuristic`. Pass `&heuristic`, or an `Arc`, to keep it.
    #[inline]
    pub fn heuristic<N>(self, heuristic: N) -> Search<P, N, D, O>
    where
        N: Heuristic<P::State, P::Action, P::Cost>,
    {
        let Self { problem, duplicates, observer, settings, .. } = self;
        Search { problem, heuristic, duplicates, observer, settings }
    }

    /// Guides the search by a closure that returns a cost or a [`Fractional`](crate::Fractional),
    /// and claims `promise` for it.
    #[inline]
    pub fn estimate<F, E>(self, promise: Promise, estimate: F) -> Search<P, FnHeuristic<F>, D, O>
    where
        F: Fn(&P::State) -> E,
        E: Estimate<P::Cost>,
    {
        self.heuristic(FnHeuristic::new(promise, estimate))
    }

    /// Sets which repeated states are noticed; [`Duplicates::Full`] by default.
    #[inline]
    pub fn duplicates<N>(self, duplicates: N) -> Search<P, H, N, O> {
        let Self { problem, heuristic, observer, settings, .. } = self;
        Search { problem, heuristic, duplicates, observer, settings }
    }

    /// Reports to `observer`. Pass `&mut observer` to keep it.
    #[inline]
    pub fn observer<N>(self, observer: N) -> Search<P, H, D, N>
    where
        N: Observer<P::State, P::Action, P::Cost>,
    {
        let Self { problem, heuristic, duplicates, settings, .. } = self;
        Search { problem, heuristic, duplicates, observer, settings }
    }

    /// Sets the limits.
    #[inline]
    pub fn limits(mut self, limits: Limits<P::Cost>) -> Self {
        self.settings.limits = limits;
        self
    }

    /// Sets how best-first searches and beams break ties; [`TieBreak::Deepest`] by default.
    pub fn ties(mut self, ties: TieBreak) -> Self {
        self.settings.ties = ties;
        self
    }

    /// Sets whether best-first searches expand a state again when they find a cheaper path to it.
    /// By default the A* family does and greedy search only under a cost limit. Without it an
    /// answer is called optimal only if no path that was passed over could have been better.
    pub fn reopen(mut self, reopen: bool) -> Self {
        self.settings.reopen = Some(reopen);
        self
    }

    /// Expands up to `nodes` nodes at a time, and hands all their children to
    /// [`Heuristic::finish`] together. Guarantees are kept; node counts change. The default is 1.
    ///
    /// It applies to the best-first searches, and to the depth-first ones but RBFS when they are
    /// not shuffled, traced or set to [`Duplicates::Full`].
    pub fn batch(mut self, nodes: usize) -> Self {
        self.settings.batch = nodes;
        self
    }

    /// Makes depth-first searches visit children in a random order, drawn from `seed`.
    pub fn shuffle(mut self, seed: u64) -> Self {
        self.settings.shuffle = Some(seed);
        self
    }
}

impl<P: Problem + Clone, H: Clone, D: Clone, O: Clone> Clone for Search<P, H, D, O> {
    fn clone(&self) -> Self {
        Self {
            problem: self.problem.clone(),
            heuristic: self.heuristic.clone(),
            duplicates: self.duplicates.clone(),
            observer: self.observer.clone(),
            settings: self.settings.clone(),
        }
    }
}

impl<P: Problem, H, D, O> fmt::Debug for Search<P, H, D, O> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Search").field("limits", &self.settings.limits).finish_non_exhaustive()
    }
}
