//! Choosing an algorithm at run time.

use crate::{DuplicatePolicy, Heuristic, Observer, Order, Problem, Search, SearchResult};

/// An algorithm as a value, for [`Search::run`]. Each is the method of [`Search`] of that name.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Algorithm {
    /// [`Search::bfs`].
    Bfs,
    /// [`Search::dfs`].
    Dfs,
    /// [`Search::depth_limited`], with its limit.
    DepthLimited(u32),
    /// [`Search::iterative_deepening`].
    IterativeDeepening,
    /// [`Search::uniform_cost`].
    UniformCost,
    /// [`Search::greedy`].
    Greedy,
    /// [`Search::astar`].
    AStar,
    /// [`Search::weighted_astar`], with its weight.
    WeightedAStar(f64),
    /// [`Search::anytime_astar`], with its weight.
    AnytimeAStar(f64),
    /// [`Search::idastar`].
    IdaStar,
    /// [`Search::rbfs`].
    Rbfs,
    /// [`Search::beam`], with its width.
    Beam(usize),
    /// [`Search::fringe`].
    Fringe,
}

impl<P, H, D, O> Search<P, H, D, O>
where
    P: Problem,
    H: Heuristic<P::State, P::Action, P::Cost>,
    D: DuplicatePolicy<P::State, P::Action>,
    O: Observer<P::State, P::Action, P::Cost>,
{
    /// Runs an algorithm that is chosen at run time.
    ///
    /// ```
    /// # use search_core::{Algorithm, Search};
    /// for algorithm in [Algorithm::Bfs, Algorithm::IdaStar, Algorithm::Beam(4)] {
    ///     let search = Search::from_fns(1, |&n| [(n + 1, 1), (n * 3, 1)], |&n| n == 4);
    ///     assert_eq!(search.run(algorithm)?.solution().unwrap().len(), 2);
    /// }
    /// # Ok::<(), search_core::SearchError>(())
    /// ```
    pub fn run(self, algorithm: Algorithm) -> SearchResult<P> {
        let order = match algorithm {
            Algorithm::Bfs => return self.bfs(),
            Algorithm::Dfs => return self.dfs(),
            Algorithm::DepthLimited(steps) => return self.depth_limited(steps),
            Algorithm::IterativeDeepening => return self.iterative_deepening(),
            Algorithm::IdaStar => return self.idastar(),
            Algorithm::Rbfs => return self.rbfs(),
            Algorithm::Beam(width) => return self.beam(width),
            Algorithm::Fringe => return self.fringe(),
            Algorithm::UniformCost => Order::UniformCost,
            Algorithm::Greedy => Order::Greedy,
            Algorithm::AStar => Order::AStar,
            Algorithm::WeightedAStar(weight) => Order::WeightedAStar(weight),
            Algorithm::AnytimeAStar(weight) => Order::AnytimeAStar(weight),
        };
        self.best_first(order)
    }
}
