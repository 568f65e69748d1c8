//! Problems and heuristics, altered to suit a search that is built on the engine.

use crate::{Cost, Flow, Heuristic, Problem, Promise};

/// A problem whose goal test is replaced by one state, or by none.
pub(super) struct Retargeted<P: Problem> {
    pub(super) problem: P,
    pub(super) goal: Option<P::State>,
}

/// The methods that a wrapper passes on to the problem in its field `problem`.
macro_rules! forward_hints {
    () => {
        #[inline]
        fn step_cost(&self) -> Option<Self::Cost> {
            self.problem.step_cost()
        }

        #[inline(always)]
        fn rank_count(&self) -> Option<usize> {
            self.problem.rank_count()
        }

        #[inline(always)]
        fn rank(&self, state: &Self::State) -> Option<usize> {
            self.problem.rank(state)
        }

        #[inline]
        fn heap_size(&self, state: &Self::State) -> usize {
            self.problem.heap_size(state)
        }
    };
}
pub(super) use forward_hints;

impl<P: Problem> Problem for Retargeted<P> {
    type State = P::State;
    type Action = P::Action;
    type Cost = P::Cost;

    #[inline(always)]
    fn is_goal(&self, state: &P::State) -> bool {
        self.goal.as_ref() == Some(state)
    }

    #[inline(always)]
    fn successors(
        &self,
        state: &P::State,
        visit: impl FnMut(P::Action, P::State, P::Cost) -> Flow,
    ) -> Flow {
        self.problem.successors(state, visit)
    }

    #[inline(always)]
    fn undoes(&self, action: &P::Action, last: &P::Action) -> Option<bool> {
        self.problem.undoes(action, last)
    }

    forward_hints!();
}

/// A heuristic that never updates an estimate. A backward search needs that, because there an
/// action does not lead from parent to child.
pub(super) struct FromScratch<H>(pub(super) H);

impl<S, A, C: Cost, H: Heuristic<S, A, C>> Heuristic<S, A, C> for FromScratch<H> {
    type Estimate = H::Estimate;

    fn estimate(&self, state: &S) -> H::Estimate {
        self.0.estimate(state)
    }

    fn promise(&self) -> Promise {
        self.0.promise()
    }
}
