//! A pointer to a problem or a heuristic is one too, so that searches can borrow or share them.

use std::{rc::Rc, sync::Arc};

use crate::{Batch, Cost, Flow, Heuristic, Problem, Promise, Reversible};

macro_rules! forward_through {
    ($($pointer:ty),*) => {$(
        impl<P: Problem> Problem for $pointer {
            type State = P::State;
            type Action = P::Action;
            type Cost = P::Cost;

            #[inline(always)]
            fn is_goal(&self, state: &P::State) -> bool {
                P::is_goal(self, state)
            }

            #[inline(always)]
            fn successors(
                &self,
                state: &P::State,
                visit: impl FnMut(P::Action, P::State, P::Cost) -> Flow,
            ) -> Flow {
                P::successors(self, state, visit)
            }

            #[inline(always)]
            fn undoes(&self, action: &P::Action, last: &P::Action) -> Option<bool> {
                P::undoes(self, action, last)
            }

            #[inline]
            fn step_cost(&self) -> Option<P::Cost> {
                P::step_cost(self)
            }

            #[inline]
            fn rank_count(&self) -> Option<usize> {
                P::rank_count(self)
            }

            #[inline(always)]
            fn rank(&self, state: &P::State) -> Option<usize> {
                P::rank(self, state)
            }

            #[inline]
            fn heap_size(&self, state: &P::State) -> usize {
                P::heap_size(self, state)
            }
        }

        impl<P: Reversible> Reversible for $pointer {
            #[inline]
            fn predecessors(
                &self,
                state: &P::State,
                visit: impl FnMut(P::Action, P::State, P::Cost) -> Flow,
            ) -> Flow {
                P::predecessors(self, state, visit)
            }
        }

        impl<S, A, C: Cost, P: Heuristic<S, A, C>> Heuristic<S, A, C> for $pointer {
            type Estimate = P::Estimate;
            const BATCHED: bool = P::BATCHED;
            const BY_FAMILY: bool = P::BY_FAMILY;

            #[inline(always)]
            fn estimate(&self, state: &S) -> P::Estimate {
                P::estimate(self, state)
            }

            #[inline]
            fn promise(&self) -> Promise {
                P::promise(self)
            }

            #[inline(always)]
            fn update(&self, parent: &S, before: &P::Estimate, action: &A, child: &S) -> P::Estimate {
                P::update(self, parent, before, action, child)
            }

            #[inline(always)]
            fn finish(&self, batch: &mut impl Batch<S, P::Estimate>) {
                P::finish(self, batch);
            }
        }
    )*};
}

forward_through!(&P, Box<P>, Rc<P>, Arc<P>);
